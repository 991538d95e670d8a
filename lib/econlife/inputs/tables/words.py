"""What the words inside a heading mean, however they are joined: EQ_EQUIP_NO, InServiceCost, enghours."""

import re
from functools import cache

from econlife.inputs import vocabulary
from econlife.inputs.values.months import WORD, plain
from econlife.inputs.values.numbers import CODES

UNKNOWN = "unknown"

# Lengths in letters, for finding known words inside a longer one. All are set by judgement.
LONGEST_SPLIT = 40  # a run of this many is not split
SHORTEST_ENDING = 4  # of the word that ends a compound
SHORTEST_ENDING_NOT_ASCII = 2  # the same in other scripts, whose words may be two characters
SHORTEST_HEAD = 4  # of an unknown word before it. Fewer are a prefix or chance: de-commissioning, tem-plate
SHORTEST_INSIDE = 3  # of a word inside a longer one, but for the few below
SHORT_ENDINGS = ("id", "no", "nr", "dt", "eq", "wo", "fy", "of", "km", "yr")
AFTER_ANY_HEAD = ("cost", "costs", "kosten", "amount", "price", "date", "datum", "number", "nummer", "status")


def _meanings_by_word() -> dict[str, set[str]]:
    meanings = {code: {"filler"} for code in CODES.lower().split("|")}
    for meaning, words in vocabulary.MEANINGS.items():
        for word in words:
            meanings.setdefault(plain(word), set()).add(meaning)
    return meanings


MEANINGS = _meanings_by_word()


def _tokens(heading: str) -> list[str]:
    """A heading's runs of letters, parted at capitals, with signs such as # and % spelled out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    spaced = re.sub(r"(?i)\bo ?& ?m\b", " oandm ", re.sub(r"(?i)\bn[º°]", " number ", spaced))
    spaced = spaced.replace("#", " number ").replace("%", " percent ")
    spaced = re.sub(r"(?i)/ ?(?=(h|hr|hour|km|mi|mile|unit|l|gal)\b)", " per ", spaced)
    return re.findall(WORD, plain(spaced))


def has_mark(heading: str, mark: str) -> bool:
    """Whether a word of the heading is among the vocabulary's `marks` of that name."""
    words = {word for token in _tokens(heading) for word in (token, *_words(token))}
    return not words.isdisjoint(vocabulary.MARKS[mark])


def _split(token: str) -> list[str] | None:
    """A run of letters as known words, the longest first."""
    if not token:
        return []
    for end in range(len(token), 0, -1):
        word = token[:end]
        may_be_inside = end >= SHORTEST_INSIDE or word in SHORT_ENDINGS or not word.isascii()
        if word in MEANINGS and may_be_inside and (rest := _split(token[end:])) is not None:
            return [word, *rest]
    return None


def _words(token: str) -> list[str]:
    if token in MEANINGS:
        return [token]
    if len(token) < LONGEST_SPLIT and (words := _split(token)):
        return words
    # A compound is named by its end: Materialkosten is a cost.
    shortest = SHORTEST_ENDING if token.isascii() else SHORTEST_ENDING_NOT_ASCII
    for start in range(1, len(token) - shortest + 1):
        head, ending = token[:start], token[start:]
        is_word = start >= SHORTEST_HEAD or MEANINGS.get(head, {"filler"}) != {"filler"} or not head.isascii()
        if ending in MEANINGS and (is_word or ending in AFTER_ANY_HEAD):
            return [*(_split(head.removesuffix("s")) or [head]), ending]
    return [token]


@cache
def meanings_of(heading: str) -> frozenset[str]:
    """The vocabulary's `meanings` that a heading's words have, with UNKNOWN for any other word."""
    words = [word for token in _tokens(heading) for word in _words(token)]
    found: set[str] = set()
    while words:
        length = next((n for n in (3, 2) if len(words) >= n and "".join(words[:n]) in MEANINGS), 1)
        found |= MEANINGS.get("".join(words[:length]), {UNKNOWN})
        del words[:length]
    return frozenset(found - {"filler"})
