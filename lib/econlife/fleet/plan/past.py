"""A fleet's plan beside its own past: purchases, upkeep and mean age, and why they differ."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.display.text import count, percent
from econlife.fleet.plan.lives import Fleet
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import mean_age_at_end

# These were set by judgement.
PAST_YEARS = 5  # Past purchases are averaged over this many years, or as many as are on record.
WIDE_FACTORS = {"purchases": 1.5, "upkeep": 1.2, "mean_age": 1.3}  # A figure departs widely beyond these.
FEWEST_PURCHASES_APART = 3  # Over the horizon, a smaller difference than this is a matter of timing.


@dataclass(frozen=True)
class Figures:
    purchases: float  # machines a year; NaN where not known
    spend: float  # on them, in today's prices
    upkeep: float  # in a year
    mean_age: float


@dataclass(frozen=True)
class PastAndPlan:
    past: Figures
    planned: Figures
    past_years: float
    horizon: int
    upkeep_if_kept: float  # next year, with no machine replaced

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"past": vars(self.past), "planned": vars(self.planned)})

    def departs(self, name: str) -> bool:
        past, planned = getattr(self.past, name), getattr(self.planned, name)
        if name == "purchases" and abs(planned - past) * self.horizon < FEWEST_PURCHASES_APART:
            return False
        return bool(planned > WIDE_FACTORS[name] * past or past > WIDE_FACTORS[name] * planned)


def _past_upkeep(fleet: Fleet) -> float:
    """The last twelve months' orders, or for a machine with none, the register's figure."""
    assets = fleet.assets.reindex(columns=["spent_last_year", "last_year_cost", "orders"])
    if (records := fleet.costs.records) is not None:
        years_on_record = (records.end - records.start).days / 365.25
        assets["spent_last_year"] /= np.clip(years_on_record + 1 / 12, 1 / 12, 1)
    return float(assets.spent_last_year.where(assets.orders > 0, assets.last_year_cost).sum()) or np.nan


def past_and_plan(plan: BudgetPlan) -> PastAndPlan:
    options = plan.options
    fleet = options.fleet
    today = fleet.costs.today
    years_ago = (today - fleet.assets.in_service).dt.days / 365.25
    # The machines of the first year may only be those with which the records began.
    past_years = min(PAST_YEARS, np.floor(years_ago.max() - 1))
    bought = fleet.assets[years_ago.between(0, past_years, "left")]
    years = plan.by_year
    past = Figures(
        purchases=len(bought) / past_years if past_years >= 1 else np.nan,
        spend=bought.price.sum() / past_years if past_years >= 1 else np.nan,
        upkeep=_past_upkeep(fleet),
        mean_age=options.assets.age.mean() / 12,
    )
    planned = Figures(
        purchases=years.replacements.mean(),
        spend=years.spend.mean(),
        upkeep=years.upkeep.iloc[0],
        mean_age=mean_age_at_end(options, plan.best.plans),
    )
    return PastAndPlan(past, planned, past_years, options.horizon, options.assets.next_year_cost.sum())


def _why_purchases_differ(plan: BudgetPlan, found: PastAndPlan) -> str:
    options = plan.options
    machines = len(options.assets)
    needed = options.unlimited.sum() / options.horizon
    if found.planned.purchases < found.past.purchases and needed > 1.1 * found.planned.purchases:
        return f"the budget is too small: with no limit it would be {needed:,.1f} a year"
    steady = (1 / options.assets.policy_life).sum()
    reasons = [
        f"{count(machines, 'machine')} kept for about {machines / steady:.0f} years need {steady:,.1f} a year"
    ]
    if found.planned.purchases < found.past.purchases:
        reasons.append("recent purchases may also have been catching up, or adding to the fleet")
    elif overdue := int(options.overdue.sum()):
        reasons.append(f"{overdue:,} are overdue" if overdue > 1 else "one is overdue")
    return ", and ".join(reasons)


def _why_upkeep_differs(plan: BudgetPlan, found: PastAndPlan) -> str:
    by_renewal = found.planned.upkeep - found.upkeep_if_kept
    by_forecast = found.upkeep_if_kept - found.past.upkeep
    if abs(by_renewal) > abs(by_forecast):
        return f"it replaces {count(plan.by_year.replacements.iloc[0], 'machine')} at the start of that year"
    put_back = plan.options.assets[plan.options.assets.is_silent]
    if put_back.next_year_cost.sum() > by_forecast / 2 > 0:
        return f"it counts {count(len(put_back), 'long-silent machine')} that you put back in service"
    if by_forecast > 0:
        return "last year was cheap beside the machines' earlier years and their ages"
    return "last year was dear beside the machines' earlier years, or included machines that have since gone"


def departures(plan: BudgetPlan, found: PastAndPlan) -> list[str]:
    """A sentence for each figure that departs widely from the past, with the reason."""
    past, planned = found.past, found.planned
    said = []
    if found.departs("purchases"):
        said.append(
            f"The plan buys {planned.purchases:,.1f} machines a year, against {past.purchases:,.1f} lately: "
            f"{_why_purchases_differ(plan, found)}."
        )
    if found.departs("upkeep"):
        change = planned.upkeep / past.upkeep - 1
        said.append(
            f"The plan's first year of upkeep is {percent(abs(change), 0)} "
            f"{'above' if change > 0 else 'below'} "
            f"last year's: {_why_upkeep_differs(plan, found)}."
        )
    if found.departs("mean_age"):
        waiting = plan.left_at_end
        settled = plan.options.assets.policy_life.mean() / 2
        why = f"machines bought evenly and kept for the plan's lives would average {settled:.1f}"
        if planned.mean_age > past.mean_age and waiting:
            why = f"the budget leaves {count(waiting, 'machine')} waiting"
        said.append(f"The mean age goes from {past.mean_age:.1f} to {planned.mean_age:.1f} years: {why}.")
    return said
