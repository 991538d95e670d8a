"""A machine's running costs by month or year of age: as recorded, and as a curve that goes on past them.

    cost(t) = the sum over its parts of the recorded figure at age t, or else of that part's curve at t

This is a definition, and has no outside source. `cost_trend` says how a curve is chosen and held back.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from econlife.core.cost_trend import Curve, held
from econlife.core.fitting import CurveFit

# A part that is under this share of the latest costs cannot decide the life. Set by judgement.
MINOR_SHARE = 0.1
LATEST_SHARE = 0.25  # of the table's ages, over which the parts are compared; set by judgement


@dataclass(frozen=True, eq=False)
class CostByAge:
    """The one type for costs by age, whichever subject read them.

    recorded  a first column of ages from 1, named "month" or "year", and a column for each part of the cost
    fits      the curve fitted to each part that has any cost
    given     functions of age that take the place of some fits
    """

    recorded: pd.DataFrame = field(repr=False)
    fits: dict[str, CurveFit] = field(repr=False)
    given: dict[str, Curve] = field(repr=False)

    @property
    def period(self) -> str:
        return self.recorded.columns[0]

    @property
    def last_age(self) -> int:
        return int(self.recorded[self.period].max())

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """The function of age for each part."""
        nothing: dict[str, Curve] = dict.fromkeys(self.recorded.columns[1:], np.zeros_like)
        fitted = {part: held(fit) for part, fit in self.fits.items()}
        return nothing | fitted | self.given

    @cached_property
    def deciding_fits(self) -> list[CurveFit]:
        """The fits that an answer rests on."""
        sizes = {}
        for part, fit in self.fits.items():
            latest = max(int(LATEST_SHARE * len(fit.y)), 1)
            sizes[part] = np.abs(fit.y[-latest:]).mean()
        major = [part for part, size in sizes.items() if size >= MINOR_SHARE * sum(sizes.values())]
        return [self.fits[part] for part in major if part not in self.given]

    def on_curve(self, part: str, ages: np.ndarray) -> np.ndarray:
        """The curve's figures, never below 0."""
        return np.maximum(self.curves[part](ages), 0)

    def as_recorded(self, part: str, ages: np.ndarray) -> np.ndarray:
        """The table's own figures where it has them, and the curve's elsewhere."""
        recorded = self.recorded.set_index(self.period)[part].reindex(ages).to_numpy()
        return np.where(np.isnan(recorded), self.on_curve(part, ages), recorded)

    def total(self, ages: np.ndarray) -> np.ndarray:
        """cost(t), over all the parts."""
        return np.sum([self.as_recorded(part, ages) for part in self.curves], axis=0)
