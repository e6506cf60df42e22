"""Section 4: each category's load at each level, and the VADU that prices it."""

from frontend.reports.live.amounts import ratio
from frontend.reports.live.methods.distribution.inputs import IS_SUPPLY, link_to, units_of, year_link
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, formula, givens, labels, link, number
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.loads import HOURS_A_YEAR, needs_load_factor
from tariffs.methods.distribution.units import Units
from tariffs.tables.table import Table
from tariffs.text import Text

_LOAD = (
    "seasonality * ((1 - off_peak_share) * peak_kw * peak_factor * peak_loss"
    " + off_peak_share * off_peak_kw * off_peak_factor * off_peak_loss)"
)


def add_coincidence(model: Model) -> None:
    levels, pairs = model.study[t.LEVELS], model.study[t.COINCIDENCE]
    fields = [*labels(levels, "level"), *givens(levels, "off_peak_share")]
    model.add(Sheet("levels", t.LEVELS.label, t.LEVELS.note, fields))
    fields = [*labels(pairs, "category", "level"), *givens(pairs, *t.COINCIDENCE.names[2:])]
    model.add(Sheet("coincidence", t.COINCIDENCE.label, t.COINCIDENCE.note, fields))


def add_loads(model: Model) -> None:
    _loads(model)
    _vadu(model)
    _level_costs(model)


def _level_rows(model: Model, table: Table) -> list[int]:
    levels = model["levels"].rows_by("level")
    return [levels[row["level"],] for row in table]


def _from_curves(model: Model, sheet: str, column: str, **key: object) -> str:
    """The figure that stands in for a blank."""
    row = model[sheet].rows_by(*key).get(tuple(map(str, key.values()))) if sheet in model else None
    return "0" if row is None else f"{sheet}.{column}[{row}]"


def _maximum_kw(model: Model, units: Units, category: str, driver: str) -> str:
    if needs_load_factor(category, units):
        written = "categories.load_factor[category_row]"
        measured = _from_curves(model, "curve_shares", "load_factor", category=category)
        energy = units_of("quantity", d.ENERGY, "year")
        return f"{energy} / {HOURS_A_YEAR} / IF(ISNUMBER({written}), {written}, {measured})"
    of_driver = 'SUMIFS(units.quantity, units.category_row, category_row, units.year, year, units.driver, "{}")'
    return f"({of_driver.format(d.DEMAND)} + {of_driver.format(driver)}) / 12"


def _loads(model: Model) -> None:
    spec, table, units = r.LOADS, model.results[r.LOADS.name], Units(model.study)
    pairs, categories = model["coincidence"].rows_by("level", "category"), table.texts("category")
    fields = [
        *labels(table, *spec.key),
        link("level_row", t.LEVELS.label, _level_rows(model, table)),
        link_to(model, "category", table),
        year_link(table),
        link("pair_row", t.COINCIDENCE.label, (pairs[row["level"], row["category"]] for row in table)),
    ]
    for period, driver in zip((r.PEAK, r.OFF_PEAK), d.DEMAND_PERIODS, strict=True):
        written = f"coincidence.{period}_factor[pair_row]"
        measured = [
            _from_curves(model, "curve_factors", "total", level=row["level"], category=row["category"], period=period)
            for row in table
        ]
        fields += [
            formula(spec[f"{period}_kw"], (_maximum_kw(model, units, category, driver) for category in categories)),
            formula(spec[f"{period}_factor"], (f"IF(ISNUMBER({written}), {written}, {other})" for other in measured)),
            formula(spec[f"{period}_loss"], f"coincidence.{period}_loss[pair_row]"),
        ]
    fields += [
        formula(spec["seasonality"], "coincidence.seasonality[pair_row]"),
        formula(spec["off_peak_share"], "levels.off_peak_share[level_row]"),
        formula(spec["load_kw"], _LOAD),
        formula(
            number("present_kw", Text("Present value", "Valor presente"), "kW"),
            "load_kw * discounting.factor[year_row]",
        ),
    ]
    model.compare(model.add(Sheet("loads", spec.label, spec.note, fields)), table)


def _present_load(criteria: str) -> str:
    return f"IF({IS_SUPPLY}, SUMIFS(loads.load_kw, {criteria}, loads.year, 1), SUMIFS(loads.present_kw, {criteria}))"


def _vadu(model: Model) -> None:
    spec, table, costs = r.VADU, model.results[r.VADU.name], model["distribution_costs"]
    rows = {key: index for index, key in enumerate(table.keys())}
    costs.extend(link("vadu_row", spec.label, map(rows.get, costs.keys(*spec.key))))
    fields = [
        *labels(table, *spec.key),
        link_to(model, "component", table),
        link("level_row", t.LEVELS.label, _level_rows(model, table)),
        formula(spec["cost"], "SUMIFS(distribution_costs.present, distribution_costs.vadu_row, n)"),
        formula(spec["load_kw"], _present_load("loads.level_row, level_row")),
        formula(spec["vadu"], ratio("cost", "load_kw")),
    ]
    model.compare(model.add(Sheet("vadu", spec.label, spec.note, fields)), table)


def _level_costs(model: Model) -> None:
    spec, table = r.LEVEL_COSTS, model.results[r.LEVEL_COSTS.name]
    vadu = model["vadu"].rows_by("component", "level")
    fields = [
        *labels(table, *spec.key),
        link_to(model, "component", table),
        link_to(model, "category", table),
        link("vadu_row", r.VADU.label, (vadu[row["component"], row["level"]] for row in table)),
        formula(
            spec["load_kw"],
            _present_load("loads.level_row, vadu.level_row[vadu_row], loads.category_row, category_row"),
        ),
        formula(spec["cost"], "load_kw * vadu.vadu[vadu_row]"),
    ]
    model.compare(model.add(Sheet("level_costs", spec.label, spec.note, fields)), table)
