"""A step remembers the call that made its result, so that it can be run again with other settings."""

import inspect
from collections.abc import Callable
from functools import wraps
from types import MethodType
from typing import Any, ParamSpec, cast

from econlife import checks
from econlife.display.outcome import Settings
from econlife.display.result import Call, Made, Result
from econlife.errors import InputError, unknown

Arguments = ParamSpec("Arguments")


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
        object.__setattr__(result, "_made_by", Call(remembering, call.arguments))
        return result

    return remembering


def _is_step(value: object) -> bool:
    return isinstance(value, Result) and value._made_by is not None


def settings_of(result: Result) -> dict[str, Any]:
    """The arguments of every step that led to a result, by name."""
    settings: dict[str, Any] = {}
    for name, value in result._made_by.arguments.items() if result._made_by else ():
        settings |= settings_of(value) if _is_step(value) else {name: value}
    return settings


def _same(old: object, new: object) -> bool:
    return old is new or (
        isinstance(old, str | int | float | list | dict | MethodType)
        and type(old) is type(new)
        and old == new
    )


def redo(result: Made, settings: Settings) -> Made:
    """The result with these arguments changed, in whichever steps take them. Other steps are not rerun."""
    if result._made_by is None:
        return result
    old = result._made_by.arguments
    new = {
        name: redo(value, settings) if _is_step(value) else settings.get(name, value)
        for name, value in old.items()
    }
    if all(_same(old[name], new[name]) for name in old):
        return result
    return cast(Made, result._made_by.function(**new))


def arguments_of(function: Callable[..., object]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def take(settings: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    """Those of the settings that belong to one step. They are removed, so that leftovers show."""
    return {name: settings.pop(name) for name in names if name in settings}


def refuse_leftovers(
    settings: Settings, last: Callable[..., object], earlier: list[Callable[..., object]]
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
