"""What each machine would cost to replace today."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.core.resale_fit import slope_within

ASSUMED_GROWTH = 0.03  # a year, where the register cannot show it
CREDIBLE_GROWTH = (-0.03, 0.12)
FEWEST_COMPARISONS = 2
LONGEST_YEARS = 30  # older purchases say little of today's growth
RECENT_YEARS = 3
ALIKE = 0.15  # a class whose prices, brought up to date, scatter less than this is of one model
CLEAR_RISE = 0.01  # a year, and four standard errors


@dataclass(frozen=True, eq=False)
class Prices:
    today: pd.Series
    updated: int = 0  # the machines in service whose price was one paid
    growth: float = 0
    source: str = ""  # of the growth: "stated", "register" or "assumed"
    from_recent: int = 0  # those of the updated that take their class's recent price
    were_found_paid: bool = False  # the heading did not say so, but the prices rise with the date


def _growth(assets: pd.DataFrame, years: pd.Series) -> tuple[float, float] | None:
    """The yearly rise in log price within classes, with its standard error."""
    known = ~assets.price_is_estimated & assets.price.notna() & (years <= LONGEST_YEARS)
    log_price = np.log(assets.price[known])
    classes = assets["class"][known]
    slope, error, freedom = slope_within(-years[known], log_price, classes)
    if freedom < FEWEST_COMPARISONS:
        return None
    level = log_price + slope * years[known]
    near = (level - level.groupby(classes).transform("median")).abs() < np.log(2)
    again = slope_within(-years[known][near], log_price[near], classes[near])
    return again[:2] if again[2] >= FEWEST_COMPARISONS else (slope, error)


def todays_prices(
    assets: pd.DataFrame, today: pd.Timestamp, stated_growth: float | None, may_be_paid: bool
) -> Prices:
    """`may_be_paid`: the price's heading says neither that it was paid nor that it is today's."""
    years = ((today - assets.in_service).dt.days / 365.25).clip(lower=0)
    is_paid = assets.price_is_paid & assets.price.notna()
    were_found_paid = False
    if may_be_paid and not is_paid.any():
        rise = _growth(assets, years)
        were_found_paid = rise is not None and rise[0] > max(CLEAR_RISE, 4 * rise[1])
        if were_found_paid or stated_growth is not None:
            is_paid = assets.price.notna()
    if not is_paid.any():
        return Prices(assets.price)

    rise = _growth(assets[is_paid], years[is_paid])
    if stated_growth is not None:
        growth = stated_growth
        source = "stated"
    elif rise is not None and rise[1] < ASSUMED_GROWTH:
        growth = float(np.clip(np.expm1(rise[0]), *CREDIBLE_GROWTH))
        source = "register"
    else:
        growth = ASSUMED_GROWTH
        source = "assumed"
    price = assets.price.mask(is_paid, assets.price * (1 + growth) ** years)

    by_class = assets["class"]
    logs = np.log(price.where(is_paid & ~assets.price_is_estimated))
    scatter = (logs - logs.groupby(by_class).transform("median")).abs()
    recent = np.exp(logs.where(years <= RECENT_YEARS).groupby(by_class).transform("median"))
    is_alike = scatter.groupby(by_class).transform("median") < ALIKE
    takes_recent = is_paid & is_alike & recent.notna() & ~(scatter > 3 * ALIKE) & (stated_growth is None)
    price = price.mask(takes_recent, recent)
    return Prices(
        today=price.mask(is_paid & (price >= 1000), price.round()),
        updated=int((is_paid & assets.active).sum()),
        growth=growth,
        source=source,
        from_recent=int((takes_recent & assets.active).sum()),
        were_found_paid=were_found_paid,
    )
