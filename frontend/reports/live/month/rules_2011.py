"""What Resolución AN 4524-Elec bills: zone charges, sporadic use, the contributions and the true-up."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.concepts.sporadic_2011 import BANDED_UP_TO_MW, FREE_UP_TO_MW, HOURS_A_MONTH, LOAD_FACTOR
from billing.engine.lines import Usage
from billing.engine.meters import Meters
from billing.engine.month import Month
from billing.engine.sites import Site, sites
from billing.engine.zone_charges import ZoneCharges
from billing.tables import INVOICE_LINES
from frontend.reports.live.amounts import half_up
from frontend.reports.live.model import Model
from frontend.reports.live.month.lines import Draft
from frontend.reports.live.month.meters import candidates, liable, meter_link, of_site
from frontend.reports.live.sheet import Sheet, fixed, formula, given, label, labels, number
from tariffs.engine.line_costs import LINE_COSTS
from tariffs.engine.year import TariffYear
from tariffs.methods.compensation.tables import APPROVED_CHARGES, COMPENSATION, CONTRIBUTIONS
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS
from tariffs.text import Text


class Charges:
    """The sheet of the zone charges in force in these years."""

    def __init__(self, model: Model, month: Month, years: list[int]) -> None:
        charges = {
            (year, *key): charge
            for year in years
            for key, charge in ZoneCharges.in_force(month.study, month.results, year).charges.items()
        }
        self._rows = {key: index for index, key in enumerate(charges)}
        fields = [
            *(label(column, (key[i] for key in charges)) for i, column in enumerate((c.YEAR, c.ZONE, c.SIDE))),
            given(APPROVED_CHARGES["charge"], charges.values()),
            formula(
                c.money("sporadic", Text("For sporadic use", "Por uso esporádico"), c.PER_MWH, 8),
                f"MAX(0, charge) * 1000 / (12 * {HOURS_A_MONTH} * {LOAD_FACTOR})",
            ),
        ]
        note = Text(
            "As approved and published. Sporadic use pays by energy (Art. 182 m).",
            "Tal como se aprobaron y publicaron. El uso esporádico paga por energía (Art. 182 m).",
        )
        model.add(Sheet("charges", Text("Zone charges", "Cargos por zona"), note, fields))

    def of(self, year: int, payer: Site | Usage, column: str = "charge") -> str:
        row = self._rows.get((year, str(payer.zone), str(payer.side)))
        return "0" if row is None else f"charges.{column}[{row}]"


def use_drafts(month: Month, charges: Charges) -> Iterator[Draft]:
    year = month.year.number
    for site in candidates(month):
        if not site.is_wind:
            kw = f"{of_site('pays', site)} * {of_site('kw', site)}"
            yield Draft(catalogue.CUSPT, site, catalogue.KW, kw, f"{charges.of(year, site)} / 12", None)
    for site in sites(month.span):
        if site.is_wind:
            mw, whole = of_site("forecast_mw", site), "hourly_mwh" if site.point in month.meters.hourly else "mwh"
            banded = f"IF({mw} <= {BANDED_UP_TO_MW}, {of_site('above_band', site)}, {of_site(whole, site)})"
            mwh = f"IF({mw} <= {FREE_UP_TO_MW}, 0, {banded})"
            yield Draft(catalogue.SPORADIC, site, catalogue.MWH, mwh, charges.of(year, site, "sporadic"))
    for row, usage in enumerate(month.exchanges):
        rate = charges.of(year, usage, "sporadic")
        yield Draft(catalogue.SPORADIC, usage, catalogue.MWH, f"exchanges.mwh[{row}]", rate)


def compensation_drafts(model: Model, month: Month, charges: Charges) -> Iterator[Draft]:
    year = month.year.number
    if COMPENSATION.name not in month.results or not len(owed := month.results[COMPENSATION.name].where(year=year)):
        return
    previous = {row["point"]: row["previous_charge"] for row in month.results[CONTRIBUTIONS.name].where(year=year)}
    paying = [site for site in sites(month.span) if site.point in previous]
    share = replace(COMPENSATION["share"], places=6)
    note = Text("The approved share of each saving.", "El porcentaje aprobado de cada ahorro.")
    model.add(
        Sheet("compensation", COMPENSATION.label, note, [*labels(owed, "agent"), given(share, [owed.row(0)["share"]])])
    )
    fields = [
        label(c.POINT, (site.point for site in paying)),
        meter_link(paying),
        given(CONTRIBUTIONS["previous_charge"], (previous[site.point] for site in paying)),
        formula(CONTRIBUTIONS["new_charge"], (charges.of(year, site) for site in paying)),
        formula(INVOICE_LINES["unrounded_rate"], "compensation.share[0] * (previous_charge - new_charge) / 12"),
        formula(c.AMOUNT, half_up("meters.kw[meter_row] * unrounded_rate", 2)),
    ]
    note = Text(
        "kW × the share × the fall in the charge / 12. The credit returns their very cents (CUARTO, points 4 and 5).",
        "kW × el porcentaje × la baja del cargo / 12. El crédito devuelve esos mismos centavos (CUARTO, puntos 4 y 5).",
    )
    because = Text(
        "The approved run set who contributes, and the share.",
        "La corrida aprobada fijó quién contribuye y el porcentaje.",
    )
    model.add(Sheet("contributions", CONTRIBUTIONS.label, note, fields, because))
    for row, site in enumerate(paying):
        rate = f"contributions.unrounded_rate[{row}]"
        yield Draft(catalogue.CONTRIBUTION, site, catalogue.KW, of_site("kw", site), rate, None)
    credited = Usage(agent=owed.row(0).text("agent"), quantity=Decimal(1), unit=catalogue.MONTH)
    yield Draft(catalogue.CREDIT, credited, catalogue.MONTH, "1", "-SUM(contributions.amount)", 2)


def true_up_drafts(model: Model, month: Month, charges: Charges) -> Iterator[Draft]:
    last = TariffYear.of(month.study, month.year.number - 1)
    paying = [site for site in sites(last, ~month.study[POINTS].equals("chargeable", "no")) if not site.is_wind]
    model.add(_last_year(last, paying))
    table, count = month.study[POINTS].take([site.row.index for site in paying]), len(last.months)
    fields = [
        *labels(table, "point", "side", "chargeable"),
        given(INVOICE_LINES["forecast_mw"], (site.forecast_mw for site in paying)),
        fixed(LINE_COSTS["months"], (site.months for site in paying)),
        formula(
            INVOICE_LINES["metered_mw"],
            (f"MAX(last_year.mw[{r.index * count}:{(r.index + 1) * count}])" for r in table),
        ),
        formula(
            number("kw", Text("Above the forecast", "Sobre la previsión"), "kW", 3),
            f"IF({liable()}, MAX(0, metered_mw - forecast_mw) * 1000, 0)",
        ),
        formula(
            INVOICE_LINES["unrounded_rate"], (f"MAX(0, {charges.of(last.number, s)}) * months / 12" for s in paying)
        ),
    ]
    note = Text(
        "Last year's highest reading above its forecast, at last year's charge. It is never a refund.",
        "La mayor lectura del año anterior sobre su previsión, al cargo de ese año. Nunca es una devolución.",
    )
    because = Text(
        "The months in service come from each point's dates.",
        "Los meses en servicio salen de las fechas de cada punto.",
    )
    model.add(Sheet("true_ups", Text("True-ups", "Ajustes por potencia real"), note, fields, because))
    for row, site in enumerate(paying):
        yield Draft(
            catalogue.TRUE_UP, site, catalogue.KW, f"true_ups.kw[{row}]", f"true_ups.unrounded_rate[{row}]", None
        )


def _last_year(last: TariffYear, paying: list[Site]) -> Sheet:
    months = [Meters(last, each) for each in last.months]
    rows = [(site, meters, meters.capacity(site)) for site in paying for meters in months]
    read = number("read_mw", Text("Monthly reading", "Lectura mensual"), "MW", 3)
    hourly = number("hourly_mw", Text("From hourly readings", "De las lecturas horarias"), "MW", 3)
    fields = [
        label(c.POINT, (site.point for site, _, _ in rows)),
        label(c.MONTH, (meters.month for _, meters, _ in rows)),
        given(read, (mw.value if mw and mw.origin == catalogue.READING else None for _, _, mw in rows)),
        fixed(hourly, (mw.value if mw and mw.origin != catalogue.READING else None for _, _, mw in rows)),
        formula(c.MW, "IF(ISNUMBER(read_mw), read_mw, hourly_mw)"),
    ]
    note = Text("Each point's MW in each month of last year.", "Los MW de cada punto en cada mes del año anterior.")
    because = Text(
        "A year of hours is too long to list, so a maximum taken from them is fixed.",
        "Un año de horas es demasiado largo para listarlo, así que la máxima que sale de ellas es fija.",
    )
    return Sheet("last_year", Text("Readings of last year", "Lecturas del año anterior"), note, fields, because)
