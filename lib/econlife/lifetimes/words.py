"""A law of life, and the advice that follows from it, in sentences."""

import numpy as np

from econlife.core.age_replacement import NEAR
from econlife.core.life_laws import LifeLaw
from econlife.display.figures import short
from econlife.display.text import about, count, joined, percent
from econlife.errors import Caution
from econlife.inputs.assets.statuses import REMOVED
from econlife.lifetimes.model import FEW_FAILURES, Group, GroupPolicy, Policies

MOST_NAMED = 4  # classes, in one sentence
MEDIAN_DRAWS = 400
LAW_NAMES = {"weibull": "Weibull", "exponential": "exponential", "lognormal": "lognormal", "gamma": "gamma"}


def rough(value: float, figures: int = 3) -> str:
    return f"{float(f'{value:.{figures}g}'):,.10g}"


def age_text(age: float, unit: str, figures: int = 3) -> str:
    return f"{rough(age, figures)} {unit}"


def age_range(ages: tuple[float, float | None] | None) -> str:
    if ages is None:
        return "–"
    low, high = ages
    return f"{rough(low)} or later" if high is None else f"{rough(low)} to {rough(high)}"


def median_interval(group: Group) -> tuple[float, float]:
    low, high = np.quantile([law.age_at(0.5) for law in group.fit.likely_laws(MEDIAN_DRAWS)], (0.05, 0.95))
    return float(low), float(high)


def _trend(law: LifeLaw) -> str:
    if law.family == "exponential":
        return "The records show no change in the risk of failure with age."
    if law.family == "lognormal":
        return "The risk of failure rises with age at first, and later falls."
    return f"The risk of failure {'rises' if law.shape > 1 else 'falls'} with age."


def life(group: Group, unit: str) -> str:
    law = group.fit.law
    trend = f" {_trend(law)}" if group.failures >= FEW_FAILURES else ""
    return (
        f"Half of new units last {age_text(law.age_at(0.5), unit)} "
        f"(90% range {age_range(median_interval(group))}), "
        f"and one in ten fails by {rough(law.age_at(0.9))}.{trend}"
    )


def basis(group: Group) -> str:
    """What the law was fitted to."""
    units = group.units
    parts = [count(group.failures, "failure"), f"{len(group.in_service):,} still in service"]
    if removed := int((units.status == REMOVED).sum()):
        parts.append(f"{removed:,} removed without failing")
    return f"That rests on {count(len(units), 'unit')}: {joined(parts)}."


def late_entries(group: Group) -> str:
    late = int((group.units.entry_age > 0).sum())
    return f"The fit allows for the {late:,} that came under observation after they were new." if late else ""


def doubts_about_fit(everything: Group, groups: list[Group], unit: str) -> list[Caution]:
    if everything.failures < FEW_FAILURES:
        low, high = median_interval(everything)
        doubt = (
            f"With {count(everything.failures, 'failure')}, the records fix very little. "
            f"A typical life could lie anywhere from {rough(low, 2)} to {age_text(high, unit, 2)} or beyond, "
            "and wear-out can be neither shown nor ruled out."
        )
        return [Caution(doubt, money_at_stake=np.inf, kind="few_failures")]
    if borrowed := [group.name for group in groups if group.is_borrowed]:
        doubt = (
            f"With under {FEW_FAILURES} failures of their own, these are taken to last like all the units "
            f"together, which may not suit them: {joined(borrowed, MOST_NAMED)}."
        )
        return [Caution(doubt, kind="borrowed_law")]
    return []


def _why_run_to_failure(plan: GroupPolicy) -> str:
    policy = plan.policy
    if policy.failure_cost <= policy.planned_cost:
        return "a failure costs no more than a planned replacement"
    if plan.group.failures < FEW_FAILURES:
        return "the failures are too few to show that a planned age would pay"
    if policy.law.family == "exponential" or (policy.law.family != "lognormal" and policy.law.shape <= 1):
        return "the records show no wear-out, so a new unit is no safer than an old one"
    return f"no planned age saves even {percent(NEAR)}"


def yearly_saving(found: Policies) -> str:
    """For the units in service together, where a year's use is known."""
    saving = (found.overall.use_per_year or 0) * sum(
        plan.saving * len(plan.group.in_service) for plan in found.plans
    )
    if not saving:
        return ""
    units = count(len(found.overall.group.in_service), "unit")
    return f"For {units}, as now in service, the saving is about {about(saving, found.currency)} a year."


