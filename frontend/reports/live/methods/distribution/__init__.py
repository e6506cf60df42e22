"""The distribution tariffs, in the order of the 2023 filing's steps."""

from frontend.reports.live.methods.distribution.charges import add_charges
from frontend.reports.live.methods.distribution.curves import add_curves
from frontend.reports.live.methods.distribution.inputs import add_inputs
from frontend.reports.live.methods.distribution.loads import add_coincidence, add_loads
from frontend.reports.live.methods.distribution.reports import add_reports
from frontend.reports.live.model import Model
from tariffs.methods.distribution import tables
from tariffs.methods.distribution.loads import uses_coincidence


def add_sheets(model: Model) -> None:
    add_inputs(model)
    if tables.COINCIDENCE in model.study:
        add_coincidence(model)
    if tables.LOAD_CURVES in model.study:
        add_curves(model)
    if uses_coincidence(model.study):
        add_loads(model)
    add_charges(model)
    add_reports(model)
