"""From a level's VADU back to each category's load."""

from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Formula, Step, Sum, Term
from tariffs.explaining.shorthand import name_of, sum_of_cells, sum_of_figures
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.explanation.present_values import alike, discounted, given, is_supply, section
from tariffs.methods.distribution.loads import HOURS_A_YEAR, needs_load_factor
from tariffs.methods.distribution.units import Units
from tariffs.tables.columns import YEAR
from tariffs.tables.table import Row
from tariffs.text import Text

_EQUATION_2 = section("4.1")
_SUFFIXES = {r.PEAK: "p", r.OFF_PEAK: "fp"}


def _level_cost(workings: Workings, row: Row) -> Explanation:
    costs = sum_of_figures("VP", alike(workings.result(r.PRESENT_COSTS), row, *r.VADU.key), "present", YEAR)
    account = Text("The level's costs in present value.", "Los costos del nivel a valor presente.")
    return _EQUATION_2.explains(r.VADU["cost"], "CT", costs, account)


def _level_load(workings: Workings, row: Row) -> Explanation:
    loads = sum_of_figures("Pc", alike(workings.result(r.LEVEL_COSTS), row, *r.VADU.key), "load_kw", t.CATEGORY)
    account = Text("The loads of the categories that use the level.", "Las cargas de las categorías que usan el nivel.")
    return _EQUATION_2.explains(r.VADU["load_kw"], "PT", loads, account)


def _vadu(workings: Workings, row: Row) -> Explanation:
    load = _level_load(workings, row).last
    vadu = _level_cost(workings, row).last / load if load.value else load
    return _EQUATION_2.explains(r.VADU["vadu"], "VADU", vadu, r.VADU.note)


def _category_load(workings: Workings, row: Row) -> Explanation:
    loads = alike(workings.result(r.LOADS), row, "level", "category")
    terms = [
        Term(name_of(load, "year"), discounted(workings, row, load.integer("year"), figure("P", load, "load_kw")))
        for load in (loads.where(year=1) if is_supply(workings, row) else loads)
    ]
    account = Text("The category's load at the level, in present value.", "La carga en el nivel, a valor presente.")
    return _EQUATION_2.explains(r.LEVEL_COSTS["load_kw"], "Pc", Sum(YEAR.label, terms), account)


def _category_cost(workings: Workings, row: Row) -> Explanation:
    vadu = figure("VADU", workings.row(r.VADU, row["component"], row["level"]), "vadu")
    cost = vadu * _category_load(workings, row).last
    return _EQUATION_2.explains(r.LEVEL_COSTS["cost"], "CN", cost, r.LEVEL_COSTS.note)


def _billed(workings: Workings, row: Row, symbol: str, drivers: tuple[str, ...]) -> Step:
    units = alike(workings.study[t.BILLING_UNITS], row, "year", "category")
    terms = sum_of_cells("Q", (each for each in units if each["driver"] in drivers), "quantity", d.DRIVER)
    return _EQUATION_2.step(symbol, terms, t.QUANTITY)


def _maxima(workings: Workings, row: Row) -> dict[str, Step]:
    """The sum of the customers' own maxima, by period."""
    category = workings.study[t.CATEGORIES].find(row["category"])
    if not needs_load_factor(row.text("category"), Units(workings.study)):
        billed = (
            _billed(workings, row, f"D{suffix}", (d.DEMAND, f"demand_{period}")) for period, suffix in _SUFFIXES.items()
        )
        return {
            period: _EQUATION_2.step(f"P{suffix}", kw_months / MONTHS_A_YEAR, r.LOADS[f"{period}_kw"])
            for (period, suffix), kw_months in zip(_SUFFIXES.items(), billed, strict=True)
        }
    if category["load_factor"] is None:
        load_factor = figure("FC", workings.row(r.CURVE_SHARES, row["category"]), "load_factor")
    else:
        load_factor = cell("FC", category, "load_factor")
    kw = _billed(workings, row, "E", d.ENERGY_DRIVERS) / HOURS_A_YEAR / load_factor
    note = Text("With no demand meter, from the energy.", "Sin medición de demanda, a partir de la energía.")
    return dict.fromkeys(_SUFFIXES, _EQUATION_2.step("Pmax", kw, t.KW, note))


def _load(workings: Workings, row: Row) -> Explanation:
    factors, maxima = given(workings, t.COINCIDENCE, row), _maxima(workings, row)

    def coincident(period: str) -> Formula:
        suffix = _SUFFIXES[period]
        if factors[f"{period}_factor"] is None:
            fct = figure(f"FCT{suffix}", workings.row(r.CURVE_FACTORS, row["level"], row["category"], period), "total")
        else:
            fct = cell(f"FCT{suffix}", factors, f"{period}_factor")
        return maxima[period] * fct * cell(f"FPP{suffix}", factors, f"{period}_loss")

    beta = cell("β", given(workings, t.LEVELS, row), "off_peak_share")
    load = cell("FE", factors, "seasonality") * ((1 - beta) * coincident(r.PEAK) + beta * coincident(r.OFF_PEAK))
    account = Text(
        "What the category adds to the level's maximum, with its losses, in the peak and off it.",
        "Lo que la categoría aporta a la máxima del nivel, con sus pérdidas, en punta y fuera de punta.",
    )
    return _EQUATION_2.explains(r.LOADS["load_kw"], "P", load, account)


EXPLAINERS = (
    Explainer(r.VADU, {"cost": _level_cost, "load_kw": _level_load, "vadu": _vadu}),
    Explainer(r.LEVEL_COSTS, {"load_kw": _category_load, "cost": _category_cost}),
    Explainer(r.LOADS, {"load_kw": _load}),
)
