"""Costs, billing units and incomes in present value."""

from functools import partial

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula
from tariffs.explaining.shorthand import Article, sum_of_figures
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.tables.columns import YEAR
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import Text


def section(number: str) -> Article:
    return Article(
        Text(
            f"EDEMET and EDECHI's tariff filing of June 2023, section {number}",
            f"Propuesta de pliego de EDEMET y EDECHI de junio de 2023, sección {number}",
        )
    )


DESIGN = section("5.3")
_DISCOUNTED = Text(
    "The year's figure at its discount factor. Supply takes year 1 as it is.",
    "La cifra del año por su factor de actualización. El abastecimiento toma el año 1 tal cual.",
)


def alike(table: Table, row: Row, *columns: str) -> Table:
    """The rows that agree with this one in these columns."""
    return table.where(**{column: row[column] for column in columns})


def same_row(workings: Workings, spec: TableSpec, row: Row) -> Row | None:
    """The row of an input table that has this one's key."""
    return next(iter(alike(workings.study[spec], row, *spec.key)), None)


def given(workings: Workings, spec: TableSpec, row: Row) -> Row:
    return alike(workings.study[spec], row, *spec.key).row(0)


def is_supply(workings: Workings, row: Row) -> bool:
    return workings.study[t.COMPONENTS].find(row["component"])["kind"] == t.SUPPLY


def discounted(workings: Workings, of_component: Row, year: int, value: Formula) -> Formula:
    return value if is_supply(workings, of_component) else value * DESIGN.discount_factor(workings, year)


def _cost(workings: Workings, row: Row) -> Explanation:
    present = discounted(workings, row, row.integer("year"), cell("C", given(workings, t.COSTS, row), "amount"))
    return DESIGN.explains(r.PRESENT_COSTS["present"], "VP", present, _DISCOUNTED)


def _units(workings: Workings, row: Row) -> Explanation:
    quantity = cell("Q", given(workings, t.BILLING_UNITS, row), "quantity")
    present = quantity * DESIGN.discount_factor(workings, row.integer("year"))
    return DESIGN.explains(r.PRESENT_UNITS["present"], "VP", present, _DISCOUNTED)


def _income(name: str, workings: Workings, row: Row) -> Explanation:
    is_applied = name == "income" and row["tariff"] == r.APPLIED
    price = (is_applied and same_row(workings, t.APPLIED_TARIFF, row)) or same_row(workings, t.REFERENCE_TARIFF, row)
    units = same_row(workings, t.BILLING_UNITS, row)
    if units is None or price is None:
        account = Text("It has no billing units or no charge.", "No tiene demanda a facturar o no tiene cargo.")
        return DESIGN.explains(r.INCOMES[name], "I", Constant(0), account)
    if name == "income" and not is_applied:
        charge = figure("NC", workings.row(r.CHARGES, row["component"], row["category"], row["driver"]), "charge")
    else:
        charge = cell("TA" if is_applied else "TR", price, "charge")
    income = cell("Q", units, "quantity") * charge * (1 - cell("d", price, "discount"))
    account = Text(
        "The year's billing units at the charge, net of subsidy and in present value.",
        "La demanda a facturar del año por el cargo, neta de subsidio y a valor presente.",
    )
    return DESIGN.explains(r.INCOMES[name], "I", discounted(workings, row, row.integer("year"), income), account)


def _allowed_cost(workings: Workings, row: Row) -> Explanation:
    costs = alike(workings.result(r.PRESENT_COSTS), row, "component")
    account = Text("The component's costs in present value.", "Los costos del componente a valor presente.")
    return DESIGN.explains(r.SUMMARY["target"], "CPR", sum_of_figures("VP", costs, "present", YEAR, "level"), account)


def _collected(name: str, income: str, workings: Workings, row: Row) -> Explanation:
    incomes = alike(workings.result(r.INCOMES), row, "component")
    terms = sum_of_figures("I", incomes, income, t.CATEGORY, "driver", "year")
    account = Text("What all categories pay, in present value.", "Lo que pagan todas las categorías, a valor presente.")
    return DESIGN.explains(r.SUMMARY[name], "IT", terms, account)


EXPLAINERS = (
    Explainer(r.PRESENT_COSTS, {"present": _cost}),
    Explainer(r.PRESENT_UNITS, {"present": _units}),
    Explainer(r.INCOMES, {name: partial(_income, name) for name in ("income", "reference_income")}),
    Explainer(
        r.SUMMARY,
        {
            "target": _allowed_cost,
            "revenue": partial(_collected, "revenue", "income"),
            "reference_income": partial(_collected, "reference_income", "reference_income"),
        },
    ),
)
