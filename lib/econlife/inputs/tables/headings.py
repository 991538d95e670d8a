"""Headings that name a role outright. Other columns are found by their words and cells, in `candidates`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

from econlife.inputs.values.numbers import CODES
from econlife.inputs.vocabulary import HEADINGS

WORK_ORDERS = HEADINGS["work_orders"]
REGISTER = HEADINGS["register"]
SALES = HEADINGS["sales"]


def key(name: str) -> str:
    """A column's name without case, accents, punctuation, its currency or a remark in brackets.

    A unit of time stays, so that "Labour (h)" is not taken for a cost, nor "Age (months)" for years.
    """
    remark = r"[(\[](?! *(?:h|hrs?|hours|days|months|%) *[)\]]).*?[)\]]"
    name = re.sub(rf"(?i)\b\w\(t\)|{remark}|[ _](?:{CODES})\s*$", "", unicodedata.normalize("NFKD", name))
    return "".join(letter for letter in name.casefold() if letter.isalnum())


def numbered(header: list[str], aliases: Mapping[str, Sequence[str]]) -> list[str]:
    """The headings, with a role's second "Cost" as "Cost (2)", so that a setting can name either."""
    seen: Counter[str] = Counter()
    headings = []
    for name in header:
        folded = " ".join(name.split()).casefold()
        seen[folded] += 1
        is_repeat = seen[folded] > 1 and any(key(name) in known for known in aliases.values())
        headings.append(f"{name} ({seen[folded]})" if is_repeat else name)
    return headings


def match(
    header: list[str], aliases: Mapping[str, Sequence[str]], chosen: Mapping[str, list[str]]
) -> dict[str, list[int]]:
    """Each role's columns: those the user named, or else those with its most preferred name."""
    keys = [key(name) for name in header]
    exact = [" ".join(name.split()).casefold() for name in header]
    roles: dict[str, list[int]] = {}
    for role, names in chosen.items():
        places = [exact.index(name.casefold()) for name in names if name.casefold() in exact]
        if places and len(places) == len(names):
            roles[role] = places
    present = set(keys)
    taken = {place for places in roles.values() for place in places}
    for role, known in aliases.items():
        for alias in (alias for alias in known if alias in present and role not in chosen):
            if places := [place for place, found in enumerate(keys) if found == alias and place not in taken]:
                roles[role] = places
                break
    return roles
