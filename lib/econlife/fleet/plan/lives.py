"""A fleet under a rate and a policy: each class's economic life, and what each machine's place rests on."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.resale import ResaleCurve
from econlife.fleet.costs.curves import ClassCurve
from econlife.fleet.costs.model import CostModel
from econlife.fleet.plan.policy import policy_of
from econlife.fleet.plan.terms import typical_terms, with_terms
from econlife.machine.decision.life_estimate import Certainty, LifeEstimate
from econlife.machine.forecast.forecast import TAILS
from econlife.machine.forecast.levels import successor_levels

SAVING_DRAWS = 40  # A saving's range is taken over this many curves of each class. It was set by judgement.

# A machine's `evidence` is one of these, or that of its class's curve.
POLICY = "policy"
NO_EVIDENCE = "none"


@dataclass(frozen=True, eq=False)
class ClassLife:
    """An average machine of a class. Curves are by month of wear."""

    certainty: Certainty
    life_years: float  # on the middle curve, even where that is too uncertain to give
    usual_life: float | None
    oldest_years: float  # the oldest age on record
    curve: np.ndarray = field(repr=False)  # the expected upkeep
    band: np.ndarray = field(repr=False)  # (2, months): the 90% range of it
    draws: np.ndarray = field(repr=False)  # (SAVING_DRAWS, months) of it


@dataclass(frozen=True, eq=False)
class Fleet:
    """`assets` adds each machine's `evidence`, its policy, and its successor's level to those of `costs`."""

    costs: CostModel = field(repr=False)
    assets: pd.DataFrame = field(repr=False)
    lives: dict[str, ClassLife] = field(repr=False)  # of the classes that are planned by their costs
    start: pd.Timestamp  # of the plan's first year
    discount_rate: float
    resale: ResaleCurve  # of the classes that state none


def first_year_start(today: pd.Timestamp, fiscal_year_start: int) -> pd.Timestamp:
    """The start of the financial year that is nearest to today."""
    month = checks.whole("fiscal_year_start", fiscal_year_start, 1, 12)
    starts = [pd.Timestamp(today.year + offset, month, 1) for offset in (1, 0, -1)]
    return min(starts, key=lambda start: abs(start - today))


def _class_life(
    curve: ClassCurve, members: pd.DataFrame, discount_rate: float, resale: ResaleCurve, seed: int
) -> ClassLife:
    """The economic life and the curves of a machine with the class's median terms."""
    usual_life = float(members.policy_life.median()) if members.policy_life.notna().any() else None
    terms = typical_terms(members, discount_rate, resale)
    lifetime = LifeEstimate(curve.fitted.scaled(curve.scale), terms, usual_life)
    fitted = lifetime.forecast
    spread = np.linspace(0, len(fitted.routine) - 1, SAVING_DRAWS).astype(int)
    return ClassLife(
        certainty=lifetime.certainty,
        life_years=lifetime.life.life / 12,
        usual_life=usual_life,
        oldest_years=lifetime.on_record[1],
        curve=fitted.curve,
        band=np.quantile(fitted.long_run, TAILS, axis=0),
        draws=fitted.long_run[np.random.default_rng(seed).permutation(spread)],
    )


def under_terms(
    costs: CostModel,
    *,
    discount_rate: float,
    resale: ResaleCurve,
    usual_life: float | None = None,
    fiscal_year_start: int = 1,
) -> Fleet:
    """Apply a rate, a resale rule and a policy to a fleet's costs.

    A class with costs is planned by them, with any policy as its usual life. One without follows the policy.
    """
    checks.rate("discount_rate", discount_rate)
    if usual_life is not None:
        checks.number("usual_life", usual_life, 1, 100)
    start = first_year_start(costs.today, fiscal_year_start)
    assets = with_terms(costs)
    assets = assets.join(policy_of(assets, start, usual_life).add_prefix("policy_"))
    evidence = np.where(assets.policy_life.notna(), POLICY, NO_EVIDENCE).astype(object)
    lives = {}
    for number, (name, members) in enumerate(assets[assets.active].groupby("class")):
        curve = costs.curves.get(name)
        if curve is None or (curve.data.empty and members.policy_life.notna().all()):
            continue
        lives[name] = _class_life(curve, members, discount_rate, resale, number)
        evidence[members.index] = curve.evidence
    spread = np.log(assets.level).groupby(assets["class"]).transform("std", ddof=0)
    assets = assets.assign(evidence=evidence, successor_level=successor_levels(assets.level, spread))
    return Fleet(costs, assets, lives, start, discount_rate, resale)
