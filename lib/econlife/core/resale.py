"""What a used machine sells for, as a share of its price when new.

    share(t) = max(f (1 - d)^t, m) (1 - c)

    t  its age in years
    f  the share that is left once it has been used for a day
    d  the fraction of its value that it then loses each year
    m  the floor: its share as scrap
    c  the cost of selling, as a fraction of what the buyer pays

Source: the declining balance, as in Eqs. 6-9 of Al-Chalabi et al. (2015). `usual_resale` has figures for it.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

YEARS_CARRIED_ON = 3  # the last years of a table, whose decline goes on past its end; set by judgement


@dataclass(frozen=True, eq=False)
class ResaleCurve:
    """d, f, m and c of the formula above."""

    yearly_decline: float
    first_day: float = 1
    floor: float = 0
    selling_cost: float = 0

    def _before_floor(self, years: np.ndarray) -> np.ndarray:
        return self.first_day * np.power(1.0 - self.yearly_decline, years)

    def share_at(self, years: ArrayLike) -> np.ndarray:
        """What a sale at each age brings, as a share of the price."""
        return np.maximum(self._before_floor(np.asarray(years, float)), self.floor) * (1 - self.selling_cost)

    def with_decline(self, yearly_decline: float) -> "ResaleCurve":
        return replace(self, yearly_decline=yearly_decline)

    def less(self, fraction: float) -> "ResaleCurve":
        """The same curve, if every sale brought that fraction less."""
        return replace(self, selling_cost=1 - (1 - self.selling_cost) * (1 - fraction))


@dataclass(frozen=True, eq=False, kw_only=True)
class ResaleTable(ResaleCurve):
    """Shares that are known at some ages. They are joined by lines, and decline steadily after the last."""

    ages: np.ndarray = field(repr=False)  # in years, from 0
    shares: np.ndarray = field(repr=False)

    def _before_floor(self, years: np.ndarray) -> np.ndarray:
        years_past_table = np.maximum(years - self.ages[-1], 0)
        return np.interp(years, self.ages, self.shares) * np.power(
            1.0 - self.yearly_decline, years_past_table
        )

    def with_decline(self, yearly_decline: float) -> "ResaleTable":
        """The known shares fall that much faster or slower too, but never rise."""
        ratio = (1 - yearly_decline) / (1 - self.yearly_decline)
        shares = np.minimum.accumulate(self.shares * ratio**self.ages)
        return replace(self, yearly_decline=yearly_decline, shares=shares)


def resale_from_table(values: pd.Series, price: float) -> ResaleTable:
    """From values by age in years. Past its end they go on falling as in its last years."""
    if values.index[0] > 0:
        values = pd.concat([pd.Series([price], [0]), values])
    ages = values.index.to_numpy(float)
    shares = values.to_numpy(float) / price
    start = min(max(int(np.searchsorted(ages, ages[-1] - YEARS_CARRIED_ON)), 1), len(ages) - 1)
    decline = 0.0
    if 0 < shares[-1] < shares[start]:
        decline = decline_between(shares[start], shares[-1], ages[-1] - ages[start])
    return ResaleTable(decline, ages=ages, shares=shares)


def decline_between(first_value: float, last_value: float, periods: float) -> float:
    """The fraction lost each period that takes one value to another."""
    return 1 - (last_value / first_value) ** (1 / periods)
