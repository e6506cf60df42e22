"""Two versions of a table, and two sets of charges, side by side."""

import json
from datetime import date
from decimal import Decimal

from tariffs.comparing.charges import compare_charges, published_figures
from tariffs.comparing.scaling import Bill, Scaling
from tariffs.comparing.stored import restored_comparison, stored_comparison
from tariffs.comparing.tables import Counts, Fate, compare
from tariffs.engine import registry
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.reading import read_json
from tariffs.tables.table import Table


def table(name, *rows):
    return read_json({"tables": {name: list(rows)}}).tables[0]


def revenue(*rows):
    return table("revenue", *({"year": 1, "kv": kv, "amount": amount} for kv, amount in rows))


def test_each_cell_that_differs_is_listed_with_its_rows_fate():
    found = compare(revenue((230, 5), (115, 3), (69, 2)), revenue((500, 9), (115, "3.00"), (230, 6)))
    assert found.counts == Counts(added=1, changed=1, removed=1, unchanged=1)
    assert [(c.key[-1], c.column, c.old, c.new, c.fate) for c in found.changes] == [
        (500, "amount", None, 9, Fate.ADDED),
        (230, "amount", 5, 6, Fate.CHANGED),
        (69, "amount", 2, None, Fate.REMOVED),
    ]


def test_a_blank_equals_its_default():
    row = {"year": 1, "point": "G", "mw": 5}
    assert compare(table("quantities", row), table("quantities", row | {"exempt_mw": 0})).counts == Counts(unchanged=1)


def test_the_list_is_capped_and_the_counts_are_not():
    old, new = (
        table("scenarios", *({"year": 1, "scenario": f"h{n}", "hours": 1, "G": mw, "D": mw} for n in range(10)))
        for mw in (1, 2)
    )
    found = compare(old, new, most=3)
    assert (len(found.changes), found.cell_count, found.counts, len(found.keys)) == (3, 20, Counts(changed=10), 10)
    assert found.changes[0].declared.unit.en == "MW"


def test_a_stored_comparison_keeps_its_dates_and_every_digit():
    point = {"point": "G", "agent": "A", "bus": "B", "side": "demand"}
    pairs = {
        date(2011, 7, 15): (table("points", point), table("points", point | {"in_service": "2011-07-15"})),
        Decimal("12345678901234.56789"): (revenue((230, 1)), revenue((230, "12345678901234.56789"))),
    }
    for value, (old, new) in pairs.items():
        found = compare(old, new)
        restored = restored_comparison(new.spec.name, json.loads(json.dumps(stored_comparison(found))))
        assert restored == found
        assert restored.changes[0].new == value


def test_charges_are_compared_as_they_are_published():
    def charges(**by_zone):
        columns = {"year": [1] * 3, "zone": list(by_zone), "side": ["demand"] * 3, "charge": list(by_zone.values())}
        return {"zone_charges": Table.of_columns(ZONE_CHARGES, columns)}

    before, after = charges(a=1.001, b=5.124999999999999, c=3.0), charges(a=1.004, b=5.12, d=4.0)
    effects = compare_charges(published_figures(["cuspt-2011"]), before, after)
    assert [(e.key[1], e.differs, e.difference) for e in effects] == [
        ("a", False, 0),
        ("b", True, Decimal("-0.01")),
        ("d", True, None),
        ("c", True, None),
    ]


def test_every_published_figure_is_a_number_in_one_of_its_methods_results():
    for method in registry.methods().values():
        for figure in method.published:
            assert figure.table in method.results
            assert figure.table[figure.column].kind.is_numeric


def test_each_year_is_scaled_apart_and_the_odd_cent_goes_to_the_largest_remainder():
    rows = [(1, "A", 1, 10), (1, "B", 2, 0), (1, "C", 4, 0), (2, "A", 5, 15)]
    bills = [Bill(year, agent, "demand", Decimal(published), Decimal(own)) for year, agent, published, own in rows]
    scaling = Scaling(bills, {1: Decimal(10), 2: Decimal(15)})
    # Sevenths of 10 are 1.4286, 2.8571 and 5.7143, which round to 10.00. Thirds round to 9.99.
    assert scaling.of_agents([1, 2])[0] == {"A": Decimal("16.43"), "B": Decimal("2.86"), "C": Decimal("5.71")}
    published = {"A": "3.333", "B": "3.334", "C": "3.333", "D": "0"}
    bills = [Bill(1, agent, "demand", Decimal(each), Decimal("2.5")) for agent, each in published.items()]
    assert list(map(str, Scaling(bills, {1: Decimal(10)}).of_agents([1])[0].values())) == [
        "3.33",
        "3.34",
        "3.33",
        "0.00",
    ]
