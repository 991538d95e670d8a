"""Cautions in order of weight, and their wording for a reader with no notebook."""

import re
from collections.abc import Collection, Iterable

from econlife.display.text import NO_CURRENCY
from econlife.errors import Caution

SETS_A_PARAMETER = re.compile(r"\b[Ss]et \w+ to\b")
SENTENCE_END = re.compile(r"(?<=[.?])\s+(?=[A-Za-z])")


def ranked(cautions: Iterable[str], decisive: float) -> list[str]:
    """The furthest reach first. One that nobody has measured is taken to be just `decisive`."""

    def reach(caution: str) -> float:
        measured = caution.reach if isinstance(caution, Caution) else None
        return decisive if measured is None else measured

    return sorted(dict.fromkeys(filter(None, cautions)), key=reach, reverse=True)


def without_currency(text: str) -> str:
    """Amounts and labels without the name that stands for money of no known currency."""
    return re.sub(rf"(?<=\d) {NO_CURRENCY}\b| \({NO_CURRENCY}\)|(?<=\(){NO_CURRENCY} ", "", text)


def in_brief(caution: str, parameters: Collection[str]) -> str:
    """What is in doubt, without the remedy, which names parameters."""
    if isinstance(caution, Caution) and caution.brief:
        return without_currency(caution.brief)
    names = "|".join(name for name in parameters if "_" in name) or "$^"
    a_parameter = re.compile(rf"(?<!['\w])(register_)?({names})(?!['\w]|\.\w)")
    first, *others = SENTENCE_END.split(caution)
    others = [each for each in others if not a_parameter.search(each) and not SETS_A_PARAMETER.search(each)]
    matter, semicolon, remedy = first.rpartition("; ")
    if semicolon and (a_parameter.search(remedy) or SETS_A_PARAMETER.search(remedy)):
        first = f"{matter}."
    first = a_parameter.sub(lambda name: f"the {name.group().replace('_', ' ')}", first)
    return without_currency(" ".join([first, *others]))
