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
    "given": "the values given",
}
STYLES = ("-", "--", ":", "-.")
SYNTHETIC = "This case is synthetic: its figures are made up."


def age_text(found: Indicator) -> str:
    """No more finely than the ends of the scale leave it known."""
    low, high = found.life_range
    step = (
        1 if high - low >= 1.5 and found.life >= 2 else 0.5 if high - low >= 0.5 and found.life >= 1 else 0.1
    )
    return count(round(max(round(found.life / step), 1) * step, 1), "year")


def _split_panel(found: Indicator) -> str:
    agreement = found.agreement
    if agreement is None or agreement.accepted or found.overridden:
        return ""
    return (
        f"The experts do not agree (Kendall's W is {agreement.w:.2f}, below {ACCEPTED_AGREEMENT}), "
        "so rank again before acting."
    )


def sentence(found: Indicator) -> str:
    disagreement = _split_panel(found)
    if found.at_boundary:
        words = (
            f"No best age was found: the indicator is lowest at {count(round(found.life, 2), 'year')}, "
            "the edge of the interval searched."
        )
    else:
        replace = "On their mean ranks, replace" if disagreement else "Replace"
        low, high = found.life_range
        words = f"{replace} at about {age_text(found)}."
        if limit := found.at_limit:
            age = count(math.floor(10 * found.life) / 10, "year")
            words = f"{replace} by {age}, when {limit.label} reaches its limit of {limit.limit:g}."
        if high - low >= 0.1:
            words += f" Other ends to the criteria's scales give {low:.1f} to {high:.1f}."
    return f"{disagreement} {words}".strip()


def _reading(found: Indicator) -> str:
    study = found.study
    top = max(found.criteria, key=lambda criterion: found.weights[criterion.name])
    source = METHODS[study.method]
    if found.overridden:
        source = "your own settings"
    elif study.most_important == "highest":
        source += ", where the highest score means most important"
    elif study.most_important == "lowest":
        source += ", where 1 means most important"
    return (
        f"The weights come from {source}. {top.label} weighs most, at {percent(found.weights[top.name], 0)}."
    )


def _best(found: Indicator | None) -> str:
    if found is None:
        return "undefined"
    if found.at_boundary:
        return f"none: lowest at the edge, {count(round(found.life, 2), 'year')}"
    return f"{found.life:.1f} years"


def _on_cost(found: Indicator) -> str:
    if found.cost_alone is None:
        return ""
    words = f"Best age on cost alone: {_best(found.cost_alone)}."
    if (life := found.economic_life) is None:
        return f"{words} With no price, that is not an economic life."
    economic = f"{life:.1f} years" if np.isfinite(life) else f"over {count(found.t[-1], 'year')}"
    return (
        f"{words} That is not the economic life, which is {economic}: "
        "the first counts only the running cost at "
        "the age of replacement, and the second that of every year up to it."
    )


def cautions_of(found: Indicator, seed: int) -> list[str]:
    cautions = list(found.study.cautions)
    ahp = found.study.ahp
    if ahp and ahp.consistency_ratio > ACCEPTED_INCONSISTENCY:
        cautions.append(
            "The pairwise judgements contradict each other: "
            f"their consistency ratio is {ahp.consistency_ratio:.2f}, above {ACCEPTED_INCONSISTENCY}."
        )
    for criterion in found.criteria:
        if criterion.fit:
            cautions += criterion.fit.notes
    draws = None if found.at_boundary else found.resampled(seed)
    if draws is not None:
        share_far = np.mean(np.abs(draws / found.life - 1) > 0.25)
        if share_far > 0.05:
            cautions.append(
                f"The answer is fragile: {percent(share_far, 0)} of resampled panels give an age "
                "more than a quarter away from it."
            )
    for criterion in found.criteria:
        if criterion.fit and found.life > criterion.fit.x.max():
            cautions.append(
                f"That age is beyond the data for {criterion.label}, "
                f"which end at {criterion.fit.x.max():g} years: it is an extrapolation."
            )
    return cautions


def verdict(found: Indicator, seed: int) -> list[Block | None]:
    first, last = found.near_optimal
    near = (
        f"The indicator is then {found.value:.4f}, "
        "on a scale where 0 is ideal on every criterion and 1 is worst on all. "
        f"From {first:.1f} to {last:.1f} years it is within {NEAR} of that."
    )
    return [
        answer(
            sentence(found),
            "Widen the interval, or check each criterion's goal." if found.at_boundary else near,
            _reading(found),
            _on_cost(found),
        ),
        warning(*cautions_of(found, seed)),
        warning(SYNTHETIC) if found.study.synthetic else None,
    ]


@styled
def contributions(found: Indicator, ax: Any = None) -> Chart:
    figure, axes = chart(
        "The indicator, and what each criterion adds to the weighted sum",
        "Age at replacement (years)",
        "Indicator (0 is ideal)",
        ax=ax,
    )
    t = found.t[::20]
    labels = [short(criterion.label) for criterion in found.criteria]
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
        axes.plot(found.life, found.value, "o", color="black", ms=8, label=f"Best: {found.life:.1f} years")
    allowed, limit = found.limited
    if limit:
        axes.axvspan(
            found.t[allowed], t[-1], color="white", alpha=0.6, hatch="/", ec=GREY, label="Past a limit"
        )
    axes.set_xlim(t[0], t[-1])
    return figure.with_legend(3)


