"""The SOI charges. Years that share a charge share a `span`, so one set of formulas serves both bases."""

from frontend.reports.live import payers
from frontend.reports.live.amounts import DISCOUNT_FACTOR, half_up, ratio
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, flag, formula, givens, label, labels, link
from tariffs.methods.soi import tables as t
from tariffs.tables import columns as c
from tariffs.tables.inputs import QUANTITIES
from tariffs.tables.spec import Column, Kind
from tariffs.text import Text

LEAST_MW = "IF(ISNUMBER(settings.soi_min_capacity_mw), settings.soi_min_capacity_mw, settings.min_capacity_mw)"

_SPAN = Column("span", Kind.INTEGER, Text("Charge set from year", "Cargo fijado desde el año"))
_YEARS = t.SOI_PRESENT_VALUES.label
_PAYERS = Text("SOI payers", "Sujetos del SOI")
_IS_LEVELLED, _IS_NOMINAL = 'settings.soi_basis == "period"', 'settings.soi_split == "nominal"'


def add_sheets(model: Model) -> None:
    _payers(model)
    _components(model)
    _years(model)
    _charges(model)
    _payments(model)
    _totals(model)
    model.pays("soi", t.SOI_PAYMENTS.name, "payment")


def _payers(model: Model) -> None:
    points = payers.quantities(model)
    fields = [
        *(points[name] for name in ("year", "point", "agent", "side")),
        link("point_row", QUANTITIES.label, range(points.count)),
        formula(flag("pays", Text("Pays", "Paga")), f"IF({payers.liable('point_row', LEAST_MW)}, 1, 0)"),
        formula(t.SOI_PAYMENTS["mw"], payers.billable_mw("point_row", "pays == 1", exemptions=False)),
    ]
    note = Text(
        "The MW of each liable, scheduled point, by its months in service. Ley 45 exempts nothing here.",
        "Los MW de cada punto sujeto y programado, según sus meses en servicio. La Ley 45 no exime nada aquí.",
    )
    model.add(Sheet("soi_payers", _PAYERS, note, fields))


