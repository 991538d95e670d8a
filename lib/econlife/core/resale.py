"""What a used machine sells for, as a share of its price when new.

    share(t) = max(f (1 - d)^t, m)

    t  its age in years
    f  the share that is left once it has been used for a day
    d  the fraction of its value that it then loses each year
    m  the floor: its share as scrap

Source: the declining balance, as in Eqs. 6-9 of Al-Chalabi et al. (2015).
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

YEARS_CARRIED_ON = 3  # the last years of a table, whose decline goes on past its end; set by judgement


@dataclass(frozen=True, eq=False)
class ResaleCurve:
    """d, f and m of the formula above."""

    yearly_decline: float
    first_day: float = 1
    floor: float = 0

    def share_at(self, years: ArrayLike) -> np.ndarray:
        """What a sale at each age brings, as a share of the price."""
        left = np.power(1.0 - self.yearly_decline, years)
        return np.maximum(self.first_day * left, self.floor)


@dataclass(frozen=True, eq=False, kw_only=True)
class ResaleTable(ResaleCurve):
    """Shares that are known at some ages. They are joined by lines, and decline steadily after the last."""

    ages: np.ndarray = field(repr=False)  # in years, from 0
    shares: np.ndarray = field(repr=False)

    def share_at(self, years: ArrayLike) -> np.ndarray:
        ages = np.asarray(years, float)
        years_past_table = np.maximum(ages - self.ages[-1], 0)
        return np.interp(ages, self.ages, self.shares) * super().share_at(years_past_table)


def resale_from_table(values: pd.Series, price: float) -> ResaleTable:
    """From values by age in years. Past its end they go on falling as in its last years."""
    ages = np.r_[0, values.index]
    shares = np.r_[price, values] / price
    start = max(len(shares) - 1 - YEARS_CARRIED_ON, 1)
    decline = 0.0
    if 0 < shares[-1] < shares[start]:
        decline = decline_between(shares[start], shares[-1], ages[-1] - ages[start])
    return ResaleTable(decline, ages=ages, shares=shares)


def decline_between(first_value: float, last_value: float, periods: float) -> float:
    """The fraction lost each period that takes one value to another."""
    return 1 - (last_value / first_value) ** (1 / periods)
