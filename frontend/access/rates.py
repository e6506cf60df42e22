"""Counts requests against a rate: in Redis when there is one, so that every process shares the count."""

import logging
import math
import time
from collections.abc import Callable
from ipaddress import ip_address
from typing import TypeVar

from django.conf import settings
from django.core.cache import BaseCache, cache, caches
from django.http import HttpRequest
from redis import RedisError

from frontend.access.settings import access

_T = TypeVar("_T")
_log = logging.getLogger(__name__)


def shared(use: Callable[[BaseCache], _T]) -> _T:
    """While Redis is down each process keeps its own, which is better than turning everybody away."""
    if "shared" in settings.CACHES:
        try:
            return use(caches["shared"])
        except (RedisError, ValueError) as error:
            _log.warning("Rates are counted in this process alone: %s", type(error).__name__)
    return use(cache)


def seconds_to_wait(key: str, rate: tuple[int, int]) -> int:
    """Counts one request. Zero if it is within the rate, which is so many requests in so many seconds."""
    most, period_s = rate
    window, elapsed_s = divmod(time.time(), period_s)
    name = f"rate-{key}-{window:.0f}"

    def count(store: BaseCache) -> int:
        return 1 if store.add(name, 1, 2 * period_s) else store.incr(name)

    return math.ceil(period_s - elapsed_s) if shared(count) > most else 0


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends its caller to X-Forwarded-For. What stands before our proxies' entries is the client's say."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < access.PROXIES <= len(forwarded):
        entry = forwarded[-access.PROXIES].strip()
        for candidate in (entry, entry.rpartition(":")[0].strip("[]")):  # Some proxies add the port.
            try:
                return str(ip_address(candidate))
            except ValueError:
                continue
    return request.META.get("REMOTE_ADDR")
