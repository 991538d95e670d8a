"""What must be said of a file, wherever an answer from it is shown."""

from collections.abc import Mapping
from typing import Protocol

from econlife.display.tables import Table, table
from econlife.errors import Caution

SYNTHETIC = Caution("These records are synthetic: made up as an example.", kind="synthetic")


class FileReading(Protocol):
    """The part of a reader's result that is shown. `inputs` makes these."""

    @property
    def name(self) -> str: ...

    @property
    def is_synthetic(self) -> bool: ...

    @property
    def currency(self) -> str: ...

    @property
    def mapping(self) -> dict[str, str]: ...

    @property
    def notes(self) -> list[str]: ...

    @property
    def cautions(self) -> list[Caution]: ...


def titled(title: str, is_synthetic: bool) -> str:
    return f"{title} (synthetic records)" if is_synthetic else title


def columns_used(name: str, mapping: Mapping[str, str], reasons: Mapping[str, str]) -> Table:
    """The file's column for each role, and why it has that role."""
    columns = {
        "Read as": [role.replace("_", " ").capitalize() for role in mapping],
        "Column in the file": mapping.values(),
        "Because": reasons.values(),
    }
    return table(f"Columns used in {name}", columns)
