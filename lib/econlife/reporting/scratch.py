"""Temporary folders that do not outlast a run that was killed: the next run clears them."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

PREFIX = "econlife-"
LOCK = "in-use.lock"
LOCKED = "is-locked"  # written once the lock is held, so that a folder just made is not taken for abandoned


def clear_abandoned() -> None:
    """The system frees a lock when its holder dies, however it dies."""
    for mark in Path(tempfile.gettempdir()).glob(f"{PREFIX}*/{LOCKED}"):
        with suppress(OSError):  # it is in use, or another user's
            with FileLock(mark.with_name(LOCK), timeout=0):
                pass
            shutil.rmtree(mark.parent, ignore_errors=True)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    clear_abandoned()
    with tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        with FileLock(folder / LOCK):
            (folder / LOCKED).touch()
            yield folder
