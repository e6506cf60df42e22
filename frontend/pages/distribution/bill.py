"""The bill calculator: a customer's month in a distribution run, beside the reference tariff or another run."""

from collections.abc import Mapping
from decimal import Decimal

from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from frontend import charts
from frontend.pages.base import Request, chosen, page
from frontend.pages.distribution import grids as tables
from frontend.pages.distribution.origins import charge_origins
from frontend.pages.distribution.supply import sources_of
from frontend.pages.runs.frame import render_run, svg_response
from frontend.retail_bills import Tariffs, distribution_run, distribution_runs, other_run
from frontend.roles import Permission
from frontend.wording import current_language
from tariffs.methods.distribution.drivers import DRIVER, ENERGY_DRIVERS
from tariffs.methods.distribution.metering import LARGEST_READING, Metering, Usage
from tariffs.problems import InputError
from tariffs.tables.table import cell_text

_STEPS = 40
_LEAST_KWH_SHOWN = 100


@page(get=Permission.READ_RUNS)
def bill(request: Request, run_id: int) -> HttpResponse:
    run = distribution_run(request.user, run_id)
    tariffs = Tariffs(run)
    metering = tariffs.new.categories[chosen(request, "category", list(tariffs.new.categories))]
    typed, status = _typed(request, metering), 200
    context = _form(request, tariffs, metering, typed)
    try:
        against = other_run(request.user, request.GET.get("against", ""))
        context |= _answer(request, Tariffs(run, against) if against else tariffs, metering, typed)
    except InputError as error:
        meters = {meter: DRIVER.choice_label(meter) for meter in metering.meters}
        context["errors"] = [(meters.get(problem.place.column or ""), problem) for problem in error.errors]
        status = 200 if request.htmx else 400  # htmx shows no answer of status 400
    response = render_run(request, run, "distribution/bill.html", "distribution", context)
    response.status_code = status
    return response


@page(get=Permission.READ_RUNS)
def bill_chart(request: Request, run_id: int, name: str) -> HttpResponse:
    """The bills, or the change, as the energy varies and the demand stays as typed."""
    run, category, month = distribution_run(request.user, run_id), request.GET.get("category", ""), _month(request)
    try:
        tariffs = Tariffs(run, other_run(request.user, request.GET.get("against", "")))
        usage = tariffs.compare_typed(category, request.GET, month).usage
    except InputError:
        raise Http404 from None
    metering, typed_kwh = tariffs.new.categories[category], _kwh(usage)
    kwh = _consumptions(typed_kwh, [*metering.limits, *tariffs.old.categories[category].limits])
    bills = [tariffs.compare(category, _scaled(metering, usage, Decimal(each)), month) for each in kwh]
    old, new = bill_names(tariffs, month)
    drawn = {
        "bills": {new: [float(each.new.total) for each in bills], old: [float(each.old.total) for each in bills]},
        "change": {_("Change"): [float(each.change) for each in bills]},
    }
    if name not in drawn:
        raise Http404
    height = 3.4 if name == "bills" else 2.2
    chart = charts.lines_chart(kwh, drawn[name], _("kWh a month"), _("B/. a month"), float(typed_kwh), height)
    return svg_response(chart)


def bill_names(tariffs: Tariffs, month: str | None) -> tuple[str, str]:
    """The old and the new."""
    if tariffs.against is None:
        return _("Reference tariff"), _("Applied tariff") if tariffs.precedes_new_charges(month) else _("New tariff")
    return f"{_('Run')} {tariffs.against.pk}", f"{_('Run')} {tariffs.run.pk}"


def calculator_links(tariffs: Tariffs, query: Mapping[str, str]) -> dict[str, str]:
    url = reverse("run-bill", args=[tariffs.run.pk])
    return {name: f"{url}?{urlencode({'category': name, **query})}" for name in tariffs.new.categories}


def _month(request: Request) -> str | None:
    return request.GET.get("month") or None


def _kept(request: Request) -> dict[str, str]:
    """What stays chosen from one category to the next."""
    return {name: request.GET[name] for name in ("month", "against") if request.GET.get(name)}


def _typed(request: Request, metering: Metering) -> dict[str, str]:
    """The form starts from the category's typical customer."""
    if any(meter in request.GET for meter in metering.meters):
        return {meter: request.GET.get(meter, "") for meter in metering.meters}
    usage = metering.typical_usage() or {}
    return {meter: cell_text(usage.get(meter, Decimal(0)).normalize()) for meter in metering.meters}


def _form(request: Request, tariffs: Tariffs, metering: Metering, typed: Mapping[str, str]) -> dict[str, object]:
    return {
        "metering": metering,
        "categories": list(calculator_links(tariffs, _kept(request)).items()),
        "fields": [(meter, DRIVER.choice_label(meter), tables.meter_unit(meter), typed[meter]) for meter in typed],
        "months": [(month, tables.month_label(month)) for month in tariffs.new.months],
        "others": distribution_runs(request.user).exclude(pk=tariffs.run.pk),
    }


def _answer(request: Request, tariffs: Tariffs, metering: Metering, typed: Mapping[str, str]) -> dict[str, object]:
    bills = tariffs.compare_typed(metering.category, typed, _month(request))
    names, kept = bill_names(tariffs, _month(request)), _kept(request)
    origins = {run: list(sources_of(study, request.user)) for run, study in tariffs.studies.items()}
    return {
        "tariffs": tariffs,
        "bills": bills,
        "names": names,
        "before_new_charges": tariffs.precedes_new_charges(_month(request)),
        "by_component": tables.components_grid(bills, names),
        "lines": tables.lines_grid(bills, names, charge_origins(tariffs, bills)),
        "typical": tables.typical_grid(tariffs.typical(_month(request)), names, calculator_links(tariffs, kept)),
        "has_energy": any(meter in ENERGY_DRIVERS for meter in metering.meters),
        "chart_query": urlencode({"category": metering.category, **typed, **kept, "in": current_language()}),
        "origins": list(origins.items()) if any(origins.values()) else [],
    }


def _kwh(usage: Usage) -> Decimal:
    return sum((value for meter, value in usage.items() if meter in ENERGY_DRIVERS), Decimal(0))


def _consumptions(kwh: Decimal, limits: list[int]) -> list[int]:
    """Both sides of each block's edge are among them, because an independent block makes the bill jump there."""
    last = min(LARGEST_READING, max(_LEAST_KWH_SHOWN, 2 * int(kwh), *(limit * 4 // 3 + 1 for limit in limits)))
    edges = (limit + side for limit in limits for side in (0, 1))
    return sorted({*edges, *(last * step // _STEPS for step in range(_STEPS + 1))})


def _scaled(metering: Metering, usage: Usage, kwh: Decimal) -> Usage:
    """With the typed split by period, or the category's own if no energy was typed."""
    total = _kwh(usage)
    shape = {meter: kwh * value / total for meter, value in usage.items()} if total else metering.usage_at(kwh)
    return {meter: shape[meter] if meter in ENERGY_DRIVERS else value for meter, value in usage.items()}
