"""Which ways of ageing the records allow. Each candidate is judged by how well it would have forecast them.

    odds(candidate, s) = prior(candidate) x prior(s) x likelihood

    s           the noise: the standard deviation of the log of one machine's cost in a year
    likelihood  of each year's cost, given the years before; `smoothing` works it out

Nothing is drawn at random. To keep later sums quick, like candidates are averaged into groups of equal odds,
in which each candidate counts by exactly its own.

Source: Bayesian model averaging.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from econlife.machine.forecast.ageing import NO_AGEING_SHARE, Ageing

GROUPS = 80

# These were set on the real records and the synthetic worlds of docs/performance.md.
NOISES = np.geomspace(0.02, 1.6, 9)  # the values of s that are tried
USUAL_NOISE = 0.35
NOISE_SPREAD = 0.7  # the standard deviation of log s among machines
# A machine whose age only counts from its first order may have been old by then, and past its rise in cost.
NO_AGEING_SHARE_IF_AGE_UNKNOWN = 0.8


def log_prior(ageing: Ageing, is_age_known: bool) -> np.ndarray:
    """(noises, candidates)"""
    flat_share = NO_AGEING_SHARE if is_age_known else NO_AGEING_SHARE_IF_AGE_UNKNOWN
    of_shape = np.where(
        ageing.never_ages, flat_share / NO_AGEING_SHARE, (1 - flat_share) / (1 - NO_AGEING_SHARE)
    )
    of_noise = -0.5 * (np.log(NOISES / USUAL_NOISE) / NOISE_SPREAD) ** 2
    return np.log(of_shape) + of_noise[:, None]


def in_proportion_to(weights: np.ndarray, draws: int) -> np.ndarray:
    """Positions among the weights, taken at even steps through their running total."""
    return np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(draws) + 0.5) / draws)


@dataclass(frozen=True, eq=False)
class Groups:
    """Equally likely groups of candidates. A candidate on the edge of two is shared between them."""

    shares: sparse.csr_array  # (groups, candidates); each row adds up to 1
    noise_chances: np.ndarray  # (noises, candidates); each column adds up to 1

    @classmethod
    def of(cls, log_odds: np.ndarray, by_likeness: np.ndarray) -> "Groups":
        """Lay the candidates' odds end to end in that order, and cut the line into equal lengths."""
        odds = np.exp(log_odds - log_odds.max())
        of_candidate = odds.sum(axis=0)
        ends = np.cumsum(of_candidate[by_likeness])
        ends = GROUPS * (ends / ends[-1])
        cuts = np.union1d(ends, np.arange(GROUPS + 1))
        group = cuts[:-1].astype(int)
        candidate = by_likeness[np.searchsorted(ends, cuts[:-1], "right")]
        shares = sparse.csr_array((np.diff(cuts), (group, candidate)), shape=(GROUPS, len(by_likeness)))
        return cls(shares, np.divide(odds, of_candidate, out=np.zeros_like(odds), where=of_candidate > 0))

    def mean(self, figures: np.ndarray) -> np.ndarray:
        """Each group's mean of figures that are (noises, candidates), or broadcast to that."""
        return self.shares @ (self.noise_chances * figures).sum(axis=0)

    @property
    def likeliest(self) -> np.ndarray:
        """The candidate that has the largest share of each group."""
        return self.shares.toarray().argmax(axis=1)
