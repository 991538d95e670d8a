"""Laws of life, policies and what lies ahead, as tables."""

from itertools import pairwise

import numpy as np
import pandas as pd

from econlife.core.age_replacement import NEAR
from econlife.core.lifetimes import LifeFit
from econlife.display.tables import Columns, Table, table
from econlife.display.text import money_label, percent
from econlife.lifetimes import words
from econlife.lifetimes.model import Group, Policies

MOST_UNITS_SHOWN = 15
NO_MEDIAN = "A median is left out where the records cannot give it."


def _name(group: Group) -> str:
    return group.name or "All units"


def _law_name(group: Group) -> str:
    name = words.law_name(group)
    return f"{name}, borrowed" if group.is_borrowed else name


def _with_interval(group: Group, parameter: str) -> str:
    low, high = group.evidence.fit.intervals()[parameter]
    if low == high or group.evidence.is_set_aside:
        return "–"
    if parameter == "scale" and group.median_life is None:
        return "Far beyond the records"
    return f"{words.rough(getattr(group.evidence.fit.law, parameter))} ({words.age_range((low, high))})"


def bands(group: Group) -> list[tuple[str, int, float]]:
    """For each band of ages: its words, the failures on record, and those that the fitted law expects."""
    evidence = group.evidence
    found = evidence.comparison.table
    edges = [evidence.fit.lives.entry_age.min(), *found.starts[1:], evidence.oldest]
    expected = evidence.comparison.expected(found.starts)
    return list(zip(map(words.age_range, pairwise(edges)), found.failures, expected, strict=True))


def _median(group: Group, fit: LifeFit) -> float:
    median = fit.law.age_at(0.5)
    return np.nan if group.evidence.is_set_aside or group.evidence.is_far(median) else median


def laws(groups: list[Group], unit: str) -> Table:
    columns: Columns = {
        "Class": map(_name, groups),
        "Lives" if groups[0].units.is_gap.any() else "Units": [len(group.units) for group in groups],
        "Failures": [group.failures for group in groups],
        "Law": map(_law_name, groups),
        "Shape": [_with_interval(group, "shape") for group in groups],
        "Scale": [_with_interval(group, "scale") for group in groups],
        f"Median life ({unit})": [group.median_life or np.nan for group in groups],
    }
    return table("The law of life", columns, note=f"The brackets hold 90% ranges. {NO_MEDIAN}")


def against_records(groups: list[Group], unit: str) -> Table:
    rows = [(_name(group), *band) for group in groups for band in bands(group)]
    labels = ["Class", f"Ages ({unit})", "Failures on record", "Expected by the best law"]
    return table(
        "The law beside its records",
        dict(zip(labels, zip(*rows, strict=True), strict=True)),
        decimals={"Expected by the best law": 1},
        note="A law expects these failures of the same units, over the ages at which each was seen.",
        folded=not any(group.evidence.comparison.disagrees for group in groups),
    )


def families(groups: list[Group], unit: str) -> Table:
    rows = [(group, fit) for group in groups if not group.is_borrowed for fit in group.evidence.fits.values()]
    columns: Columns = {
        "Class": [_name(group) for group, _ in rows],
        "Law": [words.LAW_NAMES[fit.law.family] for _, fit in rows],
        "Log-likelihood": [fit.log_likelihood for _, fit in rows],
        "AICc": [fit.aicc for _, fit in rows],
        f"Median life ({unit})": [_median(group, fit) for group, fit in rows],
    }
    return table(
        "The laws compared",
        columns,
        decimals={"Log-likelihood": 2, "AICc": 2},
        bold=[fit is group.evidence.fit for group, fit in rows],
        note="The law with the lowest AICc is the best, "
        "but the lognormal or gamma must beat Weibull's by over 2 points.",
        folded=True,
    )


def policies(found: Policies) -> Table:
    plans = found.plans
    columns: Columns = {
        "Class": [_name(plan.group) for plan in plans],
        "In service": [len(plan.group.in_service) for plan in plans],
        "Replace at": [words.rough(plan.policy.age) if plan.policy.age else "failure" for plan in plans],
        f"Within {percent(NEAR)}": [words.age_range(plan.policy.near_optimal) for plan in plans],
        "90% range": [words.age_range(plan.age_interval) for plan in plans],
        "Cost": [plan.span * plan.policy.cost for plan in plans],
        "If run to failure": [plan.span * plan.policy.cost_to_failure for plan in plans],
        "Saving (%)": [100 * plan.saving / plan.policy.cost_to_failure for plan in plans],
    }
    costs = money_label("Costs", found.currency, words.per_span(found))
    note = f"Ages are in {found.unit}. {costs} are for one unit in the long run."
    if any(plan.is_at_steady_rate for plan in plans):
        note += (
            " Where a typical life lies far beyond the records, they are at the rate of failure on record."
        )
    return table("The policy", columns, decimals={"Saving (%)": 0}, note=note)


def by_year(found: Policies, years: pd.DataFrame) -> Table:
    after = "each failure mended" if found.overall.group.is_mended else "each unit followed by a new one"
    columns: Columns = {
        "Year": years.year,
        "Planned": years.planned,
        "Failures": years.failures,
        money_label("Cost", found.currency): years.cost,
        "Failures, with none planned": years.failures_if_left,
        money_label("Cost, with none planned", found.currency): years.cost_if_left,
    }
    return table(
        "What to expect, year by year",
        columns,
        decimals=dict.fromkeys(["Planned", "Failures", "Failures, with none planned"], 1),
        note=f"Means, not discounted, with {after}. Year 1 clears any overdue.",
    )


def ranking(found: Policies, units: pd.DataFrame) -> Table:
    age = "Since new or last failure" if found.overall.group.lives_are_gaps else "Age"
    columns: Columns = {
        "Unit": np.where(units.asset == "", "Line " + units.line.astype(str), units.asset),
        "Class": units["class"],
        f"{age} ({found.unit})": units.age,
        "Chance of failing next year (%)": 100 * units.chance_of_failing,
        "Years to its planned replacement": units.years_to_planned,
    }
    if not (units["class"] != "").any():
        del columns["Class"]
    return table(
        "The units most likely to fail",
        columns,
        decimals={"Chance of failing next year (%)": 1, "Years to its planned replacement": 1},
        note="The chance is that of a unit that is left in service for the whole year.",
        most=MOST_UNITS_SHOWN,
    )
