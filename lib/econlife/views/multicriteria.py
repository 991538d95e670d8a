"""The multicriteria study in words, tables and figures."""

import math
from typing import Any

import numpy as np

from econlife.models.criteria import Study
from econlife.models.indicator import NEAR, Indicator
from econlife.models.weights import ACCEPTED_AGREEMENT, ACCEPTED_INCONSISTENCY
from econlife.views.figures import COLOURS, Chart, chart, fit_chart, short, styled
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import Table, fit_tables, table
from econlife.views.text import GREY, Block, answer, count, joined, number, percent, say, warning

METHODS = {
    "ranking": "the experts' rankings",
    "ahp": "pairwise judgements (AHP)",
    "entropy": "the entropy of the alternatives",
    "churchman_ackoff": "the Churchman-Ackoff procedure",
    "given": "the values in the case file",
}
STYLES = ("-", "--", ":", "-.")


def years_months_days(age: float) -> str:
    """With months of 30 days, as is usual for such ages."""
    years, days = divmod(round(age * 360), 360)
    return f"{count(years, 'year')}, {count(days // 30, 'month')} and {count(days % 30, 'day')}"


def _split_panel(found: Indicator) -> str:
    agreement = found.agreement
    if agreement is None or agreement.accepted or found.overridden:
        return ""
    return (
        f"The experts do not agree (Kendall's W is {agreement.w:.2f}, below {ACCEPTED_AGREEMENT}), "
        "so rank again before acting."
    )


def sentence(found: Indicator) -> str:
    if found.at_boundary:
        words = (
            f"No best age was found: the indicator is lowest at {count(round(found.life, 2), 'year')}, "
            "the edge of the interval searched."
        )
    else:
        words = (
            f"{'On their mean ranks, replace' if _split_panel(found) else 'Replace'} at {found.life:.2f} "
            f"years: {years_months_days(found.life)}."
        )
    return f"{_split_panel(found)} {words}".strip()


def _reading(found: Indicator) -> str:
    study = found.study
    top = max(found.criteria, key=lambda criterion: found.weights[criterion.name])
    source = "your own settings" if found.overridden else METHODS[study.method]
    direction = {
        "highest": ", where the highest score means most important",
        "lowest": ", where 1 means most important",
    }
    read = direction.get(study.most_important or "", "") * (not found.overridden)
    return (
        f"The weights come from {source}{read}. {top.label} weighs most, "
        f"at {percent(found.weights[top.name], 0)}."
    )


def _best(found: Indicator | None) -> str:
    if found is None:
        return "undefined"
    return (
        f"none: lowest at the edge, {found.life:g} years" if found.at_boundary else f"{found.life:.2f} years"
    )


def verdict(found: Indicator, seed: int) -> list[Block | None]:
    first, last = found.near_optimal
    near = (
        f"The indicator is then {found.value:.4f}, on a scale where 0 is ideal on every criterion and 1 "
        f"is worst on all. From {first:.1f} to {last:.1f} years it is within {NEAR} of that."
    )
    alone = f"Best age on cost alone: {_best(found.cost_alone)}." if found.cost_alone else ""
    ahp, cautions = (
        found.study.ahp,
        [note for criterion in found.criteria if criterion.fit for note in criterion.fit.notes],
    )
    draws = None if found.at_boundary else found.resampled(seed)
    if draws is not None and (far := np.mean(np.abs(draws / found.life - 1) > 0.25)) > 0.05:
        cautions.append(
            f"The answer is fragile: {percent(far, 0)} of resampled panels give an age "
            "more than a quarter away from it."
        )
    if ahp and ahp.consistency_ratio > ACCEPTED_INCONSISTENCY:
        cautions.insert(
            0,
            (
                "The pairwise judgements contradict each other: "
                f"their consistency ratio is {ahp.consistency_ratio:.2f}, above {ACCEPTED_INCONSISTENCY}."
            ),
        )
    for criterion in found.criteria:
        if criterion.fit and found.life > criterion.fit.x.max():
            cautions.append(
                f"That age is beyond the data for {criterion.label}, "
                f"which end at {criterion.fit.x.max():g} years: it is an extrapolation."
            )
    return [
        answer(
            sentence(found),
            "Widen the interval, or check each criterion's goal." if found.at_boundary else near,
            f"{_reading(found)} {alone}",
        ),
        warning(*cautions),
        warning("This case is synthetic: its figures are made up." * found.study.synthetic),
    ]


