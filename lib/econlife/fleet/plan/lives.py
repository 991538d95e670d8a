"""A fleet under a rate and a policy: the life by which each class is planned, and what that rests on.

In this order:

1. The life that the owner states, unless the records clearly show a better one.
2. The economic life that the records show.
3. The fleet's habit, from `habit`: the class's own, or else that of the classes of its kind.
4. The usual life for its kind.

Records that cannot fix a life may still show that it is over by some age. That age then caps the others.

The old machines of a real fleet are its good ones, and do light duty. So the records are not believed when
they show a life that is longer than the stated one or the habit, and that few machines have reached.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.usual_lives import Kind
from econlife.fleet.costs.curves import OTHER_CLASSES, OWN_ORDERS, ClassCurve
from econlife.fleet.costs.model import CostModel
from econlife.fleet.plan.habit import Habit, habit_of, years_due
from econlife.fleet.plan.kinds import kinds_of, resale_by_class
from econlife.fleet.plan.policy import LEAP_DAY_SLACK, policy_of
from econlife.fleet.plan.terms import TERMS, ownership, with_terms
from econlife.inputs.assets.sales import read_if_sales
from econlife.inputs.formats.cells import Source
from econlife.machine.decision.comparison import Comparison
from econlife.machine.decision.life_estimate import SHORTEST_BELIEVED_SHARE, Certainty, LifeEstimate
from econlife.machine.forecast.levels import successor_levels
from econlife.methods.resale import Resale, ResaleRule, resale_rule

# These were set by judgement.
SAVING_DRAWS = 40  # A saving's range is taken over this many curves of each class.
CLEAR_SAVING = 0.03  # To displace a stated life, the records' life must save this share of the yearly cost.
WELL_SEEN_SHARE = 0.25  # An age is well seen if it has this share of the records of the best-seen age.

# A machine's `evidence` is one of these, or else that of its class's curve, and it is planned by its costs.
POLICY = "policy"
HABIT = "the fleet's habit"
KIND = "the usual life of its kind"
LONGEST = "the longest life that its costs allow"
BY_LIFE = (POLICY, HABIT, KIND, LONGEST)


@dataclass(frozen=True, eq=False)
class ClassLife:
    """What the records say of an average machine of a class. Curves are by month of wear."""

    certainty: Certainty
    life_years: float  # on the middle curve, even where that is too uncertain to give
    curve: np.ndarray = field(repr=False)  # the expected upkeep
    draws: np.ndarray = field(repr=False)  # (SAVING_DRAWS, months) of it
    yearly_costs: np.ndarray = field(repr=False)  # of owning and running, by the month of replacement

    def yearly_cost(self, life_years: float) -> float:
        month = np.clip(round(12 * life_years), 1, len(self.yearly_costs))
        return float(self.yearly_costs[month - 1])


@dataclass(frozen=True)
class ClassBasis:
    """The life by which a class is planned."""

    evidence: str
    life_years: float
    kind: Kind
    resale: Resale
    habit: Habit | None
    stated_life: float | None
    yearly_saving: float = 0  # of the whole class, where the records' life displaces the stated one


@dataclass(frozen=True, eq=False)
class Fleet:
    """`assets` adds each machine's `evidence`, its policy, and its successor's level to those of `costs`.

    One that is its whole class also has `replace_alone`, the advice on its own records as 1 or 0.
    """

    costs: CostModel = field(repr=False)
    assets: pd.DataFrame = field(repr=False)
    lives: dict[str, ClassLife] = field(repr=False)  # of the classes that have a cost curve
    bases: dict[str, ClassBasis] = field(repr=False)  # of every class in service
    start: pd.Timestamp  # of the plan's first year
    discount_rate: float

    @property
    def resale(self) -> dict[str, Resale]:
        return {name: basis.resale for name, basis in self.bases.items()}

    @property
    def life_by_class(self) -> dict[str, float]:
        return {name: basis.life_years for name, basis in self.bases.items()}

    def year_name(self, year: float) -> str:
        """Of the plan's year, counted from 0: "2027", or "2027/28" if it does not start in January."""
        first = self.start.year + int(year)
        return str(first) if self.start.month == 1 else f"{first}/{(first + 1) % 100:02}"


