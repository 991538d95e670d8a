"""A step remembers the call that made its result, so that it can be run again with other settings."""

import inspect
import re
import textwrap
from collections.abc import Callable
from functools import wraps
from types import MethodType
from typing import Any, ParamSpec, TypeVar, cast

from econlife import checks
from econlife.display.outcome import Settings
from econlife.display.result import Call, Made, Result, is_step, public_names
from econlife.errors import InputError, unknown

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class UnknownKeyword(InputError, TypeError):
    """A TypeError too, as Python's own complaint would be."""


def _refuse_unknown(what: str, given: Settings, known: Settings) -> None:
    for name in given:
        if name not in known:
            raise UnknownKeyword(str(unknown(what, name, known)))


def _result_text(kind: type[Result]) -> str:
    """A result's own description, and the names of whatever that leaves out."""
    described = inspect.cleandoc(kind.__doc__ or "")
    others = [name for name in public_names(kind) if not re.search(rf"\b{name}\b", described)]
    listed = [f"{name}()" if callable(getattr(kind, name, None)) else name for name in others]
    also = textwrap.fill(f"It also has: {', '.join(listed)}.", 100)
    return f"The result:\n\n{textwrap.indent(described, '    ')}\n\n{textwrap.indent(also, '    ')}"


def public(function: Callable[Arguments, Returned], gives: object = None) -> Callable[Arguments, Returned]:
    """Add the fields of its result to a function's help, and answer a misspelt keyword with the right one."""
    parameters = inspect.signature(function).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())

    @wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        if not takes_any:
            _refuse_unknown(f"keyword of {function.__name__}", kwargs, parameters)
        return function(*args, **kwargs)

    kind = gives or inspect.signature(function).return_annotation
    if isinstance(kind, type) and issubclass(kind, Result):
        text, prompt, example = inspect.cleandoc(function.__doc__ or "").partition(">>>")
        checked.__doc__ = f"{text}{_result_text(kind)}\n\n{prompt}{example}"
    return checked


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

    return public(remembering)


def settings_of(result: Result) -> dict[str, Any]:
    return result._settings


def _same(old: object, new: object) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    is_plain = isinstance(old, str | int | float | list | MethodType) and type(old) is type(new)
    return old is new or (is_plain and old == new)


def redo(result: Made, settings: Settings) -> Made:
    """The result with these arguments changed, in whichever steps take them. Other steps are not rerun."""
    if result._made_by is None:
        return result
    old = result._made_by.arguments
    new = {
        name: redo(value, settings) if is_step(value) else settings.get(name, value)
        for name, value in old.items()
    }
    if all(_same(old[name], new[name]) for name in old):
        return result
    return cast(Made, result._made_by.function(**new))


@public
def vary(result: Made, **changes: Any) -> Made:
    """The same analysis with some settings changed, in whichever of its steps take them.

    result   of any step, such as `monthly_life` or `assess_asset`
    changes  by the names that those steps give them, and in their units; `curves` adds to any given before

    >>> plan = el.plan_replacement(el.example("packing_machine"), price=8_608_000)
    >>> el.vary(plan, horizon=3).policy
    'KRR'
    """
    known = settings_of(result)
    _refuse_unknown("setting", changes, known)
    if isinstance(changes.get("curves"), dict):
        changes["curves"] = {**(known["curves"] or {}), **changes["curves"]}
    return redo(result, changes)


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
        known = [known for function in (last, *earlier) for known in arguments_of(function)]
        raise UnknownKeyword(str(unknown("setting", name, known)))
