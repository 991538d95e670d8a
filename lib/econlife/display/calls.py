"""What a result remembers of the call that made it: the arguments given, and the work done on the way."""

import inspect
import io
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import PurePath
from types import MethodType
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from econlife.settings import Settings

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
PublicStep: TypeAlias = Any  # a function decorated with `step`, whose `step` attribute is its `Step`


@dataclass(frozen=True, eq=False)
class Step:
    """See `steps.step`."""

    body: Callable[..., Any]
    earlier: Sequence[PublicStep]
    known_as: Mapping[str, str]

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.body)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """Of each of its own keywords. One that must be given has None."""
        return {
            name: None if parameter.default is parameter.empty else parameter.default
            for name, parameter in self.signature.parameters.items()
            if parameter.kind is not parameter.VAR_KEYWORD
        }

    @cached_property
    def keywords(self) -> dict[str, str]:
        """Each name by which later steps and notebooks know a setting that it takes, and its keyword here."""
        of_earlier = {name: name for each in self.earlier for name in each.step.keywords}
        return of_earlier | {self.known_as.get(name, name): name for name in self.defaults}

    def among(self, settings: Settings) -> dict[str, Any]:
        """Those of the settings that it takes, by their keywords."""
        return {self.keywords[name]: value for name, value in settings.items() if name in self.keywords}


@dataclass(frozen=True, eq=False)
class Work:
    """A function's value on some arguments."""

    function: Callable[..., Any]
    arguments: dict[Any, Any]
    value: Any


@dataclass(eq=False)
class Call:
    function: PublicStep
    given: dict[str, Any]  # without those that were left to their defaults
    work: list[Work] = field(default_factory=list)

    def follows(self, value: object) -> "Call | None":
        """The call behind a result, if the settings of that count as this one's too."""
        call = getattr(type(value), "_made_by", False) is None and value._made_by  # type: ignore[attr-defined]
        earlier = self.function.step.earlier
        return call if call and (not earlier or call.function in earlier) else None

    def settings(self, with_defaults: bool = True) -> dict[str, Any]:
        """Its own, and those of the steps before it, which come first where it was given none."""
        step = self.function.step
        arguments = (step.defaults if with_defaults else {}) | self.given
        own = {step.known_as.get(name, name): value for name, value in arguments.items()}
        before: dict[str, Any] = {}
        ran_within = [work.value for work in self.work] if step.earlier else []
        for call in filter(None, map(self.follows, [*self.given.values(), *ran_within])):
            before |= call.settings(with_defaults)
        decided = {
            name: value for name, value in own.items() if value is not None and not self.follows(value)
        }
        return own | before | decided

    def __getstate__(self) -> dict[str, Any]:
        """An open file cannot be pickled, so its name stands for it."""
        return vars(self) | {"given": _with_names_of_files(self.given), "work": self._work_to_pickle()}

    def _work_to_pickle(self) -> list[Work]:
        return [Work(each.function, _with_names_of_files(each.arguments), each.value) for each in self.work]


def _with_names_of_files(arguments: dict[Any, Any]) -> dict[Any, Any]:
    return {
        name: getattr(value, "name", None) if isinstance(value, io.IOBase) else value
        for name, value in arguments.items()
    }


def snapshot(value: Any) -> Any:
    """A copy of whatever the caller could still change."""
    if type(value) is dict:
        return {key: snapshot(item) for key, item in value.items()}
    if type(value) is list:
        return [snapshot(item) for item in value]
    return copy(value) if isinstance(value, pd.DataFrame | pd.Series | np.ndarray | set) else value


def is_same(old: object, new: object) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(is_same(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(is_same, old, new))
    is_plain = all(isinstance(each, str | int | float | date | PurePath | MethodType) for each in (old, new))
    return old is new or (is_plain and old == new)


# While a step runs: its call, and the work of the call that it repeats.
running: ContextVar[tuple[Call, list[Work]] | None] = ContextVar("running", default=None)


def is_rerun() -> bool:
    """Whether `vary` or a panel is running the step again."""
    state = running.get()
    return bool(state and state[1])


def reused(
    function: Callable[Arguments, Returned], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Returned:
    """Call a function from a step. If the step is run again with the same arguments for it, it is not."""
    if (state := running.get()) is None:
        return function(*args, **kwargs)
    call, earlier_work = state
    arguments = {str(place): value for place, value in enumerate(args)} | kwargs
    same = (each for each in earlier_work if each.function is function and is_same(each.arguments, arguments))
    call.work.append(next(same, None) or Work(function, arguments, function(*args, **kwargs)))
    return call.work[-1].value
