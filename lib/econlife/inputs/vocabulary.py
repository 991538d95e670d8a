"""The words of vocabulary.toml, as lists and as regular expressions."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from econlife.inputs.values.months import plain

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _lists(table: Mapping[str, str]) -> dict[str, list[str]]:
    return {name: words.split() for name, words in table.items()}


@cache
def patterns(table: str) -> dict[str, str]:
    """A table of regular expressions. One may run over several lines of the file."""
    return {name: re.sub(r"\s*\n\s*", "", pattern.strip()) for name, pattern in _TABLES[table].items()}


def first_match(table: str, cell: str) -> str:
    """The name of the table's first pattern that matches a whole cell, or "" if none does."""
    text = plain(cell).strip()
    return next((name for name, pattern in patterns(table).items() if re.fullmatch(pattern, text)), "")


MEANINGS = _lists(_TABLES["meanings"])
MARKS = _lists(_TABLES["marks"])
HEADINGS = {reader: _lists(roles) for reader, roles in _TABLES["headings"].items()}
CELLS = patterns("cells")
