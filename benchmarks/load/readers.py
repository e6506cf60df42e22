"""People and programs that read a study and its run, each with a pause between one reading and the next."""

import random
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException

from benchmarks.load.installation import LOOPBACK

THINK_SECONDS = (2.0, 6.0)
PAGES = (
    *("/", "/studies/", "/studies/{study}/", "/studies/{study}/tables/lines/"),
    *("/runs/{run}/", "/runs/{run}/cuspt-2021/", "/runs/{run}/agents/", "/runs/{run}/findings/"),
    *("/runs/{run}/schedule/", "/runs/{run}/tables/capacity_charges/"),
)
ENDPOINTS = (
    *("/api/v1/studies/", "/api/v1/runs/{run}/", "/api/v1/runs/{run}/payments/"),
    *("/api/v1/studies/{study}/tables/points/", "/api/v1/runs/{run}/tables/energy_charges/?format=csv"),
)

_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Answer:
    path: str
    status: int
    """0 if none came."""
    seconds: float


@dataclass(frozen=True)
class Visitor:
    port: int
    headers: Mapping[str, str]
    paths: Sequence[str] = ()

    def ask(self, path: str, method: str = "GET") -> Answer:
        """On a connection of its own, as a reverse proxy makes by default, and to the last byte."""
        started, status = time.perf_counter(), 0
        try:
            with closing(HTTPConnection(LOOPBACK, self.port, timeout=_TIMEOUT_SECONDS)) as connection:
                connection.request(method, path, headers=self.headers)
                response = connection.getresponse()
                response.read()
                status = response.status
        except (OSError, HTTPException):
            pass
        return Answer(path, status, time.perf_counter() - started)


def reader(port: int, headers: Mapping[str, str], study: int, run: int) -> Visitor:
    paths = PAGES if "Cookie" in headers else ENDPOINTS
    return Visitor(port, headers, [path.format(study=study, run=run) for path in paths])


@contextmanager
def reading(readers: Sequence[Visitor]) -> Iterator[list[Answer]]:
    """They read until the block ends. The seeds are fixed, so each phase makes the same choices."""
    answers, over = list[Answer](), threading.Event()

    def read(seed: int, visitor: Visitor) -> None:
        chance = random.Random(seed)
        pause = chance.uniform(0, sum(THINK_SECONDS) / 2)
        while not over.wait(pause):
            answers.append(visitor.ask(chance.choice(visitor.paths)))
            pause = chance.uniform(*THINK_SECONDS)

    with ThreadPoolExecutor(len(readers)) as pool:
        going = pool.map(read, range(len(readers)), readers)
        try:
            yield answers
        finally:
            over.set()
        list(going)
