"""What a study of flows lacks before it can set use charges."""

from collections.abc import Iterator

from tariffs.engine.study import Study
from tariffs.network_import.study_tables import PLACEHOLDER_AGENTS
from tariffs.tables.inputs import LINES, POINTS, QUANTITIES, REVENUE, SCENARIOS
from tariffs.text import Text


def still_needed(study: Study) -> list[Text]:
    return [*_of_lines(study), *_of_tables(study), *_of_settings(study)]


def _of_lines(study: Study) -> Iterator[Text]:
    costed = [row for row in study[LINES] if row["asset_class"] != "none"]
    for column, what in (
        ("asset_class", Text("The asset class", "La clase de activo")),
        ("kv", Text("The voltage", "La tensión")),
        ("length_km", Text("The length", "La longitud")),
        ("rating_mw", Text("The rating", "La capacidad")),
    ):
        if count := sum(row[column] is None for row in costed):
            lines = Text("1 line", "1 línea") if count == 1 else Text(f"{count:,} lines", f"{count:,} líneas")
            yield Text(f"{what.en} of {lines.en} (lines.{column}).", f"{what.es} de {lines.es} (lines.{column}).")


def _of_tables(study: Study) -> Iterator[Text]:
    if POINTS not in study or set(study[POINTS].texts("agent")) & set(PLACEHOLDER_AGENTS.values()):
        yield Text(
            "The real agents, and the agent of each point (agents, points.agent).",
            "Los agentes reales y el agente de cada punto (agents, points.agent).",
        )
    if QUANTITIES not in study:
        yield Text(
            "Each point's installed capacity or maximum demand, by year (quantities).",
            "La capacidad instalada o la demanda máxima de cada punto, por año (quantities).",
        )
    if REVENUE not in study:
        yield Text(
            "The allowed revenue (IMP) by year and voltage (revenue).",
            "El ingreso máximo permitido (IMP) por año y tensión (revenue).",
        )


def _of_settings(study: Study) -> Iterator[Text]:
    if set(study.calculations) - {"flows"}:
        return
    if len(study[SCENARIOS]) <= 1:
        yield Text(
            "Each year's dispatch scenarios and their hours: a network file holds only one (scenarios).",
            "Los escenarios de despacho de cada año y sus horas: un archivo de red trae solo uno (scenarios).",
        )
    yield Text(
        "A check that each bus's zone is its tariff zone (buses.zone).",
        "Comprobar que la zona de cada barra sea su zona tarifaria (buses.zone).",
    )
    yield Text(
        "The real period, the reference bus and a calculation of charges, such as cuspt-2011 (settings).",
        "El período real, la barra de referencia y un cálculo de cargos, como cuspt-2011 (settings).",
    )
