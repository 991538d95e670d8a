"""A result as a panel moves it: its controls, and its outcome under other settings."""

from dataclasses import replace

from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, flat
from econlife.display.steps import redo, settings_of


def _with_the_rest(outcome: Outcome, result: Answer) -> Outcome:
    """Once it is settled, it can show the result as a report does."""
    if outcome.refine:
        return replace(outcome, refine=lambda: _with_the_rest(outcome.settled(), result))
    return replace(
        outcome,
        in_full=lambda: list(flat(result._blocks())),
        details=result._details(),
    )


class Recalculation:
    def __init__(self, result: Answer) -> None:
        self.result = result
        self.latest = result  # only the steps that differ from it are run again
        self.baseline = settings_of(result)

    def controls(self, settings: Settings) -> list[Control]:
        offered = self.result._controls(settings)
        return [control for control in offered if control.name.partition(".")[0] in self.baseline]

    def evaluate(self, settings: Settings) -> Outcome:
        self.latest = redo(self.latest, settings)
        return _with_the_rest(self.latest._outcome(), self.latest)
