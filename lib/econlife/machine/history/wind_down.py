"""A fall in spending at the end of the records: a machine run less, or costs not yet booked."""

from dataclasses import dataclass

import numpy as np
from scipy import special

LOW_SHARE = 0.6  # of the earlier rate
SHORTEST_MONTHS = 6
LONGEST_MONTHS = 24
BEFORE_MONTHS = 24
BY_CHANCE = 1e-4  # small, since many lengths are tried and real orders come in clusters


@dataclass(frozen=True)
class WindDown:
    months: int = 0
    share: float = 1  # of the earlier rate of spending
    is_clear: bool = False  # so few orders have a cost that it cannot be a lucky spell


def find_wind_down(spend: np.ndarray, charges: np.ndarray) -> WindDown:
    """From each month's spend and number of orders with a cost. A clear one wins, then the deepest."""
    best = WindDown()
    best_score = (False, 0.0)
    for months in range(SHORTEST_MONTHS, min(LONGEST_MONTHS, len(spend) - 12) + 1):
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
