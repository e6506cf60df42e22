"""Billing's named operations and queries. Each write checks, changes and logs in one transaction."""
