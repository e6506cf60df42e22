"""The load flow's results: fixed values, shown so that the allocations can be followed."""

from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, fixed, formula, labels
from tariffs.methods.flows import LINE_FLOWS, LINE_LOADING
from tariffs.text import Text

_MOST_FLOWS = 50_000
_FIXED = Text(
    "The engine solves the load flow. The network and the dispatch are in the run's bundle.",
    "El motor resuelve el flujo de carga. La red y el despacho están en el paquete de la corrida.",
)


def add_sheets(model: Model) -> None:
    flows = model.results.get(LINE_FLOWS.name)
    if flows is not None and len(flows) <= _MOST_FLOWS:
        fields = [*labels(flows, *LINE_FLOWS.key), fixed(LINE_FLOWS["flow_mw"], flows.filled("flow_mw"))]
        note = Text("Positive away from the line's first bus.", "Positivos desde la barra de origen de la línea.")
        model.add(Sheet("line_flows", LINE_FLOWS.label, note, fields, _FIXED))
    loading = model.results[LINE_LOADING.name]
    figures = ("mean_mw", "max_mw", "hours_over_rating", "rating_mw")
    fields = [
        *labels(loading, *LINE_LOADING.key),
        *(fixed(LINE_LOADING[name], loading.filled(name)) for name in figures),
        formula(LINE_LOADING["max_loading"], 'IF(rating_mw > 0, max_mw / rating_mw, "")'),
    ]
    model.compare(model.add(Sheet("line_loading", LINE_LOADING.label, LINE_LOADING.note, fields, _FIXED)), loading)
