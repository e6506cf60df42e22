"""Small edits to a study written as plain rows, and short ways to read its results."""

from tests.support import case_tables, with_settings


def three_buses(**settings):
    """The hand-worked case of docs/examples.md, without its compensation."""
    tables = with_settings(case_tables(), calculations="cuspt-2011", compensated_agent=None)
    return with_settings(without(tables, "previous_charges"), **settings)


def edited(tables, name, row, /, **cells):
    """`row` is the number that a spreadsheet shows."""
    return tables | {name: [old | cells if number == row else old for number, old in enumerate(tables[name], 2)]}


def added(tables, name, /, **cells):
    return tables | {name: [*tables.get(name, []), cells]}


def without(tables, *names):
    return {name: rows for name, rows in tables.items() if name not in names}


def figures(table, column):
    """{key: number}, the key without its year."""
    keys = [key[1] if len(key) == 2 else key[1:] for key in table.keys()]  # noqa: SIM118
    return dict(zip(keys, table.numbers(column).tolist(), strict=True))


def by_key(table, column):
    return dict(zip(table.keys(), table.numbers(column).tolist(), strict=True))


def findings(results):
    """Each as (table, row, column, code)."""
    return [(row["table"], row["row"], row["column"], row["code"]) for row in results["findings"]]
