"""A question that a file leaves open, with the exact settings that would settle it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from econlife.errors import InputError

MOST_SHOWN = 8


@dataclass(frozen=True)
class Choice:
    """One way to settle a doubt: give `parameter` this `value`."""

    label: str
    parameter: str
    value: Any

    @property
    def setting(self) -> str:
        shown = json.dumps(self.value, ensure_ascii=False) if isinstance(self.value, Mapping) else self.value
        return f"{self.parameter} to {shown}"


class Doubt(InputError):
    """It stops the run. A panel offers the `choices` as a list."""

    def __init__(self, question: str, choices: Iterable[Choice]) -> None:
        self.question = question
        self.choices = list(choices)
        settings = [choice.setting for choice in self.choices[:MOST_SHOWN]]
        super().__init__(f"{question} Set {', or '.join(settings)}.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.choices)

    @classmethod
    def among(cls, question: str, parameter: str, values: Iterable[str]) -> "Doubt":
        return cls(question, [Choice(value, parameter, value) for value in values])
