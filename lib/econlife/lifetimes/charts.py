"""A law of life over its records, and the cost of each planned age."""

import textwrap
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from econlife.display.figures import COLOURS, Chart, chart, short, styled
from econlife.display.first_page import CHART_HEIGHT
from econlife.display.text import money_label
from econlife.lifetimes import words
from econlife.lifetimes.model import FAR, Group, GroupPolicy, Policies

# These were set by judgement.
MOST_CLASSES = 5  # the largest are drawn
MOST_POINTS = 400  # of a Kaplan-Meier curve
SURVIVAL_SHOWN = 0.03  # a curve runs until this share are left,
PAST_THE_RECORDS = 1.5  # or to this multiple of the oldest age on record
LABEL_WIDTH = 18  # the characters that fit up the side of a first page's chart
AGES_SHOWN = 4  # the chart of costs ends by this multiple of the oldest planned age
PERCENTS_FAILED = (0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99)  # the ticks of Weibull paper


def _start(group: Group) -> tuple[float, float]:
    """The age at which the records begin, and the share taken to reach it."""
    comparison = group.evidence.comparison
    return comparison.seen_from, 1 if comparison.misses_the_young else float(
        group.law.survival(comparison.seen_from)
    )


def _observed(group: Group) -> tuple[np.ndarray, np.ndarray]:
    """The Kaplan-Meier curve."""
    ages, survival, _ = group.evidence.comparison.kaplan_meier
    kept = np.unique(np.linspace(0, len(ages) - 1, MOST_POINTS).astype(int))
    return ages[kept], survival[kept] * _start(group)[1]


def _by_law(group: Group, ages: np.ndarray) -> np.ndarray:
    """On the same scale as that curve."""
    age, share = _start(group)
    return share * group.law.survival_from(np.array(age), ages)


def _first_age(group: Group) -> float:
    return _start(group)[0] if group.evidence.comparison.misses_the_young else 0


def _last_age(group: Group, multiple: float) -> float:
    """A curve runs until few units are left, or to this multiple of the oldest age on record."""
    return min(
        group.law.age_at(SURVIVAL_SHOWN), np.inf if group.is_stated else multiple * group.evidence.oldest
    )


def typical_age(group: Group) -> float:
    return group.median_life or group.evidence.oldest


def _label(group: Group) -> str:
    law = words.law_name(group)
    if group.name:
        return f"{short(group.name)}: {law}"
    return law.capitalize() if group.evidence.is_set_aside else f"Fitted law: {law}"


@styled
def survival_chart(groups: list[Group], unit: str, title: str, ax: Axes | None = None) -> Chart:
    """Without `ax` it is low, for a first page."""
    groups = groups[:MOST_CLASSES]
    state = "Yet to fail" if groups[0].is_mended else "Still working"
    of_whom = (
        "%" if ax is None else "% of those at the start" if any(map(_first_age, groups)) else "% of new units"
    )
    figure, axes = chart(title, f"Age ({unit})", f"{state} ({of_whom})", CHART_HEIGHT, ax=ax)
    lowest = 100
    for group, colour in zip(groups, cycle(COLOURS)):
        oldest = group.evidence.oldest
        last = max(_last_age(group, PAST_THE_RECORDS), oldest) if group.median_life else oldest
        ages = np.linspace(_first_age(group), last, 200)
        axes.plot(ages, 100 * _by_law(group, ages), color=colour, label=_label(group))
        failure_ages, survival = _observed(group)
        start, share = _start(group)
        steps = 100 * np.r_[share, survival, survival[-1]]
        axes.step(np.r_[start, failure_ages, oldest], steps, where="post", color=colour, lw=1)
        lowest = min(lowest, 0 if group.median_life else max(2 * steps[-1] - 100, 0))
    axes.plot([], [], color="black", lw=1, label="Steps: the records (Kaplan-Meier)")
    axes.set(xlim=(0, None), ylim=(lowest, 100 + 0.03 * (100 - lowest)))
    return figure.with_legend(3)


