"""The ways in which a machine might age, before its records are seen.

    shape(t) = (1 + (min(max(t - onset, 0), length) / doubling)^power) x (relief while t < warranty)

    t         the age in years
    onset     the age at which upkeep starts to rise
    length    the years for which it rises before it levels off
    doubling  the years of rise that double it; infinite for a machine that does not age
    power     1 for a straight rise, and 2 for one that quickens
    relief    the share of its cost that the owner pays under a warranty

The candidates are a fixed sample of these shapes. Each also has a memory, which `smoothing` explains.
"""

from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache

import numpy as np

CANDIDATES = 4000

# The shares and ranges were set on the real records and the synthetic worlds of docs/performance.md.
NO_AGEING_SHARE = 0.3
LATE_ONSET_SHARE = 0.25
LEVELLING_SHARE = 0.5
WARRANTY_SHARE = 0.1
ONSET_YEARS = (2, 30)
LENGTH_YEARS = (0.7, 12)
DOUBLING_YEARS = (0.8, 4)
POWERS = (0.8, 2)
RELIEFS = (0.02, 0.5)
MEMORIES = (0.3, 1.08)  # the part above 1 counts as 1: a machine whose level never drifts
LONGEST_WARRANTY_YEARS = 5

HEAD_START_YEARS = 2  # is added to the age before its logarithm is taken, so that a new machine has one


def log_age(months: np.ndarray | float) -> np.ndarray:
    """0 for a new machine."""
    return np.log1p(np.divide(months, 12 * HEAD_START_YEARS))


@dataclass(frozen=True, eq=False)
class Ageing:
    """Each field has a figure for every candidate."""

    onset: np.ndarray
    length: np.ndarray
    doubling: np.ndarray
    power: np.ndarray
    warranty: np.ndarray
    relief: np.ndarray
    memory: np.ndarray

    def among(self, chosen: np.ndarray) -> "Ageing":
        return Ageing(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def shapes(self, months: np.ndarray) -> np.ndarray:
        """(candidates, months): each shape in the middle of those months of age."""
        years = (months[:, None] + 0.5) / 12
        years_of_rise = np.clip(years - self.onset, 0, self.length)
        shapes = 1 + (years_of_rise / self.doubling) ** self.power
        return np.where(years < self.warranty, self.relief * shapes, shapes).T

    @property
    def never_ages(self) -> np.ndarray:
        return np.isinf(self.doubling)

    @property
    def patterns(self) -> np.ndarray:
        """A name for each, by which a report groups them."""
        is_late = self.onset > 0
        levels_off = np.isfinite(self.length)
        kinds = {
            "no ageing": self.never_ages,
            "a step up": is_late & levels_off,
            "late wear-out": is_late,
            "levelling off": levels_off,
        }
        return np.select(list(kinds.values()), list(kinds), "steady ageing")


@cache
def candidates() -> Ageing:
    """The same sample in every run, spread evenly over the range of each figure."""
    rng = np.random.default_rng(0)

    def shares() -> np.ndarray:
        return (rng.permutation(CANDIDATES) + 0.5) / CANDIDATES

    def between(low: float, high: float) -> np.ndarray:
        return low + (high - low) * shares()

    def in_proportion(low: float, high: float) -> np.ndarray:
        return low * (high / low) ** shares()

    warranty_years = np.ceil(between(0, LONGEST_WARRANTY_YEARS))
    return Ageing(
        onset=np.where(shares() < LATE_ONSET_SHARE, in_proportion(*ONSET_YEARS), 0),
        length=np.where(shares() < LEVELLING_SHARE, in_proportion(*LENGTH_YEARS), np.inf),
        doubling=np.where(shares() < NO_AGEING_SHARE, np.inf, in_proportion(*DOUBLING_YEARS)),
        power=between(*POWERS),
        warranty=np.where(shares() < WARRANTY_SHARE, warranty_years, 0),
        relief=in_proportion(*RELIEFS),
        memory=np.minimum(between(*MEMORIES), 1),
    )


@lru_cache(maxsize=8)
def candidate_shapes(months: int, warranty_years: float | None) -> tuple[Ageing, np.ndarray]:
    """The candidates, and their shapes from new. A stated warranty takes the place of those tried."""
    ageing = candidates()
    if warranty_years is not None:
        ageing = replace(ageing, warranty=np.full(CANDIDATES, warranty_years))
    return ageing, np.ascontiguousarray(ageing.shapes(np.arange(months)))
