"""How a month's excess losses, and their cost, came about."""

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Step, greatest
from tariffs.explaining.shorthand import Article
from tariffs.explaining.workings import Workings, cell
from tariffs.methods.losses import METHOD
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, EXCESS_LOSSES, LOSSES
from tariffs.tables.table import Row
from tariffs.text import Text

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


EXPLAINERS = (Explainer(EXCESS_LOSSES, {"efficient_mwh": _efficient, "excess_mwh": _excess, "amount": _amount}),)
