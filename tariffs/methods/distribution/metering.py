"""From what a customer's meters read in a month to the quantities that its category's charges multiply."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.study import Study
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution.tables import INDEPENDENT
from tariffs.methods.distribution.units import Units, drivers_of
from tariffs.money import exact, rounded
from tariffs.problems import Place, Problem
from tariffs.tables.table import Row
from tariffs.text import Text

Usage = Mapping[str, Decimal]
"""A month's kWh (`energy`, or `energy_peak`, `_mid`, `_low`) and kW (`demand`, or `demand_peak`, `_off_peak`)."""

LARGEST_READING = 10**12


@dataclass(frozen=True)
class Metering:
    category: str
    meters: tuple[str, ...]
    """The keys of a `Usage` in this category."""
    limits: tuple[int, ...]
    """None unless they fit the block drivers. Each block's kWh are then a meter of their own."""
    block_rule: str
    customer_months: Decimal
    year_usage: Usage
    """The whole category's, in year 1."""

    @classmethod
    def of(cls, study: Study, row: Row) -> "Metering":
        """`row` is of `categories`."""
        category, units = row.text("category"), Units(study)
        named = drivers_of(study, category).keys()
        limits, blocks = d.block_limits(row.text("blocks")), d.blocks_among(named)
        if blocks != d.blocks_of(limits):
            limits = ()
        by_block = (d.ENERGY,) if limits else blocks
        schemes = [scheme for scheme in (*d.ENERGY_SCHEMES, *d.DEMAND_SCHEMES) if named & set(scheme)]
        meters = tuple(meter for scheme in schemes for meter in (by_block if scheme == d.BLOCKS else scheme))
        usage = {m: exact(units.of(1, category, *(d.ENERGY_DRIVERS if m == d.ENERGY else (m,)))) for m in meters}
        customers = exact(units.of(1, category, d.CUSTOMERS))
        return cls(category, meters, limits, row.text("block_rule"), customers, usage)

    def quantities(self, usage: Usage) -> dict[str, Decimal]:
        """By driver. A limit belongs to the block below it (section 3.1)."""
        found = dict(usage)
        if not self.limits:
            return found
        kwh = found.pop(d.ENERGY)
        if self.block_rule == INDEPENDENT:
            return found | {d.BLOCKS[sum(kwh > limit for limit in self.limits)]: kwh}
        edges = [Decimal(0), *(min(kwh, Decimal(limit)) for limit in self.limits), kwh]
        return found | {d.BLOCKS[index]: edges[index + 1] - edges[index] for index in range(len(edges) - 1)}

    def typical_usage(self) -> Usage | None:
        """Year 1's mean customer-month, to 2 places; None without customers."""
        if self.customer_months < 1:
            return None
        return {meter: rounded(total / self.customer_months) for meter, total in self.year_usage.items()}

    def usage_at(self, kwh: Decimal) -> Usage:
        """A month of these kWh, with the category's own split by period and kW for each kWh, for charts.

        A category with no energy in year 1 gets an even split and no kW.
        """
        energy = [meter for meter in self.meters if meter in d.ENERGY_DRIVERS]
        if total := sum(self.year_usage[meter] for meter in energy):
            return {meter: rounded(kwh * value / total) for meter, value in self.year_usage.items()}
        return {meter: rounded(kwh / len(energy)) if meter in energy else Decimal(0) for meter in self.meters}

    def problems(self, usage: Usage) -> Iterator[Problem]:
        names = ", ".join(self.meters) or d.CUSTOMERS
        billed = Text(f" {self.category} is billed on: {names}.", f" {self.category} se factura con: {names}.")
        for meter in self.meters:
            if meter not in usage:
                yield Place(column=meter).error("required", Text("A value is required.", "Falta el valor.") + billed)
        for meter, value in usage.items():
            place = Place(column=meter, value=str(value))
            if meter not in self.meters:
                yield place.error(
                    "not_metered", Text("This reading does not apply.", "Esta lectura no aplica.") + billed
                )
            elif not value.is_finite() or not 0 <= value <= LARGEST_READING:
                yield place.error(
                    "out_of_range",
                    Text(
                        f"It must be a number from 0 to {LARGEST_READING:,}.",
                        f"Debe ser un número de 0 a {LARGEST_READING:,}.",
                    ),
                )
