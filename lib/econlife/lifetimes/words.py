"""A law of life, and the advice that follows from it, in sentences."""

import numpy as np

from econlife.core.age_replacement import NEAR
from econlife.core.life_laws import LifeLaw
from econlife.display.text import about, count, joined, percent
from econlife.errors import Caution
from econlife.inputs.assets.statuses import REMOVED
from econlife.lifetimes.model import FEW_FAILURES, Group, GroupPolicy

MOST_NAMED = 4  # classes, in one sentence
MEDIAN_DRAWS = 400
LAW_NAMES = {"weibull": "Weibull", "exponential": "exponential", "lognormal": "lognormal", "gamma": "gamma"}
CHOICE_RULE = (
    "The law with the lowest AICc is used, but the lognormal or gamma must beat Weibull's by over 2 points."
)


def rough(value: float, figures: int = 3) -> str:
    return f"{float(f'{value:.{figures}g}'):,.10g}"


def age_text(age: float, unit: str, figures: int = 3) -> str:
    return f"{rough(age, figures)} {unit}"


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
    low, high = median_interval(group)
    law = group.fit.law
    trend = f" {_trend(law)}" if group.failures >= FEW_FAILURES else ""
    return (
        f"Half of new units last {age_text(law.age_at(0.5), unit)} (90% range {rough(low)} to "
        f"{rough(high)}), "
        f"and one in ten fails by {rough(law.age_at(0.9))}.{trend}"
    )


def basis(group: Group) -> str:
    """What the law was fitted to."""
    units = group.units
    parts = [count(group.failures, "failure"), f"{len(group.in_service):,} still in service"]
    if removed := int((units.status == REMOVED).sum()):
        parts.append(f"{removed:,} removed without failing")
    said = f"That rests on {count(len(units), 'unit')}: {joined(parts)}."
    if late := int((units.entry_age > 0).sum()):
        said += f" It allows for the {late:,} that came under observation after they were new."
    return said


def doubts_about_fit(everything: Group, groups: list[Group], unit: str) -> list[str]:
    said: list[str] = []
    if everything.failures < FEW_FAILURES:
        low, high = median_interval(everything)
        sentence = (
            f"With {count(everything.failures, 'failure')}, the records fix very little. "
            f"A typical life could lie anywhere from {rough(low, 2)} to {age_text(high, unit, 2)} or beyond, "
            "and wear-out can be neither shown nor ruled out."
        )
        said.append(Caution(sentence, np.inf))
    elif borrowed := [group.name for group in groups if group.is_borrowed]:
        names = joined(borrowed, MOST_NAMED)
        sentence = (
            f"With under {FEW_FAILURES} failures, these take the law of all the units together, "
            f"which may not suit them: {names}."
        )
        brief = f"These have too few failures of their own, and are taken to last like the rest: {names}."
        said.append(Caution(sentence, brief=brief))
    return said


def _why_run_to_failure(plan: GroupPolicy) -> str:
    policy = plan.policy
    if policy.failure_cost <= policy.planned_cost:
        return "a failure costs no more than a planned replacement"
    if plan.group.failures < FEW_FAILURES:
        return "the failures are too few to show that a planned age would pay"
    if policy.law.family == "exponential" or (policy.law.family != "lognormal" and policy.law.shape <= 1):
        return "the records show no wear-out, so a new unit is no safer than an old one"
    return f"no planned age saves even {percent(NEAR)}"


def yearly_saving(plans: list[GroupPolicy], currency: str) -> str:
    """For the units in service together, where a year's use is known."""
    units = sum(len(plan.group.in_service) for plan in plans)
    saving = sum(
        (plan.policy.cost_to_failure - plan.policy.cost)
        * (plan.use_per_year or 0)
        * len(plan.group.in_service)
        for plan in plans
    )
    if not saving:
        return ""
    return (
        f"For {count(units, 'unit')}, as now in service, "
        f"the saving is about {about(saving, currency)} a year."
    )


def saving_share(plan: GroupPolicy) -> float:
    return 1 - plan.policy.cost / plan.policy.cost_to_failure


