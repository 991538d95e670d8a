"""All that is said of a keep-or-replace plan."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from econlife.core.keep_replace import CHOICES
from econlife.display.text import Shown, count, money, notes, percent
from econlife.display.verdict import Curve, Figure, Verdict
from econlife.errors import Caution, Phrase, spaced
from econlife.methods.plans import (
    Plan,
    advice_and_reason,
    closest_call,
    in_words,
    lowest_price,
    measure_of,
    runner_up,
    sign_shown,
    table_end,
)
from econlife.methods.resale import Resale
from econlife.papers.keep_replace.break_even import BreakEven, break_evens, revenue_break_even
from econlife.papers.keep_replace.workbook import calculation, fits_a_workbook
from econlife.papers.published import subject_of

CLOSE_CALL = 0.01  # a margin under this share of the price gets a caution; set by judgement
INSTEAD = {"K": "Keeping it one more year", "O": "Overhauling it now", "R": "Replacing it now"}


@dataclass(frozen=True, eq=False, repr=False)
class PlanStudy:
    """A plan with what qualifies it. The `doubts` are about its inputs."""

    solution: Plan
    machine: str = ""
    resale: Resale | None = None
    doubts: Sequence[Caution] = ()

    @cached_property
    def limits(self) -> dict[str, BreakEven]:
        return break_evens(self.solution)

    @property
    def cautions(self) -> list[Caution]:
        plan = self.solution
        said = [*_close_call(self), *table_end(plan)]
        if np.nan_to_num(plan.arguments["salvage"]).max() > lowest_price(plan):
            doubt = "A used machine sells for more than a new one costs."
            said.append(Caution(doubt, Phrase("Check {price}."), kind="resale_above_price"))
        return [*said, *self.doubts]


def _is_close(plan: Plan, margin: float) -> bool:
    return margin < CLOSE_CALL * lowest_price(plan)


def _close_call(study: PlanStudy) -> list[Caution]:
    """If the plan hangs on a small sum."""
    plan = study.solution
    margin, doubt = closest_call(plan)
    if not _is_close(plan, margin):
        return []
    if not margin:
        return [Caution(doubt, kind="plans_tie")]
    doubt += f" That is {100 * margin / lowest_price(plan):.2g}% of the price."
    edge = study.limits["installation_cost"]
    if edge.high is not None and edge.policy_above:
        doubt += (
            f" An installation cost above {money(edge.high, plan.currency)} overturns the plan. "
            f"It is then better to {in_words(edge.policy_above)}."
        )
    return [Caution(doubt, kind="close_call")]


def _stake(plan: Plan) -> str:
    """Of this year's decision."""
    first = plan.decisions.iloc[0]
    if not first.margin >= 0:
        return "There is no choice to price, as it may not be kept at its age"
    loss = f"cost {money(first.margin, plan.currency)} more" if first.margin else "do as well"
    return f"{INSTEAD[runner_up(first)]} would {loss}"


def _details(plan: Plan) -> list[str]:
    best = plan.economic_age
    age = f"Bought again and again, such a machine does best when replaced at age {best.life}."
    if best.at_boundary:
        age = (
            f"Its average year is still improving at age {best.life}, the last one allowed or on record, "
            "so no most economic age is shown."
        )
    margin, closest = closest_call(plan)
    return [
        spaced(f"{_stake(plan)}.", age, "That is with no overhauls." if plan.may_overhaul else ""),
        "" if _is_close(plan, margin) else closest,
    ]


def assumptions(plan: Plan) -> list[str]:
    given = plan.arguments
    currency = plan.currency
    price = (
        money(lowest_price(plan), currency) if given["price"].ndim == 0 else "a price that changes by year"
    )
    sold = "sold" if given["sell_at_end"] else "not sold"
    return [
        (
            f"The machine is {count(plan.start_age, 'year')} old. A new one costs {price}, "
            f"plus {money(given['installation_cost'], currency)} to install."
        ),
        (
            f"Money is discounted at {percent(given['discount_rate'])} a year. "
            f"The last machine is {sold} at the end."
        ),
        (
            f"An overhaul costs {money(given['overhaul_cost'], currency)} and takes "
            f"{count(given['overhaul_years'], 'year')} off the age."
            if plan.may_overhaul
            else ""
        ),
        f"Replacement is compulsory at age {given['max_age']}." if given["max_age"] else "",
        *plan.notes,
    ]


def _exhibits(study: PlanStudy) -> Shown:
    assumed = assumptions(study.solution)
    if study.resale and not study.resale.is_own:
        assumed.append(f"The salvage value is worked out from the price. {study.resale.headline}")
    return notes("What is assumed", assumed)


def _more_results(study: PlanStudy) -> dict[str, object]:
    plan = study.solution
    best = plan.economic_age
    limits = dict(study.limits)
    if revenue := revenue_break_even(plan):
        limits["revenue_growth"] = revenue[0]
    return {
        "value": plan.value,
        "policy_count": plan.policy_count,
        "transitions": plan.transitions,
        "economic_age": None if best.at_boundary else best.life,
        "smallest_margin": closest_call(plan)[0],
        "break_even": {name: [limit.low, limit.high] for name, limit in limits.items()},
    }


def verdict_of(study: PlanStudy, given: Collection[str] = ()) -> Verdict:
    plan = study.solution
    advice, reason = advice_and_reason(plan)
    sign = sign_shown(plan)
    return Verdict(
        subject=subject_of(study.machine, given),
        advice=advice,
        reason=reason,
        action=CHOICES[plan.policy[0]],
        needs_decision=plan.policy[0] != "K",
        currency=plan.currency,
        figures=[
            Figure("value" if sign > 0 else "net_cost", measure_of(plan), sign * plan.value, plan.currency),
            Figure("policy", "Policy", plan.policy),
            Figure(
                "first_replacement_year", "Year of the first replacement", plan.policy.find("R") + 1 or None
            ),
            Figure("replacements", "Replacements", plan.policy.count("R")),
        ],
        curve=Curve(
            np.arange(1, plan.horizon + 2),
            np.array(plan.ages),
            labels=("Start of year", "Age of the machine (years)"),
            y_range=(0, max(*plan.ages, 4)),
            dots=True,
        ),
        given=given,
        scenario={"discount_rate": 0.15 if plan.arguments["discount_rate"] == 0.1 else 0.1},
        stake=partial(_stake, plan),
        cautions=lambda: study.cautions,
        details=partial(_details, plan),
        exhibits=partial(_exhibits, study),
        more_results=partial(_more_results, study),
        calculation=partial(calculation, plan, study.resale is not None) if fits_a_workbook(plan) else None,
    )
