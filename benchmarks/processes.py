"""Times a program in a process of its own, and takes its peak memory."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent

Argument = str | Path | int


class BenchmarkError(Exception):
    """Something could not be measured at all."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def whole(*command: Argument) -> Cost:
    """From start to exit."""
    return _launched(command)[0]


def self_timed(*command: Argument) -> Cost:
    """For a program whose last line is the seconds of the part that counts."""
    cost, output = _launched(command)
    return Cost(float(output[-1]), cost.peak_bytes)


def _launched(command: tuple[Argument, ...]) -> tuple[Cost, list[str]]:
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    words = [str(word) for word in command]
    done = subprocess.run(
        [sys.executable, "-I", "-S", HERE / "launcher.py", *words],
        cwd=HERE.parent,
        env=environment,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise BenchmarkError(f"{' '.join(words)} failed:\n{done.stdout[-1000:]}\n{done.stderr[-3000:]}")
    *output, seconds, peak = done.stdout.split()
    return Cost(float(seconds), int(peak)), output
