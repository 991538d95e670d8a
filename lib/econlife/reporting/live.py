"""A notebook whose cells use its parameters by name, so that they are kept checked in its own namespace."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.core.interactiveshell import ExecutionResult
from IPython.display import display

from econlife import workbook
from econlife.errors import Caution, InputError, Phrase, no_effect
from econlife.examples import Example
from econlife.file_settings import FileSettings
from econlife.reporting.parameters import INJECTED, as_last_run, assigned_in
from econlife.reporting.recording import Report
from econlife.settings import FILE, NOT_SET, Setting, Settings, SettingValues

KEPT_AS = "_econlife_live"  # in the notebook's namespace, so that it outlasts a rerun of the setup cell


def _same(old: object, new: object) -> bool:
    if isinstance(old, str | int | float | list | dict | Path) and type(old) is type(new):
        return old == new
    return old is new


class LiveParameters:
    """The parameters of a notebook that has a bundled example.

    With no records of the user's, the example's values stand in for None. Beside records that the notebook
    names, a value that is still the example's is used as typed, with a caution. Beside records that a runner
    names, it counts as not given, so that the run asks for it.
    """

    report: Report

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.namespace = namespace
        self.typed: SettingValues = {}  # as the user wrote them
        self.settled: SettingValues = {}  # as the cells see them
        self._follow_cells()

    def new_report(self, name: str, example: Example) -> Report:
        return Report(name, self.namespace, example)

    def _follow_cells(self) -> None:
        if shell := get_ipython():
            shell.events.register("post_run_cell", self._after_cell)

    def _edited(self) -> SettingValues:
        """The parameters that a cell has assigned since they were last checked."""
        now = {name: self.namespace[name] for name in self.report.declared if name in self.namespace}
        return {
            name: value
            for name, value in now.items()
            if name not in self.settled or value is not self.settled[name]
        }

    def _set_apart(self) -> tuple[set[str], set[str]]:
        """The parameters that were set in any cell but their own, and those of them that a runner set."""
        _, later = as_last_run(self.namespace.get("In", []), self.report.example.settings)
        by_runner = [cell for cell in later if cell.startswith(INJECTED)]
        return assigned_in("\n".join(later)), assigned_in("\n".join(by_runner))

    def _checked(self) -> SettingValues:
        """None stands for the value in the parameters cell, unless the example has one."""
        example = self.report.example
        left_blank = {*example.records, *example.values}
        values = {}
        for name, setting in self.report.declared.items():
            values[name] = setting.check(self.typed.get(name), Path.cwd())
            if _same(values[name], NOT_SET):
                values[name] = None
            elif values[name] is None and name not in left_blank:
                values[name] = setting.default
        return values

    def settle(self) -> None:
        """Check every parameter, fill in the example's values, and update the namespace."""
        report = self.report
        example = report.example
        self.typed |= self._edited()
        values = self._checked()
        set_apart, by_runner = self._set_apart()
        own_records = [name for name in example.records if values.get(name) is not None]
        report.assumed = {}
        report.cautions = {}
        for name, value in {**example.defaults, **example.values}.items():
            is_examples = _same(self.typed.get(name), value)
            is_examples &= name not in set_apart and name not in example.blank_in_cell
            if not own_records:
                is_cleared = name in example.blank_in_cell and _same(self.typed.get(name), NOT_SET)
                if is_examples or (values.get(name) is None and not is_cleared):
                    report.assumed[name] = value
            elif is_examples and by_runner.intersection(own_records) and name not in example.defaults:
                report.assumed[name] = None
            elif is_examples:
                setting = report.declared[name]
                report.assumed[name] = None if setting.belongs_to == FILE else value
                report.cautions[name] = _still_the_examples(setting, value)
        values |= report.assumed
        vars(report.parameters).update(values)
        self.settled = values if own_records else values | example.records
        self.namespace.update(self.settled)
        if example.records:
            report.cautions |= _for_no_file(report.declared, self.settled)

    def _after_cell(self, outcome: ExecutionResult | None) -> None:
        if outcome is None:
            return
        with suppress(InputError):  # the cell has shown it; raised from here, it would hang the kernel
            self.report.collect(outcome.result)
        if outcome.success and self._edited():
            try:
                self.settle()
            except InputError as error:
                display({"text/plain": f"Cannot continue: {error}"}, raw=True)


def _for_no_file(declared: Mapping[str, Setting], values: Settings) -> dict[str, Caution]:
    """A caution on each setting for reading a file that was not given, since no step gets to see it."""
    files = {
        name for name, setting in declared.items() if setting.kind == "file" and values[name] is not None
    }
    second_files = {setting.describes for setting in declared.values() if setting.describes}
    unread = [f"{file}_{name}" for file in second_files - files for name in FileSettings.NAMES]
    if not files:
        unread += FileSettings.NAMES
    elif files <= second_files:  # the others serve a second file too
        unread += ["columns", "sheet", *FileSettings.OF_ORDERS]
    return {
        name: no_effect(name, f"“{declared[name].label}”", "there is no such file")
        for name in declared
        if name in unread and values[name]
    }


def _still_the_examples(setting: Setting, value: object) -> Caution:
    """One that describes the example's own table is never applied to the user's."""
    shown = f"{value:,}" if isinstance(value, int | float) else value
    doubt = f"“{setting.label}” is still the example's figure, {shown}"
    kind = f"example's {setting.name}"
    if setting.belongs_to == FILE:
        remedy = Phrase("Set {} to None; or, to apply it, set it in a cell of its own.", setting.name)
        return Caution(f"{doubt}, so it is not applied to your table.", remedy, 0, kind=kind)
    return Caution(f"{doubt}.", Phrase("If yours differs, set {}.", setting.name), math.inf, kind=kind)


def start(name: str, namespace: dict[str, Any], example: Example) -> Report:
    """Move to the workbook's folder, check the parameters, and keep them checked."""
    os.chdir(workbook.home())
    live = namespace.get(KEPT_AS) or LiveParameters(namespace)
    live.report = live.new_report(name, example)
    namespace[KEPT_AS] = live
    live.settle()
    return live.report