def panel(found: Indicator) -> list[Any]:
    """The experts, the weights and the agreement."""
    study = found.study
    agreement = found.agreement
    labels = {criterion.name: criterion.label for criterion in study.criteria}
    paragraphs = [_reading(found)]
    tables = []
    if study.experts_needed is not None:
        words = (
            f"At {percent(study.confidence or 0, 0)} confidence the panel needs "
            f"{study.experts_needed:.2f} experts, so {math.ceil(study.experts_needed)}."
        )
        if study.ranks is not None:
            too_few = ", which is too few" if len(study.ranks) < study.experts_needed else ""
            words += f" This one has {len(study.ranks)}{too_few}."
        paragraphs.append(words)
    if study.ranks is not None:
        columns = {"Expert": study.ranks.index}
        for name in study.ranks:
            columns[labels.get(name, name)] = study.ranks[name]
        decimals = dict.fromkeys(list(columns)[1:], 1)
        if agreement:
            columns["Agreement with the others"] = agreement.agreement
            decimals["Agreement with the others"] = 2
            accepted = "accepted" if agreement.accepted else "not accepted"
            words = (
                f"Kendall's W is {agreement.w:.4f} corrected for ties "
                f"and {agreement.w_uncorrected:.4f} plain (p = {agreement.p_value:.2g}), "
                f"so the agreement is {accepted}."
            )
            if agreement.w < 1 - 1e-9:
                dissenter = study.ranks.index[agreement.most_dissenting]
                words += f" Expert {dissenter} differs most from the others."
            paragraphs.append(words)
        note = "In this table a higher rank is more important. Agreement runs from −1 to 1."
        tables.append(table("Ranks", columns, decimals=decimals, note=note))
    if study.ahp:
        words = f"The consistency ratio is {study.ahp.consistency_ratio:.3f}."
        if study.ahp.most_inconsistent:
            names = [study.ahp_names[index] for index in study.ahp.most_inconsistent]
            pair = " against ".join(labels.get(name, name) for name in names)
            words += f" The judgement that fits least is {pair}."
        paragraphs.append(words)
    return [say(*paragraphs), *tables]


def case_summary(study: Study) -> list[Block | None]:
    goals = joined(f"{criterion.label} (to {criterion.goal})" for criterion in study.criteria)
    first, last = study.interval
    return [
        say(f"{study.name} is judged on {goals}, at ages from {first:g} to {last:g} years."),
        warning(SYNTHETIC) if study.synthetic else None,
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
        "Criterion": [criterion.label for criterion in used],
        "Weight": found.w,
        "Goal": [criterion.goal for criterion in used],
        "Curve": [criterion.source for criterion in used],
        "Limit": [None if criterion.limit is None else number(criterion.limit) for criterion in used],
        "Ideal": [number(criterion.ideal or 0) for criterion in used],
        "Non-ideal": [number(criterion.non_ideal or 0) for criterion in used],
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
    edges = found.t[[0, -1]]
    lives = lives.mask(lives.isin(edges))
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
    for (first, last), other in found.by_scale.items():
        checks[f"Scales' ends taken over ages {first:.3g} to {last:.3g}"] = _best(other)
    if found.cost_alone:
        checks["Cost alone"] = _best(found.cost_alone)

    def age(value: float) -> str:
        return f"{value:.1f} (edge)" if value in edges else f"{value:.1f}"

    if (draws := found.resampled(seed)) is not None:
        low, high = np.quantile(draws, [0.05, 0.95])
        checks[f"Middle 90% of {len(draws):,} resampled panels"] = f"{age(low)} to {age(high)} years"
    if (without := found.without_each_expert()) is not None:
        checks |= {f"Without expert {name}": f"{age(value)} years" for name, value in without.items()}
    note = (
        "A criterion's scale runs between its best and worst over the ages searched, "
        "so those ages weigh it too."
    )
    if found.product is None:
        note += " The product is undefined where a criterion is at its non-ideal point at most ages."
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
    sure = not found.at_boundary
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Best age (years)", found.life if sure else None),
        "indicator": ("Indicator (0 is ideal)", found.value),
    }
    if cost_alone := found.cost_alone:
        cost_curve = cost_alone.criteria[0].curve
        cost = float(cost_curve(np.array([found.life]))[0]) if sure else None
        figures["cost"] = ("Cost at that age (cu a year)", cost)
    weights = {criterion.label: [found.weights[criterion.name]] for criterion in found.criteria}
    top = max(1.0, float(found.curve.max())) - 0.04
    return Outcome(
        sentence(found),
        figures,
        x=found.t[::20],
        y=found.curve[::20],
        labels=("Age at replacement (years)", "Indicator (0 is ideal)"),
        point=(found.life, found.value) if sure else None,
        y_range=(min(0, found.value), top),
        extra=table("Weights, rescaled to 1", weights),
    )
