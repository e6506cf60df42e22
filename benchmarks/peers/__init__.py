"""The open tools that Pliego is measured against. They live in an environment of their own, and run as programs."""

import subprocess
import sys
from pathlib import Path

from benchmarks.processes import HERE, BenchmarkError

DEFAULT_FOLDER = HERE.parent / "build" / "peers"

_REQUIREMENTS = HERE / "peers" / "requirements.txt"


def installed() -> Path:
    """The default environment, made or brought up to date if need be."""
    stamp, wanted = DEFAULT_FOLDER / _REQUIREMENTS.name, _REQUIREMENTS.read_text()
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing the peers in {DEFAULT_FOLDER}", file=sys.stderr)
        _run(sys.executable, "-m", "venv", "--clear", DEFAULT_FOLDER)
        _run(python_of(DEFAULT_FOLDER), "-m", "pip", "install", "--quiet", "--requirement", _REQUIREMENTS)
        stamp.write_text(wanted)
    return DEFAULT_FOLDER


def python_of(folder: Path) -> Path:
    python = folder.absolute() / "bin" / "python"
    if not python.exists():
        raise BenchmarkError(f"{folder} is not a virtual environment: it has no bin/python.")
    return python


def versions(python: Path) -> str:
    code = "from importlib.metadata import version as v; print(*(f'{n} {v(n)}' for n in %r), sep=', ')"
    return _run(python, "-c", code % ["InfraFair", "lightsim2grid"]).strip()


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise BenchmarkError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-3000:]}")
    return done.stdout
