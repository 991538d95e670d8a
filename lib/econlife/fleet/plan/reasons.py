"""Why each machine is replaced in the year that the plan gives it."""

from typing import Any, TypeAlias

import pandas as pd

from econlife.display.text import about, count
from econlife.fleet.plan.lives import BY_LIFE, HABIT, KIND, Fleet
from econlife.fleet.plan.options import FREE
from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.policy import SOURCES
from econlife.fleet.plan.totals import first_years

# A reason mentions the machine's level of cost if it is above this. It was set by judgement.
NOTABLE_LEVEL = 1.3


# A row of `schedule_of`, joined to its machine's in the options. Its `year` counts from 1, and the others
# from 0. `unlimited` is that of its first replacement with no budget.
Purchase: TypeAlias = Any


def _by_policy(row: Purchase, fleet: Fleet) -> str:
    """When the policy makes a machine due, and on what ground."""
    year = fleet.year_name(row.policy_due)
    if row.evidence == HABIT:
        return f"Its turn comes in {year}, at the fleet's usual pace, oldest first"
    if row.evidence == KIND:
        return f"It reaches {row.policy_life:.3g} years, as is usual for its kind, in {year}"
    if row.policy_source == "year":
        return f"The register plans it for {year}"
    if row.policy_source == "meter":
        return f"It reaches {row.life_on_meter:,.0f} on the meter in {year}"
    return f"It reaches {row.policy_life:.3g} years in {year}, by {SOURCES[row.policy_source]}"


def with_reasons(plan: BudgetPlan) -> pd.DataFrame:
    """The schedule by year, with why each machine goes then."""
    options = plan.options
    fleet = options.fleet
    machines = options.assets.assign(
        unlimited=first_years(options.unlimited), own_advice=options.advice_on_own_costs
    )
    rows = plan.purchases.join(machines[machines.columns.difference(plan.purchases.columns)], on="row")

    def reason(row: Purchase) -> str:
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
                f"Its upkeep would be {about(row.upkeep_if_kept, plan.currency)} that year, "
                f"against {about(row.upkeep_if_new, plan.currency)} for a new one"
            )
            if row.level > NOTABLE_LEVEL:
                words += f"; it costs {row.level:.1f} times its class's average"
        if row.own_advice == 0 and row.unlimited == 0:
            words += ", though on its own costs it would be kept for now"
        if year > row.unlimited:
            return f"{words}. Put off from {fleet.year_name(row.unlimited)} by the budget."
        return f"{words}. Brought forward to fit the budget." if year < row.unlimited else f"{words}."

    rows["reason"] = [reason(row) for row in rows.itertuples()]
    kept = ["asset", "class", "year", "calendar_year", "price", "age_years", "again", "evidence", "reason"]
    kept += ["department"] if "department" in rows else []
    return rows[kept].sort_values(
        ["year", "price", "asset"], ascending=[True, False, True], ignore_index=True
    )
