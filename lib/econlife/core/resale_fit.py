"""The rate at which resale value falls, from what used machines were sold for.

    log p = a + t log(1 - d)

    p  a sale's price, and t the machine's age then, in years
    a  the level of its class
    d  the fraction of its value that a machine loses each year

Where prices when new are known they are the level, so the rule also takes in the fall on the first day.
Source: ordinary least squares with a fixed effect for each class, on the declining balance of `resale`.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from econlife.core.fitting import MEDIAN_TO_SIGMA
from econlife.errors import InputError

# These limits were set by judgement.
FEWEST_SALES = 3
FEWEST_WITHIN_CLASSES = 8  # degrees of freedom, without which classes are ignored
LEAST_SPREAD = 0.25  # the sum of squared ages about their mean, below which the ages are as one
OUTLYING = 4  # times the usual scatter: a wreck, or a typing slip
OUTLYING_FACTOR = 2  # and a price that is also out by this factor


@dataclass(frozen=True, eq=False)
class DeclineFit:
    yearly_decline: float
    interval: tuple[float, float]  # 90%
    # age_years, value as a share of the level at age 0, and is_outlier
    points: pd.DataFrame = field(repr=False)
    from_new: bool
    by_class: bool


def slope_within(age: pd.Series, log_price: pd.Series, group: pd.Series | None) -> tuple[float, float, int]:
    """With its standard error and degrees of freedom. With no groups, the line starts at 0."""
    freedom = len(age) - 1
    if group is not None:
        age = age - age.groupby(group).transform("mean")
        log_price = log_price - log_price.groupby(group).transform("mean")
        freedom -= group.nunique()
    spread = float(age @ age)
    if spread < LEAST_SPREAD or freedom < 1:
        return np.nan, np.nan, 0
    slope = float(age @ log_price) / spread
    residual = log_price - slope * age
    return slope, float(np.sqrt(residual @ residual / freedom / spread)), freedom


def fit_decline(sales: pd.DataFrame) -> DeclineFit:
    """From age_years and price, with class and price_new where they are known."""
    from_new = "price_new" in sales and (sales.price_new > 0).sum() >= max(len(sales) / 2, FEWEST_SALES)
    if from_new:
        sales = sales[sales.price_new > 0]
    age = sales.age_years
    log_price = np.log(sales.price / sales.price_new if from_new else sales.price)
    by_class = False
    if not from_new and "class" in sales and sales["class"].nunique() > 1:
        by_class = slope_within(age, log_price, sales["class"])[2] >= FEWEST_WITHIN_CLASSES
    group = None if from_new else sales["class"] if by_class else pd.Series("", sales.index)

    slope, error, freedom = slope_within(age, log_price, group)
    if len(sales) < FEWEST_SALES or not freedom:
        raise InputError(f"A resale rule needs {FEWEST_SALES} sales or more, at different ages. Add some.")
    level = 0.0 if group is None else (log_price - slope * age).groupby(group).transform("median")
    miss = (log_price - slope * age - level).abs()
    is_outlier = (miss > OUTLYING * MEDIAN_TO_SIGMA * miss[miss > 0].median()) & (
        miss > np.log(OUTLYING_FACTOR)
    )
    kept = ~is_outlier
    if (again := slope_within(age[kept], log_price[kept], None if group is None else group[kept]))[2]:
        slope, error, freedom = again
    if slope >= 0:
        raise InputError(
            "These prices do not fall with age, so they give no resale rule. If the machines are unlike, add "
            "a column of class, or of price when new. Otherwise state resale_decline as a fraction.",
            settings=["resale_decline"],
        )
    reach = special.stdtrit(freedom, 0.95) * error
    low, high = np.clip(-np.expm1([slope + reach, slope - reach]), 0, 1)
    level = 0.0 if group is None else (log_price - slope * age).where(kept).groupby(group).transform("mean")
    points = pd.DataFrame({"age_years": age, "value": np.exp(log_price - level), "is_outlier": is_outlier})
    return DeclineFit(float(-np.expm1(slope)), (float(low), float(high)), points, bool(from_new), by_class)
