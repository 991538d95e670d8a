"""Checks of single values, shared by the models, the readers and the runner."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from econlife.errors import InputError, Phrase, unknown

MAX_PERIODS = 3_000  # horizons and ages: 250 years of months


def refusal(name: str, complaint: str) -> InputError:
    """The error for one setting: its name, or on a page its label, and then the complaint."""
    return InputError(Phrase("{}", name), complaint)


def figure(value: float) -> str:
    """A number in a message: in full, with separators and never an exponent."""
    return f"{Decimal(f'{value:.12g}'):,f}"


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and abs(value) < 1e300):
        raise refusal(name, f"must be a finite number, not {value!r}.")
    if not low <= float(value) <= high:
        allowed = f"between {figure(low)} and {figure(high)}"
        if math.isinf(high - low):
            allowed = f"at least {figure(low)}" if value < low else f"at most {figure(high)}"
        raise refusal(name, f"must be {allowed}, not {figure(float(value))}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    if number(name, value) <= 0:
        raise refusal(name, f"must be above 0, not {figure(float(value))}.")
    return float(value)


def whole(name: str, value: Any, low: float = 0, high: float = MAX_PERIODS) -> int:
    if not number(name, value, low, high).is_integer():
        raise refusal(name, f"must be a whole number, not {value!r}.")
    return int(value)


def rate(name: str, value: Any, low: float = 0) -> float:
    """A fraction below 1. A percentage typed in its place is the usual slip."""
    if number(name, value, low) >= 1:
        typed = figure(float(value))
        raise refusal(name, f"is a fraction below 1: for {typed}% write {figure(value / 100)}, not {typed}.")
    return float(value)


def flag(name: str, value: Any) -> bool:
    if str(value) not in ("True", "False") or isinstance(value, str):  # NumPy's too
        raise refusal(name, f"must be True or False, not {value!r}.")
    return bool(value)


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise unknown(name, value, choices)
    return value


def keys(where: str, table: Any, allowed: Iterable[str], required: Iterable[str] = ()) -> dict[str, Any]:
    """A table of settings with no stray key and none of the required ones missing."""
    if not isinstance(table, Mapping):
        raise refusal(where, f"must be a table of names and values, not {table!r}.")
    known = [*allowed, *required]
    for key in table:
        if key not in known:
            raise InputError(Phrase("{}:", where), str(unknown("key", key, known)))
    for key in required:
        if key not in table:
            raise InputError(Phrase("{}:", where), f"{key} is missing; add it.")
    return dict(table)
