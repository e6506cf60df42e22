"""Art. 171 of the 2021 proposal: the losses above the efficient level, and the marginal loss factors."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from network.grid import FloatArray
from tariffs.engine.block import Block
from tariffs.engine.method import Measures
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, EXCESS_LOSSES, LOSS_FACTORS, LOSSES
from tariffs.tables.inputs import LINES
from tariffs.tables.spec import Cell
from tariffs.tables.table import Row, Table


def excess_losses(study: Study) -> Table:
    rate = study.settings.decimal(EFFICIENT_LOSS_RATE)
    months = sorted(study[LOSSES], key=lambda row: row.text("month"))
    return Table.of_rows(EXCESS_LOSSES, [_excess(month, rate) for month in months])


def _excess(month: Row, rate: Decimal) -> tuple[Cell, ...]:
    efficient_mwh = rate * month.money("injected_mwh")
    excess_mwh = max(Decimal(0), month.money("lost_mwh") - efficient_mwh)
    basis = (month["injected_mwh"], month["lost_mwh"], float(efficient_mwh), month["price"])
    return (month["month"], float(excess_mwh), excess_mwh * month.money("price"), *basis)


def has_resistances(study: Study) -> bool:
    return any(r_pu is not None for r_pu in study[LINES].columns["r_pu"])


def measure(block: Block) -> Measures:
    """A factor is linear in the flows, so its mean over the hours is the factor of the mean flow."""
    return {"mean_flow_mw": block.flow_mw @ block.weights} if has_resistances(block.year.study) else {}


def loss_factors(year: TariffYear, blocks: Sequence[Measures]) -> Table:
    mean_flow_mw = np.sum([block["mean_flow_mw"] for block in blocks], axis=0)
    return Table.of_rows(LOSS_FACTORS, _by_zone(year, bus_factors(year, mean_flow_mw)))


def bus_factors(year: TariffYear, flow_mw: FloatArray) -> FloatArray:
    """Σ 2·r·F·β / base: the slope of the losses, Σ r·F² / base, by one transposed solve."""
    r_pu = np.nan_to_num(year.study[LINES].numbers("r_pu")[year.network.lines])
    return year.load_flow.weighted_sensitivities(2 * r_pu * flow_mw / year.network.grid.base_mva)


def _by_zone(year: TariffYear, by_bus: FloatArray) -> Iterator[tuple[Cell, ...]]:
    zones, connected = year.zones, year.network.connected
    means = zones.means(by_bus, connected)
    for zone in np.unique(zones.of_bus[connected]):
        yield (year.number, zones.names[zone], float(means[zone]))
