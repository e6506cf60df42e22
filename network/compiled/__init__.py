"""Loops compiled by numba, for large studies. Import them where they are used: numba takes a second to start.

Each loop releases the GIL, shares nothing that it writes, and adds in a fixed order. Arrays are contiguous, with a row
for each scenario. Positions are unsigned, which spares numba its test for negative indexes.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from network.grid import FloatArray

Positions = NDArray[np.uint32]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def kernel(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Kernels that call each other must share a file, since numba's cache notices changes to that file alone."""
    try:
        compiled = numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:  # No folder can be written, so each process compiles for itself.
        compiled = numba.njit(nogil=True, error_model="numpy")(function)
    return cast("Callable[_Arguments, _Result]", compiled)


def positions(indexes: ArrayLike) -> Positions:
    return np.ascontiguousarray(indexes, dtype=np.uint32)


def by_scenario(values: FloatArray) -> FloatArray:
    """From a column for each scenario to a row. What the kernels return is already laid out so, and is not copied."""
    return np.ascontiguousarray(values.T, dtype=np.float64)
