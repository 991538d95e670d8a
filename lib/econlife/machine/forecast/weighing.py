"""Which ways of ageing the records allow. Each candidate is judged by how well it would have forecast them.

    odds(candidate, s) = prior(candidate) x prior(s) x likelihood

    s           the noise: the standard deviation of the log of one machine's cost in a year
    likelihood  of each year's cost, given the years before; `smoothing` works it out

Source: Bayesian model averaging.
"""

from dataclasses import replace

import numpy as np

from econlife.machine.forecast.ageing import NO_AGEING_SHARE, Ageing

# These were set on the real records and the synthetic worlds of docs/performance.md.
NOISES = np.geomspace(0.02, 1.6, 9)  # the values of s that are tried
USUAL_NOISE = 0.35
NOISE_SPREAD = 0.7  # the standard deviation of log s among machines
# A machine whose age only counts from its first order may have been old by then, and past its rise in cost.
NO_AGEING_SHARE_IF_AGE_UNKNOWN = 0.8


def with_warranty(ageing: Ageing, warranty_years: float | None) -> Ageing:
    """A warranty that the user states takes the place of those that are tried."""
    if warranty_years is None:
        return ageing
    return replace(ageing, warranty=np.full_like(ageing.warranty, warranty_years))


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


def drawn(log_odds: np.ndarray, draws: int) -> tuple[np.ndarray, np.ndarray]:
    """Equally likely candidates, each with its noise, at even steps through the odds."""
    odds = np.exp(log_odds - log_odds.max()).T.ravel()
    candidate, noise = np.divmod(in_proportion_to(odds, draws), len(NOISES))
    return candidate, NOISES[noise]
