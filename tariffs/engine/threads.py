"""Shares work among threads in a way that cannot change its results."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Each thread holds a block's arrays, so a machine with many cores must ask for more.
_MOST_JOBS_UNASKED = 8


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_JOBS_UNASKED)


@contextmanager
def in_order(work: Callable[[_Item], _Result], items: Iterable[_Item], jobs: int) -> Iterator[Iterator[_Result]]:
    """Each item's result, with at most `jobs` in the making. Leaving early drops those not yet begun."""
    if jobs == 1:
        yield map(work, items)
        return
    pool = ThreadPoolExecutor(jobs, thread_name_prefix="part")
    try:
        yield pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)
