"""A file parameter in a panel: which file is in use, how it was read, and how to change either."""

from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as widgets
import pandas as pd

from econlife.display.tables import Table
from econlife.display.text import Displayable, html_of
from econlife.errors import Labels
from econlife.panels.widgets.controls import with_tooltip
from econlife.panels.widgets.panel import button
from econlife.panels.widgets.transfer import LIMIT_MB, Upload
from econlife.settings import Setting

MOST_COLUMNS = 40  # shown of a file's first rows; set by judgement
NO_COLUMN = "(no column)"


def first_rows_table(rows: pd.DataFrame, name: str) -> Table:
    """Headings that repeat are told apart by their place."""
    rows = rows.iloc[:, :MOST_COLUMNS]
    headings = [
        f"{heading} ({place})" if is_repeat else heading
        for place, (heading, is_repeat) in enumerate(
            zip(rows.columns, rows.columns.duplicated(), strict=True), 1
        )
    ]
    return Table(f"The first rows of {name}", rows.set_axis(headings, axis="columns"))


class FileBox:
    """`view` is the box with its button. `reading` is how the file was read, which needs more width."""

    def __init__(
        self, parameter: Setting, upload: Upload, remove: Callable[[], None], labels: Labels
    ) -> None:
        self.upload = upload
        self.labels = labels
        self.in_use = widgets.HTML()
        self.remove = button("Remove", remove, layout={"width": "80px"})
        label = widgets.HTML(
            f"<strong>{with_tooltip(parameter.label, parameter.name)}</strong> "
            f'<div class="screen-only">{escape(parameter.help)} (up to {LIMIT_MB} MB)</div>'
        )
        buttons = widgets.HBox([upload, self.remove]).add_class("screen-only")
        self.view = (
            widgets.VBox([label, self.in_use, buttons]).add_class("file").add_class(f"file-{parameter.name}")
        )
        self.how = widgets.HTML()
        self.role = widgets.Dropdown(description="Read the")
        self.column = widgets.Dropdown(description="from")
        self.choose: Callable[[str, str], None] = lambda role, column: None
        self.chooser = widgets.HBox([self.role, self.column, button("Use this column", self._chosen)])
        self.reading = widgets.Accordion([widgets.VBox([self.how, self.chooser])]).add_class("screen-only")
        self.reading.add_class(f"reading-{parameter.name}")

    def show(self, name: str, summary: Displayable | None, is_own: bool) -> None:
        """`name` is empty where there is no file."""
        self.in_use.value = html_of(summary) or escape(name or "No file.")
        self.remove.layout.display = None if is_own else "none"
        self.reading.layout.display = None if name else "none"
        self.reading.titles = [f"How {name} was read"]

    def show_reading(self, blocks: list[Displayable], roles: Sequence[str], headings: Sequence[str]) -> None:
        self.how.value = html_of(blocks, labels=self.labels)
        self.role.options = [(role.replace("_", " "), role) for role in roles]
        self.column.options = [*dict.fromkeys(filter(None, headings)), NO_COLUMN]
        self.chooser.layout.display = None if roles and headings else "none"

    def _chosen(self) -> None:
        if self.role.value and self.column.value:
            self.choose(self.role.value, "" if self.column.value == NO_COLUMN else self.column.value)
