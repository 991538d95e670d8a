"""A result behind a panel: its controls, and its verdict under other settings."""

from collections.abc import Collection

from econlife.display.controls import Control
from econlife.display.renderings import Renderings
from econlife.display.result import Answer
from econlife.display.steps import redo
from econlife.display.verdict import Verdict
from econlife.panels.state import State, differences
from econlife.reporting.recording import Report
from econlife.settings import Settings, SettingValues


class Recalculation:
    """`report` holds the result, which was made from the settings that `state` has now.

    Each method takes the settings given. `offered` limits the controls to a notebook's parameters.
    """

    def __init__(self, report: Report, state: State, offered: Collection[str] | None = None) -> None:
        self.report = report
        self.state = state
        self.offered = offered
        self.made_from = state.values(state.given)
        self.first: Answer = report.answer
        self.latest = self.first  # only the steps that differ from it are run again
        self.touched: set[str] = set()

    def evaluate(self, given: Settings) -> Verdict:
        changes = differences(self.made_from, self.state.values(given))
        self.touched |= changes.keys()
        first = self.first._settings
        as_first = {name: first[name] if name in self.first._given else None for name in self.touched}
        self.latest = redo(self.latest, as_first | changes)
        return self.latest._verdict

    def settings(self, given: Settings) -> SettingValues:
        """As the steps last took them."""
        return self.latest._settings

    def controls(self, given: Settings) -> list[Control]:
        controls = self.latest._controls(self.settings(given))
        return [each for each in controls if self.offered is None or each.setting in self.offered]

    def rendered(self, verdict: Verdict, given: Settings) -> Renderings:
        changes = differences(self.made_from, self.state.values(given))
        of_example = [name for name in self.report.of_example if name not in changes]
        if not self.state.own_records(given):
            of_example += [name for name in self.state.example.values if name not in given]
        cautions = [caution for name, caution in self.report.cautions.items() if name not in changes]
        return Renderings(verdict, of_example, cautions)
