"""A panel with all that a user needs around it: uploads, questions, every setting, and downloads.

A slider reruns only the steps that it touches. Anything else runs the notebook's steps afresh, as
`econlife run` would, so the page and the report cannot differ.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from html import escape
from pathlib import Path

import ipywidgets as widgets
from IPython.display import display

from econlife import workbook
from econlife.display.result import Answer
from econlife.display.text import html_of, joined, say, warning
from econlife.errors import Doubt, InputError
from econlife.panels import page_files
from econlife.panels.downloads import Downloads
from econlife.panels.memory import Memory
from econlife.panels.page_settings import PageSettings
from econlife.panels.recalculation import Recalculation
from econlife.panels.watched_files import WatchedFiles
from econlife.panels.widgets import form
from econlife.panels.widgets.controls import close_all
from econlife.panels.widgets.files import FileBox
from econlife.panels.widgets.labels import Words
from econlife.panels.widgets.panel import Panel, button
from econlife.panels.widgets.remedies import remedies
from econlife.panels.widgets.transfer import Upload
from econlife.reporting.catalogue import Notebook, find_notebook
from econlife.reporting.recording import Report
from econlife.reporting.rerun import rerun
from econlife.reporting.scenarios import Scenarios
from econlife.settings import SHARE_OR_FILE, Setting, SettingValues

ASK_FOR_OWN = "Give these for your own machine. The example's are not used."
ASK_FOR_THE_REST = (
    "That figure is yours, but the machine on this page was a made-up example. "
    "For advice on your own, choose its file, or fill these in. Guesses will do for the last two."
)
RESTORED = "Your files and settings have been brought back."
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


def _replace_children(box: widgets.Box, children: list[widgets.Widget]) -> None:
    previous = box.children
    box.children = children
    close_all(previous)


def serve(path: str, parameters: SettingValues) -> None:
    """Show a dashboard's page for the notebook at `path`."""
    page = DashboardPage(find_notebook(path, workbook.root()))
    page.open(parameters)
    display(page.panel.view)


