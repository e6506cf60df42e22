"""Adds a bundle for each example that has none: `python -m tests.bundles.keep`. It never rewrites one.

Real reports would make the folder several times larger, and verifying only hashes them, so most hold stand-ins.
"""

from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from tariffs.cli import main
from tariffs.examples import EXAMPLES
from tests.frontend.bundles.tampering import stand_in_reports

FOLDER = Path(__file__).parent
MONTHS = (("billing-2011", "2011-04"), ("panama-2021", "2022-08"))
WANTED = {f"{name}.zip": (name, None) for name in EXAMPLES} | {f"{n}-{month}.zip": (n, month) for n, month in MONTHS}
_WITH_REAL_REPORTS = ("three-bus-2011.zip", "billing-2011-2011-04.zip")


def _bundle(example, month):
    with TemporaryDirectory() as scratch:
        study, out = f"{scratch}/study", f"{scratch}/out"
        main(["example", example, "--out", study])
        main([*(("bill", "--month", month) if month else ("calculate",)), study, "--out", out, "--report"])
        return Path(out, "bundle.zip").read_bytes()


if __name__ == "__main__":
    for name, (example, month) in WANTED.items():
        if not (FOLDER / name).exists():
            with nullcontext() if name in _WITH_REAL_REPORTS else stand_in_reports():
                (FOLDER / name).write_bytes(_bundle(example, month))
