"""The solvers that take plain numbers, with results that show themselves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np
import pandas as pd

from econlife.models import defender, fitting, keep_replace, life, repair, weights
from econlife.studies.result import Arguments, Made, Result
from econlife.views import keep_replace as plan_view
from econlife.views import life as life_view
from econlife.views import repair as repair_view
from econlife.views import solvers as view
from econlife.views.figures import axes_for, curve_chart, life_chart
from econlife.views.plan_diagram import diagram
from econlife.views.tables import fit_tables
from econlife.views.text import NO_CURRENCY, answer, warning


def _shown_as(kind: type[Made], solver: Callable[Arguments, Any]) -> Callable[Arguments, Made]:
    @wraps(solver)
    def solve(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Made:
        return kind._from(solver(*args, **kwargs))

    solve.__module__ = __name__  # where pickle looks for it
    return solve


@dataclass(frozen=True, eq=False, repr=False)
class EconomicLife(Result, life.EconomicLife):
    __doc__ = life.EconomicLife.__doc__

    def _blocks(self) -> list[Any]:
        period = view.period_of(self.periods_per_year)
        headline = life_view.sentence(self, period, NO_CURRENCY, [])
        if self.at_boundary:
            return [answer(headline, "Give costs for more periods.")]
        return [answer(headline, life_view.deviating(self, period, NO_CURRENCY, self.periods_per_year))]

    def plot(self, ax: Any = None) -> Any:
        """Equivalent cost by age at replacement."""
        period = view.period_of(self.periods_per_year)
        return life_chart(self, period, NO_CURRENCY, not self.at_boundary, axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class EconomicLifeBatch(Result, life.EconomicLifeBatch):
    """For each case: `life` in periods, its `cost` per period and `at_boundary`, also as a `table`."""

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"life": self.life, "cost": self.cost, "at_boundary": self.at_boundary})

    def _blocks(self) -> list[Any]:
        return view.lives(self)

    def plot(self, ax: Any = None) -> Any:
        """How the lives that were found are spread."""
        return view.spread_chart(self.life[~self.at_boundary], "Economic life (periods)", axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class Replacement(Result, defender.Replacement):
    __doc__ = defender.Replacement.__doc__

    def _blocks(self) -> list[Any]:
        return [view.replacement(self)]

    def plot(self, ax: Any = None) -> Any:
        """What keeping it costs over replacing it now, by how long it is kept."""
        return view.excess_chart(self, axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class RepairLimit(Result, repair.RepairLimit):
    __doc__ = repair.RepairLimit.__doc__

    def _blocks(self) -> list[Any]:
        return repair_view.plain_limit(self)

    def plot(self, ax: Any = None) -> Any:
        """The limit by age, with the 50% rule."""
        rows = self.table.assign(age_years=self.table.age / self.periods_per_year)
        return repair_view.limit_chart(
            rows, self.price, NO_CURRENCY, "The limit by age", {}, axes_for(ax)
        ).axes


@dataclass(frozen=True, eq=False, repr=False)
class KeepOrReplace(Result, keep_replace.KeepOrReplace):
    __doc__ = keep_replace.KeepOrReplace.__doc__

    @property
    def economic_age(self) -> EconomicLife:
        return EconomicLife._from(super().economic_age)

    def _blocks(self) -> list[Any]:
        return [
            answer(plan_view.sentence(self, NO_CURRENCY), plan_view.closest_call(self, NO_CURRENCY)[1]),
            warning(plan_view.table_end(self), *self.notes),
        ]

    def plot(self, ax: Any = None) -> Any:
        """Every possible plan with the best in colour, or a map of decisions if the horizon is long."""
        return diagram(self, axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class KeepOrReplaceBatch(Result, keep_replace.KeepOrReplaceBatch):
    """For each case: the best plan's net income, `value`, also as a `table`; and `replaced` if asked for."""

    @property
    def table(self) -> pd.DataFrame:
        table = pd.DataFrame({"value": self.value})
        if self.replaced is not None:
            kept = "K" if self.overhauled is None else np.where(self.overhauled, "O", "K")
            table["policy"] = ["".join(letters) for letters in np.where(self.replaced, "R", kept)]
        return table

    def _blocks(self) -> list[Any]:
        return [view.plans(self), warning(*self.notes)]

    def plot(self, ax: Any = None) -> Any:
        """How the cases' net incomes are spread."""
        return view.spread_chart(self.value, f"Net income ({NO_CURRENCY})", axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class CurveFit(Result, fitting.CurveFit):
    __doc__ = fitting.CurveFit.__doc__

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"x": self.x, "y": self.y, "fitted": self.y - self.residuals, "residual": self.residuals}
        )

    def _blocks(self) -> list[Any]:
        return [view.fit(self), warning(*self.notes), fit_tables("y", self)]

    def plot(self, ax: Any = None) -> Any:
        """The data, the curve and its confidence band."""
        return curve_chart("The fitted curve", self, self.x.max(), "x", "y", axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class Concordance(Result, weights.Concordance):
    __doc__ = weights.Concordance.__doc__

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"agreement": self.agreement})

    def _blocks(self) -> list[Any]:
        return [view.agreement(self)]

    def plot(self, ax: Any = None) -> Any:
        """Each expert's agreement with the others."""
        return view.bars(self.agreement, "Expert", "Agreement with the others", axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class AhpWeights(Result, weights.AhpWeights):
    """`weights` that add up to 1, also as a `table`; `consistency_ratio`; and `most_inconsistent`."""

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"weight": self.weights})

    def _blocks(self) -> list[Any]:
        return view.judgements(self)

    def plot(self, ax: Any = None) -> Any:
        """The weights."""
        return view.bars(self.weights, "Criterion", "Weight", axes_for(ax)).axes


@dataclass(frozen=True, eq=False, repr=False)
class EntropyWeights(Result, weights.EntropyWeights):
    """`weights` that add up to 1 and each criterion's `entropy`, from 0 to 1, also as a `table`."""

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"weight": self.weights, "entropy": self.entropy})

    def _blocks(self) -> list[Any]:
        return [
            answer(
                view.weights_text(self.weights),
                "A criterion weighs more the more the alternatives differ on it.",
            )
        ]

    def plot(self, ax: Any = None) -> Any:
        """The weights."""
        return view.bars(self.weights, "Criterion", "Weight", axes_for(ax)).axes


economic_life = _shown_as(EconomicLife, life.economic_life)
economic_life_batch = _shown_as(EconomicLifeBatch, life.economic_life_batch)
defender_challenger = _shown_as(Replacement, defender.defender_challenger)
repair_limit = _shown_as(RepairLimit, repair.repair_limit)
keep_or_replace = _shown_as(KeepOrReplace, keep_replace.keep_or_replace)
keep_or_replace_batch = _shown_as(KeepOrReplaceBatch, keep_replace.keep_or_replace_batch)
fit_curve = _shown_as(CurveFit, fitting.fit_curve)
concordance = _shown_as(Concordance, weights.concordance)
ahp_weights = _shown_as(AhpWeights, weights.ahp_weights)
entropy_weights = _shown_as(EntropyWeights, weights.entropy_weights)
