"""A result behind a panel: its controls, and its outcome under other settings."""

from collections.abc import Collection
from dataclasses import replace

from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, flat
from econlife.display.steps import redo, settings_of


def _with_full_display(outcome: Outcome, result: Answer) -> Outcome:
    """The outcome, able to show the whole result as a report does once its slow work is done."""
    if outcome.refine:
        return replace(outcome, refine=lambda: _with_full_display(outcome.settled(), result))
    return replace(
        outcome,
        in_full=lambda: list(flat(result._blocks())),
        details=result._details(),
    )


class Recalculation:
    def __init__(self, result: Answer, declared: Collection[str]) -> None:
        """`declared` names the notebook's parameters."""
        self.declared = declared
        self.result = result
        self.latest = result  # only the steps that differ from it are run again
        self.baseline = settings_of(result)

    def controls(self, settings: Settings) -> list[Control]:
        offered = self.result._controls(settings)
        offered = [control for control in offered if control.name in self.declared or not control.if_declared]
        return [control for control in offered if control.name.partition(".")[0] in self.baseline]

    def evaluate(self, settings: Settings) -> Outcome:
        self.latest = redo(self.latest, settings)
        return _with_full_display(self.latest._outcome(), self.latest)
