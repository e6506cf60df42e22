from tests.support import ROOT, case_tables, folder_tables


def test_the_example_is_its_case_with_a_transmission_component():
    example, case = folder_tables(ROOT / "tariffs" / "examples" / "distribution"), case_tables("distribution")
    assert {"component": "Transmisión", "kind": "supply", "allocation": "energy"} in example["components"]
    for name in case.keys() - {"settings"}:
        assert [row for row in example[name] if row.get("component") != "Transmisión"] == case[name]
