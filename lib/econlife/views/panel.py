"""The live what-if panel that every notebook shares."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from html import escape
from types import SimpleNamespace
from typing import Any

import ipywidgets as widgets
import pandas as pd

from econlife.errors import InputError
from econlife.views.outcome import Control, Evaluate, Outcome, applied, difference
from econlife.views.picture import Picture
from econlife.views.tables import Table
from econlife.views.text import Block, answer, number, say, warning

SETTLE = 0.5  # seconds without a change before slow work starts
PENDING = "Still working: the full answer follows."
STYLE = (
    "<style>.econlife .widget-html-content { line-height: 1.4 } .econlife .widget-readout { min-width: "
    "90px }</style>"
)


def _html(*blocks: Block | Table | None) -> str:
    return "".join(block._repr_html_() for block in blocks if block)


def _cause(error: Exception) -> Block | None:
    return warning(
        str(error) if isinstance(error, InputError) else f"These settings cannot be worked out: {error}"
    )


class Panel:
    """The quick answer is worked out inside the control's own event. The browser holds back further events
    until that returns, and then sends only the latest, so a fast drag builds no queue."""

    def __init__(
        self,
        report: Any,
        controls: Callable[[SimpleNamespace], list[Control]],
        evaluate: Evaluate,
        settings: dict[str, Any],
    ) -> None:
        self.report = report
        self.controls_for = controls
        self.evaluate = evaluate
        self.settings = settings
        self.picture = Picture()
        self.lock = threading.RLock()
        self.timer: threading.Timer | None = None
        self.outcome: Outcome | None = None
        self.baseline: Outcome | None = None
        self.controls: dict[str, Control] = {}
        self.inputs: dict[str, Any] = {}
        self.sentence, self.details, self.saved = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "100%", "width": "660px"})
        self.sliders = widgets.VBox(layout={"width": "340px", "margin": "0 20px 0 0"})
        self.name = widgets.Text(placeholder="Name of the scenario", layout={"width": "220px"})
        buttons = []
        for label, action in (
            ("Save scenario", self.save),
            ("Compare saved", self.compare),
            ("Reset", self.reset),
        ):
            buttons.append(widgets.Button(description=label))
            buttons[-1].on_click(lambda _, action=action: action())
        # The picture comes first, so that it holds still when the sentence changes length.
        results = widgets.VBox(
            [self.image, self.sentence, self.details], layout={"flex": "1 1 420px", "max_width": "700px"}
        )
        wrapping = {"flex_flow": "row wrap"}
        rows = [
            widgets.HBox([self.sliders, results], layout=wrapping),
            widgets.HBox([self.name, *buttons], layout=wrapping),
        ]
        self.view = widgets.VBox(
            [widgets.HTML(STYLE + _html(say(getattr(report.parameters, "machine", "")))), *rows, self.saved]
        ).add_class("econlife")
        self.reset()

    def _settings(self, changes: dict[str, Any]) -> SimpleNamespace:
        return SimpleNamespace(**applied(self.settings, changes))

    def reset(self) -> None:
        with self.lock:
            self.subject: dict[str, Any] = {}  # changes that the baseline follows
            self.changes: dict[str, Any] = {}
            self._rebase()

    def _rebase(self) -> None:
        self.baseline = None
        try:
            controls = self.controls_for(self._settings(self.subject))
        except Exception as error:  # the panel must outlive a bad upload
            self._refuse(error)
            return
        self.controls = {control.name: control for control in controls}
        previous, settings = self.sliders.children, vars(self._settings(self.subject | self.changes))
        self.sliders.children = [self._widget(control, settings) for control in controls]
        for box in previous:
            for widget in (*box.children, box):
                widget.close()
        self._update()

    def _widget(self, control: Control, settings: dict[str, Any]) -> Any:
        parameter, _, entry = control.name.partition(".")
        value = (settings[parameter] or {}).get(entry) if entry else settings[parameter]
        value = control.value if value is None or isinstance(value, list) else value
        layout = {"width": "330px"}
        if control.span:
            (low, high, step), shown = control.span, value * control.scale
            # The browser snaps a slider to its steps, so they must be fine enough to land on the
            # starting value.
            finer = [step, *(10.0 ** (math.floor(math.log10(step)) - n) for n in range(7))]
            step = next((size for size in finer if abs(shown / size - round(shown / size)) < 1e-7), step)
            places = len(f"{step:.8f}".rstrip("0").partition(".")[2])
            widget = widgets.FloatSlider(
                shown,
                min=min(low, shown),
                max=max(high, shown),
                step=step,
                readout_format=f",.{places}f",
                layout=layout,
            )
        elif control.options:
            chosen = next((label for label, option in control.options.items() if option == value), None)
            widget = widgets.Dropdown(options=list(control.options), value=chosen, layout=layout)
        elif control.upload:
            widget = widgets.FileUpload(description="Choose a file", layout=layout)
        else:
            widget = widgets.Checkbox(bool(value), indent=False, layout={"width": "20px"})
        widget.observe(lambda change: self._changed(control, change.new), "value")
        self.inputs[control.name] = widget.add_class(f"control-{control.name.replace('.', '-')}")
        label = widgets.HTML(f'<div style="margin-top:.3em">{escape(control.label)}</div>')
        if control.typed:
            return widgets.VBox([label, widget, self._box_for(widget)])
        return (
            widgets.HBox([widget, label])
            if isinstance(widget, widgets.Checkbox)
            else widgets.VBox([label, widget])
        )

    @staticmethod
    def _box_for(slider: Any) -> Any:
        box = widgets.FloatText(slider.value, description="or type it", layout={"width": "250px"})

        def typed(change: Any) -> None:
            if change.new != slider.value:
                slider.min, slider.max = min(slider.min, change.new), max(slider.max, 2 * change.new)
                slider.value = change.new

        box.observe(typed, "value")
        slider.observe(lambda change: setattr(box, "value", change.new), "value")
        return box

    def _changed(self, control: Control, value: Any) -> None:
        with self.lock:
            if control.upload:
                try:
                    value = self.report.scenarios.keep_upload(value[0].name, bytes(value[0].content))
                except OSError as error:
                    self._refuse(error)
                    return
            elif control.options:
                value = control.options[value]
            elif control.span:
                value = float(f"{value / control.scale:.12g}")
                value = int(value) if value.is_integer() else value
            if control.rebases:
                self.subject |= dict.fromkeys(control.resets) | {control.name: value}
                self.changes = {
                    name: v
                    for name, v in self.changes.items()
                    if name.partition(".")[0] not in control.resets
                }
                self._rebase()
            else:
                self.changes[control.name] = value
                self._update()

    def _update(self) -> None:
        try:
            outcome = self.evaluate(self._settings(self.subject | self.changes))
            if self.baseline is None:
                self.baseline = outcome
                with suppress(InputError):  # a baseline with no answer must not hide a scenario that has one
                    self.baseline = self.evaluate(self._settings(self.subject)) if self.changes else outcome
            self._show(outcome)
        except Exception as error:  # a manager sees a sentence, never a traceback
            self._refuse(error)

    def _refuse(self, error: Exception) -> None:
        self.outcome, self.image.layout.display = None, "none"
        self.sentence.value, self.details.value = _html(_cause(error)), ""

    def _show(self, outcome: Outcome) -> None:
        assert self.baseline is not None
        if self.timer:
            self.timer.cancel()
        self.outcome = outcome
        self.image.value, self.image.layout.display = self.picture.png(self.baseline, outcome), None
        self.sentence.value = _html(answer(outcome.sentence, PENDING * bool(outcome.refine)))
        self.details.value = _html(difference(self.baseline, outcome), outcome.extra)
        if outcome.refine:
            self.timer = threading.Timer(SETTLE, self._refine, (self.baseline, outcome))
            self.timer.daemon = True
            self.timer.start()

    def _refine(self, baseline: Outcome, quick: Outcome) -> None:
        """The slow work. Its result is dropped if the settings have moved on."""
        try:
            full = quick.settled()
            settled = full if baseline is quick else baseline
            with suppress(InputError):
                settled = settled.settled()
            with self.lock:
                if self.baseline is baseline:
                    self.baseline = settled
                if self.outcome is quick:
                    self._show(full)
        except Exception as error:
            with self.lock:
                if self.outcome is quick:
                    self._refuse(error)

    def save(self) -> None:
        with self.lock:
            try:
                if self.outcome and self.baseline and self.outcome.refine:
                    self._refine(self.baseline, self.outcome)
                if self.outcome is None:
                    raise InputError("These settings have no answer, so there is nothing to save.")
                changes = self.subject | self.changes
                shown = {
                    "answer": self.outcome.sentence,
                    "changed": "; ".join(
                        self._describe(name, value) for name, value in changes.items() if value is not None
                    ),
                    "figures": {
                        label: float(value)
                        for label, value in self.outcome.figures.values()
                        if value is not None
                    },
                }
                parameters = applied(vars(self.report.parameters), changes)
                path = self.report.scenarios.save(self.name.value, parameters, shown)
            except (InputError, OSError) as error:
                self.saved.value = _html(warning(str(error)))
                return
        self.saved.value = _html(
            say(f'Saved. For its full report, run: econlife regenerate "{path}"'), self._comparison()
        )

    def _describe(self, name: str, value: Any) -> str:
        control = self.controls[name]
        if control.span:
            return f"{control.label}: {number(value * control.scale)}"
        options = control.options or {"yes": True, "no": False}
        shown = next((label for label, option in options.items() if option == value), "uploaded")
        return f"{control.label}: {shown}"

    def _comparison(self) -> Table | Block:
        rows = [
            {
                "Scenario": saved["title"],
                "Changed": saved.get("changed") or "nothing",
                **saved.get("figures", {}),
                "Answer": saved["answer"],
            }
            for saved in self.report.scenarios.saved()
        ]
        return (
            Table("Saved scenarios", pd.DataFrame(rows), most=200)
            if rows
            else say("No scenario has been saved yet.")
        )

    def compare(self) -> None:
        self.saved.value = _html(self._comparison())
