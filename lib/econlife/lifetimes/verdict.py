"""All that is said of the age at which to replace units that fail, with its first page."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from econlife.defaults import SCENARIO_FACTOR
from econlife.display.figures import short
from econlife.display.first_page import LONGEST_NAME
from econlife.display.rounding import roughly, rounded_parts, step_for
from econlife.display.text import Shown, count, money, money_label, notes, number, percent
from econlife.display.turning import RATES, turning_value, turning_words
from econlife.display.verdict import (
    DEFAULT,
    GIVEN,
    READ,
    Assumption,
    Curve,
    Figure,
    FirstPage,
    SmallTable,
    Verdict,
)
from econlife.errors import Caution, listing, spaced
from econlife.lifetimes import charts, tables, words
from econlife.lifetimes.fitting import Lifetimes
from econlife.lifetimes.model import GroupPolicy, Policies
from econlife.lifetimes.workbook import calculation

# These were set by judgement.
COST_FACTOR = 10  # Each cost is tried from itself over this, to itself times it.
MOST_LISTED = 7  # classes


def _costs(found: Policies) -> tuple[SmallTable, float]:
    """The table, and its saving as rounded. It is for the units in service, or else one of each class."""
    plans = found.plans
    in_service = [len(plan.group.in_service) for plan in plans]
    units = in_service if any(in_service) else [1] * len(plans)
    each = [(plan.policy.cost_of_planned, plan.policy.cost, plan.policy.cost_to_failure) for plan in plans]
    planned, advised, left = found.overall.span * (np.array(units) @ np.array(each))
    step = step_for(left, may_be_out_by=0)
    as_advised = rounded_parts([planned, advised - planned], step)
    to_failure = [0, *rounded_parts([left], step)]
    lines = [
        *zip(["Planned replacements", "Failures"], as_advised, to_failure, strict=True),
        ("In all", sum(as_advised), sum(to_failure)),
    ]
    rows = [(label, number(ours), number(theirs), number(theirs - ours)) for label, ours, theirs in lines]
    kind = "At the rate on record, the" if all(plan.is_at_steady_rate for plan in plans) else "The long-run"
    title = money_label(
        f"{kind} cost {words.per_span(found)}, for {count(sum(units), 'unit')}", found.currency
    )
    headings = ["", "As advised", "Run to failure", "Saving"]
    if not found.is_planned:
        return SmallTable(title, headings[:2], [row[:2] for row in rows], totals=[2]), 0
    return SmallTable(title, headings, rows, totals=[2]), sum(to_failure) - sum(as_advised)


def _by_class(plans: list[GroupPolicy], unit: str) -> SmallTable:
    def row(plan: GroupPolicy) -> tuple[str, str, str]:
        age = plan.policy.age
        due = int((plan.group.in_service.age >= age).sum()) if age else 0
        return short(plan.group.name), words.age_text(age, unit, 2) if age else "On failure", f"{due:,}"

    rows = [row(plan) for plan in plans[:MOST_LISTED]]
    if len(plans) > MOST_LISTED:
        rows.append((f"{len(plans) - MOST_LISTED:,} more classes", "Further on", ""))
    return SmallTable("By class", ["", "Replace at", "Due now"], rows)


def _assumptions(found: Policies) -> list[Assumption]:
    """The advice turns where a planned age begins or ceases to pay, for any class."""
    plans = found.plans
    rate = found.discount_rate

    def which_pay(**changes: Any) -> list[bool]:
        return [replace(plan.on_law, **changes).rough_age is not None for plan in plans]

    def cost(label: str, name: str) -> Assumption:
        value = getattr(found.overall.policy, name)
        ends = (value / COST_FACTOR, value * COST_FACTOR)
        turn = turning_value(lambda figure: which_pay(**{name: figure}), which_pay(), value, ends)
        turns = turning_words(turn, value, lambda figure: money(roughly(figure), found.currency))
        if turn is not None and len(plans) > 1:
            turns += ", for the first class to turn"
        return Assumption(label, money(value, found.currency), GIVEN, turns, name)

    lives = [plan.group.median_life for plan in plans if plan.group.median_life]
    half_last = (
        words.age_text(max(lives), found.unit, 2) if lives else words.median_text(plans[0].group, found.unit)
    )
    if len(lives) > 1:
        half_last = f"{words.rough(min(lives), 2)} to {half_last}, by class"
    if 0 < len(lives) < len(plans):
        half_last += ", where known"
    group = found.overall.group
    half = "Half of the gaps between failures last" if group.lives_are_gaps else "Half of new units last"
    if group.is_mended:
        half = "Half of new units first fail by"
    moves = "A planned age moves in step with it" if lives else "–"
    listed = [
        cost("A planned replacement", "planned_cost"),
        cost(
            "A failure and its repair" if group.is_mended else "One after a failure, in all", "failure_cost"
        ),
        Assumption(half, half_last, GIVEN if group.is_stated else READ, moves),
    ]
    if per_year := found.overall.use_per_year:
        turn = turning_value(
            lambda figure: which_pay(rate=np.log1p(figure) / per_year), which_pay(), rate, RATES
        )
        turns = turning_words(turn, rate, lambda figure: percent(figure, 1))
        label = "Discount rate, above inflation"
        listed.append(Assumption(label, f"{percent(rate)} a year", DEFAULT, turns, "discount_rate"))
    return listed


def _first_page(found: Policies) -> FirstPage:
    plans = found.plans
    costs = _costs(found)[0]
    groups = [plan.group for plan in plans if not plan.group.is_borrowed] or [found.overall.group]
    if found.is_planned or all(group.median_life for group in groups):
        chart = charts.cost_chart(found, "What a unit costs, by the age at which it is replaced")
    else:
        chart = charts.survival_chart(groups, found.unit, "What the records show")
    return FirstPage(
        tables=[costs] if len(plans) == 1 else [_by_class(plans, found.unit), costs],
        chart=chart,
        assumptions=_assumptions(found),
        standing_doubts=[doubt for plan in plans for doubt in words.doubts_about_age(plan, found.unit)],
        decisive=max(plan.saving for plan in plans),
    )


def _stake(found: Policies) -> str:
    if not found.is_planned:
        return "None: no planned age would save money"
    return f"Planned ages save about {money(_costs(found)[1], found.currency)} {words.per_span(found)}"


def _details(found: Policies) -> list[str]:
    of_one_class = words.details(found) if len(found.plans) == 1 else []
    group = found.overall.group
    said = [words.late_entries(group), *of_one_class]
    if found.overall.use_per_year and len(group.in_service) and (saving := _costs(found)[1]):
        units = count(len(group.in_service), "unit")
        said.append(
            f"For {units}, as now in service, the saving is about {money(saving, found.currency)} a year."
        )
    return said


def _exhibits(found: Policies, lifetimes: Lifetimes | None) -> Shown:
    policy = found.overall.policy
    group = found.overall.group
    after = "a repair" if group.is_mended else "one"
    assumed = [
        f"A planned replacement costs {money(policy.planned_cost, found.currency)}, "
        f"and {after} after a failure {money(policy.failure_cost, found.currency)} in all.",
        f"Money is discounted at {percent(found.discount_rate)} a year." if found.discount_rate else "",
        "Each unit is followed by a new one like it, at once. Running costs do not change with age.",
        "A repair makes a unit as good as new." if group.lives_are_gaps else "",
        "A repair leaves a unit as old as it was. One that is never replaced ages until it fails as often as "
        "the oldest on record."
        if group.is_mended
        else "",
        "A unit that was removed without failing was no nearer to failure than others of its age.",
        *(lifetimes._notes if lifetimes else []),
    ]
    return [tables.policies(found), notes("What is assumed", assumed)]


def _curve(found: Policies) -> Curve:
    """With several classes, it is of the largest."""
    plan = found.plans[0]
    of_class = f", for {plan.group.name}" if plan.group.name else ""
    cost = money_label("Cost of a unit", found.currency, words.per_span(found))
    return Curve(
        *charts.cost_by_age(plan),
        labels=(f"Planned age ({found.unit}){of_class}", cost),
        point=(plan.policy.age, plan.span * plan.policy.cost) if plan.policy.age else None,
        y_range=(0, charts.highest_cost(plan)),
    )


def cautions_of(found: Policies, lifetimes: Lifetimes | None) -> list[Caution]:
    if lifetimes is None:
        return []
    own = [plan for plan in found.plans if not plan.group.is_borrowed] or [found.overall]
    return [
        *lifetimes.cautions,
        *(doubt for plan in own for doubt in words.doubts_about_policy(plan, found.unit)),
    ]


def verdict_of(found: Policies, lifetimes: Lifetimes | None, given: Collection[str]) -> Verdict:
    policy = found.overall.policy
    today = lifetimes.records.today if lifetimes else None
    as_of = f"as of {today.day} {today:%B %Y}" if today else "at the ages listed"
    fitted = lifetimes if lifetimes and not lifetimes.is_set_aside else None
    advice, reason = words.advice_and_reason(found)
    failures = planned = None
    if (outlook := found.outlook(found.horizon if found.is_planned else 1)) is not None:
        failures, planned, if_left = outlook.loc[0, ["failures", "planned", "failures_if_left"]]
        reason = spaced(
            reason,
            words.dearer_at_first(outlook, found.currency),
            words.next_year(failures, planned, if_left, found.failures_at_past_rate),
        )
    with_an_age = [name for name, age in (found.age_by_class or {"all": policy.age}).items() if age]
    units = short(found.overall.group.name) or "The units"
    return Verdict(
        subject=f"{units} in {short(lifetimes.records.name, LONGEST_NAME)}"
        if lifetimes
        else "Units with a stated law of life",
        as_of=as_of if lifetimes else "",
        advice=advice,
        reason=spaced(reason, words.basis(found.overall.group)),
        action=f"planned ages for {listing(with_an_age, 4)}" if with_an_age else "run to failure",
        needs_decision=found.is_planned,
        currency=found.currency,
        figures=[
            Figure(
                "age",
                "Planned age" if len(found.plans) == 1 else "Planned age, for all as one",
                policy.age,
                found.unit,
            ),
            Figure("median_life", "Median life", found.overall.group.median_life, found.unit),
            Figure("failures_next_year", "Failures next year", failures),
            Figure("planned_next_year", "Planned replacements next year", planned),
        ],
        curve=_curve(found),
        given=given,
        scenario={"failure_cost": SCENARIO_FACTOR * policy.failure_cost},
        stake=partial(_stake, found),
        cautions=partial(cautions_of, found, lifetimes),
        details=partial(_details, found),
        exhibits=partial(_exhibits, found, lifetimes),
        more_results=lambda: {
            "age_interval": found.overall.age_interval,
            "near_optimal": policy.near_optimal,
            "age_by_class": found.age_by_class,
            "cost": policy.cost,
            "cost_to_failure": policy.cost_to_failure,
            "family": fitted.family if fitted else None,
            "law_parameters": fitted.parameters if fitted else None,
        },
        first_page=partial(_first_page, found),
        calculation=partial(calculation, found),
    )
