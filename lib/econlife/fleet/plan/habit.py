"""How long a fleet has kept its machines, and when those in service would go if it went on so.

With retirements on record, and machines that fell silent, a Weibull law is fitted as in `fit_lifetimes`, and
the life is its mean. With only the ages of those in service:

    life = the age that four in five of them are under / 0.8

That holds for a fleet of steady size, whose ages are spread evenly from new to the life.

A habit is no deadline. The machines queue, the oldest first, and go at the pace that the law gives.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.core.life_laws import LifeLaw
from econlife.core.lifetimes import Lives, fit_families, weibull_with_shape
from econlife.core.renewal import expected_replacements

RETIREMENTS = "retirements"
AGES = "ages"

# These were set by judgement.
FEWEST_RETIREMENTS = 3
FEWEST_FOR_SHAPE = 8  # retirements; with fewer, the law has the usual shape
FEWEST_AGES = 12  # machines in service,
FEWEST_VINTAGES = 5  # bought in at least this many different years
AGE_QUANTILE = 0.8
STEADY_RATIO = (
    0.5  # The youngest fifth are under this share of that age in a steady fleet; evenly spread, 0.25.
)
USUAL_SHAPE = 5  # of the Weibull law: two in three go within 23% of the life
LEAST_SHAPE = 1  # Below it a few early losses would make the survivors last for ever.
MOST_EXTRAPOLATION = 2  # A life past this multiple of the oldest age, and of the usual life, is not believed.
LONGEST_QUEUE_YEARS = 60


@dataclass(frozen=True)
class Habit:
    source: str  # RETIREMENTS or AGES
    law: LifeLaw

    @property
    def life_years(self) -> float:
        return self.law.scale * math.gamma(1 + 1 / self.law.shape)


def _years(start: pd.Series, end: pd.Series | pd.Timestamp) -> np.ndarray:
    return (end - start).dt.days.to_numpy(float) / 365.25


def _from_retirements(
    members: pd.DataFrame, usual_life: float, since: pd.Timestamp, today: pd.Timestamp
) -> Habit | None:
    """Machines that went before `since` would not be on record, so each counts only from its age then."""
    has_gone = (members.retired <= today).to_numpy()
    age = np.maximum(_years(members.in_service, members.retired.where(has_gone, today)), 1 / 12)
    entry_age = np.maximum(_years(members.in_service, since), 0)
    is_seen = (age > entry_age) & (members.in_service <= today).to_numpy()
    lives = Lives(age[is_seen], has_gone[is_seen], entry_age[is_seen])
    if lives.failures < FEWEST_RETIREMENTS:
        return None
    shape: float = USUAL_SHAPE
    if lives.failures >= FEWEST_FOR_SHAPE:
        shape = max(fit_families(lives, ("weibull",))["weibull"].law.shape, LEAST_SHAPE)
    habit = Habit(RETIREMENTS, weibull_with_shape(lives, shape))
    return habit if 1 <= habit.life_years <= MOST_EXTRAPOLATION * max(lives.age.max(), usual_life) else None


def _from_ages(members: pd.DataFrame, usual_life: float) -> Habit | None:
    """Ages show a habit if purchases were steady, or if most machines have outlived the usual life.

    A fleet with no machine as old as the usual life may only be young.
    """
    active = members[members.active]
    young, middle, old = active.age.quantile([1 - AGE_QUANTILE, 0.5, AGE_QUANTILE]) / 12
    are_many = len(active) >= FEWEST_AGES and active.in_service.dt.year.nunique() >= FEWEST_VINTAGES
    is_steady = are_many and young < STEADY_RATIO * old and active.age.max() / 12 >= usual_life
    if not is_steady and not (len(active) >= FEWEST_RETIREMENTS and middle > usual_life):
        return None
    life = max(old / AGE_QUANTILE, 1)
    return Habit(AGES, LifeLaw("weibull", USUAL_SHAPE, life / math.gamma(1 + 1 / USUAL_SHAPE)))


def habit_of(
    members: pd.DataFrame, usual_life: float, since: pd.Timestamp, today: pd.Timestamp
) -> Habit | None:
    """Of like machines, in service or gone. None if they are too few to show one."""
    if len(members) < FEWEST_RETIREMENTS:
        return None
    return _from_retirements(members, usual_life, since, today) or _from_ages(members, usual_life)


def years_due(habit: Habit, age_years: np.ndarray) -> np.ndarray:
    """The plan's year, from 0, in which each machine's turn comes."""
    retirements, _ = expected_replacements(habit.law, age_years, None, 1, LONGEST_QUEUE_YEARS)
    place_in_queue = np.argsort(np.argsort(-age_years, kind="stable"))
    return np.searchsorted(np.cumsum(retirements), place_in_queue + 0.5)