def _on_weibull_paper(survival: np.ndarray) -> np.ndarray:
    return np.log(-np.log(np.clip(survival, 1e-9, 1 - 1e-9)))


@styled
def weibull_chart(groups: list[Group], unit: str, title: str, ax: Axes) -> Chart:
    """A Weibull law is a straight line here. Each point is at the middle of its Kaplan-Meier step."""
    figure, axes = chart(title, f"Age ({unit}), on a log scale", "Failed (%)", ax=ax)
    plain_numbers = axes.xaxis.get_major_formatter()
    axes.set_xscale("log", subs=[2, 5])
    axes.xaxis.set(major_formatter=plain_numbers, minor_formatter=plain_numbers)
    axes.set_yticks(
        _on_weibull_paper(1 - np.array(PERCENTS_FAILED) / 100), [f"{n:g}" for n in PERCENTS_FAILED]
    )
    heights = []
    for group, colour in zip(groups[:MOST_CLASSES], cycle(COLOURS)):
        ages, survival = _observed(group)
        before = np.r_[_start(group)[1], survival[:-1]]
        points = _on_weibull_paper((before + survival) / 2)
        axes.plot(ages, points, ".", color=colour)
        line = np.geomspace(max(0.8 * ages[0], _first_age(group)), 1.25 * ages[-1])
        axes.plot(line, _on_weibull_paper(_by_law(group, line)), color=colour, label=_label(group))
        heights += [points.min(), points.max()]
    axes.set_ylim(min(heights) - 0.5, max(heights) + 0.5)
    return figure.with_legend(3)


def cost_by_age(plan: GroupPolicy) -> tuple[np.ndarray, np.ndarray]:
    """Planned ages, and their cost as it is quoted."""
    last = max(_last_age(plan.group, FAR), 1.2 * (plan.policy.age or 0))
    ages = np.linspace(0, last, 201)[1:]
    return ages, plan.span * plan.policy.cost_at(ages)


def highest_cost(plan: GroupPolicy) -> float:
    """The top of a chart that shows both running to failure and the end of the curve."""
    return 1.6 * max(plan.span * plan.policy.cost_to_failure, cost_by_age(plan)[1].min())


@styled
def cost_chart(found: Policies, title: str, ax: Axes | None = None) -> Chart:
    """Without `ax` it is low, for a first page."""
    cost = money_label("Cost", found.currency, words.per_span(found))
    figure, axes = chart(title, f"Planned age ({found.unit})", cost, CHART_HEIGHT, ax=ax)
    if ax is None:
        axes.set_ylabel(textwrap.fill(axes.get_ylabel(), LABEL_WIDTH))
    shown = found.plans[:MOST_CLASSES]
    span = found.overall.span
    for plan, colour in zip(shown, cycle(COLOURS)):
        policy = plan.policy
        axes.plot(*cost_by_age(plan), color=colour, label=short(plan.group.name, 26) or "At the planned age")
        axes.axhline(span * policy.cost_to_failure, color=colour, ls="--", lw=1)
        if policy.age and policy.near_optimal:
            axes.plot(policy.age, span * policy.cost, "o", color=colour)
            axes.axvspan(*policy.near_optimal, color=colour, alpha=0.12, lw=0)
    axes.plot([], [], color="black", ls="--", lw=1, label="Run to failure")
    if oldest_planned := max(plan.policy.age or 0 for plan in shown):
        axes.fill_between([], [], color="black", alpha=0.12, lw=0, label="Within 1% of the best")
    last_age = min(axes.get_xlim()[1], AGES_SHOWN * oldest_planned or np.inf)
    axes.set(xlim=(0, last_age), ylim=(0, max(map(highest_cost, shown))))
    return figure.with_legend_beside() if ax is None else figure.with_legend()
