"""BLAS cuts its sums differently when it shares a product among threads, so a last digit would depend on the cores.

A run shares out whole blocks instead.
"""

from functools import cache

from threadpoolctl import ThreadpoolController


def keep_to_one_thread() -> None:
    """Never undone: the setting may be the whole process's, and other blocks may be under way."""
    _libraries().limit(limits=1, user_api="blas")


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()
