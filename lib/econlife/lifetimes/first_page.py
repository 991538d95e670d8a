"""The age at which to replace units that fail, on one page."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from econlife.display.figures import COLOURS, Chart, chart, short, styled
from econlife.display.first_page import (
    CHART_HEIGHT,
    DEFAULT,
    GIVEN,
    LONGEST_NAME,
    READ,
    Assumption,
    Figures,
    FirstPage,
    in_money,
)
from econlife.display.rounding import roughly, rounded_parts, step_for
from econlife.display.text import about, count, money, number, percent
from econlife.display.turning import RATES, turning_value, turning_words
from econlife.errors import Caution
from econlife.lifetimes import words
from econlife.lifetimes.charts import MOST_CLASSES, cost_by_age
from econlife.lifetimes.fitting import Lifetimes
from econlife.lifetimes.model import GroupPolicy

# These were set by judgement.
COST_FACTOR = 10  # Each cost is tried from itself over this, to itself times it.
MOST_LISTED = 7  # classes
AGES_SHOWN = 4  # The chart ends by this multiple of the oldest planned age.


def _units_of(plans: list[GroupPolicy]) -> list[int]:
    """How many of each class the costs are for: those in service, or else one."""
    in_service = [len(plan.group.in_service) for plan in plans]
    return in_service if any(in_service) else [1] * len(plans)


def _costs(plans: list[GroupPolicy], unit: str, currency: str) -> tuple[Figures, float]:
    """The table, and its saving as rounded."""
    span, per = words.cost_unit(plans[0], unit)
    units = _units_of(plans)
    each = [(plan.policy.cost_of_planned, plan.policy.cost, plan.policy.cost_to_failure) for plan in plans]
    planned, advised, left = span * (np.array(units) @ np.array(each))
    step = step_for(left, may_be_out_by=0)
    as_advised = rounded_parts([planned, advised - planned], step)
    to_failure = [0, *rounded_parts([left], step)]
    lines = [
        *zip(["Planned replacements", "Failures"], as_advised, to_failure, strict=True),
        ("In all", sum(as_advised), sum(to_failure)),
    ]
    rows = [(label, number(ours), number(theirs), number(theirs - ours)) for label, ours, theirs in lines]
    title = in_money(f"The long-run cost {per}, for {count(sum(units), 'unit')}", currency)
    headings = ["", "As advised", "Run to failure", "Saving"]
    if not any(plan.policy.age for plan in plans):
        return Figures(title, headings[:2], [row[:2] for row in rows], totals=[2]), 0
    return Figures(title, headings, rows, totals=[2]), sum(to_failure) - sum(as_advised)


def _by_class(plans: list[GroupPolicy], unit: str) -> Figures:
    def row(plan: GroupPolicy) -> tuple[str, str, str]:
        age = plan.policy.age
        due = int((plan.group.in_service.age >= age).sum()) if age else 0
        return short(plan.group.name), words.age_text(age, unit, 2) if age else "On failure", f"{due:,}"

    rows = [row(plan) for plan in plans[:MOST_LISTED]]
    if len(plans) > MOST_LISTED:
        rows.append((f"{len(plans) - MOST_LISTED:,} more classes", "Further on", ""))
    return Figures("By class", ["", "Replace at", "Due now"], rows)


def _advice(plans: list[GroupPolicy], unit: str) -> str:
    if len(plans) == 1:
        return words.headline(plans, unit, figures=2)
    planned = sum(plan.policy.age is not None for plan in plans)
    if not planned:
        return "Run every class to failure: no planned age would pay."
    if planned == len(plans):
        return "Replace each class at the age listed below, or on failure."
    return f"Replace {planned} of the {len(plans)} classes at the ages listed below. Run the rest to failure."


@styled
def _chart(plans: list[GroupPolicy], unit: str, currency: str) -> Chart:
    span, per = words.cost_unit(plans[0], unit)
    title = f"What a unit costs {per}, by the age at which it is replaced"
    figure, axes = chart(title, f"Planned age ({unit})", in_money("Cost", currency), CHART_HEIGHT)
    shown = plans[:MOST_CLASSES]
    for plan, colour in zip(shown, cycle(COLOURS)):
        policy = plan.policy
        axes.plot(*cost_by_age(plan, unit), color=colour, label=short(plan.group.name, 26) or "At that age")
        axes.axhline(span * policy.cost_to_failure, color=colour, ls="--", lw=1)
        if policy.age:
            axes.plot(policy.age, span * policy.cost, "o", color=colour)
    axes.plot([], [], color="black", ls="--", lw=1, label="Run to failure")
    oldest_planned = max(plan.policy.age or 0 for plan in shown)
    last_age = min(axes.get_xlim()[1], AGES_SHOWN * oldest_planned or np.inf)
    axes.set(xlim=(0, last_age), ylim=(0, 1.6 * span * max(plan.policy.cost_to_failure for plan in shown)))
    return figure.with_legend_beside()


def _assumptions(plans: list[GroupPolicy], rate: float, unit: str, currency: str) -> list[Assumption]:
    """The advice turns where a planned age begins or ceases to pay, for any class."""
    policy = plans[0].policy

    def which_pay(**changes: Any) -> list[bool]:
        return [replace(plan.policy, **changes).rough_age is not None for plan in plans]

    def cost(label: str, name: str) -> Assumption:
        value = getattr(policy, name)
        ends = (value / COST_FACTOR, value * COST_FACTOR)
        turn = turning_value(lambda figure: which_pay(**{name: figure}), which_pay(), value, ends)
        turns = turning_words(turn, value, lambda figure: money(roughly(figure), currency))
        if turn is not None and len(plans) > 1:
            turns += ", for the first class to turn"
        return Assumption(label, money(value, currency), GIVEN, turns, name)

    lives = [plan.policy.law.age_at(0.5) for plan in plans]
    half_last = words.age_text(max(lives), unit, figures=2)
    if len(lives) > 1:
        half_last = f"{words.rough(min(lives), 2)} to {half_last}, by class"
    listed = [
        cost("A planned replacement", "planned_cost"),
        cost("One after a failure, in all", "failure_cost"),
        Assumption("Half of new units last", half_last, READ, "A planned age moves in step with it"),
    ]
    if per_year := plans[0].use_per_year:
        turn = turning_value(
            lambda figure: which_pay(rate=np.log1p(figure) / per_year), which_pay(), rate, RATES
        )
        turns = turning_words(turn, rate, lambda figure: percent(figure, 1))
        label = "Discount rate, above inflation"
        listed.append(
            Assumption(label, f"{percent(rate)} a year", GIVEN if rate else DEFAULT, turns, "discount_rate")
        )
    return listed


def _range_of_age(plan: GroupPolicy, unit: str) -> str:
    """Its reach is what the worse end of the range would add to the cost, for a unit of age."""
    policy = plan.policy
    if plan.age_interval is None or plan.group.is_borrowed:
        return ""
    low, high = plan.age_interval
    whose = f"For {short(plan.group.name)}, the" if plan.group.name else "The"
    ages = f"{words.age_text(low, unit, 2)} or any later"
    if high is not None:
        ages = f"anything from {words.rough(low, 2)} to {words.age_text(high, unit, 2)}"
    worst = policy.cost_at(np.array([low, high or np.inf])).max()
    sentence = (
        f"{whose} best age could be {ages}. "
        f"A wrong guess in that range adds up to {percent(max(worst / policy.cost - 1, 0.01), 0)} to "
        "the cost."
    )
    return Caution(sentence, worst - policy.cost)


def first_page(
    lifetimes: Lifetimes,
    plans: list[GroupPolicy],
    ahead: pd.Series | None,
    cautions: list[str],
    discount_rate: float,
    currency: str,
) -> FirstPage:
    """`ahead` is the first year of the outlook, if there is one."""
    unit = lifetimes.unit
    records = lifetimes.records
    table, saving = _costs(plans, unit, currency)
    per = words.cost_unit(plans[0], unit)[1]
    said = [words.basis(lifetimes.everything).partition(" It allows")[0]]
    if ahead is not None:
        said.append(words.next_year(ahead.failures, ahead.planned, ahead.failures_if_left))
    is_planned = any(plan.policy.age for plan in plans)
    return FirstPage(
        subject=f"The units in {short(records.name, LONGEST_NAME)}",
        as_of=f"as of {records.today.day} {records.today:%B %Y}" if records.today else "at the ages listed",
        advice=_advice(plans, unit),
        reason=" ".join(reversed(said)),
        stake=f"Planned ages save about {about(saving, currency)} {per}"
        if is_planned
        else "No planned age saves",
        needs_decision=is_planned,
        currency=currency,
        figures=[table] if len(plans) == 1 else [_by_class(plans, unit), table],
        chart=_chart(plans, unit, currency),
        assumptions=_assumptions(plans, discount_rate, unit, currency),
        cautions=[*cautions, *(_range_of_age(plan, unit) for plan in plans)],
        decisive=max(plan.policy.cost_to_failure - plan.policy.cost for plan in plans),
    )
