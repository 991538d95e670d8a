"""What every public result has in common: it shows itself, and a notebook can end in one."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from econlife.display.outcome import Control, Details, Outcome, Settings
from econlife.display.tables import Table
from econlife.display.text import Displayable, Shown
from econlife.errors import unknown

if TYPE_CHECKING:
    from econlife.display.calculation import Calculation
    from econlife.display.first_page import FirstPage

Made = TypeVar("Made", bound="Result")


def flat(items: Iterable[Shown]) -> Iterator[Displayable]:
    for item in items:
        if isinstance(item, Sequence):
            yield from flat(item)
        elif item is not None:
            yield item


def public_names(kind: type) -> list[str]:
    """The fields, properties and methods that a result offers."""
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())} - {"model", "terms", "blocks"}
    return sorted(name for name in names if not name.startswith("_"))


@dataclass(frozen=True)
class Call:
    """The step that made a result, and the arguments that the user gave it."""

    function: Callable[..., "Result"]
    arguments: Settings


class Result:
    """A subclass gives `_blocks`: the sentences, tables and figures that show it, in order."""

    _made_by: Call | None = None

    def _blocks(self) -> list[Shown]:
        raise NotImplementedError

    @property
    def _settings(self) -> dict[str, Any]:
        """The arguments of every step that led to it, by name."""
        settings: dict[str, Any] = {}
        for name, value in self._made_by.arguments.items() if self._made_by else ():
            settings |= value._settings if is_step(value) else {name: value}
        return settings

    @property
    def _tables(self) -> list[Table]:
        """For the report's spreadsheet."""
        return [block for block in flat(self._blocks()) if isinstance(block, Table)]

    def _repr_html_(self) -> str:
        return "".join(block._repr_html_() for block in flat(self._blocks()))

    def __repr__(self) -> str:
        return "\n".join(map(repr, flat(self._blocks())))

    if not TYPE_CHECKING:  # the type checker would take any name for a field

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or hasattr(type(self), name):  # a property's own error is raised again
                return object.__getattribute__(self, name)
            raise AttributeError(
                str(unknown(f"field of {type(self).__name__}", name, public_names(type(self))))
            )

    @classmethod
    def _from(cls: type[Made], plain: Any) -> Made:
        """A reader's or a model's result as its subclass that shows itself."""
        return cls(**{item.name: getattr(plain, item.name) for item in fields(plain) if item.init})


def is_step(value: object) -> bool:
    return isinstance(value, Result) and value._made_by is not None


@dataclass(frozen=True, eq=False, repr=False)
class Exhibit(Result):
    """One part of a result, laid out for reading. `table` holds its numbers."""

    table: pd.DataFrame
    blocks: list[Shown] = field(default_factory=list)

    def _blocks(self) -> list[Shown]:
        return self.blocks

    @classmethod
    def of(cls, blocks: list[Shown]) -> "Exhibit":
        """With the numbers of its first table."""
        first = next(block for block in flat(blocks) if isinstance(block, Table))
        return cls(first.frame, blocks)


class Answer(Result):
    """A result that a notebook ends in: it can be recorded, and it has a panel."""

    @property
    def _results(self) -> dict[str, object]:
        """The arguments of `Report.record`."""
        raise NotImplementedError

    def _outcome(self) -> Outcome:
        raise NotImplementedError

    def _first_page(self) -> "FirstPage | None":
        """What a report opens with, if not with the result as it shows itself."""
        return None

    def _opening(self, given: Collection[str] = (), of_example: Collection[str] = ()) -> "FirstPage | None":
        """That page, told which parameters the user set, and which hold an example's values."""
        page = self._first_page()
        return page and page.marked(self._settings, given, of_example)

    def _calculation(self) -> "Calculation | None":
        """The answer as a spreadsheet's formulas."""
        return None

    def _details(self) -> Details | None:
        """What a panel offers to look into."""
        return None

    def _controls(self, settings: Settings) -> list[Control]:
        raise NotImplementedError

    def _scenario(self) -> dict[str, object]:
        """The change that a report shows in place of the panel, if any."""
        raise NotImplementedError
