"""Numbers, dates and units as people write them."""

from datetime import date
from decimal import Decimal

import pytest

from tariffs.problems import Place
from tariffs.reading import read_json
from tariffs.reading.cells import Field, read_field
from tariffs.reading.forms import Forms
from tariffs.tables.spec import Column, Kind
from tariffs.text import same
from tests.tariffs.reading.files import codes, column, read, refusal, zipped


def alone(kind, *cells):
    """The values, or the code of the first problem."""
    problems = []
    field = Field(Column("x", kind, same("x")), Place(), "", range(len(cells)), cells)
    values = read_field(field, Forms(), problems)
    return problems[0].code if problems else values


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *[(form, "1234.56") for form in ("B/. 1,234.56", "1.234,56", "1 234,56", "1\u00a0234.56", "$1'234.56")],
        *[(form, "-33.55") for form in ("(33.55)", "B/. (33,55)", "−33.55", "33.55-", "-B/.33.55", "(B/. 33.55)")],
        *[("1.234.567", "1234567"), ("0,125", "0.125"), ("1234,567", "1234.567"), ("1,5E+03", "1500"), ("B/. -", "0")],
        ("12,50 B/.", "12.5"),
    ],
)
def test_an_amount_is_read_in_any_usual_form(written, value):
    assert alone(Kind.MONEY, written) == [Decimal(value)]


@pytest.mark.parametrize("written", ["1,23,4", "1.2.3", "12 34", "(5", "--5", "5%", "1_000", "5 MW", "inf", "5k", True])
def test_what_is_not_an_amount_is_refused(written):
    assert alone(Kind.MONEY, written) == "not_a_number"


def test_a_percentage_is_a_fraction():
    assert alone(Kind.FRACTION, "7.76%", "70 %", "0.5") == [0.0776, 0.7, 0.5]


@pytest.mark.parametrize(
    "written",
    [
        *("2011-07-15", "15/07/2011", "7/15/2011", "15/jul/11", "15 de julio de 2011", "July 15th, 2011", "15.07.11"),
        *("viernes, 15 de Julio del 2011", "2011-07-15T00:00:00.000Z", "15-JUL-2011 12:00:00 a. m.", "20110715", 40739),
    ],
)
def test_a_date_is_read_in_any_usual_form(written):
    assert alone(Kind.DATE, written) == [date(2011, 7, 15)]


@pytest.mark.parametrize("written", ["31/02/2011", "2011", 2011, "jul-11", "15/07", "13/13/2011"])
def test_what_is_not_a_date_is_refused(written):
    assert alone(Kind.DATE, written) == "not_a_date"


@pytest.mark.parametrize("written", ["2011-07", "jul-11", "07/2011", "01/07/2011", "julio de 2011", date(2011, 7, 1)])
def test_a_month_is_read_as_excel_leaves_it(written):
    assert alone(Kind.MONTH, written) == ["2011-07"]


def test_a_day_within_a_month_is_not_taken_for_the_month():
    assert alone(Kind.MONTH, date(2026, 7, 11)) == "not_a_date"


@pytest.mark.parametrize("written", ["20/07/2011 13:00", "7/20/11 1:00 PM", "2011-07-20 12:59:59.999", 40744 + 13 / 24])
def test_an_hour_is_read_as_excel_leaves_it(written):
    assert alone(Kind.HOUR, written) == ["2011-07-20T13:00"]


def test_an_hour_of_another_time_zone_is_refused():
    assert alone(Kind.HOUR, "2011-07-20T13:00Z") == "not_a_date"


def test_the_rest_of_the_column_settles_a_doubt():
    assert alone(Kind.NUMBER, "1,234", "0,5") == [1.234, 0.5]
    assert alone(Kind.NUMBER, "1,234", "0.5") == [1234, 0.5]
    assert alone(Kind.DATE, "03/04/2011", "15/04/2011")[0] == date(2011, 4, 3)
    assert alone(Kind.DATE, "03/04/2011", "04/15/2011")[0] == date(2011, 3, 4)


