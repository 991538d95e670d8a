"""A notebook whose cells use its parameters by name, so that they are kept checked in its own namespace."""

import ast
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult
from IPython.display import display

from econlife import workbook
from econlife.errors import InputError
from econlife.examples import Example
from econlife.reporting.parameters import declared
from econlife.reporting.recording import DASHBOARD_VARIABLE, Report
from econlife.reporting.staleness import Staleness
from econlife.settings import SettingValues

KEPT_AS = "_econlife_live"  # in the notebook's namespace, so that it outlasts a rerun of the setup cell


def _same(old: object, new: object) -> bool:
    if isinstance(old, str | int | float | list | dict | Path) and type(old) is type(new):
        return old == new
    return old is new


class LiveParameters:
    """The parameters of a notebook that has a bundled example.

    With no file of the user's, the example's values stand in for None. With one, they are never used: a
    parameter left at the example's value counts as not given, unless a runner set it.
    """

    report: Report

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace
        self.given: SettingValues = {}  # as the user wrote them
        self.settled: SettingValues = {}  # as the cells see them
        self.staleness = Staleness()
        self._follow_cells()

    def new_report(self, name: str) -> Report:
        return Report(name, self.namespace)

    def _follow_cells(self) -> None:
        if shell := get_ipython():
            shell.events.register("pre_run_cell", self._before_cell)
            shell.events.register("post_run_cell", self._after_cell)

    def _edited(self) -> SettingValues:
        """The parameters that a cell has assigned since they were last checked."""
        now = {name: self.namespace[name] for name in self.report.declared if name in self.namespace}
        return {
            name: value
            for name, value in now.items()
            if name not in self.settled or value is not self.settled[name]
        }

    def _injected(self) -> set[str]:
        """The parameters that papermill set."""
        cells = [cell for cell in self.namespace.get("In", []) if cell.startswith("# Parameters\n")]
        return {name for cell in cells for name in declared(cell)}

    def settle(self) -> None:
        """Check every parameter, fill in the example's values or the defaults, and update the namespace."""
        report = self.report
        self.given |= self._edited()
        records = report.example.records
        of_example = report.example.values
        values = {}
        for name, parameter in report.declared.items():
            values[name] = parameter.check(self.given.get(name), Path.cwd())
            if values[name] is None and name not in records and name not in of_example:
                values[name] = parameter.default

        own_files = [name for name in records if values[name] is not None]
        report.assumed = {}
        for name, value in of_example.items():
            is_examples = _same(self.given.get(name), value) and name not in self._injected()
            is_examples &= name not in report.example.blank_in_cell
            if not own_files and (values[name] is None or is_examples):
                values[name] = report.assumed[name] = value
            elif own_files and is_examples:
                values[name] = report.assumed[name] = None
                if own_files[0] not in self._injected():
                    self._say(_not_used(name, value, own_files[0]))
        vars(report.parameters).update(values)
        report.set_by_user = {name for name in self._injected() if self.given.get(name) is not None}

        if not own_files:
            values |= records
        self.staleness.changed(
            name
            for name, value in values.items()
            if name not in self.settled or not _same(self.settled[name], value)
        )
        self.settled = values
        self.namespace.update(values)

    def _say(self, message: str) -> None:
        display({"text/plain": message}, raw=True)

    @property
    def _is_watched(self) -> bool:
        """Whether someone is looking at the cells, as they are not in a report's run or a dashboard."""
        return not self.report.headless and DASHBOARD_VARIABLE not in os.environ

    @staticmethod
    def _statements(source: str | None) -> list[ast.stmt]:
        with suppress(SyntaxError):
            return ast.parse(get_ipython().transform_cell(source)).body
        return []

    def _before_cell(self, info: ExecutionInfo) -> None:
        if self._is_watched:
            self.staleness.before_cell(self._statements(info.raw_cell))

    def _after_cell(self, outcome: ExecutionResult | None) -> None:
        if outcome is None:
            return
        with suppress(InputError):  # the cell has shown it; raised from here, it would hang the kernel
            self.report.collect(outcome.result)
        if outcome.success and self._edited():
            try:
                self.settle()
            except InputError as error:
                self._say(f"Cannot continue: {error}")
        if self._is_watched:
            cell: ExecutionInfo | None = outcome.info
            statements = self._statements(cell.raw_cell) if cell and outcome.success else []
            self.staleness.after_cell(statements, self.report.declared)


def _not_used(name: str, value: object, own_file: str) -> str:
    """The message for a parameter that was left at the example's value beside the user's own file."""
    words = f"{name} is still the example's, so it is not used with your own {own_file}. Change it"
    if isinstance(value, int | float):
        again = f"{value:_}.0" if isinstance(value, int) else f'"{value}"'
        return f"{words}; if it is yours too, write it as {again}."
    return f"{words}."


def start(name: str, namespace: dict[str, Any], example: Example) -> Report:
    """Move to the workbook's folder, check the parameters, and keep them checked."""
    os.chdir(workbook.home())
    live = namespace.get(KEPT_AS) or LiveParameters(namespace)
    live.report = live.new_report(name)
    live.report.example = example
    namespace[KEPT_AS] = live
    live.settle()
    return live.report
