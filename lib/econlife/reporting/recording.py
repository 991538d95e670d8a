"""A notebook's side of its report: checked parameters in; what it shows and records out."""

import math
import os
import sys
from collections.abc import Callable, Sequence
from inspect import signature
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from IPython.display import display

from econlife import workbook
from econlife.errors import Caution
from econlife.examples import Example
from econlife.file_settings import FileSettings
from econlife.reporting.files import JsonObject
from econlife.reporting.parameters import as_last_run
from econlife.reporting.scenarios import Scenarios
from econlife.settings import SettingValues

if TYPE_CHECKING:  # only a run's last step needs XlsxWriter loaded
    from econlife.reporting.spreadsheet import SheetTable

SCRATCH_VARIABLE = "ECONLIFE_SCRATCH"  # set by the runner: nobody is watching, and results go there
PROGRESS = "… "  # marks a line of progress among the kernel's other output


def plain(value: Any) -> Any:
    """A value as JSON can hold it. Twelve digits hide the last-bit differences between processors."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.12g}") + 0.0 if math.isfinite(value) else None
    return value


class Progress:
    """Says what long work is doing. An empty message clears the line."""

    def __init__(self, headless: bool) -> None:
        self.headless = headless
        self.display_id = uuid4().hex
        self.is_showing = False

    def __call__(self, message: str) -> None:
        if not self.headless:
            line = {"text/plain": PROGRESS + message if message else ""}
            display(line, raw=True, display_id=self.display_id, update=self.is_showing)
            self.is_showing = bool(message)
        elif message:
            sys.stderr.write(f"{PROGRESS}{message}\n")  # in one write, so that the line arrives whole
            sys.stderr.flush()


class Report:
    """`econlife.start_report` makes one. The notebook's parameters are attributes of `parameters`."""

    def __init__(self, name: str, namespace: dict[str, Any], example: Example) -> None:
        self.name = name
        self.namespace = namespace
        self.example = example
        self.declared = as_last_run(namespace.get("In", []), example.settings)[0]
        self.parameters = SimpleNamespace()
        self.assumed: SettingValues = {}  # the example's values that are in use, or None for one that is not
        self.cautions: dict[str, Caution] = {}  # on those that stand beside the user's own records
        self.results: JsonObject = {}
        self.units: dict[str, str] = {}
        self.answer: Any = None  # the result that was recorded last, or given to the panel
        self.tables: dict[str, SheetTable] = {}
        self.headless = SCRATCH_VARIABLE in os.environ
        self.is_rerun = False  # by a panel, which then takes the `answer`
        self.progress: Callable[[str], None] = Progress(self.headless)
        self.scenarios = Scenarios(workbook.root() / "scenarios", name, self.declared)
        # The panels set these two. This folder may not import their types.
        self.panel: object = None
        self.page: object = None  # what goes round the panel: files, settings and downloads

    @property
    def of_example(self) -> list[str]:
        """The parameters that hold the example's values."""
        return [name for name, value in self.assumed.items() if value is not None]

    @property
    def rendered(self) -> Any:
        """The answer's `display.renderings.Renderings`."""
        return self.answer._rendered(self.of_example, list(self.cautions.values()))

    def reading(
        self, file: str = "", *, shared: Sequence[str] = (), step: Callable[..., object] | None = None
    ) -> SettingValues:
        """The notebook's settings for reading a file, to give to a reader as `**report.reading()`.

        file    for a second file, whose settings begin with its name, as "register" has register_sheet
        shared  those of the main file's settings that serve the second too, unless it has its own
        step    a reader that takes only some of them
        """
        given = {name: self.namespace.get(name) for name in FileSettings.NAMES if name in self.declared}
        if file:
            own = {
                name: self.namespace.get(f"{file}_{name}")
                for name in FileSettings.NAMES
                if f"{file}_{name}" in self.declared
            }
            given = {name: given[name] for name in (*shared, "skip_unreadable") if name in given}
            given |= {name: value for name, value in own.items() if value is not None} | {
                "prefix": f"{file}_"
            }
        return {
            name: value for name, value in given.items() if not step or name in signature(step).parameters
        }

    def show(self, *items: object) -> None:
        """Display each item, or each in a list, passing over None. A table also goes into tables.xlsx."""
        for item in items:
            if isinstance(item, list):
                self.show(*item)
            elif item is not None:
                self.collect(item)
                display(item)

    def collect(self, item: Any) -> None:
        """Keep a table, or a result's tables, for tables.xlsx."""
        if hasattr(type(item), "_tables"):
            self.tables |= {table.title: table for table in item._tables}

    def record(self, answer: Any, units: dict[str, str] | None = None, **results: object) -> None:
        """Put a result, or a sentence and figures, into results.json.

        The figures named in `units` are the headline, whose drift is tracked.
        """
        if not isinstance(answer, str):
            self.answer = answer
            if self.is_rerun:
                return
            rendered = self.rendered
            self.show(rendered.notebooks_cautions)
            units = rendered.units | (units or {})
            results = rendered.results | results
            answer = results.pop("answer")
        self.results |= plain({"answer": answer, **results})
        self.units |= units or {}
