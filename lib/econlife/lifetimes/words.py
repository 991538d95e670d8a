"""A law of life, and the advice that follows from it, in sentences."""

from dataclasses import replace

import numpy as np
import pandas as pd

from econlife.core.age_replacement import NEAR
from econlife.core.life_laws import Law, LifeLaw
from econlife.core.life_table import LifeTable
from econlife.display.figures import short
from econlife.display.text import about, count, joined, percent
from econlife.errors import Caution, Phrase, spaced
from econlife.inputs.assets.recurring import count_units
from econlife.inputs.assets.statuses import REMOVED
from econlife.lifetimes.model import FEW_FAILURES, Evidence, Group, GroupPolicy, Policies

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
    low, high = np.quantile(
        [law.age_at(0.5) for law in group.evidence.likely_laws(MEDIAN_DRAWS)], (0.05, 0.95)
    )
    return float(low), float(high)


def law_name(group: Group) -> str:
    return LAW_NAMES[group.law.family] if isinstance(group.law, LifeLaw) else "rates on record"


def _is_steady(law: Law) -> bool:
    return len(law.starts) == 1 if isinstance(law, LifeTable) else isinstance(law, LifeLaw) and law.shape == 1


def _wears_out(law: Law) -> bool:
    if isinstance(law, LifeTable):
        return bool((np.diff(law.rates) > 0).any())
    return not isinstance(law, LifeLaw) or law.family == "lognormal" or law.shape > 1


def _trend(law: Law) -> str:
    if _is_steady(law):
        return "The records show no clear change in the risk of failure with age."
    if not isinstance(law, LifeLaw):
        return ""
    if law.family == "lognormal":
        return "The risk of failure rises with age at first, and later falls."
    return f"The risk of failure {'rises' if law.shape > 1 else 'falls'} with age."


def median_text(group: Group, unit: str) -> str:
    """For a table."""
    if (median := group.median_life) is not None:
        return age_text(median, unit, 2)
    return "Not known" if group.evidence.comparison.misses_the_young else "Far beyond the records"


def life(group: Group, unit: str) -> str:
    law = group.law
    if group.is_stated:
        return f"Half of new units last {age_text(law.age_at(0.5), unit)}."
    evidence = group.evidence
    lives = "the gaps between failures" if group.lives_are_gaps else "new units"
    if evidence.comparison.misses_the_young:
        said = (
            f"From {rough(evidence.comparison.seen_from)} to {age_text(evidence.oldest, unit)} of age, "
            f"there was a failure for every {age_text(1 / evidence.steady.rates[0], unit)} worked."
        )
    elif group.median_life is None:
        said = (
            f"Of {lives}, {rough(100 * (1 - float(law.survival(evidence.oldest))), 2)}% have failed by "
            f"{age_text(evidence.oldest, unit)}. The age that half reach lies far beyond the records."
        )
    else:
        said = (
            f"Half of {lives} {'first fail by' if group.is_mended else 'last'} "
            f"{age_text(group.median_life, unit)} "
            f"(90% range {age_range(median_interval(group))}), "
            f"and one in ten fails by {rough(law.age_at(0.9))}."
        )
    return spaced(said, "" if group.has_few_failures else _trend(law))


def basis(group: Group) -> str:
    """What the law was fitted to."""
    if group.is_stated:
        return "That rests on the law of life that you stated."
    units = group.units
    parts = [count(group.failures, "failure"), f"{len(group.in_service):,} still in service"]
    if removed := int((units.status == REMOVED).sum()):
        parts.append(f"{removed:,} removed without failing")
    return f"That rests on {count(count_units(units), 'unit')}: {joined(parts)}."


def late_entries(group: Group) -> str:
    late = int((group.units.entry_age > (group.units.began if group.is_mended else 0)).sum())
    return f"The fit allows for the {late:,} that came under observation after they were new." if late else ""


