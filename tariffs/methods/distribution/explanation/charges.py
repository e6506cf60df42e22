"""From a charge in force back to its multiplier, and to the category's share of the cost."""

from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.reconciliation import adds_up
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Sum, Term, to_places
from tariffs.explaining.shorthand import sum_of_cells, sum_of_figures
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.distribution import drivers
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.explanation.present_values import DESIGN, alike, given, is_supply, section
from tariffs.methods.distribution.updates import charges_due, is_applied, period_months
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import Text

_PASO_1, _PASO_3, _PASO_4 = (section(f"5.3, Paso {number}") for number in (1, 3, 4))
_ALL_WEIGHTS = Column(
    "weights", Kind.NUMBER, Text("All categories' weights", "Pesos de todas las categorías"), places=4
)
_WEIGHTS = {
    t.BY_COINCIDENCE: Text("The category's cost at each level.", "El costo de la categoría en cada nivel."),
    t.BY_REVENUE: Text("The category's income at the reference.", "El ingreso de la categoría a tarifa de referencia."),
    t.MANUAL: Text("The share given for the category.", "La participación indicada para la categoría."),
    t.BY_CUSTOMERS: Text("The category's customer-months.", "Los clientes-mes de la categoría."),
    t.BY_ENERGY: Text("The category's kWh.", "Los kWh de la categoría."),
}


def _due(workings: Workings, row: Row, month: str) -> list[Row]:
    """The rows of the tariff that this category and driver pay in the month."""
    due = charges_due(workings.study, alike(workings.result(r.CHARGES), row, "category", "driver"), month)
    return [each for each, _factor in due if (each["category"], each["driver"]) == (row["category"], row["driver"])]


def _updated(workings: Workings, due: Row, month: str) -> Formula:
    if is_applied(due):
        return cell("TA", due, "charge")
    updates = alike(workings.study[t.UPDATE_FACTORS], due, "component")
    begun = [update for update in updates if update.text("from_month") <= month]
    latest, base = max(begun, key=lambda update: update.text("from_month"), default=None), figure("NC", due, "charge")
    return base if latest is None else base * cell("F", latest, "factor")


def _scheduled(workings: Workings, row: Row) -> Explanation:
    month = row.text("from_month")
    due = next(each for each in _due(workings, row, month) if each["component"] == row["component"])
    account = (
        Text("Before the new charges, the applied tariff.", "Antes de los cargos nuevos rige la tarifa aplicada.")
        if is_applied(due)
        else Text("The base charge, at its latest update factor.", "El cargo base, con su último factor de ajuste.")
    )
    return DESIGN.explains(r.SCHEDULE["charge"], "C", _updated(workings, due, month), account)


def _yearly(workings: Workings, row: Row) -> Explanation:
    month, terms = period_months(workings.study)[(row.integer("year") - 1) * MONTHS_A_YEAR], []
    for due in _due(workings, row, month):
        charge = _updated(workings, due, month)
        terms.append(Term(due.text("component"), charge if is_applied(due) else to_places(charge, t.CHARGE_PLACES)))
    return DESIGN.explains(r.YEARLY_CHARGES["charge"], "C", Sum(t.COMPONENT.label, terms), r.YEARLY_CHARGES.note)


def _charge(workings: Workings, row: Row) -> Explanation:
    charge = cell("TR", given(workings, t.REFERENCE_TARIFF, row), "charge") * _multiplier(workings, row).last
    account = Text(
        "The reference charge, scaled so that the category pays its share of the allowed cost.",
        "El cargo de referencia, escalado para que la categoría pague su parte del costo permitido.",
    )
    return _PASO_4.explains(r.CHARGES["charge"], "NC", charge, account)


def _multiplier(workings: Workings, row: Row) -> Explanation:
    own, column = workings.row(r.MULTIPLIERS, row["component"], row["category"]), r.MULTIPLIERS["multiplier"]
    if adds_up(own.number("reference_income"), 0):
        account = Text(
            "With no income to scale, the reference charges stand.",
            "Sin ingreso que escalar, se mantienen los cargos de referencia.",
        )
        return _PASO_3.explains(column, "MM", Constant(1), account)
    cost: Formula = _cost(workings, row).last
    if own["applied_income"]:
        cost -= figure("ITA", own, "applied_income")
    account = Text(
        "The cost left to collect, over the income at the reference tariff.",
        "El costo por recaudar, entre el ingreso a tarifa de referencia.",
    )
    return _PASO_3.explains(column, "MM", cost / figure("ITR", own, "reference_income"), account)


