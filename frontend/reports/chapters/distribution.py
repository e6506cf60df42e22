"""The distributors' three reports (section 8 of the 2023 filing): Pliego, Resumen and Tablero."""

from collections.abc import Iterator
from decimal import Decimal

from frontend import charts
from frontend.reports.chapters import Chapter, Step, has_rows, listings, result
from frontend.reports.chapters.common import MILLION, MILLIONS, MOST_BARS, verdict
from frontend.reports.composer import MOST_ROWS, TOTAL, Composer
from frontend.reports.dates import month_in_words
from frontend.reports.document import Block, GridColumn
from frontend.reports.subject import RunSubject
from tariffs.methods.distribution import METHOD, drivers, tables
from tariffs.methods.distribution import result_tables as results
from tariffs.methods.distribution.updates import applied_months, period_months, published
from tariffs.tables.display import shown
from tariffs.tables.table import Table
from tariffs.text import Text, same

_MOST_CATEGORIES = 30
_CLOSING = ("target", "revenue", "difference", "subsidy", "rounding")


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    month = period_months(run.study)[len(applied_months(run.study))]
    due, summary = result(run, results.SCHEDULE).where(from_month=month), result(run, results.SUMMARY)
    categories = list(dict.fromkeys(due.texts("category")))
    for category in categories[:_MOST_CATEGORIES]:
        yield from _category(out, run, due.where(category=category), month)
    if len(categories) > _MOST_CATEGORIES:
        yield out.cut(sum(name in categories[:_MOST_CATEGORIES] for name in due.texts("category")), len(due))
    yield from listings(out, run, METHOD)
    yield from out.table(run.study[tables.UPDATE_FACTORS])
    yield from out.table(summary, "component", *_CLOSING)
    yield from out.table(result(run, results.CLOSURE), "kind", *_CLOSING)
    owed = Text(
        "the allowed costs, in present value but for supply, which is year 1's",
        "los costos permitidos, en valor presente salvo el abastecimiento, que es el del año 1",
    )
    yield verdict(out, summary, owed)
    top = summary.between(0, MOST_BARS)
    names = ("reference_income", "target", "revenue")
    series = {out.say(top.spec[name].label): (top.numbers(name) / MILLION).tolist() for name in names}
    caption = Text("Incomes and costs by component", "Ingresos y costos por componente")
    yield out.figure(charts.bars_chart(top.texts("component"), series, out.say(MILLIONS)), caption)
    yield from out.table(result(run, results.VADU))


def _category(out: Composer, run: RunSubject, due: Table, month: str) -> Iterator[Block]:
    """A total is the sum of the published charges, as a bill applies them."""
    category = run.study[tables.CATEGORIES].find(due.row(0)["category"])
    billed, limits = sorted(set(due.texts("driver")), key=drivers.DRIVERS.index), category.text("blocks")
    charges = {(row.text("component"), row.text("driver")): published(row.number("charge")) for row in due}
    components = [name for name in run.study[tables.COMPONENTS].texts("component") if name in due.columns["component"]]
    sums = [sum((charge for key, charge in charges.items() if key[1] == driver), Decimal(0)) for driver in billed]
    name = category.text("category")
    yield from out.grid(
        Text(f"Tariff {name}, from {month_in_words(month, 'en')}", f"Tarifa {name}, desde {month_in_words(month)}"),
        [out.column(tables.COMPONENT), *(GridColumn(_heading(out, driver, limits), True) for driver in billed)],
        [
            [c, *(shown(charges.get((c, d)), tables.CHARGE, out.language) for d in billed)]
            for c in components[:MOST_ROWS]
        ],
        [out.say(TOTAL), *(shown(sum_, tables.CHARGE, out.language) for sum_ in sums)],
        of=len(components),
    )


def _heading(out: Composer, driver: str, blocks: str) -> str:
    label, limits = drivers.DRIVER.choice_label(driver), drivers.block_limits(blocks)
    if driver == drivers.CUSTOMERS:
        label = Text("Fixed charge", "Cargo fijo")
    elif limits and driver in drivers.BLOCKS[: len(limits) + 1]:
        index = drivers.BLOCKS.index(driver)
        label = Text(f"Over {limits[-1]:,} kWh", f"Más de {limits[-1]:,} kWh")
        if index < len(limits):
            label = same(f"{limits[index - 1] + 1 if index else 0:,} – {limits[index]:,} kWh")
    return f"{out.say(label)}\n(B/./{out.say(drivers.unit_of(driver))})"


def _is_extraordinary(run: RunSubject) -> bool:
    return bool(applied_months(run.study))


def _is_updated(run: RunSubject) -> bool:
    return tables.UPDATE_FACTORS in run.study


_READING = Text("Reading", "Interpretación")
_ORDINARY = Text("Section 5.3.1", "Sección 5.3.1")

CHAPTER = Chapter(
    _results,
    (
        Step(
            _READING,
            Text(
                "Costs, quantities and incomes are brought to present value. Supply uses year 1 alone.",
                "Los costos, las cantidades y los ingresos se llevan a valor presente. El abastecimiento usa solo el "
                "año 1.",
            ),
        ),
        Step(
            Text("Sections 5.1 and 5.2", "Secciones 5.1 y 5.2"),
            Text(
                "The load curves give each category's factors of coincidence with each level.",
                "Las curvas de carga dan los factores de coincidencia de cada categoría con cada nivel.",
            ),
            has_rows(results.CURVE_FACTORS),
        ),
        Step(
            Text("Section 4.1", "Sección 4.1"),
            Text(
                "A category's load on a level is its peak and off-peak kW × their coincidence and loss factors, "
                "weighted by β. A level's VADU is its cost / the sum of its loads.",
                "La carga de una categoría en un nivel son sus kW de punta y fuera de punta × sus factores de "
                "coincidencia y de pérdidas, ponderados por β. El VADU de un nivel es su costo / la suma de "
                "sus cargas.",
            ),
            has_rows(results.VADU),
        ),
        Step(
            _ORDINARY,
            Text(
                "Each component's cost is shared among the categories by its own rule: coincidence, customers, energy, "
                "income or given shares.",
                "El costo de cada componente se reparte entre las categorías según su regla: coincidencia, clientes, "
                "energía, ingreso o porcentajes dados.",
            ),
        ),
        Step(
            Text("Section 5.3.2", "Sección 5.3.2"),
            Text(
                "A category's income of year 1, at the applied tariff, is taken off its cost.",
                "Al costo de una categoría se le resta su ingreso del año 1 a la tarifa aplicada.",
            ),
            _is_extraordinary,
        ),
        Step(
            _ORDINARY,
            Text(
                "A category's multiplier is its cost / its income at the reference tariff. Each new charge is the "
                "multiplier × the reference charge.",
                "El multiplicador de una categoría es su costo / su ingreso a la tarifa de referencia. Cada cargo "
                "nuevo es el multiplicador × el cargo de referencia.",
            ),
        ),
        Step(
            _READING,
            Text(
                "From its month on, an update factor multiplies its component's base charges.",
                "Desde su mes, un factor de ajuste multiplica los cargos base de su componente.",
            ),
            _is_updated,
        ),
    ),
    {
        "distribution_off_peak": has_rows(results.LOADS),
        "distribution_power": has_rows(results.LOADS),
        "distribution_extraordinary": _is_extraordinary,
        "distribution_subsidy": lambda run: bool(result(run, results.SUMMARY).numbers("subsidy").any()),
        "distribution_curves": has_rows(results.CURVE_FACTORS),
        "distribution_internal_factor": has_rows(results.CURVE_FACTORS),
        "distribution_updates": _is_updated,
    },
)
