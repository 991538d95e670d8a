"""The error a user can mend, the caution that stands beside an answer, and the wording that they share."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Self

MOST_SHOWN = 8  # choices, in a message


class InputError(ValueError):
    """Bad input, described in the user's terms with its remedy. It is a ValueError.

    message   what is wrong, and how to mend it
    settings  the parameters that are at fault or that would mend it; a panel gives each a box

    >>> el.economic_life(price=-1, cost=[1])
    Traceback (most recent call last):
    econlife.errors.InputError: price must be at least 0, not -1.
    """

    def __init__(self, message: str = "", *more: object, settings: Iterable[str] = ()) -> None:
        super().__init__(message, *more)
        self.settings = tuple(settings)

    def about(self, subject: str) -> "InputError":
        """The same error, with the file or the part that it concerns in front."""
        return InputError(f"{subject}: {self}", settings=self.settings)

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [f"Cannot continue: {self}"]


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
    """An open question that stops the run. A panel offers the `choices` as a list."""

    def __init__(self, question: str, choices: Iterable[Choice], remedy: str = "") -> None:
        self.question = question
        self.choices = list(choices)
        settings = [choice.setting for choice in self.choices[:MOST_SHOWN]]
        self.remedy = remedy or f"Set {', or '.join(settings)}."
        parameters = dict.fromkeys(choice.parameter for choice in self.choices)
        super().__init__(f"{question} {self.remedy}", settings=parameters)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.choices, self.remedy)

    @classmethod
    def among(cls, question: str, parameter: str, values: Iterable[str], remedy: str = "") -> "Doubt":
        return cls(question, [Choice(value, parameter, value) for value in values], remedy)


class Caution(str):
    """A caution is a sentence, and any other sentence may serve as one.

    reach  in money: how far the matter could move the figure on which the advice rests
    brief  the wording for a first page, where the sentence itself would not do
    """

    reach: float | None
    brief: str

    def __new__(cls, sentence: str, reach: float | None = None, brief: str = "") -> Self:
        caution = super().__new__(cls, sentence)
        caution.reach = reach
        caution.brief = brief
        return caution


def listing(items: Iterable[object], most: int = 12) -> str:
    """The first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one."""
    known = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(str(name).lower(), known, n=1, cutoff=0.5)
    if nearest:
        hint = f"Did you mean {known[nearest[0]]!r}?"
    elif known:
        hint = f"Choose from: {listing(known.values(), 30)}."
    else:
        hint = "There is none to choose from."
    return InputError(f"Unknown {what} {name!r}. {hint}", settings=[what])
