"""What the 2021 proposal bills for use: Paso 10, the additional investments and sporadic use."""

from collections.abc import Iterator, Mapping

from billing.engine import catalogue
from billing.engine.calendar import hours_in
from billing.engine.concepts import sporadic_2021
from billing.engine.lines import RATE_PLACES, Line
from billing.engine.month import Month
from billing.tables import MONTH_ENERGY_RATES, MONTH_STAMPS
from frontend.reports.live.amounts import half_up, ratio
from frontend.reports.live.model import Model
from frontend.reports.live.month.lines import Draft
from frontend.reports.live.month.meters import candidates, of_site
from frontend.reports.live.sheet import Sheet, fixed, formula, given, givens, label, labels, link
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES
from tariffs.tables import columns as c
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Table
from tariffs.text import Text

_SIDES = Text("Revenue of the month", "Ingreso del mes")
_ZONES = Text("Paso 10 Energy rates", "Paso 10 Cargos por energía")


def drafts(model: Model, month: Month, steps: Mapping[str, Table]) -> Iterator[Draft]:
    stamps = steps[MONTH_STAMPS.name]
    _sides(model, month, stamps)
    _zones(model, month, steps[MONTH_ENERGY_RATES.name], stamps)
    _stamps(model, stamps)
    zones, sides = model["zones"].rows_by("side", "zone"), stamps.texts("side")
    for site in candidates(month):
        pays, side = of_site("pays", site), sides.index(site.side)
        mwh, kw = (f"{pays} * {of_site(column, site)}" for column in ("mwh", "kw"))
        yield Draft(
            catalogue.CUSPT_ENERGY, site, catalogue.MWH, mwh, f"zones.unrounded_rate[{zones[site.side, site.zone]}]"
        )
        yield Draft(catalogue.CUSPT_STAMP, site, catalogue.KW, kw, f"stamps.unrounded_rate[{side}]")
        yield Draft(catalogue.CUSPT_ADDITIONAL, site, catalogue.KW, kw, f"sides.additional_charge[{side}] / 12")
    if month.exchanges:
        charge = c.money("charge", Text("Approved energy charge", "Cargo por energía aprobado"), c.PER_MWH, 8)
        lines = [item for item in sporadic_2021.bill(month) if isinstance(item, Line)]
        model["exchanges"].extend(given(charge, (line.base_charge for line in lines)))
    for row, usage in enumerate(month.exchanges):
        yield Draft(catalogue.SPORADIC, usage, catalogue.MWH, f"exchanges.mwh[{row}]", f"exchanges.charge[{row}]")


def _sides(model: Model, month: Month, stamps: Table) -> None:
    spec, approved = MONTH_STAMPS, month.results[CAPACITY_CHARGES.name].where(year=month.year.number)
    additional = {row["side"]: row["additional_charge"] for row in approved}
    fields = [
        *labels(stamps, *spec.key),
        *givens(stamps, "year_revenue"),
        fixed(spec["month_hours"], [hours_in(month.span.months)] * len(stamps)),
        fixed(spec["year_hours"], [hours_in(month.year.months)] * len(stamps)),
        formula(spec["revenue"], "year_revenue * month_hours / year_hours"),
        given(CAPACITY_CHARGES["additional_charge"], map(additional.get, stamps.texts("side"))),
    ]
    note = Text(
        "Each side's part of the IMP, by the month's hours, and its approved charge for additional investments.",
        "La parte del IMP de cada lado, según las horas del mes, y su cargo aprobado por inversiones adicionales.",
    )
    because = Text("The hours are the calendar's.", "Las horas son las del calendario.")
    model.compare(model.add(Sheet("sides", _SIDES, note, fields, because)), stamps)


def _zones(model: Model, month: Month, rates: Table, stamps: Table) -> None:
    spec, meters, sides = MONTH_ENERGY_RATES, model["meters"], stamps.texts("side")
    revenues = {row["side"]: row.number("year_revenue") for row in stamps}
    traced = {
        (row.text("side"), row.text("zone")): row.number("year_traced_cost") / (revenues[row["side"]] or 1)
        for row in rates
    }
    traced |= {key: 0.0 for site in candidates(month) if (key := (site.side, site.zone)) not in traced}
    share = Column(
        "share", Kind.FRACTION, Text("Traced share of the revenue", "Parte del ingreso por seguimiento"), places=6
    )
    fields = [
        label(c.MONTH, [month.name] * len(traced)),
        label(c.SIDE, (side for side, _ in traced)),
        label(c.ZONE, (zone for _, zone in traced)),
        link("side_row", _SIDES, (sides.index(side) for side, _ in traced)),
        fixed(share, traced.values()),
        formula(spec["year_traced_cost"], "share * sides.year_revenue[side_row]"),
        formula(spec["traced_cost"], "share * sides.revenue[side_row]"),
        formula(spec["mwh"], "SUMIFS(meters.mwh, meters.zone_row, n, meters.pays, 1)"),
        formula(spec["unrounded_rate"], ratio("traced_cost", "mwh")),
        formula(spec["rate"], half_up("unrounded_rate", RATE_PLACES)),
        formula(c.money("collected", MONTH_STAMPS["traced_cost"].label), "IF(mwh > 0, traced_cost, 0)"),
    ]
    because = Text(
        "The traced shares come from the load flow and the tracing on the month's network, for those who paid in it.",
        "Las partes por seguimiento salen del flujo de carga y del seguimiento en la red del mes, para quienes pagaron "
        "en él.",
    )
    sheet = model.add(Sheet("zones", _ZONES, spec.note, fields, because))
    meters.extend(link("zone_row", _ZONES, map(sheet.rows_by("side", "zone").get, meters.keys("side", "zone"))))
    model.compare(sheet, rates)


def _stamps(model: Model, stamps: Table) -> None:
    spec = MONTH_STAMPS
    fields = [
        *labels(stamps, *spec.key),
        link("side_row", _SIDES, range(len(stamps))),
        formula(spec["traced_cost"], "SUMIFS(zones.collected, zones.side_row, side_row)"),
        formula(spec["stamp_cost"], "sides.revenue[side_row] - traced_cost"),
        formula(spec["kw"], "SUMIFS(meters.kw, meters.side, side, meters.pays, 1)"),
        formula(spec["unrounded_rate"], ratio("stamp_cost", "kw")),
        formula(spec["rate"], half_up("unrounded_rate", RATE_PLACES)),
    ]
    model.compare(model.add(Sheet("stamps", Text("Paso 10 Stamps", "Paso 10 Estampillas"), spec.note, fields)), stamps)
