"""The age at which to replace units that fail, as a spreadsheet's formulas."""

import numpy as np
import pandas as pd

from econlife.core.age_replacement import NEAR, MendedPolicy
from econlife.defaults import HORIZON
from econlife.display.calculation import DECIMAL, FACTOR, WHOLE, Calculation, Sheet
from econlife.display.formulas import (
    Term,
    at_lowest,
    choose,
    constant,
    logarithm,
    lowest,
    smaller,
    total,
    words,
)
from econlife.lifetimes.model import GroupPolicy, Policies
from econlife.lifetimes.words import age_range, per_span

LIMITS = (
    "The chances of surviving, and the replacements expected in each year, are values from the report. "
    "A planned age is the best of those listed."
)
MOST_CLASSES = 6  # the largest get a sheet each; set by judgement
FAR_YEARS = 1000  # Discounting stops here, since a spreadsheet takes a factor that underflows for an error.
MOST_DISCOUNT = 200  # Or, for units that are mended, at a factor of e to minus this.
EVEN_AGES = 150  # are listed up to the age that one unit in a hundred reaches, beside some younger and older


def _ages(plan: GroupPolicy) -> np.ndarray:
    policy = plan.policy
    even = np.linspace(0, policy.latest if plan.group.is_mended else policy.law.age_at(0.01), EVEN_AGES + 1)
    return np.unique(np.r_[even, policy.ages[::5], policy.ages[-1], policy.age or 0])


def _add_costs_by_age(
    sheet: Sheet, plan: GroupPolicy, planned: Term, failure: Term, rate: Term, unit: str
) -> tuple[Term, Term]:
    """Planned ages, and the long-run cost for a unit of age at each. The time worked is by Simpson's rule."""
    grid = _ages(plan)
    law = plan.policy.law
    ages = sheet.add(f"Planned age ({unit})", grid[1:], DECIMAL)
    before = np.r_[0, ages[:-1]]
    reaching = sheet.add("Chance of reaching it", np.exp(law.log_survival(grid[1:])), FACTOR)
    midpoints = (grid[:-1] + grid[1:]) / 2
    halfway = sheet.add("The same, halfway from the age above", np.exp(law.log_survival(midpoints)), FACTOR)
    per_year = plan.use_per_year or 1
    survives = sheet.add(
        "Discounted chance", reaching * (1 + rate) ** -smaller(ages / per_year, FAR_YEARS), FACTOR
    )
    halfway = halfway * (1 + rate) ** -smaller((before + ages) / (2 * per_year), FAR_YEARS)
    each_step = (ages - before) * (np.r_[1, survives[:-1]] + 4 * halfway + survives) / 6
    worked = sheet.add_running_total("Discounted time worked", each_step, DECIMAL)
    fails = 1 - survives - logarithm(1 + rate) / per_year * worked
    cost = (failure * fails + planned * survives) / worked
    return ages, sheet.add(f"Long-run cost, for each of the {unit}", cost, FACTOR)


def _add_costs_if_mended(
    sheet: Sheet, plan: GroupPolicy, planned: Term, failure: Term, rate: Term, unit: str
) -> tuple[Term, Term]:
    """The same for units that are mended. The failures between two ages are spread evenly between them."""
    assert isinstance(plan.policy, MendedPolicy)
    grid = _ages(plan)
    ages = sheet.add(f"Planned age ({unit})", grid[1:], DECIMAL)
    before = np.r_[0, ages[:-1]]
    failures = sheet.add("Failures since the age above", np.diff(plan.policy.failures_by(grid)), FACTOR)
    force = logarithm(1 + rate) / (plan.use_per_year or 1)
    factor = sheet.add("Discount factor", constant(np.e) ** -smaller(force * ages, MOST_DISCOUNT), FACTOR)
    halfway = constant(np.e) ** -smaller(force * (before + ages) / 2, MOST_DISCOUNT)
    mean = sheet.add(
        "Its mean since the age above", (np.r_[1, factor[:-1]] + 4 * halfway + factor) / 6, FACTOR
    )
    worked = sheet.add_running_total("Discounted time worked", (ages - before) * mean, DECIMAL)
    fails = sheet.add_running_total("Discounted failures", failures * mean, FACTOR)
    cost = (failure * fails + planned * factor) / worked
    return ages, sheet.add(f"Long-run cost, for each of the {unit}", cost, FACTOR)


def _add_years(book: Calculation, years: pd.DataFrame, planned: Term, failure: Term, rate: Term) -> None:
    sheet = book.cash_flows
    year = sheet.add("Year", years.year, WHOLE)
    replaced = sheet.add("Planned replacements", years.planned, DECIMAL)
    failures = sheet.add("Failures", years.failures, DECIMAL)
    cost = sheet.add("Their cost", planned * replaced + failure * failures)
    if_left = sheet.add("Failures, with none planned", years.failures_if_left, DECIMAL)
    cost_if_left = sheet.add("Cost, with none planned", failure * if_left)
    factor = sheet.add("Discount factor, in mid-year", (1 + rate) ** -(year - 0.5), FACTOR)
    advised = sheet.add("Present value, as advised", cost * factor)
    left = sheet.add("Present value, with none planned", cost_if_left * factor)
    book.conclude("present_cost", f"Present cost of {len(years)} years, as advised", total(advised))
    book.conclude("present_cost_if_left", "The same, with no replacement planned", total(left))


def _basis(plan: GroupPolicy, unit: str) -> str:
    """Where the chances are not those of a law."""
    if plan.group.is_stated or not (plan.is_at_steady_rate or plan.group.evidence.is_set_aside):
        return ""
    evidence = plan.group.evidence
    ages = age_range((evidence.comparison.seen_from, evidence.oldest))
    return f"The records cover {ages} {unit}. At other ages, their rate of failure is assumed."


def calculation(found: Policies) -> Calculation:
    overall = found.overall
    policy = overall.policy
    book = Calculation(found.currency, policy.planned_cost, LIMITS)
    planned = book.assume("planned_cost", "Cost of a planned replacement", policy.planned_cost)
    failure = book.assume("failure_cost", "Cost of a replacement after a failure", policy.failure_cost)
    rate = book.discount_rate(found.discount_rate) if overall.use_per_year else constant(0)
    classes = found.plans[:MOST_CLASSES] if len(found.plans) > 1 else []
    for number, plan in enumerate([overall, *classes]):
        whose = plan.group.name or "All units"
        suffix = f"_of_class_{number}" if number else ""
        sheet = book.new_sheet(
            f"By age, class {number}" if number else "By age", f"{whose}. {_basis(plan, found.unit)}".strip()
        )
        add_costs = _add_costs_if_mended if plan.group.is_mended else _add_costs_by_age
        ages, costs = add_costs(sheet, plan, planned, failure, rate, found.unit)
        pays = costs[-1] > (1 + NEAR) * lowest(costs)
        advice = choose(pays, words("Replace at the planned age"), words("Run to failure"))
        book.conclude(f"advice{suffix}", f"{whose}: advice", advice)
        age = choose(pays, at_lowest(costs, ages), words("None"))
        book.conclude(f"age{suffix}", f"{whose}: planned age, in {found.unit}", age, DECIMAL)
        advised = plan.span * choose(pays, lowest(costs), costs[-1])
        book.conclude(
            f"cost_as_advised{suffix}", f"{whose}: cost of a unit {per_span(found)}, as advised", advised
        )
        book.conclude(f"cost_if_left{suffix}", f"{whose}: the same, run to failure", plan.span * costs[-1])
    if (years := found.outlook(HORIZON)) is not None:
        _add_years(book, years, planned, failure, rate)
    return book