def advice_and_reason(found: Policies) -> tuple[str, str]:
    if len(found.plans) == 1:
        plan = found.overall
        if plan.policy.age is None:
            return f"Run these units to failure: {_why_run_to_failure(plan)}.", ""
        share = percent(plan.saving / plan.policy.cost_to_failure, 0)
        return (
            f"Replace each unit at about {age_text(plan.policy.age, found.unit, 2)}, or when it fails.",
            f"In the long run that costs {share} less than running to failure.",
        )
    ages = {plan.group.name or "the unclassed": plan.policy.age for plan in found.plans}
    planned = [f"{short(name)} at {age_text(age, found.unit, 2)}" for name, age in ages.items() if age]
    if not planned:
        return "Run every class to failure: no planned age would pay.", ""
    advice = f"Replace {joined(planned, MOST_NAMED)}, or on failure."
    if left := [short(name) for name, age in ages.items() if age is None]:
        advice += f" Run {joined(left, MOST_NAMED)} to failure."
    return advice, ""


def per_span(found: Policies) -> str:
    """What a cost is quoted for."""
    return "a year" if found.overall.use_per_year else f"for each {found.overall.span:,} {found.unit}"


def details(found: Policies) -> list[str]:
    """For units of one class: the costs, the ages that are as good, and how sure the age is."""
    plan = found.overall
    policy = plan.policy
    cost = f"A unit then costs about {about(plan.span * policy.cost, found.currency)} {per_span(found)}"
    if plan.chance_of_saving is None:
        return [f"{cost}.", life(plan.group, found.unit)]
    chance = "over 99%" if plan.chance_of_saving > 0.99 else percent(plan.chance_of_saving, 0)
    how_sure = (
        f"The records put the best age at {age_range(plan.age_interval)} (90% range). "
        f"The chance that it saves is {chance}."
    )
    if plan.group.failures < FEW_FAILURES:
        how_sure = "The failures are too few to say how sure that is."
    return [
        f"{cost}, against {about(plan.span * policy.cost_to_failure, found.currency)} "
        "if it is run to failure. "
        f"Any age from {age_range(policy.near_optimal)} {found.unit} is within {percent(NEAR)} of that.",
        how_sure,
        life(plan.group, found.unit),
    ]


def next_year(failures: float, planned: float, if_left: float) -> str:
    if not planned:
        return f"Next year, expect about {rough(failures, 2)} failures."
    return (
        f"Next year, expect about {rough(planned, 2)} planned replacements, with any overdue, and "
        f"{rough(failures, 2)} failures. With none planned, expect {rough(if_left, 2)} failures."
    )


def _opening(plan: GroupPolicy) -> str:
    return f"For {short(plan.group.name)}, the" if plan.group.name else "The"


def doubts_about_policy(plan: GroupPolicy, unit: str) -> list[Caution]:
    """Where the best age lies outside the records, or hangs on the family of the law."""
    policy = plan.policy
    lives = plan.group.fit.lives
    the = _opening(plan)
    said = []
    youngest, oldest = lives.entry_age.min(), lives.age.max()
    if policy.age and not youngest <= policy.age <= oldest:
        doubt = f"{the} best age lies outside the ages on record, {age_range((youngest, oldest))} {unit}."
        said.append(
            Caution(doubt, "It rests on the fitted law alone.", kind=f"age_outside_records:{plan.group.name}")
        )
    for rival in plan.rivals:
        if (rival.rough_age is None) != (policy.age is None):
            advice = f"replace at {age_text(rival.rough_age, unit)}" if rival.rough_age else "run to failure"
            doubt = f"{the} records can be read another way, about as well, which would say to {advice}."
            reading = f"That is by the {LAW_NAMES[rival.law.family]} law."
            said.append(Caution(doubt, reading, kind=f"rival_law:{plan.group.name}"))
            break
    return said


def doubts_about_age(plan: GroupPolicy, unit: str) -> list[Caution]:
    """At stake is what the worse end of the age's range would add to the cost, for a unit of age."""
    policy = plan.policy
    if plan.age_interval is None or plan.group.is_borrowed:
        return []
    low, high = plan.age_interval
    ages = f"{age_text(low, unit, 2)} or any later"
    if high is not None:
        ages = f"anything from {rough(low, 2)} to {age_text(high, unit, 2)}"
    extra = policy.cost_at(np.array([low, high or np.inf])).max() - policy.cost
    doubt = (
        f"{_opening(plan)} best age could be {ages}. "
        f"A wrong guess in that range adds up to {percent(max(extra / policy.cost, 0.01), 0)} to the cost."
    )
    return [Caution(doubt, money_at_stake=extra, kind=f"range_of_age:{plan.group.name}")]
