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
    typed: bool = False  # a box beside the slider takes any figure, and stretches the slider to it
    value: Any = None  # shown while the parameter has none of its own, or holds a list
    rebases: bool = False
    resets: tuple[str, ...] = ()


def amount(name: str, label: str, typical: float, times: float = 3, value: Any = None) -> Control:
    """A slider from 0 to some times a typical amount, in round steps."""
    step = 10.0 ** np.floor(np.log10((typical or 1) * times / 150))
    return Control(
        name, label, (0, float(np.ceil((typical or 1) * times / step) * step), float(step)), value=value
    )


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

    def with_cautions(self, cautions: list[str]) -> "Outcome":
        return replace(self, sentence=" ".join([self.sentence, *cautions]))

    def settled(self) -> "Outcome":
        return self.refine() if self.refine else self

    @property
    def results(self) -> dict[str, float | None]:
        return {key: value for key, (_, value) in self.figures.items()}


Evaluate = Callable[[SimpleNamespace], Outcome]


def difference(baseline: Outcome, scenario: Outcome) -> Table:
    rows = [
        (label, baseline.figures.get(key, ("", None))[1], value)
        for key, (label, value) in scenario.figures.items()
    ]
    columns: dict[str, list[str]] = {"": [], "Baseline": [], "Scenario": [], "Difference": []}
    for label, old, new in rows:
        known = [value for value in (old, new) if value is not None]
        if not known:
            continue
        places = (
            0
            if all(float(value).is_integer() for value in known)
            else min(decimals_for(max(known, key=abs)), 3)
        )
        change = "–" if old is None or new is None else "+" * bool(new > old) + number(new - old, places)
        for column, cell in zip(
            columns.values(),
            [label, *("–" if v is None else number(v, places) for v in (old, new)), change],
            strict=True,
        ):
            column.append(cell)
    return table("Against the baseline", columns, decimals=dict.fromkeys(list(columns)[1:], 0))


def applied(parameters: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(parameters)
    for name, value in changes.items():
        parameter, _, entry = name.partition(".")
        merged[parameter] = {**(merged[parameter] or {}), entry: value} if entry else value
    return merged
