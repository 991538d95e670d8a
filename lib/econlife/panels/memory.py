"""A dashboard page's settings, kept in the browser's tab so that they outlast a reload or a lost kernel."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from anywidget import AnyWidget
from traitlets import Unicode

from econlife.errors import InputError
from econlife.panels.state import State
from econlife.panels.widgets.transfer import script
from econlife.reporting.catalogue import Notebook
from econlife.settings import Settings, SettingValues


class Memory(AnyWidget):
    """Shows nothing. `restore` gets the state that the tab had kept, and the settings that did not pass."""

    _esm = script("memory.js")
    key = Unicode().tag(sync=True)
    settings = Unicode().tag(sync=True)

    def __init__(
        self,
        notebook: Notebook,
        opened_with: SettingValues,
        uploads: Path,
        restore: Callable[[State, list[str]], None],
    ) -> None:
        super().__init__(key=hashlib.sha256(repr((notebook.path, opened_with)).encode()).hexdigest())
        self.notebook = notebook
        self.opened_with = opened_with
        self.uploads = uploads
        self.restore = restore
        self.on_msg(lambda _, message, __: self.receive(message.get("stored")))

    def keep(self, state: State) -> None:
        kept = {"given": state.given, "put_away": state.put_away, "export": state.export}
        self.settings = json.dumps(kept, default=str)

    def _checked(self, name: str, value: object) -> object:
        """The browser may name no file but an upload, or one that the page was opened with."""
        parameter = self.notebook.parameters[name]
        checked = parameter.check(value, Path.cwd())
        is_another_file = parameter.names_a_file(checked) and checked != self.opened_with.get(name)
        if is_another_file and not Path(checked).is_relative_to(self.uploads.resolve()):
            raise InputError(f"{name} is not one of this page's files.")
        return checked

    def _usable(self, settings: Settings) -> SettingValues:
        usable = {}
        for name, value in settings.items():
            with suppress(InputError, KeyError):
                usable[name] = self._checked(name, value)
        return usable

    def receive(self, stored: str) -> None:
        """A setting that does not pass is left out. Without its records, none would describe a machine."""
        try:
            kept = json.loads(stored)
            put_away = {machine: self._usable(each) for machine, each in kept["put_away"].items()}
            given = self._usable(kept["given"])
            state = State(
                self.notebook.parameters, self.notebook.example, given, put_away, str(kept["export"])
            )
        except (AttributeError, KeyError, TypeError, ValueError):
            return
        unusable = [name for name in kept["given"] if name in state.declared and name not in given]
        if (given != self.opened_with or unusable) and not state.own_records(dict.fromkeys(unusable)):
            self.restore(state, unusable)
