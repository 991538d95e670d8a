"""A panel with all that a user needs around it: uploads, questions, every setting, and downloads.

A slider reruns only the steps that it touches. Anything else runs the notebook's steps afresh, as
`econlife run` would, so the page and the report cannot differ.
"""

import os
from contextlib import suppress
from functools import partial
from html import escape

import ipywidgets as widgets
from IPython.display import display

from econlife import workbook
from econlife.display.outcome import applied
from econlife.display.result import Answer
from econlife.display.text import html_of, joined, say, warning
from econlife.errors import Doubt, InputError
from econlife.examples import Example, example_of
from econlife.panels import page_files
from econlife.panels.downloads import Downloads
from econlife.panels.recalculation import Recalculation
from econlife.panels.widgets import form
from econlife.panels.widgets.controls import close_all
from econlife.panels.widgets.files import FileBox
from econlife.panels.widgets.panel import Panel
from econlife.panels.widgets.transfer import Upload
from econlife.reporting.catalogue import Notebook, find_notebook
from econlife.reporting.parameters import SHARE_OR_FILE, Parameter, ParameterValues
from econlife.reporting.recording import Report
from econlife.reporting.rerun import rerun
from econlife.reporting.scenarios import Scenarios

ASK_FOR_OWN = "Give these for your own machine. The example's are not used."
CELLS_ARE_OUTDATED = (
    "This panel has moved on. The cells above still show the notebook's own files and settings."
)


def running_notebook(report: Report) -> Notebook | None:
    """The file that JupyterLab has open, or else the one of the report's name."""
    for name in (os.environ.get("JPY_SESSION_NAME"), report.name):
        with suppress(InputError):
            found = find_notebook(name, workbook.root()) if name else None
            if found and found.has_steps:
                return found
    return None


def serve(path: str, parameters: ParameterValues) -> None:
    """Show a dashboard's page for the notebook at `path`."""
    page = DashboardPage(find_notebook(path, workbook.root()))
    page.opened_with = parameters
    page.apply(parameters)
    display(page.panel.view)


