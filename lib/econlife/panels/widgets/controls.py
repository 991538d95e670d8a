"""A control's widgets."""

import math
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from traitlets import Bunch

from econlife.display.controls import Control
from econlife.errors import InputError
from econlife.panels.widgets.typed import figures_from, shown, tidy

# Both are set by judgement.
STRETCH = 1.5  # for a figure typed past its end, a slider grows to this many times that figure
ECHO_STEPS = 1e-3  # a change of less than this share of a step is the browser's rounding, not the user's


def with_tooltip(label: str, name: str) -> str:
    """A page speaks of a setting by its label. The parameter's name is in a tooltip."""
    return f'<span title="{escape(name)}">{escape(label)}</span>'


def fault_line(words: str) -> str:
    return f'<span class="fault">{escape(words)}</span>' if words else ""


def close_all(boxes: Iterable[widgets.Widget]) -> None:
    """Close widgets and their children. One that leaves the page stays in memory until it is closed."""
    for box in boxes:
        close_all(getattr(box, "children", ()))
        box.close()


def replace_children(box: widgets.Box, children: list[widgets.Widget]) -> None:
    previous = box.children
    box.children = children
    close_all(previous)


class SliderAndBox:
    """The box holds the figure in use, exactly. The slider rests on the step nearest to it."""

    def __init__(self, control: Control, value: object, changed: Callable[[object], None]) -> None:
        assert control.span
        self.control = control
        self.changed = changed
        self.track = widgets.Box()
        self.box = widgets.Text(
            continuous_update=False, placeholder="not set", layout={"width": "125px"}
        ).add_class("figure")
        self.fault = widgets.HTML()
        self.show(value)
        self.box.observe(self._typed, "value")

    def show(self, value: object) -> None:
        """Set the value without calling `changed`."""
        figures = [] if value is None else np.ravel(np.asarray(value, float)) * self.control.scale
        self.text = "; ".join(map(shown, figures))
        self.box.value = self.text
        self.fault.value = ""
        self._place_slider(
            float(np.mean(figures)) if len(figures) else (self.control.value or 0) * self.control.scale
        )

    @property
    def value(self) -> float:
        """The slider's position. Setting it acts as if the user had dragged it."""
        return self.slider.value

    @value.setter
    def value(self, position: float) -> None:
        self.slider.value = position

    def _place_slider(self, figure: float) -> None:
        """Put the slider on the step nearest the figure, stretching its range if need be.

        It is a new slider, because a browser answers a change of range by sending back the old position.
        """
        assert self.control.span
        low, high, step = self.control.span
        self.resting = tidy(round(figure / step) * step)
        if self.resting > high:
            high = tidy(math.ceil(STRETCH * self.resting / step) * step)
        self.slider = widgets.FloatSlider(
            self.resting,
            min=min(low, self.resting),
            max=high,
            step=step,
            readout=False,
            layout={"width": "220px"},
        )
        self.slider.observe(self._slid, "value")
        replace_children(self.track, [self.slider])

    def _use(self, figures: list[float]) -> None:
        """None of them clears the setting, and several are a list by year."""
        self.text = "; ".join(map(shown, figures))
        self.box.value = self.text
        self.fault.value = ""
        values = [tidy(figure / self.control.scale) for figure in figures]
        self.changed(values[0] if len(values) == 1 else values or None)

    def _slid(self, change: Bunch) -> None:
        # The browser echoes a slider's position as it draws it, a little off. That is ignored.
        if abs(change.new - self.resting) < ECHO_STEPS * self.slider.step:
            return
        self.resting = tidy(round(change.new / self.slider.step, 6) * self.slider.step)
        self._use([self.resting])

    def _typed(self, change: Bunch) -> None:
        if change.new == self.text:
            return
        try:
            figures = figures_from(change.new, self.control.takes_list)
        except InputError as error:
            self.box.value = self.text
            self.fault.value = fault_line(str(error))
            return
        if figures:
            self._place_slider(float(np.mean(figures)))
        self._use(figures)


def _on_change(widget: widgets.Widget, changed: Callable[[Any], None]) -> widgets.Widget:
    widget.observe(lambda change: changed(change.new), "value")
    return widget


def build(
    control: Control, value: object, changed: Callable[[object], None]
) -> tuple[widgets.Widget, SliderAndBox | widgets.Widget]:
    """A control's row on the page, and the widget that holds its value. `changed` gets each new value."""
    words = with_tooltip(control.label, control.name)
    label = widgets.HTML(f'<div style="margin-top:.3em">{words}</div>')
    if control.span:
        if value is None and "." in control.name:
            value = control.value
        pair = SliderAndBox(control, value, changed)
        return widgets.VBox([label, widgets.HBox([pair.track, pair.box]), pair.fault]), pair
    value = control.value if value is None else value
    if options := control.options:
        chosen = next((name for name, option in options.items() if option == value), None)
        choice = widgets.Dropdown(options=list(options), value=chosen, layout={"width": "350px"})
        return widgets.VBox([label, _on_change(choice, lambda name: changed(options[name]))]), choice
    tick = widgets.Checkbox(bool(value), indent=False, layout={"width": "20px"})
    return widgets.HBox([_on_change(tick, changed), label]), tick