def _unsupported(evidence: Evidence, unit: str) -> tuple[str, str, str] | None:
    """What the records do not support: its kind, the doubt, and a remedy."""
    comparison = evidence.comparison
    if comparison.misses_the_young:
        doubt = (
            f"the records begin at an age of {age_text(comparison.seen_from, unit, 2)}. "
            "No unit was seen young, so no life from new is given, "
            "and new units are taken to fail like the youngest on record."
        )
        return "none_seen_young", doubt, "Add units that were followed from new."
    if comparison.disagrees:
        doubt = f"the {LAW_NAMES[evidence.fit.law.family]} law does not reproduce the failures on record"
        if not evidence.is_set_aside:
            return "law_disagrees", f"{doubt}.", Phrase('Set {family} to "auto".')
        doubt += ", so their own rates at each age are used, and any planned age is rough."
        return "law_disagrees", doubt, "If the units are of several kinds, give each a class."
    if evidence.median_life is None:
        doubt = (
            f"the median life lies far beyond the records, which end at {age_text(evidence.oldest, unit)}. "
            "They cannot show whether units wear out later."
        )
        return "far_beyond_records", doubt, ""
    return None


def _of(group: Group, sentence: str) -> str:
    return f"For {short(group.name)}, {sentence}" if group.name else sentence[0].upper() + sentence[1:]


def doubts_about_fit(everything: Group, groups: list[Group], unit: str) -> list[Caution]:
    said = []
    if everything.has_few_failures:
        doubt = f"With {count(everything.failures, 'failure')}, the records fix very little. "
        if everything.median_life is None:
            doubt += "Wear-out can be neither shown nor ruled out."
        else:
            low, high = median_interval(everything)
            doubt += (
                f"A typical life could lie anywhere from {rough(low, 2)} to {age_text(high, unit, 2)} "
                "or beyond, and wear-out can be neither shown nor ruled out."
            )
        said.append(Caution(doubt, money_at_stake=np.inf, kind="few_failures"))
    elif borrowed := [group.name for group in groups if group.is_borrowed]:
        doubt = (
            f"With under {FEW_FAILURES} failures of their own, these are taken to last like all the units "
            f"together, which may not suit them: {joined(borrowed, MOST_NAMED)}."
        )
        said.append(Caution(doubt, kind="borrowed_law"))
    in_use = [everything if group.is_borrowed else group for group in groups] or [everything]
    for group in dict.fromkeys(in_use):
        if found := _unsupported(group.evidence, unit):
            kind, doubt, remedy = found
            said.append(Caution(_of(group, doubt), remedy, np.inf, kind=f"{kind}:{group.name}"))
    return said


def _why_run_to_failure(plan: GroupPolicy) -> str:
    policy = plan.policy
    if policy.failure_cost <= policy.planned_cost and not plan.group.is_mended:
        return "a failure costs no more than a planned replacement"
    if plan.group.has_few_failures:
        return "the failures are too few to show that a planned age would pay"
    if not _wears_out(plan.group.law):
        return (
            "the records show no wear-out, so a new unit is no safer than an old one"
            if plan.group.median_life
            else "the records show no wear-out at the ages that they cover"
        )
    if plan.group.is_mended:
        return "no planned age within the records would pay"
    if replace(plan.on_law, latest=np.inf).rough_age:
        return "any age worth planning for lies far beyond the records"
    return f"no planned age saves even {percent(NEAR)}"