class DashboardPage:
    """`given` holds the parameters that the user has set, as a command line would."""

    def __init__(self, notebook: Notebook) -> None:
        self.notebook = notebook
        self.declared = notebook.parameters
        self.given: ParameterValues = {}
        self.opened_with: ParameterValues = {}
        self.used_before: ParameterValues = {}  # offered again when a question is asked
        self.is_under_cells = False
        self.report: Report | None = None
        self.store = Scenarios(workbook.root() / "scenarios", notebook.name, self.declared)
        self.panel = Panel()
        self.panel.on_rebase = self._show_settings
        self.downloads = Downloads(self.panel, self._job)
        self.status = widgets.HTML()
        self.question = widgets.VBox().add_class("question")
        self.files = {name: self._file_box(each) for name, each in self.declared.items() if each.is_file}
        self.fields = {
            name: form.Field(each, lambda field: self.apply({field.parameter.name: field.value}))
            for name, each in self.declared.items()
            if not each.is_file or each.kind == SHARE_OR_FILE
        }
        self.others = widgets.Box(layout={"flex_flow": "row wrap", "align_items": "flex-end"})
        more = widgets.Accordion([self.others], titles=["More settings and files"]).add_class("screen-only")
        self.panel.above_answer.children = [self.status, self.question]
        self.panel.below_answer.children = [self.downloads.view]
        self.panel.below.children = [*(box.reading for box in self.files.values()), more]

    def _file_box(self, parameter: Parameter) -> FileBox:
        name = parameter.name
        upload = Upload(partial(self._uploaded, name), self._not_uploaded)
        box = FileBox(parameter, upload, partial(self._use_file, name, None))
        box.choose = partial(self._choose_column, name)
        return box

    def continue_from(self, report: Report) -> None:
        """Open on the answer that the notebook's cells have just made in JupyterLab."""
        set_here = {name: value for name, value in vars(report.parameters).items() if name in self.declared}
        self.given = {
            name: value
            for name, value in set_here.items()
            if name not in report.assumed and repr(value) != repr(self.declared[name].default)
        }
        self.opened_with = self.given
        self.is_under_cells = True
        self._show(report, None)

    @property
    def parameters(self) -> ParameterValues:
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
        return [name for name in self.files if self.declared[name].comes_first]

    @property
    def _is_example(self) -> bool:
        return not any(
            self._is_own(name) and not self.declared[name].has_choices for name in self._record_parameters
        )

    def _parameters_to_keep(self, settings: ParameterValues) -> ParameterValues:
        """The parameters that still hold once these settings are applied.

        What was set for the example or for one file may not suit another machine, so new records clear it.
        """
        now = self.parameters
        records = [name for name in settings if name in self._record_parameters]
        is_replaced = any(name in self.files and self._is_own(name) for name in records)
        if not (is_replaced or (records and self._is_example)):
            return now
        files = [name for name in self.files if isinstance(now.get(name), str)]
        their_settings = [
            setting for name in files for setting in page_files.settings_for_reading(name) if setting in now
        ]
        return self.opened_with | {name: now[name] for name in [*files, *their_settings]}

    def apply(self, settings: ParameterValues) -> None:
        """Run the notebook's steps with these parameters changed."""
        with self.panel.lock:
            self.used_before |= self.parameters
            self.given = self._parameters_to_keep(settings) | settings
            self.panel.clear()
            self._ask(None)
            self.downloads.view.layout.display = "none"
            self._show_progress("Reading and working")
            done = rerun(self.notebook, self.given, self._show_progress)
            self._show(done.report, done.error)
            if self.is_under_cells:
                self.status.value = html_of(say(CELLS_ARE_OUTDATED))

    def _uploaded(self, name: str, file_name: str, content: bytes) -> None:
        try:
            path = self.store.keep_upload(file_name, content)
        except OSError as error:
            self._not_uploaded(
                f"{file_name} is not used: it cannot be kept in {self.store.folder} ({error.strerror})."
            )
            return
        self._use_file(name, path)

    def _use_file(self, name: str, path: str | None) -> None:
        """Take a file, or remove one with None, and clear the settings that described the one before."""
        is_main = name in self._record_parameters and (self._is_example or self._is_own(name))
        outdated = page_files.settings_for_reading(name)
        if is_main:
            outdated += [*page_files.OF_THE_RECORDS, *self._example.of_the_records]
        self.apply({setting: None for setting in outdated if setting in self.declared} | {name: path})
        still_set = [each for each in self._example.worth_checking if self.opened_with.get(each) is not None]
        if is_main and still_set:
            self.status.value += html_of(
                warning(f"As set when this page opened: {joined(still_set)}. Check that it suits.")
            )

    def _not_uploaded(self, why: str) -> None:
        self.status.value = html_of(warning(why, "What is shown below does not come from that file."))

    def _choose_column(self, file: str, role: str, column: str) -> None:
        setting = page_files.setting_of(file, "columns")
        self.apply({setting: (self.given.get(setting) or {}) | {role: column}})

    def _job(self) -> tuple[Notebook, ParameterValues]:
        """The notebook as it is now saved, and the parameters for a report of what the panel shows."""
        parameters = {name: self.store.as_parameter(name, value) for name, value in self.parameters.items()}
        return find_notebook(str(self.notebook.path), workbook.root()), parameters

    def _show_progress(self, words: str) -> None:
        self.status.value = f"<progress></progress> {escape(words or 'Working')}"

    def _ask(self, question: widgets.Widget | None) -> None:
        previous = self.question.children
        self.question.children = [] if question is None else [question]
        close_all(previous)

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

    def _question(self, error: InputError | None) -> widgets.Widget | None:
        """A form to settle a doubt, mend a setting or give what is missing. None if there is no need."""
        if isinstance(error, Doubt) and error.choices[0].parameter in self.declared:
            return form.ask_to_choose(error, self.apply)
        named = [name for name in error.settings if name in self.fields] if error else []
        missing = self._missing_parameters() if error is None or named else []
        if error is None and not missing:
            return None
        is_only_missing = error is None or bool(set(named) & set(missing))
        asked = [self.declared[name] for name in dict.fromkeys(missing if is_only_missing else named)]
        words = ASK_FOR_OWN if is_only_missing else str(error)
        return form.ask_for(words, asked, self.used_before | self.parameters, self.apply)

    def _show(self, report: Report | None, error: InputError | None) -> None:
        """Show a run's files, and either its answer or the question that it stopped on."""
        self.report = report
        namespace = report.namespace if report else self.given
        for name, box in self.files.items():
            source = namespace.get(name)
            if isinstance(source, int | float | str) and not self.declared[name].names_a_file(source):
                source = None
            page_files.describe(box, name, source, source is not None and self._is_own(name), namespace)
        question = self._question(error)
        self._ask(question)
        for box in self.files.values():
            box.reading.selected_index = 0 if isinstance(error, Doubt) else None
        if report is not None and isinstance(report.answer, Answer) and question is None:
            recalculation = Recalculation(report.answer, self.declared)
            self.panel.open(report, recalculation.controls, recalculation.evaluate, recalculation.baseline)
            self.downloads.view.layout.display = None
            report.panel = self.panel
            report.page = self
        self._show_settings()
        self.status.value = ""

    def _show_settings(self) -> None:
        """Each parameter has one place: among the panel's controls, beside them, or under more settings."""
        values = (vars(self.report.parameters) if self.report else self.given) | self.panel.baseline_changes
        controlled = {name.partition(".")[0] for name in self.panel.controls}
        has_answer = self.panel.outcome is not None
        first: list[widgets.Widget] = []
        others: list[widgets.Widget] = []
        for name, box in self.files.items():
            is_first = name in self._record_parameters and not self.declared[name].has_choices
            (first if is_first else others).append(box.view)
        for name, field in self.fields.items():
            field.show(values.get(name))
            is_first = name in self._record_parameters or (field.parameter.comes_first and has_answer)
            is_first &= not (self._is_example and name in self._example.set_by_example)
            if name not in controlled:
                (first if is_first else others).append(field.view)
        self.panel.above_controls.children = first
        self.others.children = others