def test_a_column_that_mixes_forms_is_flagged():
    assert alone(Kind.NUMBER, "0.5", "0,5") == alone(Kind.DATE, date(2011, 3, 4), "15/04/2011") == "mixed_forms"


DOUBT = "year;point;mw\n1;G;1,234\n"


def test_the_rest_of_the_file_settles_a_doubt():
    assert column(read("year;point;mw;exempt_mw\n1;G;1.234;0,5", "quantities.csv"), "mw") == [1234]


def test_another_file_settles_a_doubt_with_a_finding_if_it_has_the_same_delimiter():
    found = read(zipped({"quantities.csv": DOUBT, "revenue.csv": "year;kv;amount\n1;230;0,5"}))
    assert (column(found, "mw"), codes(found)) == ([1.234], [(2, "form_assumed")])
    other = zipped({"quantities.csv": DOUBT, "revenue.csv": "year,kv,amount\n1,230,0.5"})
    assert refusal(other) == ["ambiguous_number"]


def test_a_doubt_that_remains_names_the_setting_and_both_readings():
    (number,) = read(DOUBT, "quantities.csv").problems
    assert "decimal_mark to point (1234) or comma (1.234)" in number.message.en
    (day,) = read("point,agent,bus,side,retired\nG,A,B,demand,03/04/2011", "points.csv").problems
    assert "date_order to dmy (2011-04-03) or mdy (2011-03-04)" in day.message.en


@pytest.mark.parametrize(("mark", "value"), [("punto", 1234), ("Coma", 1.234)])
def test_the_setting_settles_a_doubt_from_the_file_or_the_stored_study(mark, value):
    settings = f"Clave;Valor\nSeparador decimal;{mark}"
    assert column(read(zipped({"quantities.csv": DOUBT, "settings.csv": settings})), "mw") == [value]
    assert column(read(DOUBT, "quantities.csv", base=read(settings, "settings.csv").study), "mw") == [value]


def test_plain_csv_has_a_decimal_point_whatever_the_setting():
    base = read_json({"tables": {"settings": {"decimal_mark": "comma"}}}).study
    assert column(read("year,point,mw\n1,G,1.234", "quantities.csv", base=base), "mw") == [1.234]


@pytest.mark.parametrize(
    ("name", "text", "field", "value"),
    [
        ("quantities", "Año,Punto,Potencia (kW)\n1,G,1500", "mw", 1.5),
        ("revenue", "Año,kV,Monto (miles de B/.)\n1,230,35190.5", "amount", Decimal(35190500)),
        ("revenue", "Año,kV,Monto [millones]\n1,230,35.19", "amount", Decimal(35190000)),
        ("approved_charges", "Año,Zona,Lado,Cargo (B/./MW-año)\n1,1,demanda,2500", "charge", Decimal("2.5")),
        ("initial_factors", "Zona,Generación %,Demanda\n1,70,1", "generation", 0.7),
        ("initial_factors", "Zona,Generación (%),Demanda\n1,70%,1\n2,30,0", "generation", 0.7),
        ("settings", "key,value\nCapacidad mínima (kW),5000", "value", "5"),
    ],
)
def test_another_unit_in_a_heading_is_converted_with_a_finding(name, text, field, value):
    found = read(text, f"{name}.csv")
    assert (column(found, field)[0], [problem.code for problem in found.problems]) == (value, ["unit_converted"])


def test_a_unit_that_cannot_be_converted_is_refused():
    assert refusal("Año,Punto,Potencia (MWh)\n1,G,1", "quantities.csv") == ["wrong_unit"]
    assert refusal("Año,Zona,Lado,Cargo (B/./kW-mes)\n1,1,demanda,2", "approved_charges.csv") == ["wrong_unit"]
    assert refusal("Zona,Generación (%),Demanda\n1,0.7,1", "initial_factors.csv") == ["ambiguous_unit"]