def _components(model: Model) -> None:
    spec, table = t.SOI_COMPONENTS, model.results[t.SOI_COMPONENTS.name]
    names, years = table.texts("component"), model.study.years
    own = "soi_components.first_row, first_row"
    in_span = "SUMIFS(soi_components.present_value, soi_components.span, span"
    fields = [
        *labels(table, *spec.key),
        link("year_row", _YEARS, (row.integer("year") - 1 if row["year"] in years else None for row in table)),
        link("first_row", spec.label, map(names.index, names)),
        *givens(table, "amount"),
        formula(_SPAN, "soi_present_values.span[year_row]"),
        formula(spec["present_value"], "amount * soi_present_values.factor[year_row]"),
        formula(
            c.money("weight", Text("Weight", "Peso")),
            f"IF(span == 0, 0, IF({_IS_NOMINAL}, SUMIFS(soi_components.amount, {own}), {in_span}, {own})))",
        ),
        formula(spec["share"], ratio("weight", "SUMIFS(soi_components.weight, soi_components.year, year)")),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _years(model: Model) -> None:
    spec, table = t.SOI_PRESENT_VALUES, model.results[t.SOI_PRESENT_VALUES.name]
    fields = [
        *labels(table, "year"),
        formula(_SPAN, f"IF({_IS_LEVELLED}, 1, year)"),
        formula(spec["revenue"], "SUMIFS(soi_components.amount, soi_components.year, year)"),
        formula(spec["factor"], f"IF({_IS_LEVELLED}, {DISCOUNT_FACTOR}, 1)"),
        formula(spec["present_revenue"], "revenue * factor"),
    ]
    for side in c.SIDES:
        fields += [
            formula(spec[f"{side}_revenue"], "present_revenue / 2"),
            formula(spec[f"{side}_mw"], f'SUMIFS(soi_payers.mw, soi_payers.year, year, soi_payers.side, "{side}")'),
            formula(spec[f"present_{side}_mw"], f"{side}_mw * factor"),
        ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _over_span(column: str, span: str) -> str:
    return f"SUMIFS(soi_present_values.{column}, soi_present_values.span, {span})"


def _charges(model: Model) -> None:
    spec, table = t.SOI_CHARGES, model.results[t.SOI_CHARGES.name]
    components, span = model[t.SOI_COMPONENTS.name].rows_by("year", "component"), "soi_present_values.span[year_row]"
    totals = {key: index for index, key in enumerate(table.keys())}
    charges = [
        f"{_over_span(f'{side}_revenue', span)} / ({_over_span(f'present_{side}_mw', span)} * 1000 * 12)"
        if name == t.TOTAL
        else f"soi_charges.charge[{totals[year, side, t.TOTAL]}] * soi_components.share[{components[year, name]}]"
        for year, side, name in totals
    ]
    published = c.money("published", Text("As published", "Publicado"), c.PER_KW_MONTH, spec["charge"].places)
    fields = [
        *labels(table, *spec.key),
        link("year_row", _YEARS, (row.integer("year") - 1 for row in table)),
        formula(spec["charge"], charges),
        formula(published, half_up("charge", published.places)),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _payments(model: Model) -> None:
    spec, points = t.SOI_PAYMENTS, model["soi_payers"]
    charges, keys = model[t.SOI_CHARGES.name].rows_by(*t.SOI_CHARGES.key), points.keys("year", "side")
    fields = [
        *(points[name] for name in ("year", "point", "agent", "side")),
        link("payer_row", _PAYERS, range(points.count)),
        link("charge_row", t.SOI_CHARGES.label, (charges[year, side, t.TOTAL] for year, side in keys)),
        link("year_row", _YEARS, (model[t.SOI_PRESENT_VALUES.name].keys("year").index(key[:1]) for key in keys)),
        formula(_SPAN, "soi_present_values.span[year_row]"),
        formula(spec["mw"], "soi_payers.mw[payer_row]"),
        formula(spec["charge"], "IF(mw > 0, soi_charges.charge[charge_row], 0)"),
        formula(spec["payment"], "charge * mw * 1000 * 12"),
        formula(t.SOI_COMPONENTS["present_value"], "payment * soi_present_values.factor[year_row]"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), model.results[spec.name])


def _totals(model: Model) -> None:
    spec, charges = t.SOI_TOTALS, model[t.SOI_CHARGES.name].rows_by(*t.SOI_CHARGES.key)
    keys = [(year, side) for year in model.study.years for side in c.SIDES]
    rate = c.money("rate", Text("Published components", "Componentes publicados"), c.PER_KW_MONTH, 4)
    fields = [
        label(spec["from_year"], (year for year, _ in keys)),
        label(c.SIDE, (side for _, side in keys)),
        link("charge_row", t.SOI_CHARGES.label, (charges[year, side, t.TOTAL] for year, side in keys)),
        formula(spec["target"], (_over_span(f"{side}_revenue", "from_year") for _, side in keys)),
        formula(
            spec["revenue"], "SUMIFS(soi_payments.present_value, soi_payments.span, from_year, soi_payments.side, side)"
        ),
        formula(spec["difference"], "revenue - target"),
        formula(
            rate,
            "SUMIFS(soi_charges.published, soi_charges.year, from_year, soi_charges.side, side)"
            " - soi_charges.published[charge_row]",
        ),
        formula(
            spec["published_revenue"],
            (f"rate * {_over_span(f'present_{side}_mw', 'from_year')} * 1000 * 12" for _, side in keys),
        ),
        formula(spec["rounding"], "published_revenue - target"),
    ]
    note = spec.note + Text(
        " On the period basis, year 1 holds the whole period.", " Con base en el período, el año 1 lo abarca entero."
    )
    model.compare(model.add(Sheet(spec.name, spec.label, note, fields)), model.results[spec.name])
