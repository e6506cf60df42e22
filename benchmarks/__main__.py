"""Measures Pliego against its targets. Exit 1 on a wrong result or a fault under load; a slow one is only shown."""

import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from benchmarks import networks, peers, report
from benchmarks.cases import Bench
from benchmarks.processes import BenchmarkError
from benchmarks.report import Agreement, Finding, LoadFigure
from benchmarks.rows import ROWS, agreement_alone
from benchmarks.studies import LEAST_COMPILED_BUSES
from tariffs.problems import InputError

DISAGREES, CANNOT_RUN = 1, 2

_TINY = str(LEAST_COMPILED_BUSES)
_LEAST_BUSES = 10


def _network(source: str) -> str:
    if source.isdecimal() and int(source) >= _LEAST_BUSES:
        return source
    if not Path(source).is_file():
        raise ArgumentTypeError(f"{source} is neither a file nor a number of buses from {_LEAST_BUSES} up")
    try:
        networks.of_file(Path(source))
    except InputError as error:
        reasons = " ".join(problem.describe("en") for problem in error.problems)
        raise ArgumentTypeError(f"{source}: {reasons}") from None
    return str(Path(source).resolve())


def _parser() -> ArgumentParser:
    parser = ArgumentParser("python -m benchmarks", description=__doc__)
    parser.epilog = "A NETWORK is a number of buses to generate, or a RAW or MATPOWER file."
    add, choice = parser.add_argument, parser.add_mutually_exclusive_group()
    add("--compare", nargs="+", type=_network, metavar="NETWORK", help="set against the peers (default: 1354 2869)")
    add("--large", type=_network, default="9241", metavar="NETWORK", help="for memory and growth (default: 9241)")
    add(
        "--peers",
        type=Path,
        metavar="VENV",
        help="an environment that has the peers (default: build/peers, installed if need be)",
    )
    choice.add_argument("--only", nargs="+", choices=ROWS, metavar="ROW", help=f"some of: {', '.join(ROWS)}")
    choice.add_argument("--tiny", action="store_true", help=f"agreement alone, by default on {_TINY} buses")
    return parser


def main(argv: list[str] | None = None) -> int:
    options = _parser().parse_args(argv)
    rows = [agreement_alone] if options.tiny else [ROWS[name] for name in options.only or ROWS]
    compared = options.compare or ([_TINY] if options.tiny else ["1354", "2869"])
    findings, status = list[Finding](), 0
    with tempfile.TemporaryDirectory(prefix="pliego-benchmarks-") as scratch:
        bench = Bench(compared, options.large, Path(scratch), options.peers)
        try:
            for finding in (finding for row in rows for finding in row(bench)):
                print(" · ".join(finding.cells), file=sys.stderr)
                findings.append(finding)
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            status = CANNOT_RUN
    if findings:
        print(report.markdown(findings, peers.versions(bench.peers_python) if bench.peers_python else None))
    is_wrong = any(isinstance(found, Agreement | LoadFigure) and not found.holds for found in findings)
    return DISAGREES if is_wrong else status


if __name__ == "__main__":
    sys.exit(main())
