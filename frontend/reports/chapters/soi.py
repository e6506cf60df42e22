"""The SOI charges, with their workings laid out like section 6 of ETESA's 2009 report."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, listings, result
from frontend.reports.chapters.common import verdict, year_spans
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.methods.soi import METHOD
from tariffs.methods.soi.steps import is_levelled
from tariffs.methods.soi.tables import SOI_COMPONENTS, SOI_PRESENT_VALUES, SOI_TOTALS
from tariffs.text import Text

_UNDISCOUNTED = ("revenue", "generation_revenue", "demand_revenue", "generation_mw", "demand_mw")
_REVENUE = Text("SOI revenue", "Ingreso del SOI")
_ETESA = Text("ETESA's preliminary report of 2009", "Informe preliminar de ETESA de 2009")


def _levelled(run: RunSubject) -> bool:
    return is_levelled(run.study)


def _has_several_components(run: RunSubject) -> bool:
    return len(set(result(run, SOI_COMPONENTS).texts("component"))) > 1


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    values, totals = result(run, SOI_PRESENT_VALUES), result(run, SOI_TOTALS)
    yield from listings(out, run, METHOD)
    yield from out.by_year(_REVENUE, result(run, SOI_COMPONENTS), "amount", "component")
    if _levelled(run):
        yield from out.sideways(values.spec.label, values, values.spec.names[1:], year_spans(out, values))
        yield from out.table(totals, *SOI_TOTALS.names[2:])
        yield verdict(out, totals, Text("the SOI revenue, in present value", "el ingreso del SOI, en valor presente"))
    else:
        title = Text("Revenue and MW of each side", "Ingreso y MW de cada lado")
        yield from out.sideways(title, values, _UNDISCOUNTED, year_spans(out, values))
        yield from out.table(totals, "from_year", *SOI_TOTALS.names[2:])
        yield verdict(out, totals, Text("the period's SOI revenue", "el ingreso del SOI del período"))


CHAPTER = Chapter(
    _results,
    (
        Step(
            Text("2021 proposal, Art. 209 to 214", "Propuesta de 2021, Art. 209 a 214"),
            Text(
                "Generation pays half of the year's revenue on its installed capacity, and demand half on its "
                "non-coincident maximum. A charge is that half / the side's kW / 12.",
                "La generación paga la mitad del ingreso del año sobre su capacidad instalada, y la demanda la otra "
                "mitad sobre su máxima no coincidente. Un cargo es esa mitad / los kW del lado / 12.",
            ),
            lambda run: not _levelled(run),
        ),
        Step(
            _ETESA,
            Text(
                "Generation pays half of the revenue on its installed capacity, and demand half on its non-coincident "
                "maximum. A charge is the present value of that half / that of the side's kW / 12, in every year.",
                "La generación paga la mitad del ingreso sobre su capacidad instalada, y la demanda la otra mitad "
                "sobre su máxima no coincidente. Un cargo es el valor presente de esa mitad / el de los kW del lado / "
                "12, en todos los años.",
            ),
            _levelled,
        ),
        Step(
            _ETESA,
            Text(
                "Each component takes its share of the charge, and is published to 4 places.",
                "Cada componente toma su parte del cargo, y se publica a 4 decimales.",
            ),
            _has_several_components,
        ),
    ),
    {
        "soi_discounting": _levelled,
        "soi_split": _has_several_components,
    },
)
