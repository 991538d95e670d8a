"""The multicriteria study in sentences."""

import math

import numpy as np

from econlife.core.weights import ACCEPTED_AGREEMENT, ACCEPTED_INCONSISTENCY
from econlife.display.tables import table
from econlife.display.text import Shown, answer, count, joined, percent, say, warning
from econlife.papers.multicriteria.criteria import Study
from econlife.papers.multicriteria.indicator import NEAR, Indicator

METHODS = {
    "ranking": "the experts' rankings",
    "ahp": "pairwise judgements (AHP)",
    "entropy": "the entropy of the alternatives",
    "churchman_ackoff": "the Churchman-Ackoff procedure",
    "given": "the values given",
}
SYNTHETIC = "This case is synthetic: its figures are made up."
# An answer is fragile if this share of resampled panels give an age this far from it. Set by judgement.
FRAGILE_SHARE = 0.05
FAR_AWAY = 0.25


def age_text(found: Indicator) -> str:
    """No more finely than the ends of the scale leave it known."""
    low, high = found.life_range
    step = 0.1
    if high - low >= 1.5 and found.life >= 2:
        step = 1
    elif high - low >= 0.5 and found.life >= 1:
        step = 0.5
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


def best_age(found: Indicator | None) -> str:
    if found is None:
        return "undefined"
    if found.at_boundary:
        return f"none: lowest at the edge, {count(round(found.life, 2), 'year')}"
    return f"{found.life:.1f} years"


def _on_cost(found: Indicator) -> str:
    if found.cost_alone is None:
        return ""
    words = f"Best age on cost alone: {best_age(found.cost_alone)}."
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
        share_far = np.mean(np.abs(draws / found.life - 1) > FAR_AWAY)
        if share_far > FRAGILE_SHARE:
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


def verdict(found: Indicator, seed: int) -> list[Shown]:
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


def experts(found: Indicator) -> list[Shown]:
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


def case_summary(study: Study) -> list[Shown]:
    goals = joined(f"{criterion.label} (to {criterion.goal})" for criterion in study.criteria)
    first, last = study.interval
    return [
        say(f"{study.name} is judged on {goals}, at ages from {first:g} to {last:g} years."),
        warning(SYNTHETIC) if study.synthetic else None,
    ]
