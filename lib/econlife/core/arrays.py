"""Checks of lists, arrays and Series, and the chunking that bounds a batch's memory.

A user's numbers enter `core` here. This module has no equation or source of its own.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from econlife import checks
from econlife.errors import InputError, Phrase

CHUNK_CELLS = 32_768  # a few arrays of this size stay in the processor's cache


def floats(name: str, values: Any, dimensions: tuple[int, ...] = (1,), missing: bool = False) -> np.ndarray:
    """Finite floats, with NaN for None where `missing` allows it."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and not any(isinstance(item, str) for item in array.flat):
            items = [np.nan if str(item) in ("None", "<NA>") else item for item in array.flat]
            array = np.array(items, float).reshape(array.shape)
        if array.dtype.kind not in "fiu":
            raise TypeError
    except (TypeError, ValueError):
        raise checks.refusal(name, "must hold numbers only, in rows of equal length.") from None
    array = array.astype(float, copy=False)
    if array.ndim not in dimensions or array.size == 0:
        forms = ("one number", "a list of numbers", "a table of numbers")
        raise checks.refusal(name, f"must be {' or '.join(forms[n] for n in dimensions)}, and not empty.")
    bad = np.isinf(array) if missing else ~np.isfinite(array)
    if bad.any():
        place = str(np.argwhere(bad)[0].tolist()) if array.ndim else ""
        raise InputError(Phrase("{}{place} is missing or infinite. Give a number.", name, place=place))
    return array


def per_case(name: str, values: Any, check: Callable[[str, Any], float]) -> np.ndarray:
    """One checked number, or one for each case."""
    array = np.atleast_1d(floats(name, values, (0, 1)))
    fractional = array[array != np.round(array)][:1]
    for value in (array.min(), array.max(), *fractional):
        check(name, float(value))
    return array


def not_negative(name: str, value: Any) -> float:
    return checks.number(name, value, 0)


def count_cases(**arrays: np.ndarray) -> int:
    """The number of cases in arrays that each have that many rows, or one row for all."""
    cases = max(len(array) for array in arrays.values())
    for name, array in arrays.items():
        if len(array) not in (1, cases):
            raise checks.refusal(
                name, f"has {len(array):,} rows for {cases:,} cases. Give one, or one for each."
            )
    return cases


def chunks(cases: int, width: int) -> Iterator[slice]:
    step = max(1, CHUNK_CELLS // width)
    return (slice(start, start + step) for start in range(0, cases, step))


def rows(array: np.ndarray, part: slice | np.ndarray) -> np.ndarray:
    """The rows of one chunk, from an array that may have a single row for all cases."""
    return array if len(array) == 1 else array[part]


def near_optimal(values: np.ndarray, limit: float) -> tuple[int, int]:
    """First and last index of the unbroken run around the minimum that stays within a limit."""
    best = int(np.argmin(values))
    outside = np.flatnonzero(values > max(limit, values[best]))
    first = outside[outside < best].max(initial=-1) + 1
    last = outside[outside > best].min(initial=len(values)) - 1
    return int(first), int(last)
