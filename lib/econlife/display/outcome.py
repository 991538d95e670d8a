"""What a notebook tells its panel: the controls, and the outcome of a setting."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from econlife.display.tables import Table, table
from econlife.display.text import Displayable, decimals_for, number

Settings: TypeAlias = Mapping[str, Any]  # a notebook's parameters by name, as the user gave them


@dataclass(frozen=True)
class Control:
    """One notebook parameter as a slider, a list or a tick box.

    A name such as "weights.cost" is a table's entry. A control that `rebases` changes the subject or the
    axes, so the baseline follows it, and the parameters in `resets` return to None.
    """

    name: str
    label: str
    span: tuple[float, float, float] | None = None  # lowest, highest and step, as shown
    scale: float = 1  # shown value over the parameter's value: 100 for a percentage
    options: Mapping[str, object] | None = None
    value: float | None = None  # shown while the parameter has none of its own, or holds a list
    rebases: bool = False
    resets: tuple[str, ...] = ()
    if_declared: bool = False  # it is shown only where the notebook has the parameter


def amount(name: str, label: str, typical: float, times: float = 3, value: float | None = None) -> Control:
    """A slider from 0 to some times a typical amount, in round steps."""
    reach = (typical or 1) * times
    step = 10.0 ** np.floor(np.log10(reach / 150))
    highest = np.ceil(reach / step) * step
    return Control(name, label, (0, float(highest), float(step)), value=value)


DISCOUNT_RATE = Control("discount_rate", "Discount rate (% a year)", (0, 30, 0.5), 100)


@dataclass(frozen=True)
class Details:
    """The parts of an answer that a user can look into by name."""

    prompt: str
    names: Callable[[], list[str]]
    show: Callable[[str], Displayable]  # of one name, or of "" for an overview


@dataclass(frozen=True, eq=False)
class Outcome:
    """`figures` maps a key of results.json to its label, with the unit, and its value."""

    sentence: str
    figures: dict[str, tuple[str, float | None]]
    x: np.ndarray
    y: np.ndarray
    labels: tuple[str, str]
    point: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    dots: bool = False  # the curve has values at whole numbers only
    extra: Table | None = None
    brief: tuple[str, str] | None = None  # the advice and its reason, where a first page has the rest
    refine: Callable[[], "Outcome"] | None = field(default=None, repr=False)  # slow work that completes it
    in_full: Callable[[], list[Displayable]] | None = field(default=None, repr=False)  # as a report has it
    details: Details | None = field(default=None, repr=False)

    def with_cautions(self, cautions: list[str]) -> "Outcome":
        return replace(self, sentence=" ".join(filter(None, [self.sentence, *cautions])))

    def settled(self) -> "Outcome":
        return self.refine() if self.refine else self

    @property
    def results(self) -> dict[str, float | None]:
        return {key: value for key, (_, value) in self.figures.items()}


Evaluate = Callable[[Settings], Outcome]
Controls = Callable[[Settings], list[Control]]


def difference(baseline: Outcome, scenario: Outcome) -> Table | None:
    before = baseline.results
    columns: dict[str, list[str]] = {"": [], "Baseline": [], "Scenario": [], "Difference": []}
    for key, (label, new) in scenario.figures.items():
        old = before.get(key)
        known = [value for value in (old, new) if value is not None]
        if not known:
            continue
        is_whole = all(float(value).is_integer() for value in known)
        places = 0 if is_whole else min(decimals_for(max(known, key=abs)), 3)
        change = "–"
        if old is not None and new is not None:
            sign = "+" if new > old else ""
            change = sign + number(new - old, places)
        columns[""].append(label)
        columns["Baseline"].append("–" if old is None else number(old, places))
        columns["Scenario"].append("–" if new is None else number(new, places))
        columns["Difference"].append(change)
    if not columns[""]:
        return None
    return table("Against the baseline", columns, decimals=dict.fromkeys(list(columns)[1:], 0))


def applied(parameters: Settings, changes: Settings) -> dict[str, Any]:
    merged = dict(parameters)
    for name, value in changes.items():
        parameter, _, entry = name.partition(".")
        if entry:
            entries = merged[parameter] or {}
            merged[parameter] = {**entries, entry: value}
        else:
            merged[parameter] = value
    return merged
