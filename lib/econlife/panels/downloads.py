"""A panel's buttons for the report and the tables, which `econlife run` would give for its settings."""

import math
import threading
from collections.abc import Callable
from functools import partial
from html import escape

import ipywidgets as widgets

from econlife import workbook
from econlife.errors import InputError
from econlife.panels.widgets.controls import fault_line
from econlife.panels.widgets.labels import Words
from econlife.panels.widgets.panel import Panel, button
from econlife.panels.widgets.transfer import Download
from econlife.reporting.catalogue import Notebook
from econlife.reporting.files import JsonObject
from econlife.reporting.jobs import Job
from econlife.reporting.scratch import scratch_folder
from econlife.settings import SettingValues

FILES = {"Download report": "report.html", "Download tables": "tables.xlsx"}
DIFFERS = (
    "Not downloaded: the saved notebook gives other figures than this panel. "
    "Save the notebook and run it again."
)

# How closely the report must agree with the panel, given what a solver may leave open. Set by judgement.
RELATIVE_TOLERANCE = 0.005
ABSOLUTE_TOLERANCE = 1e-9  # for a figure near 0


def _agree(shown: dict[str, float | None], reported: JsonObject) -> bool:
    """Whether the panel and the report agree on the first figure that both have."""
    for key, ours in shown.items():
        if ours is not None and reported.get(key) is not None:
            return math.isclose(ours, reported[key], rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return True


class Downloads:
    """`job` gives the saved notebook and the panel's settings for it. Both files come from one run."""

    def __init__(self, panel: Panel, job: Callable[[], tuple[Notebook, SettingValues]]) -> None:
        self.panel = panel
        self.job = job
        self.last_job: Job | None = None
        self.last_files: dict[str, bytes] = {}  # what that job made, by name
        self.worker: threading.Thread | None = None
        self.sender = Download()
        self.status = Words(panel.declared)
        self.buttons = [
            button(label, partial(self.start, name), button_style="primary") for label, name in FILES.items()
        ]
        self.view = widgets.HBox([*self.buttons, self.sender, self.status]).add_class("screen-only")

    def forget(self) -> None:
        """The page is reading its files again, so the last report may no longer be of them."""
        self.last_job = None
        self.view.layout.display = "none"

    def start(self, name: str) -> None:
        """Begin making the file of this name in the background, so that the page stays live."""
        self._show_progress("Making the report")
        self.panel.settle()
        try:
            if self.panel.outcome is None:
                raise InputError("These settings have no answer, so there is no report.")
            job = Job("report", *self.job(), workbook.root())
        except (InputError, OSError) as error:
            self.status.value = fault_line(str(error))
            return
        for each in self.buttons:
            each.disabled = True
        self.worker = threading.Thread(
            target=self._make_and_send, args=(name, job, self.panel.outcome.results), daemon=True
        )
        self.worker.start()

    def _show_progress(self, words: str) -> None:
        self.status.value = f"<progress></progress> {escape(words)}"

    def _make_and_send(self, name: str, job: Job, shown: dict[str, float | None]) -> None:
        from econlife.reporting.execute import RunError  # papermill is slow to load
        from econlife.reporting.run import run_job

        try:
            if self.last_job != job:
                with scratch_folder() as scratch:
                    folder = scratch / job.name
                    if not _agree(shown, run_job(job, folder, self._show_progress)):
                        raise InputError(DIFFERS)
                    self.last_files = {file: (folder / file).read_bytes() for file in FILES.values()}
                    self.last_job = job
            self.sender.give(name, self.last_files[name])
            self.status.value = ""
        except (InputError, RunError, OSError) as error:
            self.status.value = fault_line(str(error))
        finally:
            for each in self.buttons:
                each.disabled = False
