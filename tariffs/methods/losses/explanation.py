"""How a month's excess losses, their cost, and a zone's loss factor came about."""

import numpy as np

from tariffs.engine.details import NET_FLOWS
from tariffs.explaining.dispatch import NOISE, SOLVED, line_names
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import LongSum, Operand, Step, Term, greatest
from tariffs.explaining.shorthand import Article
from tariffs.explaining.workings import Workings, cell
from tariffs.methods.losses import METHOD
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, EXCESS_LOSSES, LOSS_FACTORS, LOSSES
from tariffs.tables import options
from tariffs.tables.columns import LINE, MEGAWATTS
from tariffs.tables.inputs import LINES
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import Text

_MEAN_FLOW = Column("flow_mw", Kind.NUMBER, Text("Mean flow over the year", "Flujo medio del año"), MEGAWATTS)
_BETA = Column(
    "beta", Kind.NUMBER, Text("Flow for 1 MW put in at the zone", "Flujo por 1 MW inyectado en la zona"), places=6
)
_ARTICLE = Article(METHOD.source)


def _efficient(workings: Workings, row: Row) -> Explanation:
    injected = cell("EI", workings.study[LOSSES].find(row["month"]), "injected_mwh")
    account = Text("The approved share of the energy injected.", "La proporción aprobada de la energía inyectada.")
    formula = workings.setting("%PE", EFFICIENT_LOSS_RATE) * injected
    return _ARTICLE.explains(EXCESS_LOSSES["efficient_mwh"], "PE", formula, account)


def _excess_mwh(workings: Workings, row: Row) -> Step:
    lost = cell("EP", workings.study[LOSSES].find(row["month"]), "lost_mwh")
    return _ARTICLE.step("PX", greatest(0, lost - _efficient(workings, row).last), EXCESS_LOSSES["excess_mwh"])


def _excess(workings: Workings, row: Row) -> Explanation:
    account = Text("What the month lost above the efficient level.", "Lo que el mes perdió sobre el nivel eficiente.")
    return Explanation(account, _excess_mwh(workings, row))


def _amount(workings: Workings, row: Row) -> Explanation:
    price = cell("P", workings.study[LOSSES].find(row["month"]), "price")
    account = Text(
        "The transmitter bears the losses above the efficient level, at the month's price.",
        "La empresa de transmisión asume las pérdidas sobre el nivel eficiente, al precio del mes.",
    )
    return _ARTICLE.explains(EXCESS_LOSSES["amount"], "CPX", _excess_mwh(workings, row) * price, account)


def _factor(workings: Workings, row: Row) -> Explanation:
    year, base = workings.period.year(row.integer("year")), workings.setting("Sb", options.BASE_MVA)
    buses = (year.zones.of_bus == year.zones.names.index(row.text("zone"))) & year.network.connected
    betas = year.load_flow.transfers((buses / buses.sum())[:, None])[:, 0]
    names, flow_mw, lines = line_names(year), workings.detail(NET_FLOWS, year), workings.study[LINES]
    r_pu = np.nan_to_num(lines.numbers("r_pu")[year.network.lines])

    def term(at: int) -> Term:
        flow, part = Operand("F", float(flow_mw[at]), _MEAN_FLOW, SOLVED), Operand("β", float(betas[at]), _BETA, SOLVED)
        return Term(names[at], 2 * cell("r", lines.find(names[at]), "r_pu") * flow * part / base)

    counted = (r_pu != 0) & (np.abs(flow_mw * betas) > NOISE)
    total = LongSum(LINE.label, 2 * r_pu * flow_mw * betas / float(base.value), term, counted)
    account = Text(
        "Indicative: what each line's losses grow by for 1 MW more, put in evenly at the zone's connected buses.",
        "Indicativo: cuánto crecen las pérdidas de cada línea por 1 MW más, repartido entre las barras conectadas de "
        "la zona.",
    )
    return _ARTICLE.explains(LOSS_FACTORS["factor"], "FP", total, account)


EXPLAINERS = (
    Explainer(EXCESS_LOSSES, {"efficient_mwh": _efficient, "excess_mwh": _excess, "amount": _amount}),
    Explainer(LOSS_FACTORS, {"factor": _factor}),
)