@styled
def contributions(found: Indicator, ax: Any = None) -> Chart:
    figure, axes = chart(
        "The indicator, and what each criterion adds to the weighted sum",
        "Age at replacement (years)",
        "Indicator (0 is ideal)",
        ax=ax,
    )
    t, labels = found.t[::20], [short(criterion.label) for criterion in found.criteria]
    axes.stackplot(
        t,
        (found.w[:, None] * found.scaled)[:, ::20],
        labels=labels,
        colors=COLOURS,
        alpha=0.65,
        edgecolor="white",
        lw=0.6,
    )
    axes.plot(t, found.curve[::20], color="black", label="Indicator")
    if not found.at_boundary:
        axes.plot(found.life, found.value, "o", color="black", ms=8, label=f"Lowest: {found.life:.2f} years")
    axes.set_xlim(t[0], t[-1])
    return figure.with_legend(3)


def panel(found: Indicator) -> list[Any]:
    """The experts, the weights and the agreement."""
    study, agreement, words, shown = found.study, found.agreement, [_reading(found)], []
    labels = {criterion.name: criterion.label for criterion in study.criteria}
    if study.experts_needed is not None:
        have = (
            ""
            if study.ranks is None
            else (
                " This one has "
                f"{len(study.ranks)}{', which is too few' * (len(study.ranks) < study.experts_needed)}."
            )
        )
        words.append(
            f"At {percent(study.confidence or 0, 0)} confidence the panel needs "
            f"{study.experts_needed:.2f} experts, so {math.ceil(study.experts_needed)}.{have}"
        )
    if study.ranks is not None:
        columns = {"Expert": study.ranks.index} | {
            labels.get(name, name): study.ranks[name] for name in study.ranks
        }
        decimals = dict.fromkeys(list(columns)[1:], 1)
        if agreement:
            columns["Agreement with the others"], decimals["Agreement with the others"] = (
                agreement.agreement,
                2,
            )
            dissent = (
                f" Expert {study.ranks.index[agreement.most_dissenting]} differs most from the others."
                * bool(agreement.w < 1 - 1e-9)
            )
            words.append(
                f"Kendall's W is {agreement.w:.4f} corrected for ties and "
                f"{agreement.w_uncorrected:.4f} plain (p = {agreement.p_value:.2g}), "
                f"so the agreement is {'not ' * (not agreement.accepted)}accepted.{dissent}"
            )
        shown.append(
            table(
                "Ranks",
                columns,
                decimals=decimals,
                note="In this table a higher rank is more important. Agreement runs from −1 to 1.",
            )
        )
    if study.ahp:
        pair = [labels.get(study.ahp_names[i], study.ahp_names[i]) for i in study.ahp.most_inconsistent or ()]
        words.append(
            f"The consistency ratio is {study.ahp.consistency_ratio:.3f}."
            + f" The judgement that fits least is {' against '.join(pair)}." * bool(pair)
        )
    return [say(*words), *shown]


def case_summary(study: Study) -> list[Block | None]:
    goals = joined(f"{criterion.label} (to {criterion.goal})" for criterion in study.criteria)
    first, last = study.interval
    return [
        say(f"{study.name} is judged on {goals}, at ages from {first:g} to {last:g} years."),
        warning("This case is synthetic: its figures are made up.") if study.synthetic else None,
    ]


@styled
def scale_chart(found: Indicator, ax: Any = None) -> Chart:
    title = "Each criterion on the common scale"
    figure, axes = chart(title, "Age (years)", "Shortfall (0 ideal, 1 non-ideal)", 3.3, ax=ax)
    for index, criterion in enumerate(found.criteria):
        axes.plot(found.t[::20], found.scaled[index, ::20], STYLES[index % 4], label=short(criterion.label))
    return figure.with_legend()


