"""What both sets of rules bill alike: the SOI, its adjustment, and connection."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.concepts.soi import FIXED_PART, INDEXED_PART
from billing.engine.concepts.sporadic_2011 import HOURS_A_MONTH, LOAD_FACTOR
from billing.engine.lines import RATE_PLACES, Usage
from billing.engine.month import Month
from billing.engine.month_data import BASE_YEAR, FIRST_INDEXED_YEAR
from billing.tables import INVOICE_LINES, PRICE_INDEX, SOI_ADJUSTMENTS
from frontend.reports.live.amounts import half_up, ratio
from frontend.reports.live.methods.soi import LEAST_MW
from frontend.reports.live.model import Model
from frontend.reports.live.month.lines import Draft
from frontend.reports.live.month.meters import candidates, liable, of_site
from frontend.reports.live.sheet import Sheet, formula, given, givens, label, labels, number
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.methods.soi.steps import published_rates
from tariffs.methods.soi.tables import SOI_CHARGES, TOTAL
from tariffs.tables import columns as c
from tariffs.text import Text


def soi_drafts(model: Model, month: Month) -> Iterator[Draft]:
    kw = number("soi_kw", Text("For the SOI", "Para el SOI"), "kW", 3)
    model["meters"].extend(formula(kw, f"IF(AND({liable(LEAST_MW)}, forecast_mw > 0), in_service * mw * 1000, 0)"))
    _index(model, month)
    rows = _rates(model, month).rows_by("side", "component")
    for site in candidates(month):
        for (side, name), row in rows.items():
            if side == site.side and name != TOTAL:
                rate = f"soi.indexed[{row}]"
                yield Draft(catalogue.SOI, site, catalogue.KW, of_site("soi_kw", site), rate, detail=str(name))
    for row, usage in enumerate(month.exchanges):
        total = half_up(f"soi.indexed[{rows[usage.side, TOTAL]}]", RATE_PLACES)
        rate = f"{total} * 1000 / ({HOURS_A_MONTH} * {LOAD_FACTOR})"
        yield Draft(catalogue.SOI_SPORADIC, usage, catalogue.MWH, f"exchanges.mwh[{row}]", rate)
    if SOI_ADJUSTMENTS in month.study:
        _adjustment(model)
        for site in candidates(month):
            rate = f"adjustment.unrounded_rate[{c.SIDES.index(site.side)}]"
            yield Draft(catalogue.SOI_ADJUSTMENT, site, catalogue.KW, of_site("soi_kw", site), rate)


def _index(model: Model, month: Month) -> None:
    ipc, year = {row["year"]: row["ipc"] for row in month.study[PRICE_INDEX]}, month.year.number
    is_indexed = f"AND(year >= {FIRST_INDEXED_YEAR}, ISNUMBER(base), ISNUMBER(ipc))"
    fields = [
        label(c.YEAR, [year]),
        given(number("base", Text("Base IPC", "IPC base"), places=4), [ipc.get(BASE_YEAR)]),
        given(number("ipc", Text("The year's IPC", "IPC del año"), places=4), [ipc.get(year)]),
        formula(INVOICE_LINES["factor"], f"IF({is_indexed}, {FIXED_PART} + {INDEXED_PART} * ipc / base, 1)"),
    ]
    model.add(Sheet("index", PRICE_INDEX.label, PRICE_INDEX.note, fields))


def _rates(model: Model, month: Month) -> Sheet:
    charges, year = month.results[SOI_CHARGES.name], month.year.number
    rates = {(side, name): rate for side in c.SIDES for name, rate in published_rates(charges, year, side).items()}
    fields = [
        label(c.SIDE, (side for side, _ in rates)),
        label(SOI_CHARGES["component"], (name for _, name in rates)),
        given(SOI_CHARGES["charge"], rates.values()),
        formula(c.money("indexed", Text("Indexed", "Indexado"), c.PER_KW_MONTH, 8), "charge * index.factor[0]"),
    ]
    note = Text(
        "As approved and published. Points pay each component, and exchanges pay the total, by energy.",
        "Tal como se aprobaron y publicaron. Los puntos pagan cada componente, y los intercambios, el total, por "
        "energía.",
    )
    return model.add(Sheet("soi", SOI_CHARGES.label, note, fields))


def _adjustment(model: Model) -> None:
    items = model.study[SOI_ADJUSTMENTS]
    fields = [*labels(items, "year", "item"), *givens(items, "billed", "actual")]
    model.add(Sheet("adjusted", SOI_ADJUSTMENTS.label, SOI_ADJUSTMENTS.note, fields))
    kw_months = number("kw_months", Text("kW-months of the year", "kW-mes del año"), places=3)
    counted = f'IF(AND({liable(LEAST_MW)}, scheduled == "yes"), forecast_mw * 1000 * months, 0)'
    model["meters"].extend(formula(kw_months, counted))
    fields = [
        label(c.SIDE, c.SIDES),
        formula(c.AMOUNT, "(SUM(adjusted.actual) - SUM(adjusted.billed)) / 2"),
        formula(kw_months, "SUMIFS(meters.kw_months, meters.side, side)"),
        formula(INVOICE_LINES["unrounded_rate"], ratio("amount", "kw_months")),
    ]
    note = Text(
        "Each side's half of the difference, over the kW that the year's charges were set on.",
        "La mitad de la diferencia que toca a cada lado, entre los kW con que se fijaron los cargos del año.",
    )
    model.add(Sheet("adjustment", Text("IPSOI adjustment", "Ajuste IPSOI"), note, fields))


def connection_drafts(model: Model, month: Month) -> Iterator[Draft]:
    spec = CONNECTION_CHARGES
    charges = month.results[spec.name].where(year=month.year.number)
    fields = [*labels(charges, "agent", "asset", "owner"), *givens(charges, "charge")]
    model.add(Sheet("connection", spec.label, spec.note, fields))
    for row in charges:
        user = Usage(agent=row.text("agent"), quantity=Decimal(1), unit=catalogue.MONTH)
        rate = f"connection.charge[{row.index}] / 12"
        yield Draft(catalogue.CONNECTION, user, catalogue.MONTH, "1", rate, 2, row.text("asset"), row.text("owner"))