class DashboardPage(PageSettings):
    def __init__(self, notebook: Notebook) -> None:
        super().__init__(notebook, Panel())
        self.store = Scenarios(workbook.root() / "scenarios", notebook.name, self.declared)
        self.panel.declared |= self.declared
        self.panel.on_rebase = self._show_settings
        self.panel.on_change = self._changed
        self.panel.on_settled = self._show_remedies
        self.recalculation: Recalculation | None = None
        self.memory: Memory | None = None
        self.watched = WatchedFiles(self._say_files_changed)
        self.notice = widgets.VBox().add_class("notice")
        self.remedies = widgets.VBox().add_class("screen-only")
        self.cautions_shown: list[str] = []
        self.downloads = Downloads(self.panel, self._job)
        self.status = Words(self.declared)
        self.question = widgets.VBox().add_class("question")
        self.files = {name: self._file_box(each) for name, each in self.declared.items() if each.is_file}
        self.fields = {
            name: form.Field(
                each, lambda field: self.apply({field.parameter.name: field.value}), self.declared
            )
            for name, each in self.declared.items()
            if not each.is_file or each.kind == SHARE_OR_FILE
        }
        self.others = widgets.Box(layout={"flex_flow": "row wrap", "align_items": "flex-end"})
        more = widgets.Accordion([self.others], titles=["More settings and files"]).add_class("screen-only")
        self.panel.above_answer.children = [self.status, self.notice, self.question]
        self.panel.below_answer.children = [self.downloads.view, self.remedies]
        self.panel.below.children = [*(box.reading for box in self.files.values()), more]

    def _file_box(self, parameter: Setting) -> FileBox:
        name = parameter.name
        upload = Upload(partial(self._uploaded, name), self._not_uploaded)
        box = FileBox(parameter, upload, partial(self._use_file, name, None), self.declared)
        box.choose = partial(self._choose_column, name)
        return box

    def open(self, parameters: SettingValues) -> None:
        """Open in a dashboard, which keeps its settings in the browser."""
        self.opened_with = parameters
        self.apply(parameters)
        self.memory = Memory(self.notebook, parameters, self.store.folder / "uploads", self._restore)
        self.panel.below.children += (self.memory,)

    def _start_from(self, settings: SettingValues) -> None:
        with self.panel.lock:
            self.given = settings
            self._run()

    def _restore(self, settings: SettingValues) -> None:
        self._start_from(settings)
        self._notify(RESTORED, "Start afresh", partial(self._start_from, self.opened_with))

    def _notify(self, words: str, remedy: str, action: Callable[[], None]) -> None:
        line = widgets.HTML(html_of(warning(words)))
        self.notice.children += (widgets.VBox([line, button(remedy, action)]),)

    def _say_files_changed(self, names: list[str]) -> None:
        words = (
            f"{joined(names)} has changed since it was read. "
            "The answer and the downloads are of what was read."
        )
        self._notify(words, "Read it again", partial(self.apply, {}))

    def _changed(self) -> None:
        """A control has moved."""
        if self.memory:
            self.memory.keep(self.parameters)
        if self._is_mixture:
            self.apply({})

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
        self._watch_files()
        self._show(report, None)

    def _try_on_example(self) -> None:
        self.is_trying_example = True
        self.apply({})

    def apply(self, settings: SettingValues) -> None:
        """Run the notebook's steps with these parameters changed."""
        with self.panel.lock:
            self.used_before |= self.parameters
            self.given = self._parameters_to_keep(settings) | settings
            self._run()

    def _run(self) -> None:
        self.panel.clear()
        self._ask(None)
        _replace_children(self.notice, [])
        _replace_children(self.remedies, [])
        self.cautions_shown = []
        self.downloads.forget()
        self._show_progress("Reading and working")
        self._watch_files()
        done = rerun(self.notebook, self.given, self._show_progress)
        self._show(done.report, done.error)
        if self.memory:
            self.memory.keep(self.parameters)
        if self.is_under_cells:
            self.status.value = html_of(say(CELLS_ARE_OUTDATED))

    def _watch_files(self) -> None:
        """An upload is a copy of our own already."""
        paths = [value for name, value in self.given.items() if self.declared[name].names_a_file(value)]
        self.watched.watch([str(path) for path in paths if not Path(path).is_relative_to(self.store.folder)])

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
        checked = self._example.worth_checking
        still_set = [
            self.declared[each].label.lower() for each in checked if self.opened_with.get(each) is not None
        ]
        if is_main and still_set:
            self.status.value += html_of(
                warning(f"As set when this page opened: {joined(still_set)}. Check that it suits.")
            )

    def _not_uploaded(self, why: str) -> None:
        self.status.value = html_of(warning(why, "What is shown below does not come from that file."))

    def _choose_column(self, file: str, role: str, column: str) -> None:
        setting = page_files.setting_of(file, "columns")
        self.apply({setting: (self.given.get(setting) or {}) | {role: column}})

    def _job(self) -> tuple[Notebook, SettingValues]:
        """The notebook as it is now saved, and the parameters for a report of what the panel shows."""
        parameters = {name: self.store.as_parameter(name, value) for name, value in self.parameters.items()}
        return find_notebook(str(self.notebook.path), workbook.root()), self.watched.as_read(parameters)

    def _show_progress(self, words: str) -> None:
        self.status.value = f"<progress></progress> {escape(words or 'Working')}"

    def _ask(self, question: widgets.Widget | None) -> None:
        _replace_children(self.question, [] if question is None else [question])

    def _show_remedies(self) -> None:
        cautions = getattr(self.recalculation and self.recalculation.latest, "cautions", [])
        if cautions != self.cautions_shown:
            self.cautions_shown = cautions
            _replace_children(self.remedies, remedies(cautions, self.declared, self.parameters, self.apply))

    def _question(self, error: InputError | None) -> widgets.Widget | None:
        """A form to settle a doubt, mend a setting or give what is missing. None if there is no need."""
        if isinstance(error, Doubt) and error.choices[0].parameter in self.declared:
            return form.ask_to_choose(error, self.apply, self.declared)
        values = self.used_before | self.parameters
        if self._is_mixture:
            asked = list(self._example.asked_alone)
            own = form.ask_for(
                ASK_FOR_THE_REST, asked, values, self.apply, self.declared, self._example.optional
            )
            label = "No, try my figure on the example"
            return widgets.VBox([own, button(label, self._try_on_example, layout={"width": "auto"})])
        named = [name for name in error.settings if name in self.fields] if error else []
        missing = self._missing_parameters() if error is None or named else []
        if error is None and not missing:
            return None
        is_only_missing = error is None or bool(set(named) & set(missing))
        if not is_only_missing:
            return form.ask_for(str(error), list(dict.fromkeys(named)), values, self.apply, self.declared)
        optional = [name for name in self._example.optional if name in self.declared]
        return form.ask_for(ASK_FOR_OWN, missing, values, self.apply, self.declared, optional)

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
        is_about_a_file = isinstance(error, Doubt) or (error is not None and "columns" in error.settings)
        for box in self.files.values():
            box.reading.selected_index = 0 if is_about_a_file else None
        if report is not None and isinstance(report.answer, Answer) and question is None:
            recalculation = self.recalculation = Recalculation(report.answer, report)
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
            is_first &= not self._is_mixture  # the form has these
            if name not in controlled:
                (first if is_first else others).append(field.view)
        self.panel.above_controls.children = first
        self.others.children = others