def headline(plans: list[GroupPolicy], unit: str, figures: int = 3) -> str:
    if len(plans) == 1:
        plan = plans[0]
        if plan.policy.age is None:
            return f"Run these units to failure: {_why_run_to_failure(plan)}."
        return (
            f"Replace each unit at about {age_text(plan.policy.age, unit, figures)}, or when it fails. "
            "In the long run "
            f"that costs {percent(saving_share(plan), 0)} less than running to failure."
        )
    planned = [
        f"{plan.group.name} at {age_text(plan.policy.age, unit, figures)}"
        for plan in plans
        if plan.policy.age
    ]
    left = [plan.group.name for plan in plans if plan.policy.age is None]
    sentences = []
    if planned:
        sentences.append(f"Replace {joined(planned, MOST_NAMED)}, or on failure.")
    if left:
        sentences.append(f"Run {joined(left, MOST_NAMED)} to failure.")
    return " ".join(sentences)


def cost_unit(plan: GroupPolicy, unit: str) -> tuple[float, str]:
    """The age for which a cost is quoted, and its name."""
    return (plan.use_per_year, "a year") if plan.use_per_year else (1000, f"for each 1,000 {unit}")


def details(plan: GroupPolicy, unit: str, currency: str) -> list[str]:
    """The costs, the ages that are as good, and how sure the age is."""
    policy = plan.policy
    span, per = cost_unit(plan, unit)
    cost = f"A unit then costs about {about(span * policy.cost, currency)} {per}"
    if policy.near_optimal is None or plan.age_interval is None or plan.chance_of_saving is None:
        return [f"{cost}.", life(plan.group, unit)]
    first, last = policy.near_optimal
    low, high = plan.age_interval
    reach = f"{rough(low)} or later" if high is None else f"{rough(low)} to {rough(high)}"
    chance = "over 99%" if plan.chance_of_saving > 0.99 else percent(plan.chance_of_saving, 0)
    how_sure = f"The records put the best age at {reach} (90% range). The chance that it saves is {chance}."
    if plan.group.failures < FEW_FAILURES:
        how_sure = "The failures are too few to say how sure that is."
    return [
        f"{cost}, against {about(span * policy.cost_to_failure, currency)} if it is run to failure. "
        "Any age from "
        f"{rough(first)} to {age_text(last, unit)} is within {percent(NEAR)} of that.",
        how_sure,
        life(plan.group, unit),
    ]


def next_year(failures: float, planned: float, if_left: float) -> str:
    if not planned:
        return f"Next year, expect about {rough(failures, 2)} failures."
    return (
        f"Next year, expect about {rough(planned, 2)} planned replacements, with any overdue, and "
        f"{rough(failures, 2)} failures. With none planned, expect {rough(if_left, 2)} failures."
    )


def doubts_about_policy(plan: GroupPolicy, unit: str) -> list[str]:
    """Where the best age lies outside the records, or hangs on the family of the law."""
    policy = plan.policy
    fit = plan.group.fit
    of_class = f"For {plan.group.name}, the" if plan.group.name else "The"
    said: list[str] = []
    youngest, oldest = fit.lives.entry_age.min(), fit.lives.age.max()
    if policy.age and not youngest <= policy.age <= oldest:
        outside = (
            f"{of_class} best age lies outside the ages on record, "
            f"{rough(youngest)} to {age_text(oldest, unit)}"
        )
        said.append(Caution(f"{outside}, so it rests on the fitted law alone.", brief=f"{outside}."))
    for rival in plan.rivals:
        if (rival.rough_age is None) != (policy.age is None):
            advice = f"replace at {age_text(rival.rough_age, unit)}" if rival.rough_age else "run to failure"
            sentence = (
                f"{of_class} {LAW_NAMES[rival.law.family]} law fits about as well, and would say to {advice}."
            )
            brief = f"{of_class} records can be read another way, about as well, which would say to {advice}."
            said.append(Caution(sentence, brief=brief))
            break
    return said
