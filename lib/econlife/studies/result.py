"""What every public result has in common: it shows itself, and it can be made again with other settings."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import wraps
from types import MethodType, SimpleNamespace
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from econlife import checks
from econlife.errors import InputError, unknown
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import Table

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made", bound="Result")


def flat(items: Any) -> Iterator[Any]:
    for item in items:
        if isinstance(item, list):
            yield from flat(item)
        elif item is not None:
            yield item


class Result:
    """A subclass gives `_blocks`: the sentences, tables and figures that show it, in order."""

    _made_by: tuple[Callable[..., Any], dict[str, Any]] | None = None

    def _blocks(self) -> list[Any]:
        raise NotImplementedError

    @property
    def _tables(self) -> list[Table]:
        """For the report's spreadsheet."""
        return [block for block in flat(self._blocks()) if isinstance(block, Table)]

    def _repr_html_(self) -> str:
        return "".join(block._repr_html_() for block in flat(self._blocks()))

    def __repr__(self) -> str:
        return "\n".join(map(repr, flat(self._blocks())))

    @classmethod
    def _from(cls: type[Made], plain: Any, **more: Any) -> Made:
        """A reader's or a model's result as its subclass that shows itself."""
        return cls(**{item.name: getattr(plain, item.name) for item in fields(plain) if item.init}, **more)


@dataclass(frozen=True, eq=False, repr=False)
class Exhibit(Result):
    """One part of a result, laid out for reading. `table` holds its numbers."""

    table: pd.DataFrame
    blocks: list[Any] = field(default_factory=list)

    def _blocks(self) -> list[Any]:
        return self.blocks

    @classmethod
    def of(cls, blocks: list[Any]) -> "Exhibit":
        """With the numbers of its first table."""
        first = next(block for block in flat(blocks) if isinstance(block, Table))
        return cls(first.frame, blocks)


def step(function: Callable[Arguments, Made]) -> Callable[Arguments, Made]:
    """Let None stand for any default, and have the result remember the call that made it, for `redo`."""
    signature = inspect.signature(function)

    @wraps(function)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Made:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        for name, parameter in signature.parameters.items():
            if call.arguments[name] is None and parameter.default is not parameter.empty:
                call.arguments[name] = parameter.default
            if isinstance(parameter.default, bool):
                checks.flag(name, call.arguments[name])
        result = function(*call.args, **call.kwargs)
        object.__setattr__(result, "_made_by", (remembering, call.arguments))
        return result

    return remembering


def _is_step(value: Any) -> bool:
    return isinstance(value, Result) and value._made_by is not None


def settings_of(result: Result) -> dict[str, Any]:
    """The arguments of every step that led to a result, by name."""
    settings: dict[str, Any] = {}
    for name, value in result._made_by[1].items() if result._made_by else ():
        settings |= settings_of(value) if _is_step(value) else {name: value}
    return settings


def _same(old: Any, new: Any) -> bool:
    return old is new or (
        isinstance(old, str | int | float | list | dict | MethodType)
        and type(old) is type(new)
        and old == new
    )


def redo(result: Made, settings: Mapping[str, Any]) -> Made:
    """The result with these arguments changed, in whichever steps take them. Other steps are not rerun."""
    if result._made_by is None:
        return result
    function, old = result._made_by
    new = {
        name: redo(value, settings) if _is_step(value) else settings.get(name, value)
        for name, value in old.items()
    }
    return result if all(_same(old[name], new[name]) for name in old) else function(**new)


def arguments_of(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def take(settings: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    """Those of the settings that belong to one step. They are removed, so that leftovers show."""
    return {name: settings.pop(name) for name in names if name in settings}


def refuse_leftovers(
    settings: Mapping[str, Any], last: Callable[..., Any], earlier: list[Callable[..., Any]]
) -> None:
    """For a function that runs the earlier steps too: a setting that none of them took would be ignored."""
    for name in settings:
        for function in earlier:
            if name in arguments_of(function):
                raise InputError(
                    f"{name} belongs to a step that is already done. Give it to {function.__name__}."
                )
        raise unknown(
            "setting", name, [known for function in (last, *earlier) for known in arguments_of(function)]
        )


class Answer(Result):
    """A result that a notebook ends in: it can be recorded, and it has a panel."""

    @property
    def _results(self) -> dict[str, Any]:
        """The arguments of `Report.record`."""
        raise NotImplementedError

    def _outcome(self) -> Outcome:
        raise NotImplementedError

    def _subjects(self) -> list[str]:
        """What a panel offers to `look_into`, for a result that has that method."""
        return []

    def _controls(self, settings: SimpleNamespace) -> list[Control]:
        raise NotImplementedError

    def _scenario(self) -> dict[str, Any]:
        """The change that a report shows in place of the panel."""
        raise NotImplementedError
