"""What a panel shows of each file, and the settings that belong to a file."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from econlife.display.readings import columns_used
from econlife.display.result import Result
from econlife.display.text import Displayable, count, flat, say
from econlife.errors import InputError
from econlife.file_settings import FileSettings
from econlife.inputs.formats.cells import Source
from econlife.inputs.tables.headings import REGISTER, WORK_ORDERS
from econlife.inputs.tables.opening import open_table
from econlife.inputs.tables.reading import Reading
from econlife.panels.widgets.files import FileBox, first_rows_table

ROLES = {"work_orders": list(WORK_ORDERS), "register": list(REGISTER)}


def setting_of(file: str, option: str, declared: Collection[str]) -> str:
    """The name of the parameter that holds one file's option, such as register_sheet."""
    return f"{file}_{option}" if f"{file}_{option}" in declared else option


def _reading_of(source: Source, namespace: dict[str, object]) -> Result | None:
    """The result of the step that read the file, if the notebook got that far."""
    for name, value in list(namespace.items()):
        if isinstance(value, Result) and value._made_by and not name.startswith("_"):
            arguments = value._made_by.given.values()
            if any(
                given is source or (isinstance(given, str | Path) and given == source) for given in arguments
            ):
                return value
    return None


def _preview(file: str, source: Source, values: dict[str, Any]) -> tuple[pd.DataFrame, int]:
    """A file's first rows and how many it has, with no column given a meaning."""
    options = FileSettings(
        encoding=values.get(setting_of(file, "encoding", values)),
        sheet=values.get(setting_of(file, "sheet", values)),
    )
    with suppress(InputError):
        table = open_table(source, {}, [["none"]], options)
        return table.first_rows, len(table.lines)
    return pd.DataFrame(), 0


def have_same_headings(file: str, old: Source | None, new: Source | None, values: dict[str, Any]) -> bool:
    if old is None or new is None:
        return False
    before, after = (list(_preview(file, source, values)[0].columns) for source in (old, new))
    return bool(before) and before == after


def describe(box: FileBox, file: str, source: Source | None, is_own: bool, namespace: dict[str, Any]) -> None:
    """Fill a file's box with its name, its first rows and how it was read."""
    if source is None:
        box.show("", None, is_own)
        return
    name = Path(source).name if isinstance(source, str | Path) else "the notebook's table"
    reading = _reading_of(source, namespace)
    blocks = list(flat(reading._blocks())) if reading else []
    summary: Displayable
    if isinstance(reading, Reading):
        summary = blocks.pop(0)
        first_rows = reading.first_rows
        blocks.insert(0, columns_used(reading.name, reading.mapping, reading.reasons))
    else:
        first_rows, rows = _preview(file, source, namespace)
        words = f"{name}: {count(rows, 'row')}" if rows else name
        orders = getattr(reading, "orders", None)
        if orders is not None and len(orders):
            words += f"; this machine's run from {orders.date.min().date()} to {orders.date.max().date()}"
        summary = say(f"{words}.")
    if not first_rows.empty:
        blocks.insert(0, first_rows_table(first_rows, name))
    box.show(name, summary, is_own)
    box.show_reading(blocks, ROLES.get(file, []) if is_own else [], list(first_rows.columns))