def first_year_start(today: pd.Timestamp, fiscal_year_start: int) -> pd.Timestamp:
    """The start of the financial year that is nearest to today."""
    month = checks.whole("fiscal_year_start", fiscal_year_start, 1, 12)
    starts = [pd.Timestamp(today.year + offset, month, 1) for offset in (1, 0, -1)]
    return min(starts, key=lambda start: abs(start - today))


def _class_life(lifetime: LifeEstimate, seed: int) -> ClassLife:
    fitted = lifetime.forecast
    spread = np.linspace(0, len(fitted.routine) - 1, SAVING_DRAWS).astype(int)
    return ClassLife(
        certainty=lifetime.certainty,
        life_years=lifetime.life.life / 12,
        curve=fitted.curve,
        draws=fitted.long_run[np.random.default_rng(seed).permutation(spread)],
        yearly_costs=12 * lifetime.life.table.cost.to_numpy(),
    )


def _is_shown(life: ClassLife, curve: ClassCurve, kind: Kind, other_life: float | None) -> bool:
    """Whether the records show an economic life that can be believed, beside a stated life or a habit."""
    years = life.certainty.life
    if years is None or curve.evidence == OTHER_CLASSES:
        return False
    if years < SHORTEST_BELIEVED_SHARE * kind.life_years and life.certainty.evidence != "supported":
        return False
    if other_life is None or years <= other_life:
        return True
    seen = curve.data.groupby(curve.data.age_years.astype(int)).machine_years.sum()
    return bool(seen.get(int(years), 0) >= WELL_SEEN_SHARE * seen.max())


def _by_records(basis: ClassBasis, life: ClassLife, curve: ClassCurve, machines: int) -> ClassBasis:
    """The class's basis once its cost records are heard."""
    low, high = life.certainty.interval
    stated = basis.stated_life
    is_shown = _is_shown(life, curve, basis.kind, None if basis.evidence == KIND else basis.life_years)
    if is_shown and (not stated or life.certainty.evidence == "supported"):
        found = replace(basis, evidence=curve.evidence, life_years=life.life_years)
    elif (
        high
        and high < basis.life_years
        and high <= curve.data.age_years.max()
        and curve.evidence != OTHER_CLASSES
    ):
        found = replace(basis, evidence=LONGEST, life_years=high)
    else:
        return basis
    if not stated:
        return found
    saving = life.yearly_cost(stated) - life.yearly_cost(found.life_years)
    is_clear = not low <= stated <= (high or np.inf) and saving >= CLEAR_SAVING * life.yearly_cost(stated)
    return replace(found, yearly_saving=machines * saving) if is_clear else basis


def _habits(assets: pd.DataFrame, kinds: dict[str, Kind], costs: CostModel) -> dict[str, Habit | None]:
    """By class. Classes that share their kind's habit share one object, and so one queue."""
    # Retirements have been recorded since about one usual gap before the first.
    retired = assets.retired[assets.retired <= costs.today]
    since = retired.min() - (retired.max() - retired.min()) / max(len(retired) - 1, 1)
    if costs.records is not None and not since <= costs.records.start:
        since = costs.records.start

    def habit(members: pd.DataFrame, kind: Kind) -> Habit | None:
        return habit_of(members, kind.life_years, since, costs.today)

    kind_names = assets["class"].map({name: kind.name for name, kind in kinds.items()})
    of_kind = {
        name: habit(members, kinds[members["class"].iloc[0]]) for name, members in assets.groupby(kind_names)
    }
    sizes = assets["class"].value_counts()
    with_others = sizes.groupby(lambda name: kinds[name].name).transform("size") > 1
    return {
        name: (with_others[name] and habit(members, kinds[name])) or of_kind[kinds[name].name]
        for name, members in assets.groupby("class")
    }


