"""A multicriteria case, its weights and its experts, in sentences."""

import math

from econlife.display.readings import SYNTHETIC
from econlife.display.tables import table
from econlife.display.text import Shown, count, joined, percent, say, warning
from econlife.papers.multicriteria.criteria import Study
from econlife.papers.multicriteria.indicator import Indicator

METHODS = {
    "ranking": "the experts' rankings",
    "ahp": "pairwise judgements (AHP)",
    "entropy": "the entropy of the alternatives",
    "churchman_ackoff": "the Churchman-Ackoff procedure",
    "given": "the values given",
}


def source_of_weights(found: Indicator) -> str:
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


def experts(found: Indicator) -> list[Shown]:
    """The experts, the weights and the agreement."""
    study = found.study
    agreement = found.agreement
    labels = {criterion.name: criterion.label for criterion in study.criteria}
    paragraphs = [source_of_weights(found)]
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
