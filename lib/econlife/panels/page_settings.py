"""A page's parameters: which are the user's own, which still hold, and which are missing."""

from econlife import workbook
from econlife.display.outcome import applied
from econlife.examples import Example, example_of
from econlife.panels import page_files
from econlife.panels.widgets.panel import Panel
from econlife.reporting.catalogue import Notebook, find_notebook
from econlife.reporting.recording import Report
from econlife.settings import SettingValues


class PageSettings:
    """`given` holds the parameters that the user has set, as a command line would."""

    def __init__(self, notebook: Notebook, panel: Panel) -> None:
        self.panel = panel
        self.notebook = notebook
        self.declared = notebook.parameters
        self.given: SettingValues = {}
        self.opened_with: SettingValues = {}
        self.used_before: SettingValues = {}  # offered again when a question is asked
        self.is_under_cells = False
        self.report: Report | None = None
        self.is_trying_example = False  # the user has asked to try their figures on the example's machine
        self.file_parameters = [name for name, each in self.declared.items() if each.is_file]

    @property
    def parameters(self) -> SettingValues:
        """The parameters given, with whatever the panel's controls have changed."""
        panel_changes = self.panel.baseline_changes | self.panel.changes
        merged = applied(
            dict.fromkeys(self.declared) | self.given,
            {name: value for name, value in panel_changes.items() if name.partition(".")[0] in self.declared},
        )
        return {name: value for name, value in merged.items() if value is not None}

    @property
    def _example(self) -> Example:
        return self.report.example if self.report else example_of(self.notebook.name)

    def _is_own(self, name: str) -> bool:
        """Whether the user has given this parameter a value."""
        values = self.given if self.report is None else vars(self.report.parameters) | self.given
        return values.get(name) is not None

    @property
    def _record_parameters(self) -> list[str]:
        """The parameters by which a user's own records replace the example."""
        if self.report and self.report.example.records:
            return list(self.report.example.records)
        return [name for name in self.file_parameters if self.declared[name].comes_first]

    @property
    def _is_example(self) -> bool:
        return not any(
            self._is_own(name) and not self.declared[name].has_choices for name in self._record_parameters
        )

    @property
    def _is_mixture(self) -> bool:
        """Whether a figure of the user's own machine would be judged on the example's records."""
        if self.is_under_cells or self.is_trying_example or not self._is_example:
            return False
        return any(name in self.parameters for name in self._example.of_a_machine)

    def _parameters_to_keep(self, settings: SettingValues) -> SettingValues:
        """The parameters that still hold once these settings are applied.

        What was set for the example or for one file may not suit another machine, so new records clear it.
        """
        now = self.parameters
        records = [name for name in settings if name in self._record_parameters]
        is_replaced = any(name in self.file_parameters and self._is_own(name) for name in records)
        if not (is_replaced or (records and self._is_example)):
            return now
        files = [name for name in self.file_parameters if isinstance(now.get(name), str)]
        their_settings = [
            setting for name in files for setting in page_files.settings_for_reading(name) if setting in now
        ]
        return self.opened_with | {name: now[name] for name in [*files, *their_settings]}

    def _missing_parameters(self) -> list[str]:
        """What the user has yet to give beside their own records, such as the price."""
        if self.report is None or self._is_example:
            return []
        example = self._example
        names = list(example.asked)
        for given, more in example.also_asked_with.items():
            if self._is_own(given):
                names += more
        for given, needless in example.not_asked_with.items():
            if self._is_own(given):
                names = [name for name in names if name not in needless]
        names = [name for name in dict.fromkeys(names) if name in self.declared]
        return [name for name in names if not self._is_own(name) or self._is_as_bundled(name)]

    def _is_as_bundled(self, name: str) -> bool:
        """Whether nobody has set the parameter, here or in the notebook's own cell."""
        assert self.report is not None
        bundled = find_notebook(self._example.notebook, workbook.BUNDLED).parameters[name]
        return self.given.get(name) is None and getattr(self.report.parameters, name) == bundled.default
