"""A law of life from failures and survivors, by maximum likelihood.

    log L = sum over failures of log f(t) + sum over the others of log S(t) - sum over all of log S(e)

    t     a unit's age when it failed, was removed, or was last seen working
    e     its age when it came under observation; had it failed before then, it would not be on record
    S, f  the survival function and the density of a law of `life_laws`

Intervals come from the curvature of log L in the logarithms of the shape and the scale.

Source: Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapters 8 and 11; Kaplan and
Meier (1958); and for the choice among laws, Burnham and Anderson (2002), Model Selection and Multimodel
Inference.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import optimize, special

from econlife.core.life_laws import FAMILIES, LifeLaw

CLEARLY_BETTER = 2  # Burnham and Anderson hold laws within this many points of AICc to fit about as well.
Z_90 = float(special.ndtri(0.95))

# These were set by judgement.
WEIBULL_SHAPES = (0.1, 40)  # the range that is searched
SEARCH_FACTOR = 1000  # The other laws' parameters are sought within this factor of their first guess.
CURVATURE_STEP = 1e-4  # in the logarithms of the parameters
MOST_LOG_ERROR = 1.5  # The records are taken to fix a parameter at least to this error in its logarithm.


@dataclass(frozen=True, eq=False)
class Lives:
    """A figure for each unit."""

    age: np.ndarray
    failed: np.ndarray
    entry_age: np.ndarray

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @cached_property
    def failure_ages(self) -> tuple[np.ndarray, np.ndarray]:
        """Each age at which units failed, and how many did."""
        return np.unique(self.age[self.failed], return_counts=True)

    @cached_property
    def survivors(self) -> tuple[np.ndarray, np.ndarray]:
        """Each age above 0, with the units last seen working then, less those that entered then."""
        entries = self.entry_age[self.entry_age > 0]
        last_seen = self.age[~self.failed & (self.age > 0)]
        ages, place = np.unique(np.r_[last_seen, entries], return_inverse=True)
        return ages, np.bincount(place, np.r_[np.ones(len(last_seen)), -np.ones(len(entries))], len(ages))

    def log_likelihood(self, law: LifeLaw) -> float:
        failure_ages, failures = self.failure_ages
        survivor_ages, survivors = self.survivors
        return float(failures @ law.log_density(failure_ages) + survivors @ law.log_survival(survivor_ages))

    @property
    def at_risk(self) -> np.ndarray:
        """The units under observation at each age of failure."""
        ages, failures = self.failure_ages
        entered = np.searchsorted(np.sort(self.entry_age), ages, "left")
        left = np.searchsorted(np.sort(self.age), ages, "left")
        return np.maximum(entered - left, failures)

    def kaplan_meier(self) -> tuple[np.ndarray, np.ndarray]:
        """Each age of failure, and the share that survive it, with no law assumed."""
        ages, failures = self.failure_ages
        return ages, np.cumprod(1 - failures / self.at_risk)


@dataclass(frozen=True, eq=False)
class LifeFit:
    lives: Lives = field(repr=False)
    law: LifeLaw

    @cached_property
    def log_likelihood(self) -> float:
        return self.lives.log_likelihood(self.law)

    @property
    def parameter_count(self) -> int:
        return 1 if self.law.family == "exponential" else 2

    @property
    def aicc(self) -> float:
        """Akaike's criterion, corrected for few failures. It is infinite where they are too few to judge."""
        count = self.parameter_count
        spare = self.lives.failures - count - 1
        correction = 2 * count * (count + 1) / spare if spare > 0 else np.inf
        return 2 * count - 2 * self.log_likelihood + correction

    def _moved(self, log_shape: float, log_scale: float) -> LifeLaw:
        law = self.law
        return LifeLaw(law.family, law.shape * math.exp(log_shape), law.scale * math.exp(log_scale))

    @cached_property
    def covariance(self) -> np.ndarray:
        """Of the logarithms of the shape and the scale."""
        if self.law.family == "exponential":
            return np.diag([0, 1 / self.lives.failures])
        steps = CURVATURE_STEP * np.array([-1, 0, 1])
        grid = np.array([[self.lives.log_likelihood(self._moved(a, b)) for b in steps] for a in steps])
        in_shape = np.diff(grid[:, 1], 2)[0]
        in_scale = np.diff(grid[1], 2)[0]
        in_both = (grid[2, 2] - grid[2, 0] - grid[0, 2] + grid[0, 0]) / 4
        information = -np.array([[in_shape, in_both], [in_both, in_scale]]) / CURVATURE_STEP**2
        sizes, directions = np.linalg.eigh(information)
        return directions / np.maximum(sizes, MOST_LOG_ERROR**-2) @ directions.T

    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 90% intervals of the shape and the scale."""
        reach = Z_90 * np.sqrt(np.diag(self.covariance))
        low, high = self._moved(*-reach), self._moved(*reach)
        return {"shape": (low.shape, high.shape), "scale": (low.scale, high.scale)}

    def likely_laws(self, draws: int) -> list[LifeLaw]:
        """Equally likely laws of its family, the same in every run."""
        half = np.random.default_rng(0).multivariate_normal([0, 0], self.covariance, draws // 2)
        return [self._moved(*shift) for shift in np.r_[half, -half]]


def weibull_with_shape(lives: Lives, shape: float) -> LifeLaw:
    """Given the shape, the best scale has a formula."""
    oldest = lives.age.max()
    exposure = sum(
        counts @ (ages / oldest) ** shape for ages, counts in (lives.failure_ages, lives.survivors)
    )
    return LifeLaw("weibull", shape, float(oldest * (exposure / lives.failures) ** (1 / shape)))


def _best_weibull(lives: Lives) -> LifeLaw:
    def misfit(log_shape: float) -> float:
        return -lives.log_likelihood(weibull_with_shape(lives, np.exp(log_shape)))

    found = optimize.minimize_scalar(misfit, bounds=np.log(WEIBULL_SHAPES), options={"xatol": 1e-8})
    return weibull_with_shape(lives, float(np.exp(found.x)))


def _best_of_family(lives: Lives, family: str, weibull: LifeLaw) -> LifeLaw:
    """The search moves the shape and the median, starting from about the Weibull law's."""

    def law_at(logs: np.ndarray) -> LifeLaw:
        shape, median = np.exp(logs)
        return LifeLaw(family, float(shape), float(median / LifeLaw(family, shape, 1).age_at(0.5)))

    def misfit(logs: np.ndarray) -> float:
        return -lives.log_likelihood(law_at(logs)) / lives.failures

    shape = 1 / weibull.shape if family == "lognormal" else max(weibull.shape**2, 1)
    start = np.log([shape, weibull.age_at(0.5)])
    reach = np.log(SEARCH_FACTOR)
    bounds = [(max(start[0] - reach, np.log(0.01)), start[0] + reach), (start[1] - reach, start[1] + reach)]
    return law_at(optimize.minimize(misfit, start, bounds=bounds, options={"ftol": 1e-12, "gtol": 1e-6}).x)


def fit_families(lives: Lives, families: tuple[str, ...] = FAMILIES) -> dict[str, LifeFit]:
    """The best law of each family. There must be a failure, and some time under observation."""
    weibull = _best_weibull(lives)
    closed_forms = {
        "weibull": weibull,
        "exponential": LifeLaw("exponential", 1, weibull_with_shape(lives, 1).scale),
    }
    return {
        family: LifeFit(lives, closed_forms.get(family) or _best_of_family(lives, family, weibull))
        for family in families
    }


def chosen_fit(fits: dict[str, LifeFit]) -> LifeFit:
    """The lowest AICc; but Weibull's law, the usual one, unless the lognormal or gamma is clearly better."""
    best = min(fits.values(), key=lambda fit: fit.aicc)
    if best.law.family in ("lognormal", "gamma") and "weibull" in fits:
        is_clear = best.aicc < fits["weibull"].aicc - CLEARLY_BETTER
        return best if is_clear else fits["weibull"]
    return best
