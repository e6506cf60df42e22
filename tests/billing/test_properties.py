"""What must hold for any quantities, revenue and entry dates."""

from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from billing.engine.reconciliation import reconcile_year
from tests.billing.studies import billed_months, run, traced, with_point
from tests.support import case_tables
from tests.tariffs.studies import edited

YEAR = [f"{2011 + (month < 7)}-{month:02}" for month in (*range(7, 13), *range(1, 7))]
MW = st.decimals(6, 400, places=3)
HALF_A_CENT = Decimal("0.005")


@st.composite
def varied(draw, tables):
    """Three buses with other quantities and revenue, and a plant and a demand that enter during the year."""
    for row in range(2, 6):
        tables = edited(tables, "quantities", row, mw=str(draw(MW)), exempt_mw=str(draw(st.decimals(0, 5, places=1))))
    for point, side in (("NG", "generation"), ("ND", "demand")):
        entry = f"{draw(st.sampled_from(YEAR))}-{draw(st.sampled_from([15, 16]))}"
        bus = draw(st.sampled_from("ABC"))
        tables = with_point(tables, point, str(draw(MW)), "TERMO", bus, side, [1], in_service=entry)
    return edited(tables, "revenue", 2, amount=str(draw(st.decimals(10**5, 10**8, places=2))))


def _with_savings(tables):
    previous = [row | {"charge": -5 if row["charge"] == "-5" else 20000} for row in tables["previous_charges"]]
    return tables | {"previous_charges": previous}


def assert_collects_the_imp(tables, concepts, half_a_rate):
    study, results = run(tables)
    billed = billed_months(study, results)
    lines = [line for month in billed.values() for line in month if line.concept in concepts]
    difference = sum(line.amount for line in lines) - Decimal(tables["revenue"][0]["amount"])
    assert abs(difference) <= sum(line.quantity * half_a_rate + HALF_A_CENT for line in lines)
    return difference, reconcile_year(study, results, 1, billed).accounts[0].causes


@settings(max_examples=15)
@given(varied(_with_savings(case_tables())))
def test_each_months_contributions_and_credit_sum_to_zero(tables):
    for lines in billed_months(*run(tables), count=12).values():
        amounts = [line.amount for line in lines if line.concept.startswith("edechi")]
        assert len(amounts) > 1
        assert sum(amounts) == 0


@settings(max_examples=15)
@given(varied(_with_savings(case_tables())))
def test_twelve_months_of_zone_charges_collect_the_imp(tables):
    difference, causes = assert_collects_the_imp(tables, {"cuspt"}, HALF_A_CENT / 12)
    assert causes == ({"rounding": difference} if difference else {})


@settings(max_examples=10)
@given(varied(traced()), st.lists(st.decimals(0, 10**5, places=1), min_size=6, max_size=6))
def test_twelve_months_of_paso_10_collect_the_imp(tables, energies):
    points = [row["point"] for row in tables["points"]]
    readings = [{"month": m, "point": p, "mwh": str(e)} for m in YEAR for p, e in zip(points, energies, strict=True)]
    concepts = {"cuspt_energy", "cuspt_stamp"}
    difference, causes = assert_collects_the_imp(tables | {"readings": readings}, concepts, Decimal("0.00005"))
    assert causes == ({"rounding": difference} if difference else {})
