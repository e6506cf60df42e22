"""A network file as a submission."""

from tariffs.comparing.tables import Counts
from tests.tariffs.studies import added
from tests.tariffs.submitting import as_file, errors, merged_rows, places, proposed, refusal, two_years


def numbered_draft():
    """The three buses as 1, 2 and 3, and a fourth that only the regulator knows."""
    numbers = {"A": "1", "B": "2", "C": "3"}
    draft = {
        name: [{column: numbers.get(value, value) for column, value in row.items()} for row in rows]
        for name, rows in two_years().items()
    }
    draft["lines"] = [row | {"line": "SECRET" + row["line"]} for row in draft["lines"]]
    draft = added(draft, "buses", bus="SECRETBUS", kv=230, zone="1")
    return added(draft, "lines", line="SECRETSPUR", from_bus="1", to_bus="SECRETBUS", x_pu=0.1, asset_class="none")


def matpower(*branches):
    buses = sorted({bus for start, end, _ in branches for bus in (start, end)})
    bus_rows = "".join(f"{bus} {3 if bus == 1 else 1} 0 0 0 0 1 1 0 230 9 1.1 0.9;\n" for bus in buses)
    branch_rows = "".join(f"{start} {end} 0 {x} 0 0 0 0 0 0 1 -360 360;\n" for start, end, x in branches)
    text = (
        f"function mpc = red\nmpc.version = '2';\nmpc.baseMVA = 100;\nmpc.bus = [\n{bus_rows}];\n"
        f"mpc.gen = [\n1 0 0 0 0 1 100 1 100 0;\n];\nmpc.branch = [\n{branch_rows}];\n"
    )
    return text.encode(), "red.m"


def test_a_network_file_sets_reactances_and_keeps_what_is_the_studys():
    proposal = proposed(None, matpower((1, 2, 0.1), (2, 3, 0.25)), numbered_draft())
    assert merged_rows(proposal, "lines", "line", "x_pu", "asset_class") == [
        ("SECRETAB", 0.1, "initial"),
        ("SECRETBC", 0.25, "initial"),
        ("SECRETAC", 0.1, "reinforcement"),
        ("SECRETSPUR", 0.1, "none"),
    ]
    assert merged_rows(proposal, "buses", "zone") == [("1",), ("2",), ("3",), ("1",)]
    assert proposal.checked().counts == {"buses": Counts(unchanged=3), "lines": Counts(changed=1, unchanged=1)}
    assert "SECRET" not in repr(proposal.checked())


def test_a_new_line_is_named_as_the_file_names_it_and_needs_its_class():
    proposal = proposed(1, matpower((1, 2, 0.1), (2, 4, 0.1)), numbered_draft())
    assert errors(proposal) == places(proposal.errors) == [("lines", None, "asset_class", "L2-4-1", "required")]
    assert "send this line in a lines table first" in refusal(proposal).errors[0].message.en


def test_an_error_on_a_matched_line_does_not_give_the_studys_name_for_it():
    proposal = proposed(1, matpower((1, 2, 0.1), (1, 3, -0.2)), numbered_draft())
    assert errors(proposal) == [("lines", None, "x_pu", "L1-3-1", "singular_network")]
    assert "SECRET" in repr(proposal.errors)
    assert "SECRET" not in repr(refusal(proposal).problems)


def test_a_network_file_overlaps_only_changes_to_the_lines_that_it_has():
    draft = numbered_draft()
    network = proposed(1, matpower((1, 2, 0.1)), draft)
    changes = (proposed(1, as_file(lines=[{"line": line, "x_pu": 0.3}]), draft) for line in ("SECRETAB", "SECRETBC"))
    assert [network.overlaps(change.comparisons) for change in changes] == [True, False]


def test_a_damaged_network_file_is_refused():
    assert refusal(proposed(1, (b"function mpc = red\nmpc.bus = [ 1 x", "red.m"))).errors
