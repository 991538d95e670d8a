"""A dashboard page's settings, kept in the browser's tab so that they outlast a reload or a lost kernel."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path

from anywidget import AnyWidget
from traitlets import Unicode

from econlife.errors import InputError
from econlife.panels.widgets.transfer import script
from econlife.reporting.catalogue import Notebook
from econlife.settings import SettingValues


class Memory(AnyWidget):
    """Shows nothing. `restore` gets what the tab had kept for this notebook, opened in this way."""

    _esm = script("memory.js")
    key = Unicode().tag(sync=True)
    settings = Unicode().tag(sync=True)

    def __init__(
        self,
        notebook: Notebook,
        opened_with: SettingValues,
        uploads: Path,
        restore: Callable[[SettingValues], None],
    ) -> None:
        super().__init__(key=hashlib.sha256(repr((notebook.path, opened_with)).encode()).hexdigest())
        self.declared = notebook.parameters
        self.opened_with = opened_with
        self.uploads = uploads
        self.restore = restore
        self.on_msg(lambda _, message, __: self.receive(message.get("stored")))

    def keep(self, parameters: SettingValues) -> None:
        self.settings = json.dumps(parameters, default=str)

    def _checked(self, name: str, value: object) -> object:
        """The browser may name no file but an upload, or one that the page was opened with."""
        parameter = self.declared[name]
        checked = parameter.check(value, Path.cwd())
        is_another_file = parameter.names_a_file(checked) and checked != self.opened_with.get(name)
        if is_another_file and not Path(checked).is_relative_to(self.uploads.resolve()):
            raise InputError(f"{name} is not one of this page's files.")
        return checked

    def receive(self, stored: str) -> None:
        """Settings that do not all pass are dropped whole, since a part of them would describe no machine."""
        try:
            settings = {name: self._checked(name, value) for name, value in json.loads(stored).items()}
        except (AttributeError, KeyError, TypeError, ValueError):
            return
        if settings != self.opened_with:
            self.restore(settings)
