"""Paso 7 explained: what a zone or a bus bears of each reinforcement, scenario by scenario, down to the dispatch."""

from collections.abc import Mapping

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.details import Detail
from tariffs.engine.spans import Reader, scenario_names
from tariffs.engine.year import TariffYear
from tariffs.explaining import dispatch
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Formula, LongSum, Operand, Step, Term, greatest, magnitude
from tariffs.explaining.line_costs import line_cost
from tariffs.explaining.origins import Figure
from tariffs.explaining.workings import NoSuchFigureError, Workings, cell
from tariffs.methods.cuspt_2011 import line_use
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import BUSES, LINES, POINTS
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import NOTHING, Text, same

PASO_7 = same("Resolución AN 4524-Elec, Art. 190, Paso 7")
ZONE, BUS, ONE_MORE_MW = "zone", "bus", "one_more_mw"

_USER = Column(
    "user",
    Kind.CHOICE,
    Text("User", "Usuario"),
    choices=(
        Choice(ZONE, c.ZONE.label),
        Choice(BUS, c.BUS.label),
        Choice(ONE_MORE_MW, Text("One more MW at bus", "Un MW más en la barra")),
    ),
)
_WHO = (c.YEAR, _USER, Column("place", Kind.TEXT, NOTHING), c.SIDE, c.LINE)
_COST = c.money("cost", Text("Cost for using the line", "Costo por el uso de la línea"))
_OWN = Column("own_mw", Kind.NUMBER, Text("Use of the line", "Uso de la línea"), c.MEGAWATTS)
_TOTAL = Column("total_mw", Kind.NUMBER, Text("Use by all payers", "Uso de todos los usuarios"), c.MEGAWATTS)
_BETA = Column("beta", Kind.NUMBER, Text("Flow for 1 MW put in at the bus", "Flujo por 1 MW inyectado en la barra"))

_KEY = tuple(column.name for column in _WHO)
_LABEL = Text("Use of the reinforcements", "Uso de los refuerzos")
REINFORCEMENT_SHARES = TableSpec("reinforcement_shares", _LABEL, NOTHING, (*_WHO, _COST), key=_KEY)
REINFORCEMENT_USE = TableSpec(
    "reinforcement_use", _LABEL, NOTHING, (*_WHO, c.SCENARIO, _OWN, _TOTAL), key=(*_KEY, "scenario")
)


def cost_of_lines(workings: Workings, row: Row, user: str) -> LongSum:
    """For a result row that names a year, a side, and a zone or a bus."""
    key = {
        "year": row.text("year"),
        "user": user,
        "place": row.text(ZONE if user == ZONE else BUS),
        "side": row.text("side"),
    }
    year = dispatch.asked_year(workings, key)
    names, lines = dispatch.line_names(year), line_use.reinforcements(year)
    costs = workings.detail(_BY_LINE, year, *_who(year, key))

    def term(index: int) -> Term:
        origin = Figure(REINFORCEMENT_SHARES.name, (*key.values(), names[lines[index]]), "cost")
        return Term(names[lines[index]], Operand("CL", float(costs[index]), _COST, origin))

    return LongSum(c.LINE.label, costs, term, costs > dispatch.NOISE)


def _who(year: TariffYear, key: Mapping[str, str]) -> tuple[str, str, str]:
    """Refuses a user that the study lacks."""
    user, place, side = key["user"], key["place"], key["side"]
    if user not in (ZONE, BUS, ONE_MORE_MW) or side not in c.SIDES or not _buses(year, user, place).any():
        raise NoSuchFigureError(key)
    return user, place, side


def _buses(year: TariffYear, user: str, place: str) -> BoolArray:
    return year.study[BUSES].equals(ZONE if user == ZONE else BUS, place)


def _user(year: TariffYear, user: str, place: str, side: str) -> line_use.User:
    buses = _buses(year, user, place)
    if user == ONE_MORE_MW:
        return line_use.User(side, np.zeros(len(year.points.bus), dtype=np.bool_), int(buses.argmax()))
    return line_use.User.among(year, side, buses[year.points.bus])


def _cost_by_line(year: TariffYear, *who: str, read: Reader | None) -> FloatArray:
    return line_use.by_line(year, _user(year, *who), read=read).cost


def _use_by_scenario(year: TariffYear, line: int, *who: str, read: Reader | None) -> FloatArray:
    return line_use.by_scenario(year, _user(year, *who), line, read)


_BY_LINE = Detail("reinforcement_cost_by_line", _cost_by_line)
_BY_SCENARIO = Detail("reinforcement_use_by_scenario", _use_by_scenario)


def _use(workings: Workings, *values: str) -> line_use.Use:
    key = dict(zip(_KEY, values, strict=True))
    if not len(workings.result(ZONE_CHARGES)):
        raise NoSuchFigureError(key)
    year = dispatch.asked_year(workings, key)
    line = dispatch.position(dispatch.line_names(year), key["line"])
    if line not in line_use.reinforcements(year):
        raise NoSuchFigureError(key)
    return line_use.Use(*workings.detail(_BY_SCENARIO, year, line, *_who(year, key)))


