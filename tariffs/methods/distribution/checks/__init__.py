"""What must hold before the distribution charges can be set, and what is merely odd."""

from tariffs.methods.distribution.checks import billing, costs, network, recovery

CHECKS = (*billing.CHECKS, *costs.CHECKS, *network.CHECKS, *recovery.CHECKS)
