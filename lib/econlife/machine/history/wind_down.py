"""A fall in spending at the end of the records: a machine run less, or costs not yet booked."""

from dataclasses import dataclass

import numpy as np
from scipy import special

# These thresholds were set by judgement.
LOW_SHARE = 0.6  # Spending has wound down if it is below this share of its rate before.
SHORTEST_MONTHS = 6  # A wind-down lasts at least this long.
LONGEST_MONTHS = 24  # It lasts at most this long.
BEFORE_MONTHS = 24  # It is compared with up to this many months before it.
FEWEST_BEFORE_MONTHS = 12  # There must be at least this many of them.
# It is clear if chance would give so few orders less often than this. The figure is small because many
# lengths are tried, and real orders come in clusters.
BY_CHANCE = 1e-4


@dataclass(frozen=True)
class WindDown:
    months: int = 0
    share: float = 1  # its rate of spending, over the rate before
    is_clear: bool = False  # so few orders have a cost that chance cannot explain it


def find_wind_down(spend: np.ndarray, charges: np.ndarray) -> WindDown:
    """The wind-down, if any, in each month's spend and number of orders with a cost.

    Every length is tried. A clear one is preferred, and then the largest fall times the root of its length.
    """
    best = WindDown()
    best_score = (False, 0.0)
    for months in range(SHORTEST_MONTHS, min(LONGEST_MONTHS, len(spend) - FEWEST_BEFORE_MONTHS) + 1):
        before = slice(-months - BEFORE_MONTHS, -months)
        if spend[before].sum() <= 0:
            continue
        share = max(spend[-months:].mean() / spend[before].mean(), 0)
        if share >= LOW_SHARE:
            continue
        late = int(charges[-months:].sum())
        early = int(charges[before].sum())
        chance = special.bdtr(late, late + early, months / (months + len(spend[before])))
        is_clear = bool(chance < BY_CHANCE and charges[-months:].mean() < LOW_SHARE * charges[before].mean())
        score = (is_clear, (1 - share) * months**0.5)
        if score > best_score:
            best = WindDown(months, float(share), is_clear)
            best_score = score
    return best
