"""Why each machine is replaced in the year that the plan gives it."""

from typing import Protocol

import pandas as pd

from econlife.display.text import about, count
from econlife.fleet.plan.lives import BY_LIFE, HABIT, KIND, Fleet
from econlife.fleet.plan.options import FREE
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.policy import SOURCES
from econlife.fleet.plan.totals import first_years, schedule_of
from econlife.fleet.plan.words import year_name

# A reason mentions the machine's level of cost if it is above this. It was set by judgement.
NOTABLE_LEVEL = 1.3


class _Purchase(Protocol):
    """A row of the schedule, joined to what is known of its machine."""

    year: int  # from 1; the other years here count from 0
    again: bool  # whether the machine replaced is itself a successor
    age_years: float
    upkeep_if_kept: float
    upkeep_if_new: float
    evidence: str
    fixed: int
    unlimited: int  # the year of its first replacement with no budget
    level: float
    life_on_meter: float
    policy_source: str
    policy_due: float
    policy_life: float
    due: float  # before `policy_due`, if its costs bring it forward


def _by_policy(row: _Purchase, fleet: Fleet) -> str:
    """When the policy makes a machine due, and on what ground."""
    if row.evidence == HABIT:
        return (
            f"Its turn comes in {year_name(fleet, row.policy_due)}, at the fleet's usual pace, oldest first"
        )
    if row.evidence == KIND:
        return (
            f"It reaches {row.policy_life:.3g} years, as is usual for its kind, "
            f"in {year_name(fleet, row.policy_due)}"
        )
    if row.policy_source == "year":
        return f"The register plans it for {year_name(fleet, row.policy_due)}"
    if row.policy_source == "meter":
        return f"It reaches {row.life_on_meter:,.0f} on the meter in {year_name(fleet, row.policy_due)}"
    return (
        f"It reaches {row.policy_life:.3g} years in {year_name(fleet, row.policy_due)}, "
        f"by {SOURCES[row.policy_source]}"
    )


def with_reasons(plan: BudgetPlan, currency: str) -> pd.DataFrame:
    """The schedule by year, with why each machine goes then."""
    options = plan.options
    fleet = options.fleet
    rows = schedule_of(options, plan.best.plans)
    needed = [
        "evidence",
        "fixed",
        "level",
        "life_on_meter",
        "policy_source",
        "policy_due",
        "policy_life",
        "due",
    ]
    about_each = options.assets[needed].assign(unlimited=first_years(options.unlimited)).iloc[rows.row]
    rows = rows.join(about_each.reset_index(drop=True))

    def reason(row: _Purchase) -> str:
        year = row.year - 1
        if row.again:
            return f"Its successor is {count(row.age_years, 'year')} old by then."
        if row.fixed != FREE:
            return "You fixed its year."
        if row.age_years >= options.max_age:
            return f"It has reached the age limit of {options.max_age:g}."
        if row.evidence in BY_LIFE and row.due == row.policy_due:
            words = _by_policy(row, fleet)
        else:
            words = (
                f"Its upkeep would be {about(row.upkeep_if_kept, currency)} that year, "
                f"against {about(row.upkeep_if_new, currency)} for a new one"
            )
            if row.level > NOTABLE_LEVEL:
                words += f"; it costs {row.level:.1f} times its class's average"
        if year > row.unlimited:
            return f"{words}. Put off from {year_name(fleet, row.unlimited)} by the budget."
        return f"{words}. Brought forward to fit the budget." if year < row.unlimited else f"{words}."

    rows["reason"] = [reason(row) for row in rows.itertuples()]
    kept = ["asset", "class", "year", "calendar_year", "price", "age_years", "again", "evidence", "reason"]
    kept += ["department"] if "department" in rows else []
    return rows[kept].sort_values(
        ["year", "price", "asset"], ascending=[True, False, True], ignore_index=True
    )
