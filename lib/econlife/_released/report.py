"""What the notebooks of release 787beb5 import from reporting.report."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from econlife.errors import InputError, Phrase
from econlife.examples import Example, example_of
from econlife.reporting import recording
from econlife.settings import SettingValues, check_all


def remembered(*names: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Keep the last two results, a panel's baseline and scenario, until one of these parameters changes."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        kept: SettingValues = {}

        def recall(p: SimpleNamespace) -> Any:
            key = repr([getattr(p, name, None) for name in names])  # that release had fewer of them
            kept[key] = kept.pop(key) if key in kept else function(p)
            if len(kept) > 2:
                del kept[next(iter(kept))]
            return kept[key]

        return recall

    return decorate


class Report(recording.Report):
    """It checks its parameters once, when it is made."""

    def __init__(self, name: str, namespace: SettingValues) -> None:
        super().__init__(name, namespace, Example(settings=example_of(name).settings))
        given = {
            key: parameter.default if namespace[key] is None else namespace[key]
            for key, parameter in self.declared.items()
        }
        vars(self.parameters).update(check_all(self.declared, given, Path.cwd()))

    def assume(self, **values: Any) -> None:
        """Give a value to each of these parameters that is None, and remember that it was assumed."""
        for name, value in values.items():
            if getattr(self.parameters, name) is None:
                self.assumed[name] = value
                setattr(self.parameters, name, value)

    def require(self, name: str, reason: str) -> None:
        if getattr(self.parameters, name) is None:
            raise InputError(Phrase("Set {}:", name), f"{reason}.")

    def matches(self, **values: Any) -> bool:
        from econlife.papers.published import matches

        return matches(vars(self.parameters), values)
