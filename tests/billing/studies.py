"""Small studies to bill by hand, and short ways to read a bill."""

import pytest

from billing.engine.bill import bill_month, calculate_and_bill
from billing.engine.calendar import billable_months
from billing.engine.reconciliation import reconcile_year
from tariffs.engine import pipeline
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.support import case_tables, csv_rows, with_settings
from tests.tariffs.studies import added


def rows(*lines):
    return csv_rows("\n".join(lines))


def approved(**settings):
    """Two years from July 2011 at approved charges, with no network. SOI is 0.05 for G and 0.10 for D1 and D2."""
    tables = {
        "settings": rows("key,value", "period_start,2011-07-01", "years,2", "calculations,soi"),
        "buses": rows("bus,kv,zone", "A,230,1", "B,230,2"),
        "agents": rows("agent,kind", "RED,transmitter", "GEN,generator", "ESTE,distributor", "OESTE,distributor"),
        "points": rows("point,agent,bus,side", "G,GEN,A,generation", "D1,ESTE,B,demand", "D2,OESTE,B,demand"),
        "quantities": rows("year,point,mw", *(f"{y},{p}" for y in (1, 2) for p in ("G,100", "D1,30", "D2,20"))),
        "soi_revenue": rows("year,component,amount", "1,CND,120000", "2,CND,120000"),
        "approved_charges": rows(
            "year,zone,side,charge",
            *("1,1,generation,12", "1,2,generation,-3", "1,1,demand,0", "1,2,demand,6"),
            *("2,1,generation,24", "2,2,generation,-3", "2,1,demand,0", "2,2,demand,9"),
        ),
    }
    return with_settings(tables, **settings)


def traced(*months, **settings):
    """Three buses under the 2021 rules, each month read at 100,000, 30,000, 20,000 and 110,000 MWh."""
    energies = ("GA,100000,", "GC,30000,", "DB,20000,30", "DC,110000,170")
    readings = rows("month,point,mwh,mw", *(f"{month},{energy}" for month in months for energy in energies))
    return with_settings(case_tables("three-bus-2021"), issuer="HIDRO", **settings) | {"readings": readings}


def with_point(tables, point, mw, agent="GEN", bus="A", side="generation", years=(1, 2), **cells):
    tables = added(tables, "points", point=point, agent=agent, bus=bus, side=side, **cells)
    for year in years:
        tables = added(tables, "quantities", year=year, point=point, mw=mw)
    return tables


def hourly(day, **energies):
    """Each point's MWh in the day's first hours."""
    return [
        {"hour": f"{day}T{hour:02}:00", "point": point, "mwh": mwh}
        for point, series in energies.items()
        for hour, mwh in enumerate(series)
    ]


def bill(tables, month):
    read = read_json({"tables": tables})
    return calculate_and_bill(read.study, read.problems, month)


def run(tables):
    read = read_json({"tables": tables})
    return read.study, pipeline.calculate(read.study, read.problems)


def billed_months(study, results, count=None):
    return {month: bill_month(study, results, month).lines for month in billable_months(study)[:count]}


def reconciled(tables, count=None, year=1):
    study, results = run(tables)
    return reconcile_year(study, results, year, billed_months(study, results, count))


def amounts(billed, concept):
    """By point, or by agent for a line with none."""
    lines = [line for line in billed.lines if line.concept == concept]
    by_payer = {line.point or line.agent: str(line.amount) for line in lines}
    assert len(by_payer) == len(lines)
    return by_payer


def found(billed, code):
    return [finding.place.value for finding in billed.findings if finding.code == code]


def refusal(tables, month):
    with pytest.raises(InputError) as raised:
        bill(tables, month)
    return [(e.place.table, e.place.row, e.place.column, e.place.value, e.code) for e in raised.value.errors]
