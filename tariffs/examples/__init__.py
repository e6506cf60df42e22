"""The studies that ship with Pliego. docs/examples.md says what is real in each."""

from dataclasses import dataclass
from pathlib import Path

from tariffs.engine.study import Study
from tariffs.examples.hourly import hourly_study
from tariffs.problems import InputError, Place, stop_on_errors
from tariffs.reading import read_path
from tariffs.text import Text, nearest


@dataclass(frozen=True)
class Example:
    """Its tables are the CSV files in the folder of its name, beside this module."""

    name: str
    description: Text

    def study(self) -> Study:
        read = read_path(Path(__file__).parent / self.name)
        stop_on_errors(read.problems)
        return read.study


class _Hourly(Example):
    """Generated, because its dispatch would be a large file."""

    def study(self) -> Study:
        return hourly_study(EXAMPLES["panama-2021"].study())


_ALL = (
    Example(
        "panama-2009",
        Text(
            "Panama 2009-2013: real quantities on an illustrative network",
            "Panamá 2009-2013: cantidades reales sobre una red ilustrativa",
        ),
    ),
    Example(
        "panama-2021",
        Text(
            "Panama 2021-2025: IMP, flow tracing, stamp and SOI under the 2021 proposal (illustrative)",
            "Panamá 2021-2025: IMP, seguimiento, estampilla y SOI según la propuesta de 2021 (ilustrativo)",
        ),
    ),
    _Hourly(
        "panama-hourly",
        Text(
            "Panama 2024-2025 in 8,760 generated hours, under the 2021 proposal (illustrative)",
            "Panamá 2024-2025 en 8,760 horas generadas, según la propuesta de 2021 (ilustrativo)",
        ),
    ),
    Example(
        "billing-2011",
        Text(
            "Monthly billing under the 2011 rules: published charges, with illustrative readings",
            "Facturación mensual con las reglas de 2011: cargos publicados y lecturas ilustrativas",
        ),
    ),
    Example(
        "soi-2009",
        Text(
            "ETESA's preliminary SOI charges for 2009-2013, from its own figures",
            "Cargos preliminares por SOI de ETESA para 2009-2013, con sus propias cifras",
        ),
    ),
    Example(
        "aserradero",
        Text(
            "Connection charges for Aserradero-Cañitas, as in Resolución AN 12725-Elec",
            "Cargos por conexión de Aserradero-Cañitas, como en la Resolución AN 12725-Elec",
        ),
    ),
    Example(
        "edechi-2011",
        Text(
            "EDECHI's compensation from the published charges, with an illustrative previous tariff",
            "Compensación a EDECHI con los cargos publicados y una tarifa anterior ilustrativa",
        ),
    ),
    Example(
        "distribution",
        Text(
            "A distributor's retail tariffs for 2022-2026, in eight categories (illustrative)",
            "Tarifas de una distribuidora para 2022-2026, en ocho categorías (ilustrativo)",
        ),
    ),
    Example(
        "distribution-extraordinary",
        Text(
            "The same tariffs, starting in year 2: the extraordinary calculation (illustrative)",
            "Las mismas tarifas desde el año 2: el cálculo extraordinario (ilustrativo)",
        ),
    ),
    Example(
        "three-bus-2011",
        Text(
            "Three buses under the 2011 rules, to check by hand (illustrative)",
            "Tres barras con las reglas de 2011, para comprobar a mano (ilustrativo)",
        ),
    ),
    Example(
        "three-bus-2021",
        Text(
            "Three buses under the 2021 proposal, to check by hand (illustrative)",
            "Tres barras con la propuesta de 2021, para comprobar a mano (ilustrativo)",
        ),
    ),
    Example(
        "imp-2021",
        Text(
            "The IMP of four assets under the 2021 proposal, to check by hand (illustrative)",
            "El IMP de cuatro activos con la propuesta de 2021, para comprobar a mano (ilustrativo)",
        ),
    ),
    Example(
        "distribution-small",
        Text(
            "Retail tariffs of two categories, to check by hand (illustrative)",
            "Tarifas de distribución de dos categorías, para comprobar a mano (ilustrativo)",
        ),
    ),
)
EXAMPLES = {example.name: example for example in _ALL}


def named(name: str) -> Example:
    if name not in EXAMPLES:
        names = ", ".join(EXAMPLES)
        message = Text(f"The examples are: {names}.", f"Los ejemplos son: {names}.")
        raise InputError(Place(value=name).error("unknown_example", message + nearest(name, EXAMPLES)))
    return EXAMPLES[name]
