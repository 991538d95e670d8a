"""A curve of the user's own, in any of its forms, as a function of age. There is no equation or source."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core.arrays import floats
from econlife.core.cost_trend import Curve
from econlife.errors import InputError, Phrase

OwnCurve: TypeAlias = Callable[[float], float] | ArrayLike | pd.Series
FIRST_CALENDAR_YEAR = 1900  # no curve begins at such an age, even in months


def is_own_curve(given: object) -> bool:
    return callable(given) or isinstance(given, list | tuple | np.ndarray | pd.Series)


def by_age(name: str, given: ArrayLike | pd.Series, first_age: int = 1) -> pd.Series:
    """A Series is indexed by age. An array, or a Series that only counts its rows, begins at `first_age`."""
    values = floats(name, given)
    index = given.index if isinstance(given, pd.Series) else pd.RangeIndex(len(values))
    if isinstance(index, pd.RangeIndex) and index.start == 0 and index.step == 1 and index.name is None:
        return pd.Series(values, index + first_age)
    ages = floats(f"The index of {name}", index)
    its_index = Phrase("The index of {}", name)
    if (np.diff(ages) <= 0).any() or ages[0] < 0:
        raise InputError(its_index, "must hold ages that rise from 0 or more.")
    if ages[0] >= FIRST_CALENDAR_YEAR:
        raise InputError(
            its_index, f"begins at {ages[0]:g}, which looks like a calendar year. Index it by age."
        )
    if len(ages) == 1:
        raise checks.refusal(
            name,
            "lists one age, and listed values stay level past their ends. For a cost at that age "
            "alone, list the ages on either side too, with 0. For a level cost, give a plain number.",
        )
    return pd.Series(values, ages)


def joined_by_lines(ages: ArrayLike, values: ArrayLike) -> Curve:
    return cast(Curve, partial(np.interp, xp=np.asarray(ages), fp=np.asarray(values)))


def as_curve(name: str, given: OwnCurve, first_age: int = 1) -> Curve:
    """Listed values are joined by lines, and stay level past their ends. A function need not take arrays."""
    if callable(given):
        return partial(_at_each_age, name, given)
    listed = by_age(name, given, first_age)
    return joined_by_lines(listed.index, listed)


def _at_each_age(name: str, function: Callable[[float], float], ages: np.ndarray) -> np.ndarray:
    def at(age: float) -> float:
        try:
            value = float(function(age))
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise checks.refusal(name, f"fails at age {age:g}: {error}. Mend it.") from error
        if not np.isfinite(value):
            raise checks.refusal(name, f"gives {value} at age {age:g}. It must give a number.")
        return value

    return np.vectorize(at, otypes=[float])(ages)
