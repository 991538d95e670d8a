"""What the notebooks of release 787beb5 import from views.whatif."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import ipywidgets as widgets

from econlife.display.controls import Control
from econlife.display.text import html_of, say, warning
from econlife.display.verdict import Verdict
from econlife.errors import InputError
from econlife.examples import Example
from econlife.panels.recalculation import Recalculation
from econlife.panels.state import State, applied
from econlife.panels.still import show_still
from econlife.panels.widgets.panel import Panel
from econlife.panels.widgets.transfer import LIMIT_MB, Upload
from econlife.reporting.recording import Report
from econlife.settings import USER, Settings, SettingValues

UPLOADED = "work_orders"  # the one parameter that a panel of that release takes as a file
ControlsOf = Callable[[SimpleNamespace], list[Control]]
VerdictOf = Callable[[SimpleNamespace], Verdict]


class _ByTheNotebook(Recalculation):
    """The notebook gives its own functions for the controls and the verdict."""

    def __init__(self, report: Report, controls: ControlsOf, evaluate: VerdictOf) -> None:
        values = vars(report.parameters)
        # This panel cannot ask for a price, so it keeps the one that it has for any machine.
        declared = dict(report.declared)
        if "price" in declared:
            declared["price"] = replace(declared["price"], belongs_to=USER)
        super().__init__(report, State(declared, Example(), applied({}, values)))
        self.controls_of = controls
        self.verdict_of = evaluate

    def settings(self, given: Settings) -> SettingValues:
        values = self.state.values(given)
        assumed = {name: value for name, value in self.report.assumed.items() if name != "asset"}
        return values | {name: value for name, value in assumed.items() if values[name] is None}

    def evaluate(self, given: Settings) -> Verdict:
        return self.verdict_of(SimpleNamespace(**self.settings(given)))

    def controls(self, given: Settings) -> list[Control]:
        return self.controls_of(SimpleNamespace(**self.settings(given)))


class _PanelWithUpload(Panel):
    """The upload of work orders is among its controls."""

    def _build(self, control: Control, value: Any) -> tuple[widgets.Widget, object]:
        if control.name != UPLOADED:
            return super()._build(control, value)
        upload = Upload(partial(self._uploaded, control), lambda why: self._refuse(InputError(why)))
        in_use = "" if value is None else f": {Path(value).name}"
        label = widgets.HTML(escape(f"{control.label}, up to {LIMIT_MB} MB{in_use}"))
        return widgets.VBox([label, upload]), upload

    def _uploaded(self, control: Control, name: str, content: bytes) -> None:
        try:
            self._changed(control, self.scenarios.keep_upload(name, content))
        except OSError as error:
            self._refuse(error)
            return
        if self.state.given.get("price") == self.recalculation.report.assumed.get("price"):
            words = "The price at which this opened is the example's. Type your own."
            self.above_answer.children = [widgets.HTML(html_of(warning(words)))]


def what_if(report: Report, controls: ControlsOf, evaluate: VerdictOf, example: Settings) -> None:
    recalculation = _ByTheNotebook(report, controls, evaluate)
    if report.headless:
        show_still(recalculation, example)
        return
    report.panel = panel = _PanelWithUpload(recalculation.state, report.scenarios)
    panel.open(recalculation)
    machine = vars(report.parameters).get("machine")
    report.show(say(machine) if machine else None, panel.view)