def _shares(workings: Workings, key: Mapping[str, str]) -> Table:
    values = [key[name] for name in _KEY]
    cost = float(workings.once(_use, *values).cost.sum())
    return Table.of_rows(REINFORCEMENT_SHARES, [(int(values[0]), *values[1:], cost)])


def _uses(workings: Workings, key: Mapping[str, str]) -> Table:
    values = [key[name] for name in _KEY]
    use = workings.once(_use, *values)
    index = dispatch.position(scenario_names(dispatch.asked_year(workings, key)), key["scenario"])
    figures = (float(use.own_mw[index]), float(use.total_mw[index]))
    return Table.of_rows(REINFORCEMENT_USE, [(int(values[0]), *values[1:], key["scenario"], *figures)])


def _cost(workings: Workings, row: Row) -> Explanation:
    values, line = [row.text(name) for name in _KEY], row.text("line")
    year, use = workings.period.year(row.integer("year")), workings.once(_use, *values)
    cost, rating = line_cost(workings, year.number, line), cell("FMAX", year.study[LINES].find(line), "rating_mw")
    names = scenario_names(year)

    def term(index: int) -> Term:
        own, total = (
            Operand(
                symbol, float(mw[index]), column, Figure(REINFORCEMENT_USE.name, (*values, names[index]), column.name)
            )
            for symbol, mw, column in (("FI", use.own_mw, _OWN), ("FIT", use.total_mw, _TOTAL))
        )
        used = dispatch.weight(year, index) * cost * magnitude(dispatch.flow(use.flow_mw[index])) / rating
        return Term(names[index], used * own / total)

    account = Text(
        "In each scenario, the used part of the line's cost is shared among the payers that add to its flow.",
        "En cada escenario, la parte usada del costo de la línea se reparte entre quienes aumentan su flujo.",
    )
    return Explanation(account, Step("CL", LongSum(c.SCENARIO.label, use.cost, term, use.cost > 0), _COST, PASO_7))


def _incremental_flow(workings: Workings, row: Row, points: BoolArray | None) -> Formula:
    """Of these points, or without any, of one more MW at the row's bus."""
    year = workings.period.year(row.integer("year"))
    line, index = dispatch.line_names(year).index(row.text("line")), scenario_names(year).index(row.text("scenario"))
    beta, solved = year.load_flow.sensitivities(np.array([line]))[0], workings.scenario(year, index)
    flow_mw = float(solved.flow_mw[line, 0])
    if not flow_mw:
        return magnitude(dispatch.flow(flow_mw))

    def along(mw: Formula) -> Formula:
        return greatest(0, mw * dispatch.flow(flow_mw) / magnitude(dispatch.flow(flow_mw)))

    def at(bus: int) -> Operand:
        return Operand("β", float(beta[bus]), _BETA, dispatch.SOLVED)

    if points is None:
        factor = at(year.study[BUSES].find(row["place"]).index)
        return along(factor if row["side"] == c.GENERATION else -factor)
    names, dispatched = year.study[POINTS].texts("point"), year.dispatched_points
    mw, buses = solved.dispatch_mw[0].copy(), year.points.bus[dispatched]
    generates = year.points.is_generation[dispatched]

    def term(column: int) -> Term:
        own = dispatch.dispatched(year, index, column, mw[column])
        return Term(names[dispatched[column]], along((own if generates[column] else -own) * at(buses[column])))

    added_mw = np.where(generates, mw, -mw) * beta[buses] * np.sign(flow_mw)
    return LongSum(c.POINT.label, added_mw, term, points[dispatched] & (added_mw > dispatch.NOISE))


_USE_ACCOUNT = Text(
    "A payer uses a line by the MW that it adds in the direction of the flow. One that relieves the line uses none.",
    "Cada usuario usa la línea por los MW que añade en el sentido del flujo. Quien la descarga no la usa.",
)


def _own(workings: Workings, row: Row) -> Explanation:
    user = _user(workings.period.year(row.integer("year")), row.text("user"), row.text("place"), row.text("side"))
    points = user.points if user.one_more_mw_at is None else None
    return Explanation(_USE_ACCOUNT, Step("FI", _incremental_flow(workings, row, points), _OWN, PASO_7))


def _total(workings: Workings, row: Row) -> Explanation:
    pays = paying_mw(workings.period.year(row.integer("year"))) > 0
    note = Text(
        "Plants and demands form one total. A demand counts as −D.",
        "Centrales y demandas forman un solo total. Una demanda cuenta como −D.",
    )
    return Explanation(_USE_ACCOUNT, Step("FIT", _incremental_flow(workings, row, pays), _TOTAL, PASO_7, note))


EXPLAINERS = (
    Explainer(REINFORCEMENT_SHARES, {"cost": _cost}, _shares),
    Explainer(REINFORCEMENT_USE, {"own_mw": _own, "total_mw": _total}, _uses),
)
