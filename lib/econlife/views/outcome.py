"""What a notebook tells its panel: the controls, and the outcome of a setting."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from econlife.views.tables import Table, table
from econlife.views.text import decimals_for, number


@dataclass(frozen=True)
class Control:
    """One notebook parameter as a slider, a list, a tick box or an upload.

    A name such as "weights.cost" is a table's entry. A control that `rebases` changes the subject or the
    axes, so the baseline follows it, and the parameters in `resets` return to None.
    """

    name: str
    label: str
    span: tuple[float, float, float] | None = None  # lowest, highest and step, as shown
    scale: float = 1  # shown value over the parameter's value: 100 for a percentage
    options: dict[str, Any] | None = None
    upload: bool = False
    typed: bool = True  # not read, as every slider has a box; notebooks of the first release may pass it
    value: Any = None  # shown while the parameter has none of its own, or holds a list
    rebases: bool = False
    resets: tuple[str, ...] = ()


def amount(name: str, label: str, typical: float, times: float = 3, value: Any = None) -> Control:
    """A slider from 0 to some times a typical amount, in round steps."""
    reach = (typical or 1) * times
    step = 10.0 ** np.floor(np.log10(reach / 150))
    highest = np.ceil(reach / step) * step
    return Control(name, label, (0, float(highest), float(step)), value=value)


DISCOUNT_RATE = Control("discount_rate", "Discount rate (% a year)", (0, 30, 0.5), 100)


@dataclass(frozen=True, eq=False)
class Outcome:
    """`figures` maps a key of results.json to its label, with the unit, and its value."""

    sentence: str
    figures: dict[str, tuple[str, float | None]]
    x: Any
    y: Any
    labels: tuple[str, str]
    point: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    dots: bool = False  # the curve has values at whole numbers only
    extra: Table | None = None
    refine: Callable[[], "Outcome"] | None = field(default=None, repr=False)  # slow work that completes it
    in_full: Callable[[], list[Any]] | None = field(default=None, repr=False)  # the answer as a report has it
    look_into: Callable[[str], Any] | None = field(default=None, repr=False)  # a subject, or "" for them all
    subjects: Callable[[], list[str]] = field(default=list, repr=False)

    def with_cautions(self, cautions: list[str]) -> "Outcome":
        return replace(self, sentence=" ".join(filter(None, [self.sentence, *cautions])))

    def settled(self) -> "Outcome":
        return self.refine() if self.refine else self

    @property
    def results(self) -> dict[str, float | None]:
        return {key: value for key, (_, value) in self.figures.items()}


Evaluate = Callable[[SimpleNamespace], Outcome]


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


def applied(parameters: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(parameters)
    for name, value in changes.items():
        parameter, _, entry = name.partition(".")
        if entry:
            entries = merged[parameter] or {}
            merged[parameter] = {**entries, entry: value}
        else:
            merged[parameter] = value
    return merged