def _incomes(workings: Workings, row: Row, column: str, tariff: str | None = None) -> Sum:
    incomes = alike(workings.result(r.INCOMES), row, "component", "category")
    return sum_of_figures("I", incomes.where(tariff=tariff) if tariff else incomes, column, drivers.DRIVER, "year")


def _applied_income(workings: Workings, row: Row) -> Explanation:
    account = Text("What was billed before the new charges.", "Lo que se cobró antes de los cargos nuevos.")
    income = _incomes(workings, row, "income", r.APPLIED)
    return section("5.3.2").explains(r.MULTIPLIERS["applied_income"], "ITA", income, account)


def _reference_income(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What the reference tariff would collect in the years of the new charges.",
        "Lo que recaudaría la tarifa de referencia en los años de los cargos nuevos.",
    )
    income = _incomes(workings, row, "reference_income", r.NEW)
    return _PASO_3.explains(r.MULTIPLIERS["reference_income"], "ITR", income, account)


def _cost(workings: Workings, row: Row) -> Explanation:
    allowed = figure("CPR", workings.row(r.SUMMARY, row["component"]), "target")
    share = figure("%Asig", workings.row(r.SHARES, row["component"], row["category"]), "share")
    account = Text("The category's share of the allowed cost.", "La parte de la categoría en el costo permitido.")
    return _PASO_1.explains(r.SHARES["cost"], "CPRc", allowed * share, account)


def _share(workings: Workings, row: Row) -> Explanation:
    weights = sum_of_figures("W", alike(workings.result(r.SHARES), row, "component"), "weight", t.CATEGORY)
    whole = _PASO_1.step("Wt", weights, _ALL_WEIGHTS)
    account = Text("The category's weight among all categories.", "El peso de la categoría entre todas las categorías.")
    share = _weight(workings, row).last / whole if whole.value else whole
    return _PASO_1.explains(r.SHARES["share"], "%Asig", share, account)


def _weight(workings: Workings, row: Row) -> Explanation:
    return _PASO_1.explains(r.SHARES["weight"], "Wc", _weighed(workings, row), _WEIGHTS[row.text("allocation")])


def _weighed(workings: Workings, row: Row) -> Sum:
    study, allocation = workings.study, row["allocation"]
    if allocation == t.BY_COINCIDENCE:
        return sum_of_figures("CN", alike(workings.result(r.LEVEL_COSTS), row, *r.SHARES.key), "cost", t.LEVEL)
    if allocation == t.BY_REVENUE:
        return _incomes(workings, row, "reference_income")
    if allocation == t.MANUAL:
        return sum_of_cells("s", alike(study[t.MANUAL_SHARES], row, *r.SHARES.key), "share", t.CATEGORY)
    counted = (drivers.CUSTOMERS,) if allocation == t.BY_CUSTOMERS else drivers.ENERGY_DRIVERS
    supply = is_supply(workings, row)
    table = study[t.BILLING_UNITS].where(year=1) if supply else workings.result(r.PRESENT_UNITS)
    units = [each for each in alike(table, row, "category") if each["driver"] in counted]
    if supply:
        return sum_of_cells("Q", units, "quantity", drivers.DRIVER)
    return sum_of_figures("VP", units, "present", drivers.DRIVER, "year")


EXPLAINERS = (
    Explainer(r.SCHEDULE, {"charge": _scheduled}),
    Explainer(r.YEARLY_CHARGES, {"charge": _yearly}),
    Explainer(r.CHARGES, {"charge": _charge, "multiplier": _multiplier}),
    Explainer(
        r.MULTIPLIERS,
        {
            "multiplier": _multiplier,
            "cost": _cost,
            "applied_income": _applied_income,
            "reference_income": _reference_income,
        },
    ),
    Explainer(r.SHARES, {"weight": _weight, "share": _share, "cost": _cost}),
)
