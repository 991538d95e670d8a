"""Resale rules that the user writes or names: a function of age, listed values, or a usual schedule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.depreciation import resale_values
from econlife.core.own_curve import OwnCurve, as_curve, by_age
from econlife.core.resale import ResaleCurve, ResaleTable, decline_between, resale_from_table
from econlife.errors import InputError

NAME = "resale_decline"
RULES = {
    "straight_line": "in a straight line",
    "declining_balance": "on a declining balance",
    "sum_of_years": "by the sum of the years' digits",
}
# These were set by judgement.
TABULATED_YEARS = 100  # A rule is worked out to this age, and then falls as it did in its first years,
FIRST_YEARS = 5  # which are this many.
STEEPEST_DECLINE = 0.9


@dataclass(frozen=True)
class Schedule:
    """What a named rule needs: a life, and the shares of the price on the first day and as scrap."""

    life_years: float
    first_day: float
    scrap: float


def _tabulated(years: np.ndarray, shares: np.ndarray) -> ResaleTable:
    first_day, later = np.interp([0, FIRST_YEARS], years, shares)
    decline = decline_between(first_day, later, FIRST_YEARS) if first_day else 0
    return ResaleTable(float(np.clip(decline, 0, STEEPEST_DECLINE)), ages=years, shares=shares)


def named_curve(rule: str, schedule: Schedule, periods_per_year: int) -> ResaleCurve:
    periods = TABULATED_YEARS * periods_per_year
    shares = resale_values(
        rule,
        price=1,
        periods=periods,
        life=schedule.life_years * periods_per_year,
        scrap=schedule.scrap,
        first_day=schedule.first_day,
    )
    return _tabulated(np.arange(periods + 1) / periods_per_year, np.r_[schedule.first_day, shares])


def _as_shares(values: np.ndarray, price: float | None) -> np.ndarray:
    """Values that never pass 1 are shares of the price, and any others are money."""
    values = np.maximum(values, 0)
    if values.max() <= 1:
        return values
    if price is None:
        raise checks.refusal(NAME, "must give shares of the price here, from 0 to 1.")
    if values.max() > price * (1 + 1e-9):
        raise checks.refusal(
            NAME,
            f"gives {checks.figure(values.max())}, which is above the price of {checks.figure(price)}. "
            "Give shares of the price, or money in the price's unit.",
        )
    return values / price


def own_curve(given: OwnCurve, price: float | None, periods_per_year: int) -> ResaleCurve:
    """Ages are in the periods of the step that takes the rule."""
    if callable(given):
        months = np.arange(12 * TABULATED_YEARS + 1)
        ages = months if periods_per_year == 12 else months / 12
        curve = as_curve(NAME, given)
        try:
            values = curve(ages)
        except InputError:  # it may have no value at age 0, as 1 / age has not
            values = curve(np.maximum(ages, periods_per_year))
        return _tabulated(months / 12, _as_shares(values, price))
    listed = by_age(NAME, given)
    shares = pd.Series(_as_shares(listed.to_numpy(), price), listed.index / periods_per_year)
    return resale_from_table(shares, 1)
