import os
import subprocess
import sys

from tests.support import CASES, csv_rows


def pliego_bill(case, month, folder):
    arguments = ["bill", CASES / case / "study", "--month", month, "--out", folder / "out", "--lang", "en"]
    return subprocess.run(
        [sys.executable, "-c", "from tariffs.cli import main; main()", *arguments],
        env=os.environ | {"PLIEGO_HOME": str(folder / "home")},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def test_a_month_is_written_without_a_database(tmp_path):
    done = pliego_bill("three-bus-2011", "2011-07", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "249,941.67" in done.stdout
    lines = csv_rows((tmp_path / "out" / "invoice_lines.csv").read_text(encoding="utf-8"))
    assert ",".join(list(lines[0].values())[:9]) == "2011-07,CIUDAD,DC,cuspt,,170000,kW,0.4408333333,74941.67"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_missing_readings_are_all_named_and_nothing_is_written(tmp_path):
    done = pliego_bill("three-bus-2021", "2011-07", tmp_path)
    assert (done.returncode, done.stderr.count("[missing_reading]")) == (2, 4)
    assert list(tmp_path.iterdir()) == []
