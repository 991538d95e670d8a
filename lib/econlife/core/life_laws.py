"""The laws that a unit's life may follow. S(t) is the chance that a new one survives to age t.

    weibull      S(t) = exp(-(t / scale)^shape)
    exponential  S(t) = exp(-t / scale)
    lognormal    S(t) = N(-log(t / scale) / shape),    where N is the standard normal distribution
    gamma        S(t) = Q(shape, t / scale),           where Q is the regularised upper gamma function

Source: Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapters 4 and 5. The parameters
are named as in scipy.stats.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

FAMILIES = ("exponential", "weibull", "lognormal", "gamma")
TINY = 1e-300  # stands for 0 where a logarithm is taken


class Law(ABC):
    """The chance that a new unit survives to each age, however that is known."""

    @abstractmethod
    def log_survival(self, ages: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def age_at(self, survival: float) -> float:
        """The age that this share of new units reach."""

    def survival(self, ages: ArrayLike) -> np.ndarray:
        return np.exp(self.log_survival(ages))

    def survival_from(self, age: np.ndarray, to_age: np.ndarray) -> np.ndarray:
        """The chance that a unit of one age reaches another."""
        return np.exp(self.log_survival(to_age) - self.log_survival(age))


@dataclass(frozen=True)
class StatedLaw(Law):
    """A frozen distribution of scipy.stats, less any tail below 0."""

    distribution: Any

    def log_survival(self, ages: ArrayLike) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return self.distribution.logsf(ages) - self.distribution.logsf(0)

    def age_at(self, survival: float) -> float:
        return float(self.distribution.isf(survival * self.distribution.sf(0)))


@dataclass(frozen=True)
class LifeLaw(Law):
    """The exponential law is Weibull's with a shape of 1."""

    family: str
    shape: float
    scale: float

    def _scaled(self, ages: ArrayLike) -> np.ndarray:
        return np.maximum(np.asarray(ages, float) / self.scale, TINY)

    def log_survival(self, ages: ArrayLike) -> np.ndarray:
        scaled = self._scaled(ages)
        if self.family == "lognormal":
            return special.log_ndtr(-np.log(scaled) / self.shape)
        if self.family == "gamma":
            survival = special.gammaincc(self.shape, scaled)
            if survival.min(initial=1) > TINY:
                return np.log(survival)
            # So far out the failure rate is 1 / scale, and the survival is the density over that.
            far_out = self.log_density(ages) + np.log(self.scale)
            return np.where(survival > TINY, np.log(np.maximum(survival, TINY)), far_out)
        return -(scaled**self.shape)

    def log_density(self, ages: ArrayLike) -> np.ndarray:
        scaled = self._scaled(ages)
        log_scaled = np.log(scaled)
        if self.family == "lognormal":
            height = -np.log(self.shape * np.sqrt(2 * np.pi))
            unscaled = height - log_scaled - (log_scaled / self.shape) ** 2 / 2
        elif self.family == "gamma":
            unscaled = (self.shape - 1) * log_scaled - scaled - special.gammaln(self.shape)
        else:
            unscaled = np.log(self.shape) + (self.shape - 1) * log_scaled - scaled**self.shape
        return unscaled - np.log(self.scale)

    def age_at(self, survival: float) -> float:
        if self.family == "lognormal":
            return float(self.scale * np.exp(-self.shape * special.ndtri(survival)))
        if self.family == "gamma":
            return float(self.scale * special.gammainccinv(self.shape, survival))
        return float(self.scale * (-np.log(survival)) ** (1 / self.shape))
