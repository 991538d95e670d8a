"""A result behind a panel: its controls, and its outcome under other settings."""

from dataclasses import replace
from functools import partial

from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, flat
from econlife.display.steps import redo, settings_of
from econlife.display.text import Displayable, folded
from econlife.reporting.recording import Report


class Recalculation:
    def __init__(self, result: Answer, report: Report) -> None:
        self.report = report
        self.declared = report.declared
        self.result = result
        self.latest = result  # only the steps that differ from it are run again
        self.baseline = settings_of(result)

    def controls(self, settings: Settings) -> list[Control]:
        offered = self.result._controls(settings)
        offered = [control for control in offered if control.name in self.declared or not control.if_declared]
        return [control for control in offered if control.name.partition(".")[0] in self.baseline]

    def evaluate(self, settings: Settings) -> Outcome:
        self.latest = redo(self.latest, settings)
        return self._with_full_display(self.latest._outcome(), self.latest, settings)

    def _in_full(self, result: Answer, settings: Settings) -> list[Displayable]:
        """The report's first page, with the rest folded under it."""
        blocks = list(flat(result._blocks()))
        moved = {name for name, value in settings.items() if value is not self.baseline.get(name)}
        page = result._opening(self.report.set_by_user | moved, self.report.of_example)
        return [*page.blocks, folded("More detail, and every caution", blocks)] if page else blocks

    def _with_full_display(self, outcome: Outcome, result: Answer, settings: Settings) -> Outcome:
        """The outcome, able to show the whole result as a report does once its slow work is done."""
        if outcome.refine:
            return replace(
                outcome, refine=lambda: self._with_full_display(outcome.settled(), result, settings)
            )
        return replace(outcome, in_full=partial(self._in_full, result, settings), details=result._details())
