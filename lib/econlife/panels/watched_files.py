"""The files that a page has read from disk: whether they have changed since, and copies of what it read."""

import atexit
import hashlib
import os
import shutil
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

from econlife.reporting.scratch import scratch_folder
from econlife.settings import SettingValues

CHECK_SECONDS = 2  # set by judgement


@cache
def _folder_of_copies() -> Path:
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(scratch_folder())


def _version(path: str) -> tuple[int, int] | None:
    """None for a file that has gone."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class WatchedFiles:
    """`on_change` is called, from another thread, with the names of the files that have changed."""

    def __init__(self, on_change: Callable[[list[str]], None]) -> None:
        self.on_change = on_change
        self.versions: dict[str, tuple[int, int] | None] = {}  # by path, as they were read
        self.is_outdated = threading.Event()

    def watch(self, paths: list[str]) -> None:
        """Call this just before the page reads them. It ends the watch on any others."""
        self.is_outdated.set()
        self.is_outdated = threading.Event()
        self.versions = {path: _version(path) for path in paths}
        for path in paths:
            if not (copy := self._copy_of(path)).exists():
                with suppress(OSError):  # the page itself reports a file that cannot be read
                    copy.parent.mkdir(exist_ok=True)
                    shutil.copyfile(path, copy)
        if paths:
            threading.Thread(target=self._keep_checking, args=(self.is_outdated,), daemon=True).start()

    def _copy_of(self, path: str) -> Path:
        folder = hashlib.sha256(repr((path, self.versions[path])).encode()).hexdigest()[:16]
        return _folder_of_copies() / folder / Path(path).name

    @property
    def changed(self) -> list[str]:
        return [path for path, version in self.versions.items() if _version(path) != version]

    def _keep_checking(self, is_outdated: threading.Event) -> None:
        while not is_outdated.wait(CHECK_SECONDS):
            if changed := self.changed:
                self.on_change([Path(path).name for path in changed])
                return

    def as_read(self, parameters: SettingValues) -> SettingValues:
        """With the copy in place of each file that has changed."""
        changed = self.changed
        copies = {
            name: str(self._copy_of(value))
            for name, value in parameters.items()
            if isinstance(value, str) and value in changed
        }
        return parameters | copies
