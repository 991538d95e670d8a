"""A result as a panel moves it: its controls, and its outcome under other settings."""

from dataclasses import replace
from types import SimpleNamespace

from econlife.studies.result import Answer, flat, redo, settings_of
from econlife.views.outcome import Control, Outcome


def _with_the_rest(outcome: Outcome, result: Answer) -> Outcome:
    """Once it is settled, it can show the result as a report does."""
    if outcome.refine:
        return replace(outcome, refine=lambda: _with_the_rest(outcome.settled(), result))
    return replace(
        outcome,
        in_full=lambda: list(flat(result._blocks())),
        look_into=getattr(result, "look_into", None),
        subjects=result._subjects,
    )


class Moves:
    def __init__(self, result: Answer) -> None:
        self.result = result
        self.latest = result  # only the steps that differ from it are run again
        self.baseline = settings_of(result)

    def controls(self, settings: SimpleNamespace) -> list[Control]:
        offered = self.result._controls(settings)
        return [control for control in offered if control.name.partition(".")[0] in self.baseline]

    def evaluate(self, settings: SimpleNamespace) -> Outcome:
        self.latest = redo(self.latest, vars(settings))
        return _with_the_rest(self.latest._outcome(), self.latest)
