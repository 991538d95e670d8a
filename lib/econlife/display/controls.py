"""A panel's sliders, lists and tick boxes, as the settings' declarations describe them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from econlife.display.text import money_label
from econlife.examples import example_of
from econlife.settings import LISTS, UNITS, Setting, Settings

STEPS = 150  # A slider of money has at least this many. It was set by judgement.


@dataclass(frozen=True)
class Control:
    """One setting as a slider, a list or a tick box. A name such as "weights.cost" is a table's entry."""

    name: str
    label: str
    span: tuple[float, float, float] | None = None  # lowest, highest and step, as shown
    scale: float = 1  # shown value over the parameter's value: 100 for a percentage
    options: Mapping[str, object] | None = None
    value: float | None = None  # in use while the parameter has none of its own
    takes_list: bool = False  # its box takes a figure for each year too
    rebases: bool = False  # it changes the subject or the axes, so the baseline follows it

    @property
    def setting(self) -> str:
        return self.name.partition(".")[0]


def span_of(reach: float) -> tuple[float, float, float]:
    """From 0 to this amount or a little more, in round steps."""
    step = 10.0 ** np.floor(np.log10(reach / STEPS))
    return 0, float(np.ceil(reach / step) * step), float(step)


def _as_figure(setting: Setting, value: Any) -> float | None:
    """A list by year counts as its mean."""
    is_list = setting.kind in LISTS and np.ndim(value) > 0
    return float(np.mean(value)) if is_list or isinstance(value, int | float | np.number) else None


def _control(setting: Setting, settings: Settings, currency: str) -> Control | None:
    """None for a slider that cannot show the value, or that waits for the user to set one."""
    unit = UNITS[setting.unit]
    label = money_label(setting.label, currency if unit.is_money else "", unit.on_slider)
    control = Control(setting.name, label, scale=unit.scale, options=setting.options, rebases=setting.rebases)
    if not (setting.slider or setting.slider_times):
        return control
    control = replace(control, takes_list=setting.kind in LISTS)
    value = settings[setting.name]
    figure = _as_figure(setting, value)
    is_unset = value is None or (figure == unit.no_effect and setting.kind == "amount")
    if (figure is None and value is not None) or (is_unset and setting.slider_only_if_set):
        return None
    if setting.slider:
        return replace(control, span=setting.slider)
    typical = np.mean(settings[setting.slider_of]) if setting.slider_of else figure
    return replace(control, span=span_of((typical or 1) * setting.slider_times))


def controls_for(
    notebook: str, settings: Settings, currency: str, **changes: Mapping[str, Any] | None
) -> list[Control]:
    """The controls that a notebook declares, of those settings that its steps take.

    `changes` holds, by setting, what only the result knows: fields of the `Control`, or None to leave it out.
    """
    example = example_of(notebook)
    found = []
    for name in example.controls:
        change = changes.get(name, {})
        if name not in settings or change is None:
            continue
        if control := _control(example.settings[name], settings, currency):
            found.append(replace(control, **change))
    return found
