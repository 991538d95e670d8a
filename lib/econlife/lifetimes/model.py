"""Each class of units with its law of life, its policy, and what lies ahead for those in service."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.age_replacement import AgePolicy
from econlife.core.life_laws import FAMILIES, Law, StatedLaw
from econlife.core.life_table import Comparison, LifeTable
from econlife.core.lifetimes import CLEARLY_BETTER, LifeFit, Lives, chosen_fit, fit_families
from econlife.errors import InputError, Phrase
from econlife.inputs.assets.statuses import FAILED, IN_SERVICE

FEW_FAILURES = 5  # Fewer fix little, and a class with fewer takes the law of all the units. Set by judgement.
DRAWS = 100  # of the law's parameters, for the range of the best age
FAR = 2  # An age is far beyond the records past this multiple of the oldest. Set by judgement.
MOST_BELOW_ZERO = 0.025  # of a stated law, such as the normal, whose tail there is dropped. Set by judgement.
IN_A_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25}


@dataclass(frozen=True, eq=False)
class Evidence:
    """What some records support. `fits` has each family that was tried."""

    fits: dict[str, LifeFit]

    @cached_property
    def fit(self) -> LifeFit:
        return chosen_fit(self.fits)

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.fit.lives, self.fit.law)

    @cached_property
    def oldest(self) -> float:
        return float(self.fit.lives.age.max())

    @property
    def is_set_aside(self) -> bool:
        """Whether the fitted law is. A family that the user chose is kept, though it disagrees."""
        return self.comparison.misses_the_young or (len(self.fits) > 1 and self.comparison.disagrees)

    @cached_property
    def law(self) -> Law:
        """The fitted law, or else the rates on record."""
        return self.comparison.table.simplified() if self.is_set_aside else self.fit.law

    @cached_property
    def steady(self) -> LifeTable:
        """The one rate of all the records."""
        return self.comparison.table.in_bands([0])

    def likely_laws(self, draws: int) -> Sequence[Law]:
        return (self.law if isinstance(self.law, LifeTable) else self.fit).likely_laws(draws)

    def is_far(self, age: float) -> bool:
        return age > FAR * self.oldest

    @property
    def median_life(self) -> float | None:
        """None where the records cannot give it."""
        median = self.law.age_at(0.5)
        return None if self.comparison.misses_the_young or self.is_far(median) else median


@dataclass(frozen=True, eq=False)
class Group:
    """Units that share a law of life. A stated law has no units."""

    name: str
    units: pd.DataFrame = field(repr=False)
    source: Evidence | StatedLaw
    is_borrowed: bool = False  # its law is that of all the units

    @property
    def is_stated(self) -> bool:
        return isinstance(self.source, StatedLaw)

    @property
    def evidence(self) -> Evidence:
        assert isinstance(self.source, Evidence)
        return self.source

    @property
    def law(self) -> Law:
        return self.source if isinstance(self.source, StatedLaw) else self.source.law

    @property
    def median_life(self) -> float | None:
        return self.law.age_at(0.5) if self.is_stated else self.evidence.median_life

    @property
    def has_few_failures(self) -> bool:
        return not self.is_stated and self.failures < FEW_FAILURES

    @property
    def is_mended(self) -> bool:
        """Whether a failure leaves a unit as old as it was. Its ages are then whole ages."""
        return "is_mended" in self.units

    @property
    def lives_are_gaps(self) -> bool:
        return bool(self.units.is_gap.any()) and not self.is_mended

    @cached_property
    def failures(self) -> int:
        return int((self.units.status == FAILED).sum())

    @cached_property
    def in_service(self) -> pd.DataFrame:
        return self.units[self.units.status == IN_SERVICE]


def lives_of(units: pd.DataFrame) -> Lives:
    return Lives(units.age.to_numpy(), (units.status == FAILED).to_numpy(), units.entry_age.to_numpy())


def _is_observed(units: pd.DataFrame) -> bool:
    return bool((units.age > units.entry_age).any())


def _families(family: str) -> tuple[str, ...]:
    return FAMILIES if checks.choice("family", family, ("auto", *FAMILIES)) == "auto" else (family,)


def fit_all(units: pd.DataFrame, family: str, name: str = "") -> Group:
    """One law for all the units. They have a `name` if they are the one class that was chosen."""
    lives = lives_of(units)
    if not lives.failures:
        raise InputError(
            f"none of the {len(units):,} units has failed, so no life can be fitted. Add the units that did.",
            Phrase(
                "If a word means failed, say so in {statuses}; "
                "if another column tells, name it in {columns} as status."
            ),
        )
    if not _is_observed(units):
        raise InputError(
            "every unit's age is its age at entry, so none was seen to work. Check those columns."
        )
    return Group(name, units, Evidence(fit_families(lives, _families(family))))


def stated_group(distribution: Any) -> Group:
    """For a distribution of scipy.stats."""
    if not (hasattr(distribution, "dist") and hasattr(distribution.dist, "pdf")):
        example = "scipy.stats.weibull_min(3, scale=10)"
        raise checks.refusal("lifetimes", f"must be continuous and have its parameters, as {example} does.")
    mean = distribution.mean()
    if np.ndim(mean) or not np.isfinite(mean):
        raise checks.refusal("lifetimes", "must be one law with a finite mean. Check its parameters.")
    if (below := distribution.cdf(0)) > MOST_BELOW_ZERO:
        raise checks.refusal(
            "lifetimes",
            f"must be a law of ages above 0, and this one puts {below:.1%} of lives below 0. "
            "Use one that starts at 0, such as weibull_min, lognorm or truncnorm.",
        )
    units = pd.DataFrame(columns=["line", "asset", "class", "age", "entry_age", "status", "is_gap"])
    return Group("", units, StatedLaw(distribution))


def fit_classes(everything: Group, family: str) -> list[Group]:
    """A group for each class, the largest first. With one class, that is the group of all the units."""
    if everything.units["class"].nunique() == 1:
        return [everything]
    groups = []
    for name, units in everything.units.groupby("class"):
        lives = lives_of(units)
        is_borrowed = lives.failures < FEW_FAILURES or not _is_observed(units)
        source = everything.source if is_borrowed else Evidence(fit_families(lives, _families(family)))
        groups.append(Group(str(name), units, source, is_borrowed))
    return sorted(groups, key=lambda group: -len(group.units))


@dataclass(frozen=True, eq=False)
class GroupPolicy:
    """`use_per_year` is in the unit of the ages, and None where that is not known."""

    group: Group
    on_law: AgePolicy
    use_per_year: float | None

    @property
    def is_at_steady_rate(self) -> bool:
        """With no planned age, and a median far beyond the records, the law's long run would be a guess."""
        group = self.group
        return (
            not group.is_stated and self.on_law.age is None and group.evidence.is_far(group.law.age_at(0.5))
        )

    @cached_property
    def policy(self) -> AgePolicy:
        return replace(self.on_law, law=self.group.evidence.steady) if self.is_at_steady_rate else self.on_law

    @property
    def span(self) -> float:
        """The age for which a cost is quoted: a year's, if that is known."""
        return self.use_per_year or 1000

    @property
    def saving(self) -> float:
        """Over running to failure, for each unit of age."""
        return self.policy.cost_to_failure - self.policy.cost

    @cached_property
    def _on_likely_laws(self) -> list[AgePolicy]:
        return [replace(self.policy, law=law) for law in self.group.evidence.likely_laws(DRAWS)]

    @cached_property
    def rivals(self) -> dict[str, AgePolicy]:
        """The policy on each other law that fits about as well, by its family."""
        evidence = self.group.evidence
        chosen = evidence.fit
        others = [fit for fit in evidence.fits.values() if fit is not chosen and not evidence.is_set_aside]
        return {
            fit.law.family: replace(self.policy, law=fit.law)
            for fit in others
            if fit.aicc < chosen.aicc + CLEARLY_BETTER
        }

    @cached_property
    def age_interval(self) -> tuple[float, float | None] | None:
        """The 90% range of the best age. It has no upper end where running to failure may be as good."""
        if self.policy.age is None or self.group.is_stated:
            return None
        ages = [policy.rough_age or np.inf for policy in self._on_likely_laws]
        low, high = np.quantile(ages, (0.05, 0.95), method="nearest")
        return min(float(low), self.policy.age), None if np.isinf(high) else max(float(high), self.policy.age)

    @cached_property
    def chance_of_saving(self) -> float | None:
        """That the age advised is cheaper than running to failure, if the law is of the family chosen."""
        if (age := self.policy.age) is None or self.group.is_stated:
            return None
        return float(np.mean([each.cost_at(age)[0] < each.cost_to_failure for each in self._on_likely_laws]))

    def units(self) -> pd.DataFrame:
        """Those in service, with the chance that each fails within a year if it is left."""
        assert self.use_per_year
        units = self.group.in_service
        ages = units.age.to_numpy()
        return units[["line", "asset", "class", "age"]].assign(
            chance_of_failing=1 - self.group.law.survival_from(ages, ages + self.use_per_year),
            years_to_planned=np.maximum((self.policy.age or np.nan) - ages, 0) / self.use_per_year,
        )

    def by_year(self, years: int) -> pd.DataFrame:
        assert self.use_per_year
        policy = self.policy
        ages = self.group.in_service.age.to_numpy()
        failures, planned = self.on_law.ahead(ages, policy.age, self.use_per_year, years)
        if_left = self.on_law.ahead(ages, None, self.use_per_year, years)[0]
        columns = {
            "failures": failures,
            "planned": planned,
            "cost": failures * policy.failure_cost + planned * policy.planned_cost,
            "failures_if_left": if_left,
            "cost_if_left": if_left * policy.failure_cost,
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, years + 1, name="year"))


@dataclass(frozen=True, eq=False, repr=False)
class Policies:
    """`overall` takes all the units as one class, and `plans` has each class, the largest first."""

    overall: GroupPolicy
    plans: list[GroupPolicy]
    discount_rate: float
    unit: str
    currency: str
    horizon: int

    @property
    def age_by_class(self) -> dict[str, float | None]:
        return {plan.group.name: plan.policy.age for plan in self.plans if plan.group.name}

    @property
    def is_planned(self) -> bool:
        """Whether any class has a planned age."""
        return any(plan.policy.age for plan in self.plans)

    @property
    def failures_at_past_rate(self) -> float:
        """In a year, among the units in service."""
        return sum(
            plan.group.evidence.steady.rates[0] * len(plan.group.in_service) * (plan.use_per_year or 0)
            for plan in self.plans
        )

    def outlook(self, horizon: int) -> pd.DataFrame | None:
        """By year. There is none without units in service and a year's use."""
        if self.overall.group.in_service.empty or not self.overall.use_per_year:
            return None
        return pd.concat([plan.by_year(horizon) for plan in self.plans]).groupby("year").sum().reset_index()
