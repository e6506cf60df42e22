"""How a distribution charge came about: its multiplier, the category's share, the loads and the present values."""

from tariffs.methods.distribution.explanation import charges, curves, loads, present_values

EXPLAINERS = (*charges.EXPLAINERS, *loads.EXPLAINERS, *curves.EXPLAINERS, *present_values.EXPLAINERS)