def _with_lives(assets: pd.DataFrame, bases: dict[str, ClassBasis], start: pd.Timestamp) -> pd.DataFrame:
    """The assets with their evidence, and the life and year of those that go by habit or by their kind."""
    evidence = assets["class"].map({name: basis.evidence for name, basis in bases.items()})
    life = assets["class"].map({name: basis.life_years for name, basis in bases.items()}).astype(float)
    age_years = (start - assets.in_service).dt.days / 365.25
    has_own_policy = (evidence == POLICY) & assets.policy_life.notna()
    due = assets.policy_due.where(has_own_policy, np.floor(life - age_years + LEAP_DAY_SLACK))

    queues: dict[Habit, list[str]] = {}
    for name, basis in bases.items():
        if basis.evidence == HABIT and basis.habit:
            queues.setdefault(basis.habit, []).append(name)
    for habit, names in queues.items():
        queue = assets[assets.active & assets["class"].isin(names)]
        due[queue.index] = years_due(habit, queue.age.to_numpy() / 12)
    is_by_limit = assets["class"].map({name: basis.stated_life for name, basis in bases.items()}).isna()
    return assets.assign(
        evidence=evidence,
        policy_life=assets.policy_life.where(has_own_policy, life),
        policy_due=due,
        policy_source=assets.policy_source.where(has_own_policy, "class").mask(
            is_by_limit & (evidence == POLICY), "limit"
        ),
    )


class _Ages(NamedTuple):
    age: int
    months_in_service: int


def _advice_alone(machine: pd.Series, lifetime: LifeEstimate) -> float:
    """1 if `assess_asset` would replace a machine that is its whole class, and 0 if it would keep it."""
    return float(Comparison(_Ages(round(machine.wear), machine.age), lifetime).replace_now)


def under_terms(
    costs: CostModel,
    *,
    discount_rate: float,
    resale_decline: ResaleRule | Source | None = None,
    kind: str | None = None,
    usual_life: float | None = None,
    max_age: int | None = None,
    fiscal_year_start: int = 1,
) -> Fleet:
    """Apply a rate, a resale rule and a policy to a fleet's costs. With no rule, each kind has its own."""
    resale = None
    if resale_decline is not None:
        resale = resale_rule(read_if_sales(resale_decline), None, kind, life_years=usual_life)
    checks.rate("discount_rate", discount_rate)
    if usual_life is not None:
        checks.number("usual_life", usual_life, 1, 100)
    start = first_year_start(costs.today, fiscal_year_start)
    assets = with_terms(costs)
    assets = assets.join(policy_of(assets, start, usual_life).add_prefix("policy_"))
    kinds = kinds_of(assets, kind)
    resales = resale_by_class(assets, kinds, resale)
    classes = assets[assets.active].groupby("class")
    typical = classes[[*TERMS, "policy_life"]].median()
    sizes = classes.size()
    is_stated = typical.policy_life.notna()
    habits = _habits(assets, kinds, costs) if not is_stated.all() else {}

    lives = {}
    bases = {}
    listed = assets["class"].value_counts()
    replace_alone = pd.Series(np.nan, assets.index)
    for number, (name, terms) in enumerate(typical.iterrows()):
        stated_life = float(terms.policy_life) if is_stated[name] else None
        habit = habits.get(name)
        if stated_life:
            evidence, life_years = POLICY, stated_life
        elif max_age and not (habit or name in costs.curves):
            evidence, life_years = POLICY, checks.whole("max_age", max_age, 1)
        elif habit:
            evidence, life_years = HABIT, habit.life_years
        else:
            evidence, life_years = KIND, kinds[name].life_years
        bases[name] = ClassBasis(evidence, life_years, kinds[name], resales[name], habit, stated_life)
        curve = costs.curves.get(name)
        if curve and not (curve.data.empty and stated_life):
            owned = ownership(terms, discount_rate, resales[name].curve)
            lifetime = LifeEstimate(curve.fitted.scaled(curve.scale), owned, kind=kinds[name])
            lives[name] = _class_life(lifetime, number)
            if curve.evidence == OWN_ORDERS and listed[name] == 1:
                machine = classes.get_group(name).iloc[0]
                replace_alone[machine.name] = _advice_alone(machine, lifetime)
            if costs.is_age_known:
                bases[name] = _by_records(bases[name], lives[name], curve, sizes[name])

    spread = np.log(assets.level).groupby(assets["class"]).transform("std", ddof=0)
    assets = _with_lives(assets, bases, start).assign(
        successor_level=successor_levels(assets.level, spread), replace_alone=replace_alone
    )
    return Fleet(costs, assets, lives, bases, start, discount_rate)
