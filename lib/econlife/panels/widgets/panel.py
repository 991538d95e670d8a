"""The live what-if panel that every notebook shares."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import ipywidgets as widgets

from econlife.display.outcome import Control, Controls, Evaluate, Outcome, Settings, applied
from econlife.display.text import html_of, say, warning
from econlife.errors import InputError
from econlife.panels.widgets import saved
from econlife.panels.widgets.answer import AnswerSide
from econlife.panels.widgets.controls import build, close_all
from econlife.panels.widgets.labels import Words
from econlife.reporting.recording import Report
from econlife.settings import Setting, SettingValues

SETTLE_SECONDS = 0.5  # seconds without a change before slow work starts; set by judgement
STYLE = (Path(__file__).parent / "style.css").read_text(encoding="utf-8")


def button(label: str, action: Callable[[], None], **options: object) -> widgets.Button:
    made = widgets.Button(description=label, **options)
    made.on_click(lambda _: action())
    return made


class Panel:
    """The quick answer is worked out inside the control's own event.

    The browser holds back further events until that returns, and then sends only the latest, so a fast drag
    builds no queue. The boxes `above_answer`, `below_answer`, `above_controls` and `below` start empty.
    """

    report: Report
    controls_for: Controls
    evaluate: Evaluate
    settings: SettingValues

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.timer: threading.Timer | None = None
        self.outcome: Outcome | None = None
        self.baseline: Outcome | None = None
        self.baseline_changes: SettingValues = {}  # those that the baseline follows, such as the asset
        self.changes: SettingValues = {}  # those that set the scenario apart from the baseline
        self.controls: dict[str, Control] = {}
        self.inputs: dict[str, object] = {}  # the widget that holds each control's value
        self.declared: dict[str, Setting] = {}  # for their labels
        self.on_rebase: Callable[[], None] = lambda: None
        self.on_change: Callable[[], None] = lambda: None
        self.on_settled: Callable[[], None] = lambda: None
        self._lay_out()

    def _lay_out(self) -> None:
        self.side = AnswerSide(self.declared)
        self.sentence = self.side.sentence
        self.image = self.side.image
        self.details = self.side.details
        self.saved = Words(self.declared)
        self.name = widgets.Text(placeholder="Name of the scenario", layout={"width": "350px"})
        self.sliders = widgets.VBox()
        self.above_answer = widgets.VBox()
        self.below_answer = widgets.VBox()
        self.above_controls = widgets.VBox()
        self.below = widgets.VBox()
        saving = [button("Save scenario", self.save), button("Compare saved", self.compare)]
        self.actions = widgets.VBox([button("Reset", self.reset), self.name, widgets.HBox(saving)])
        self.actions.add_class("screen-only").layout.margin = "1em 0"
        results = widgets.VBox(
            [self.above_answer, self.side.top, self.side.body, self.below_answer, self.side.rest]
        )
        inputs = widgets.VBox([self.above_controls, self.sliders, self.actions])
        sides = widgets.HBox([results.add_class("results"), inputs.add_class("inputs")]).add_class("sides")
        style = widgets.HTML(f"<style>{STYLE}</style>")
        self.view = widgets.VBox([style, sides, self.saved, self.below]).add_class("econlife")

    def open(self, report: Report, controls: Controls, evaluate: Evaluate, settings: SettingValues) -> None:
        """Show an answer, with its scenario equal to its baseline."""
        with self.lock:
            self.report = report
            self.declared |= report.declared
            self.controls_for = controls
            self.evaluate = evaluate
            self.settings = settings
            self.actions.layout.display = None
            self.reset()

    def clear(self) -> None:
        """Take the answer and its controls away."""
        with self.lock:
            self.baseline_changes = {}
            self.changes = {}
            self.outcome = None
            self.side.show_only("")
            self.side.detail_name.value = ""
            self.actions.layout.display = "none"
            self._show_controls([])

    def reset(self) -> None:
        with self.lock:
            self.baseline_changes = {}
            self.changes = {}
            self._rebase()
            self.on_change()

    def _settings(self, changes: Settings) -> Settings:
        return applied(self.settings, changes)

    def _rebase(self) -> None:
        """Work out the baseline afresh, with the controls that suit it."""
        self.baseline = None
        try:
            controls = self.controls_for(self._settings(self.baseline_changes))
        except Exception as error:  # the panel must outlive a bad upload
            self._refuse(error)
            return
        self._show_controls(controls)
        self._update()
        self.settle()
        self.on_rebase()

    def _show_controls(self, controls: list[Control]) -> None:
        previous = self.sliders.children
        self.controls = {control.name: control for control in controls}
        self.inputs = {}
        self.sliders.children = [self._row(control) for control in controls]
        close_all(previous)

    def _build(self, control: Control, value: object) -> tuple[widgets.Widget, object]:
        """A control's row on the page, and the widget that holds its value."""
        return build(control, value, partial(self._changed, control))

    def _row(self, control: Control) -> widgets.Widget:
        parameter, _, entry = control.name.partition(".")
        value = self._settings(self.baseline_changes | self.changes)[parameter]
        if entry:
            value = (value or {}).get(entry)
        row, self.inputs[control.name] = self._build(control, value)
        return row.add_class("control").add_class(f"control-{control.name.replace('.', '-')}")

    def _changed(self, control: Control, value: object) -> None:
        with self.lock:
            if control.rebases:
                self.baseline_changes |= dict.fromkeys(control.resets) | {control.name: value}
                for name in list(self.changes):
                    if name.partition(".")[0] in control.resets:
                        del self.changes[name]
                self._rebase()
            else:
                self.changes[control.name] = value
                self._update(control)
            self.on_change()

    def _update(self, changed_control: Control | None = None) -> None:
        """Show the quick answer for the present settings, and set the timer for the slow work."""
        if self.timer:
            self.timer.cancel()
        try:
            outcome = self.evaluate(self._settings(self.baseline_changes | self.changes))
            if self.baseline is None:
                self.baseline = outcome
                with suppress(InputError):  # a baseline with no answer must not hide a scenario that has one
                    self.baseline = (
                        self.evaluate(self._settings(self.baseline_changes)) if self.changes else outcome
                    )
            self.outcome = outcome
            self.side.show_quickly(self.baseline, outcome)
        except Exception as error:  # a manager sees a sentence, never a traceback
            at_fault = error.settings[:1] if isinstance(error, InputError) else ()
            if (
                changed_control and changed_control.scale != 1 and changed_control.name in at_fault
            ):  # the message speaks of fractions
                error = InputError(
                    f"{changed_control.label}: that is out of range. Type a percentage, such as 8."
                )
            self._refuse(error)
            return
        self.timer = threading.Timer(SETTLE_SECONDS, self._finish_answer, (self.baseline, outcome))
        self.timer.daemon = True
        self.timer.start()

    def _refuse(self, error: Exception) -> None:
        """Show why there is no answer."""
        self.outcome = None
        cause = (
            str(error) if isinstance(error, InputError) else f"These settings cannot be worked out: {error}"
        )
        self.side.show_only(html_of(warning(cause)))

    def _finish_answer(self, baseline: Outcome, quick: Outcome) -> None:
        """Do the slow work and show it, unless the settings have changed in the meantime."""
        try:
            full = quick.settled()
            blocks = full.in_full() if full.in_full else []
            settled = full if baseline is quick else baseline
            with suppress(InputError):
                settled = settled.settled()
            with self.lock:
                if self.baseline is baseline:
                    self.baseline = settled
                if self.outcome is quick:
                    self.outcome = full
                    self.side.show_in_full(settled, full, blocks)
                    self.on_settled()
        except Exception as error:
            with self.lock:
                if self.outcome is quick:
                    self._refuse(error)

    def settle(self) -> None:
        """Do the slow work now."""
        with self.lock:
            if self.timer:
                self.timer.cancel()
            if self.outcome and self.baseline and self.side.outcome is not self.outcome:
                self._finish_answer(self.baseline, self.outcome)

    def save(self) -> None:
        """Save the present settings as a scenario, under the name in the box."""
        with self.lock:
            self.settle()
            changes = self.baseline_changes | self.changes
            try:
                if self.outcome is None:
                    raise InputError("These settings have no answer, so there is nothing to save.")
                parameters = applied(vars(self.report.parameters), changes)
                shown = saved.as_shown(self.outcome, self.controls, changes)
                path = self.report.scenarios.save(self.name.value, parameters, shown)
            except (InputError, OSError) as error:
                self.saved.value = html_of(warning(str(error)))
                return
        hint = say(f'Saved. To make its report again on another day, run: econlife regenerate "{path}"')
        self.saved.value = html_of(hint, saved.comparison(self.report.scenarios.saved()))

    def compare(self) -> None:
        """Show the saved scenarios side by side."""
        self.saved.value = html_of(saved.comparison(self.report.scenarios.saved()))