def advice_and_reason(found: Policies) -> tuple[str, str]:
    group = found.overall.group
    counted = " Ages count from the last failure." if group.lives_are_gaps else ""
    if len(found.plans) == 1:
        plan = found.overall
        if plan.policy.age is None:
            leave = "Mend these units as they fail" if group.is_mended else "Run these units to failure"
            return f"{leave}: {_why_run_to_failure(plan)}.{counted}", ""
        until = ", and mend it until then" if group.is_mended else ", or when it fails"
        unplanned = "only mending them as they grow old" if group.is_mended else "running to failure"
        share = percent(plan.saving / plan.policy.cost_to_failure, 0)
        return (
            f"Replace each unit at about {age_text(plan.policy.age, found.unit, 2)}{until}.{counted}",
            f"In the long run that costs {share} less than {unplanned}.",
        )
    ages = {plan.group.name or "the unclassed": plan.policy.age for plan in found.plans}
    planned = [f"{short(name)} at {age_text(age, found.unit, 2)}" for name, age in ages.items() if age]
    if not planned:
        return f"Run every class to failure: no planned age would pay.{counted}", ""
    until = "and mend them until then" if group.is_mended else "or on failure"
    advice = f"Replace {joined(planned, MOST_NAMED)}, {until}.{counted}"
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
    if policy.age is None:
        at_rate = ", at the rate of failure on record" if plan.is_at_steady_rate else ""
        return [f"{cost}{at_rate}.", life(plan.group, found.unit)]
    how_sure = ""
    if plan.group.has_few_failures:
        how_sure = "The failures are too few to say how sure that is."
    elif plan.chance_of_saving is not None:
        chance = "over 99%" if plan.chance_of_saving > 0.99 else percent(plan.chance_of_saving, 0)
        how_sure = (
            f"The records put the best age at {age_range(plan.age_interval)} (90% range). "
            f"The chance that it saves is {chance}."
        )
    return [
        f"{cost}, against {about(plan.span * policy.cost_to_failure, found.currency)} "
        f"if it is {'only mended, in old age' if plan.group.is_mended else 'run to failure'}. "
        f"Any age from {age_range(policy.near_optimal)} {found.unit} is within {percent(NEAR)} of that.",
        how_sure,
        life(plan.group, found.unit),
    ]


def next_year(failures: float, planned: float, if_left: float, at_past_rate: float) -> str:
    past = f"the rate on record would give {rough(at_past_rate, 2)}"
    if not planned:
        return f"Next year, expect about {rough(failures, 2)} failures; {past}."
    return (
        f"Next year, expect about {rough(planned, 2)} planned replacements, with any overdue, and "
        f"{rough(failures, 2)} failures. With none planned, expect {rough(if_left, 2)}; {past}."
    )


def dearer_at_first(years: pd.DataFrame, currency: str) -> str:
    """Where the years ahead cost more as advised."""
    advised, left = (about(total, currency) for total in (years.cost.sum(), years.cost_if_left.sum()))
    if years.cost.sum() <= years.cost_if_left.sum() or advised == left:
        return ""
    return f"But over the next {count(len(years), 'year')} it costs more: {advised} against {left}."


def doubts_about_policy(plan: GroupPolicy, unit: str) -> list[Caution]:
    """Where the best age lies outside the records, or hangs on the family of the law."""
    policy = plan.policy
    lives = plan.group.evidence.fit.lives
    the = _of(plan.group, "the")
    said = []
    youngest, oldest = lives.entry_age.min(), lives.age.max()
    if policy.age and not youngest <= policy.age <= oldest:
        doubt = f"{the} best age lies outside the ages on record, {age_range((youngest, oldest))} {unit}."
        said.append(
            Caution(doubt, "It rests on the fitted law alone.", kind=f"age_outside_records:{plan.group.name}")
        )
    for family, rival in plan.rivals.items():
        if (rival.rough_age is None) != (policy.age is None):
            advice = f"replace at {age_text(rival.rough_age, unit)}" if rival.rough_age else "run to failure"
            doubt = f"{the} records can be read another way, about as well, which would say to {advice}."
            reading = f"That is by the {LAW_NAMES[family]} law."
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
        f"{_of(plan.group, 'the')} best age could be {ages}. "
        f"A wrong guess in that range adds up to {percent(max(extra / policy.cost, 0.01), 0)} to the cost."
    )
    return [Caution(doubt, money_at_stake=extra, kind=f"range_of_age:{plan.group.name}")]
