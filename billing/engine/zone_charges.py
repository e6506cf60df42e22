"""The zone charges in force in a year under the 2011 rules, at the 2 places at which they are billed."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from billing.engine.lines import Usage
from tariffs.engine.study import Study
from tariffs.methods.compensation import charges_in_force
from tariffs.methods.compensation.steps import Charges, published_charges
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.problems import Place, Problem
from tariffs.tables.columns import SIDE
from tariffs.tables.table import Table
from tariffs.text import Text


@dataclass(frozen=True)
class ZoneCharges:
    table: str
    year: int
    charges: Charges

    @classmethod
    def in_force(cls, study: Study, results: Mapping[str, Table], year: int) -> "ZoneCharges":
        table = charges_in_force(study, year, results.get(ZONE_CHARGES.name))
        return cls(table.spec.name, year, published_charges(table, year))

    def of(self, usage: Usage) -> Decimal | None:
        return self.charges.get((str(usage.zone), str(usage.side)))

    def missing(self, usage: Usage) -> Problem:
        side = SIDE.choice_label(str(usage.side))
        return Place(self.table, None, "zone", usage.zone).error(
            "missing_charge",
            Text(
                f"In year {self.year}, zone {usage.zone} has {side.en.lower()} to bill, but no charge.",
                f"En el año {self.year}, la zona {usage.zone} tiene {side.es.lower()} que facturar, pero no tiene "
                "cargo.",
            ),
        )
