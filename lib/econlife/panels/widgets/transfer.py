"""Files to and from the browser."""

from collections.abc import Callable
from pathlib import Path

from anywidget import AnyWidget

from econlife.reporting.files import JsonObject

LIMIT_MB = 500  # the largest upload, which is held in memory as it arrives; set by judgement


def script(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


class Upload(AnyWidget):
    """`taken` gets a file's name and content once every byte is here. `refused` gets why one was not."""

    _esm = script("upload.js")

    def __init__(self, taken: Callable[[str, bytes], None], refused: Callable[[str], None]) -> None:
        super().__init__()
        self.taken = taken
        self.refused = refused
        self._name = ""
        self._size = 0
        self._content = bytearray()
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def receive(self, message: JsonObject, buffers: list[memoryview]) -> None:
        """Take a message from the browser: a file's `name` and `size`, then each piece with its `start`."""
        fault = self._begin(message) if "name" in message else self._add(message, buffers)
        self.send({"go_on": not fault})
        if fault:
            self._content = bytearray()
            self.refused(f"{self._name} is not used: {fault}")
        elif len(self._content) == self._size:
            content = bytes(self._content)
            self._content = bytearray()
            self.taken(self._name, content)

    def _begin(self, message: JsonObject) -> str:
        """Start a file. Gives why it is refused, or an empty string."""
        self._name = str(message["name"])
        self._size = int(message["size"])
        self._content = bytearray()
        if self._size > LIMIT_MB * 1e6:
            return f"it has {self._size / 1e6:,.0f} MB, and the limit is {LIMIT_MB} MB. Zip it, or split it."
        return "" if self._size else "it is empty. Export it again."

    def _add(self, message: JsonObject, buffers: list[memoryview]) -> str:
        """Add a piece. Gives why the file is refused, or an empty string."""
        if message.get("start") != len(self._content):
            return "it did not arrive whole. Choose it again."
        self._content += buffers[0]
        return ""


class Download(AnyWidget):
    """Shows nothing. It must be on the page for `give` to work."""

    _esm = script("download.js")

    def give(self, name: str, content: bytes) -> None:
        self.send({"name": name}, [content])
