"""A law of life over its records, and the cost of each planned age."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from econlife.display.figures import COLOURS, Chart, chart, short, styled
from econlife.display.first_page import CHART_HEIGHT
from econlife.display.text import money_label
from econlife.lifetimes import words
from econlife.lifetimes.model import Group, GroupPolicy, Policies

# These were set by judgement.
MOST_CLASSES = 5  # the largest are drawn
MOST_POINTS = 400  # of a Kaplan-Meier curve
SURVIVAL_SHOWN = 0.03  # a curve runs until this share are left,
PAST_THE_RECORDS = 1.5  # or to this multiple of the oldest age on record
AGES_SHOWN = 4  # the chart of costs ends by this multiple of the oldest planned age
PERCENTS_FAILED = (0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99)  # the ticks of Weibull paper


def _observed(group: Group) -> tuple[np.ndarray, np.ndarray]:
    """The Kaplan-Meier curve, as a share of new units: the law says how many reach the youngest age seen."""
    lives = group.fit.lives
    ages, survival = lives.kaplan_meier()
    kept = np.unique(np.linspace(0, len(ages) - 1, MOST_POINTS).astype(int))
    return ages[kept], survival[kept] * group.fit.law.survival(lives.entry_age.min())


def _last_age(group: Group) -> float:
    return min(group.fit.law.age_at(SURVIVAL_SHOWN), PAST_THE_RECORDS * group.fit.lives.age.max())


def _label(group: Group) -> str:
    law = words.LAW_NAMES[group.fit.law.family]
    return f"{short(group.name)}: {law}" if group.name else f"Fitted law: {law}"


@styled
def survival_chart(groups: list[Group], unit: str, title: str, ax: Axes) -> Chart:
    figure, axes = chart(title, f"Age ({unit})", "Still working (% of new units)", ax=ax)
    for group, colour in zip(groups[:MOST_CLASSES], cycle(COLOURS)):
        lives = group.fit.lives
        ages = np.linspace(0, max(_last_age(group), lives.age.max()), 200)
        axes.plot(ages, 100 * group.fit.law.survival(ages), color=colour, label=_label(group))
        failure_ages, survival = _observed(group)
        start = lives.entry_age.min()
        steps = 100 * np.r_[group.fit.law.survival(start), survival, survival[-1]]
        axes.step(np.r_[start, failure_ages, lives.age.max()], steps, where="post", color=colour, lw=1)
    axes.plot([], [], color="black", lw=1, label="Steps: the records (Kaplan-Meier)")
    axes.set(xlim=(0, None), ylim=(0, 103))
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
        before = np.r_[group.fit.law.survival(group.fit.lives.entry_age.min()), survival[:-1]]
        points = _on_weibull_paper((before + survival) / 2)
        axes.plot(ages, points, ".", color=colour)
        line = np.geomspace(0.8 * ages[0], 1.25 * ages[-1])
        axes.plot(line, _on_weibull_paper(group.fit.law.survival(line)), color=colour, label=_label(group))
        heights += [points.min(), points.max()]
    axes.set_ylim(min(heights) - 0.5, max(heights) + 0.5)
    return figure.with_legend(3)


def cost_by_age(plan: GroupPolicy) -> tuple[np.ndarray, np.ndarray]:
    """Planned ages, and their cost as it is quoted."""
    last = max(plan.policy.law.age_at(SURVIVAL_SHOWN), 1.2 * (plan.policy.age or 0))
    ages = np.linspace(0, last, 201)[1:]
    return ages, plan.span * plan.policy.cost_at(ages)


@styled
def cost_chart(found: Policies, title: str, ax: Axes | None = None) -> Chart:
    """Without `ax` it is low, for a first page."""
    cost = money_label("Cost", found.currency, words.per_span(found))
    figure, axes = chart(title, f"Planned age ({found.unit})", cost, CHART_HEIGHT, ax=ax)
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
    axes.set(xlim=(0, last_age), ylim=(0, 1.6 * span * max(plan.policy.cost_to_failure for plan in shown)))
    return figure.with_legend_beside() if ax is None else figure.with_legend()
