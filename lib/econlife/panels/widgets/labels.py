"""A panel speaks of a setting by its label. The parameter's name is in a tooltip."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any, TypeAlias

import ipywidgets as widgets
from traitlets import Bunch, validate

from econlife.display.cautions import without_currency
from econlife.settings import Setting

Declared: TypeAlias = Mapping[str, Setting]

# Sentences only: a table's cells may hold a user's own headings.
SENTENCES = re.compile(r"(?<=>)[^<>]+(?=</(?:p|li|span)>)")
NOT_QUOTED = r"(?<![\w'/.“-])(?<!&#x27;)"
NOT_A_FILE = r"(?![\w'-]|\.\w|&#x27;)"
# A name that is also a plain word, such as price, counts only where it is set, or is said to be wrong.
BEFORE_A_WORD = r"(?:(?<=[Ss]et )|(?<=Leave ))"
AFTER_A_WORD = r"(?= must )"


def _pattern(declared: Declared) -> re.Pattern[str]:
    joined = "|".join(name for name in declared if "_" in name) or "$^"
    words = "|".join(name for name in declared if "_" not in name) or "$^"
    return re.compile(
        f"{NOT_QUOTED}(?:{joined}|{BEFORE_A_WORD}(?:{words})|(?:{words}){AFTER_A_WORD}){NOT_A_FILE}"
    )


def named_in(sentence: str, declared: Declared) -> list[Setting]:
    return [declared[name] for name in dict.fromkeys(_pattern(declared).findall(sentence))]


def with_tooltip(label: str, name: str) -> str:
    return f'<span title="{escape(name)}">{escape(label)}</span>'


def in_labels(html: str, declared: Declared) -> str:
    pattern = _pattern(declared)

    def label(name: re.Match[str]) -> str:
        return with_tooltip(f"“{declared[name[0]].label}”", name[0])

    return without_currency(SENTENCES.sub(lambda sentence: pattern.sub(label, sentence[0]), html))


class Words(widgets.HTML):
    """HTML in which each parameter's name gives way to its label. `declared` may be filled later."""

    def __init__(self, declared: Declared, value: str = "", **options: Any) -> None:
        self.declared = declared
        super().__init__(value, **options)

    @validate("value")
    def _in_labels(self, proposal: Bunch) -> str:
        return in_labels(proposal.value, self.declared)