def criteria(found: Indicator) -> list[Any]:
    used = found.criteria
    columns = {
        "Criterion": [c.label for c in used],
        "Weight": found.w,
        "Goal": [c.goal for c in used],
        "Curve": [c.source for c in used],
        "Ideal": [number(c.ideal or 0) for c in used],
        "Non-ideal": [number(c.non_ideal or 0) for c in used],
    }
    shown = [
        table("Criteria", columns, decimals={"Weight": 4, "Ideal": 0, "Non-ideal": 0}),
        scale_chart(found),
    ]
    for criterion in used:
        if criterion.fit:
            shown += [
                fit_chart(
                    short(criterion.label, 60),
                    criterion.fit,
                    found.t[-1],
                    "Age (years)",
                    short(criterion.label),
                ),
                fit_tables(criterion.label, criterion.fit),
            ]
    return shown


@styled
def robustness(found: Indicator, computed: Indicator, seed: int) -> list[Chart | Table]:
    figure, axes = chart(
        "The best age as one weight moves and the others keep their proportions",
        "Weight of the criterion (%)",
        "Best age (years)",
    )
    lives = found.by_weight(np.linspace(0, 1, 51))
    lives = lives.mask(lives.isin(found.t[[0, -1]]))
    axes.set_title(
        "A line stops where the lowest point is at the edge of the interval", fontsize=9, fontweight="normal"
    )
    for index, criterion in enumerate(found.criteria):
        if criterion.name in lives:
            colour = COLOURS[index % len(COLOURS)]
            axes.plot(
                100 * lives.index,
                lives[criterion.name],
                STYLES[index % 4],
                color=colour,
                label=short(criterion.label),
            )
            axes.plot(100 * found.w[index], found.life, "o", color=colour)
    axes.plot([], [], "o", color=GREY, label="Present weight")
    checks = {
        "As reported": _best(found),
        "Weighted product": _best(found.product),
        "Ideal points taken from the curves": _best(computed),
    }
    if found.cost_alone:
        checks["Cost alone"] = _best(found.cost_alone)

    def age(value: float) -> str:
        return f"{value:.2f}" + " (edge)" * bool(value in found.t[[0, -1]])

    if (draws := found.resampled(seed)) is not None:
        checks[f"Middle 90% of {len(draws):,} resampled panels"] = (
            " to ".join(map(age, np.quantile(draws, [0.05, 0.95]))) + " years"
        )
    if (without := found.without_each_expert()) is not None:
        checks |= {f"Without expert {name}": f"{age(value)} years" for name, value in without.items()}
    note = "The product is undefined where a criterion is at its non-ideal point at most ages." * (
        found.product is None
    )
    return [
        figure.with_legend(5),
        table("How the best age moves", {"Variation": checks, "Best age": checks.values()}, note=note),
    ]


def controls(study: Study, cases: dict[str, str]) -> list[Control]:
    found = [Control("case", "Case", options=cases, rebases=True, resets=("weights", "include"))]
    for criterion in study.criteria:
        found += [
            Control(f"include.{criterion.name}", f"Include {criterion.label}", value=True),
            Control(
                f"weights.{criterion.name}",
                f"Weight of {criterion.label} (%, before rescaling)",
                (0, 100, 1),
                100,
                value=study.weights[criterion.name],
            ),
        ]
    return found


def outcome(found: Indicator) -> Outcome:
    sure, cost = not found.at_boundary, found.cost_alone
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Best age (years)", found.life if sure else None),
        "indicator": ("Indicator (0 is ideal)", found.value),
    }
    if cost:
        figures["cost"] = (
            "Cost at that age (cu a year)",
            float(cost.criteria[0].curve(np.array([found.life]))[0]) if sure else None,
        )
    weights = table("Weights, rescaled to 1", {c.label: [found.weights[c.name]] for c in found.criteria})
    labels = ("Age at replacement (years)", "Indicator (0 is ideal)")
    top = max(1.0, float(found.curve.max())) - 0.04
    return Outcome(
        sentence(found),
        figures,
        found.t[::20],
        found.curve[::20],
        labels,
        (found.life, found.value) if sure else None,
        (min(0, found.value), top),
        extra=weights,
    )
