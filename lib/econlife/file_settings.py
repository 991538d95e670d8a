"""The settings for reading a file, which travel together."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from econlife import checks


@dataclass(frozen=True)
class FileSettings:
    """What a user can say about a file, when the file does not say it itself."""

    columns: Mapping[str, Any] | None = None  # each role's heading, or headings, as the user gave them
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_unreadable: bool = False
    keep_rows: Mapping[str, Any] | None = None  # for work orders: by column, the values whose rows count,
    drop_rows: Mapping[str, Any] | None = None  # and those whose rows do not

    NAMES: ClassVar[tuple[str, ...]]  # of its fields
    OF_ONE_FILE = ("columns", "date_order", "decimal", "encoding", "sheet")  # a second file has its own
    OF_ORDERS = ("keep_rows", "drop_rows")

    def __post_init__(self) -> None:
        if self.date_order is not None:
            checks.choice("date_order", self.date_order, ("day-first", "month-first", "year-first"))
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, ("point", "comma"))


FileSettings.NAMES = tuple(each.name for each in fields(FileSettings))
