"""The live what-if panel that every notebook shares."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import ipywidgets as widgets

from econlife.display.controls import Control
from econlife.display.renderings import Renderings
from econlife.display.text import html_of, say, warning
from econlife.display.verdict import Verdict
from econlife.errors import InputError, worded
from econlife.panels.recalculation import Recalculation
from econlife.panels.state import State, applied, differences
from econlife.panels.widgets import saved
from econlife.panels.widgets.answer import AnswerSide
from econlife.panels.widgets.controls import SliderAndBox, build, replace_children
from econlife.reporting.scenarios import Scenarios
from econlife.settings import SettingValues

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

    recalculation: Recalculation

    def __init__(self, state: State, scenarios: Scenarios) -> None:
        self.state = state
        self.scenarios = scenarios
        self.lock = threading.RLock()
        self.timer: threading.Timer | None = None
        self.outcome: Verdict | None = None
        self.rendered: Renderings | None = None  # of that, once its slow work is done
        self.baseline: Verdict | None = None
        self.opened_with: SettingValues = {}
        self.baseline_settings: SettingValues = {}
        self.controls: dict[str, Control] = {}
        self.inputs: dict[str, object] = {}  # the widget that holds each control's value
        self.to_save: Callable[[], SettingValues] = lambda: state.values(state.given)
        self.on_rebase: Callable[[], None] = lambda: None
        self.on_change: Callable[[list[str]], None] = lambda no_longer_held: None
        self.on_settled: Callable[[], None] = lambda: None
        self._lay_out()

    def _lay_out(self) -> None:
        self.side = AnswerSide(self.state.labels)
        self.sentence = self.side.sentence
        self.image = self.side.image
        self.details = self.side.details
        self.saved = widgets.HTML()
        self.name = widgets.Text(placeholder="Name of the scenario", layout={"width": "350px"})
        self.sliders = widgets.VBox()
        self.above_answer = widgets.VBox()
        self.below_answer = widgets.VBox()
        self.above_controls = widgets.VBox()
        self.below = widgets.VBox()
        saving = [self.name, button("Save scenario", self.save), button("Compare saved", self.compare)]
        self.saving = widgets.VBox([widgets.Box(saving, layout={"flex_flow": "row wrap"}), self.saved])
        self.actions = widgets.VBox([button("Reset", self.reset)])
        for box in (self.saving, self.actions):
            box.add_class("screen-only").layout.margin = "1em 0"
        results = widgets.VBox(
            [self.above_answer, self.side.top, self.side.body, self.below_answer, self.side.rest]
        )
        inputs = widgets.VBox([self.above_controls, self.sliders, self.actions])
        sides = widgets.HBox([results.add_class("results"), inputs.add_class("inputs")]).add_class("sides")
        style = widgets.HTML(f"<style>{STYLE}</style>")
        self.view = widgets.VBox([style, sides, self.saving, self.below]).add_class("econlife")

    @property
    def changes(self) -> SettingValues:
        """What sets the scenario apart from the baseline."""
        return differences(self.baseline_settings, self.state.given)

    def open(self, recalculation: Recalculation) -> None:
        """Show an answer, with its scenario equal to its baseline."""
        with self.lock:
            self.recalculation = recalculation
            self.opened_with = self.baseline_settings = self.state.given
            self.actions.layout.display = None
            self._rebase()

    def clear(self, keep_choice: bool = False) -> None:
        """Take the answer and its controls away, but perhaps not those that choose the machine."""
        with self.lock:
            self.outcome = self.rendered = None
            self.side.show_only("")
            self.actions.layout.display = "none"
            self._show_controls([each for each in self.controls.values() if each.rebases and keep_choice])

    def reset(self) -> None:
        with self.lock:
            self.state.go_back_to(self.opened_with)
            self.baseline_settings = self.opened_with
            self._rebase()
            self.on_change([])

    def _rebase(self) -> None:
        """Work out the baseline afresh, with the controls that suit it."""
        self.baseline = None
        with suppress(Exception):  # a baseline with no answer must not hide a scenario that has one
            self.baseline = self.recalculation.evaluate(self.baseline_settings)
        self._update()
        try:
            self._show_controls(self.recalculation.controls(self.state.given))
        except Exception as error:  # the panel must outlive a bad upload
            self._refuse(error)
        self.settle()
        self.on_rebase()

    def _show_controls(self, controls: list[Control]) -> None:
        self.controls = {control.name: control for control in controls}
        self.inputs = {}
        replace_children(self.sliders, [self._row(control) for control in controls])

    def _build(self, control: Control, value: object) -> tuple[widgets.Widget, object]:
        """A control's row on the page, and the widget that holds its value."""
        return build(control, value, partial(self._changed, control))

    def _value_of(self, control: Control) -> object:
        """That which the answer rests on, or else that which was refused."""
        given = self.state.given
        settings = self.recalculation.settings(given) if self.outcome else self.state.values(given)
        setting, _, entry = control.name.partition(".")
        return (settings.get(setting) or {}).get(entry) if entry else settings.get(setting)

    def _row(self, control: Control) -> widgets.Widget:
        row, self.inputs[control.name] = self._build(control, self._value_of(control))
        return row.add_class("control").add_class(f"control-{control.name.replace('.', '-')}")

    def _changed(self, control: Control, value: object) -> None:
        with self.lock:
            change = {control.name: value}
            expected = applied(self.state.given, change)
            no_longer_held = self.state.change(change)
            if differences(expected, self.state.given):  # it is another machine, with settings of its own
                self.baseline_settings = self.state.given
                self._rebase()
            elif control.rebases:
                self.baseline_settings = applied(self.baseline_settings, change)
                self._rebase()
            else:
                self._update(control)
                if value is None and isinstance(pair := self.inputs[control.name], SliderAndBox):
                    pair.show(self._value_of(control))
            self.on_change(no_longer_held)

    def _update(self, changed_control: Control | None = None) -> None:
        """Show the quick answer for the present settings, and set the timer for the slow work."""
        if self.timer:
            self.timer.cancel()
        self.rendered = None
        try:
            self.outcome = self.recalculation.evaluate(self.state.given)
            self.baseline = self.baseline or self.outcome
            self.side.show_quickly(self.baseline, self.outcome)
        except Exception as error:  # a manager sees a sentence, never a traceback
            at_fault = error.settings[:1] if isinstance(error, InputError) else ()
            if changed_control and changed_control.scale != 1 and changed_control.name in at_fault:
                # The message speaks of fractions.
                error = InputError(
                    f"{changed_control.label}: that is out of range. Type a percentage, such as 8."
                )
            self._refuse(error)
            return
        pending = (self.baseline, self.outcome, self.state.given)
        self.timer = threading.Timer(SETTLE_SECONDS, self._finish_answer, pending)
        self.timer.daemon = True
        self.timer.start()

    def _refuse(self, error: Exception) -> None:
        """Show why there is no answer."""
        self.outcome = self.rendered = None
        cause = worded(error, self.state.labels)
        if not isinstance(error, InputError):
            cause = f"These settings cannot be worked out: {error}"
        self.side.show_only(html_of(warning(cause)))

    def _finish_answer(self, baseline: Verdict, quick: Verdict, given: SettingValues) -> None:
        """Do the slow work and show it, unless the settings have changed in the meantime."""
        try:
            rendered = self.recalculation.rendered(quick.settled(), given)
            parts = rendered.in_panel(self.state.labels)
            settled = baseline
            with suppress(InputError):
                settled = baseline.settled()
            with self.lock:
                if self.baseline is baseline:
                    self.baseline = settled
                if self.outcome is quick:
                    self.outcome = rendered.verdict
                    self.rendered = rendered
                    self.side.show_in_full(settled, rendered.verdict, parts)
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
            if self.outcome and self.baseline and self.rendered is None:
                self._finish_answer(self.baseline, self.outcome, self.state.given)

    def save(self) -> None:
        """Save the present settings as a scenario, under the name in the box."""
        with self.lock:
            self.settle()
            try:
                if self.outcome is None:
                    raise InputError("These settings have no answer, so there is nothing to save.")
                path = self.scenarios.save(self.name.value, self.to_save(), saved.as_shown(self.outcome))
            except (InputError, OSError) as error:
                self.saved.value = html_of(warning(worded(error, self.state.labels)))
                return
        self.compare(f'Saved. To make its report again on another day, run: econlife regenerate "{path}"')

    def compare(self, news: str = "") -> None:
        """Show the saved scenarios side by side."""
        self.saved.value = html_of(say(news), saved.comparison(self.scenarios.saved(), self.state))
