"""Run a notebook through papermill in a fresh kernel of this interpreter, and judge whether it finished."""

import io
import os
import re
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager
from papermill.parameterize import parameterize_notebook

from econlife import workbook
from econlife.errors import Doubt, InputError
from econlife.reporting.recording import PROGRESS, SCRATCH_VARIABLE
from econlife.settings import SettingValues

BEFORE = "import econlife.reporting.kernel as _econlife; _econlife.watch()"
AFTER = "import econlife.reporting.kernel as _econlife; _econlife.finish(globals())"
# A scratch folder's path must be shorter than this to hold the kernel's sockets. macOS allows a socket's
# path 104 bytes, and the room left for its name is set by judgement.
SOCKET_FOLDER_LIMIT = 90

_running: set[AsyncKernelManager] = set()


class RunError(Exception):
    """A notebook did not run to its end. The message is one line."""


class _OwnKernel(AsyncKernelManager):
    """Launches this interpreter, whatever `python3` kernel the machine has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [
            sys.executable,
            "-P",  # a file of the user's, such as random.py, must not stand in for a module
            "-m",
            "econlife.reporting.kernel_launcher",
            str(os.getpid()),
            "-f",
            "{connection_file}",
            "--HistoryManager.enabled=False",
        ]
        return KernelSpec(argv=argv, language="python", display_name="econlife")


class _ProgressRelay(io.TextIOBase):
    """Stands in for the kernel's standard error, and passes on the lines that report progress."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        self.progress = progress

    def write(self, text: str) -> int:
        for line in text.splitlines():
            if line.startswith(PROGRESS):
                self.progress(line.removeprefix(PROGRESS).strip())
        return len(text)


def stop_kernels() -> None:
    for manager in list(_running):
        with suppress(AttributeError, OSError, TypeError):
            os.kill(manager.provisioner.pid, signal.SIGTERM)  # type: ignore[union-attr]


def with_parameters(source: str, parameters: SettingValues) -> nbformat.NotebookNode:
    """The notebook, ready to run, with a cell that sets these parameters after its own."""
    notebook = nbformat.v4.upgrade(nbformat.reads(source, as_version=4))
    notebook.metadata.papermill = {}
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    if not parameters:
        return notebook
    return parameterize_notebook(notebook, parameters, kernel_name="python3", language="python")


def _failure(notebook: nbformat.NotebookNode) -> str | None:
    """The first error shown by a cell, or swallowed by an output widget."""
    saved = notebook.metadata.get("widgets", {}).get("application/vnd.jupyter.widget-state+json", {})
    widgets = saved.get("state", {})
    places = [(f"Cell {number}", cell.get("outputs", [])) for number, cell in enumerate(notebook.cells)]
    places += [("A widget", widget["state"].get("outputs", [])) for widget in widgets.values()]
    for place, outputs in places:
        for error in (output for output in outputs if output.get("output_type") == "error"):
            message = " ".join(re.sub(r"\x1b\[[\d;]*m", "", error["evalue"]).split())
            if error["ename"] == "SystemExit":
                return f"{place} exited before the end of the notebook."
            if error["ename"] in (InputError.__name__, Doubt.__name__, "UnknownKeyword", "WrongTable"):
                return message
            return f"{place} failed with {error['ename']}: {message}"
    return None


def execute(
    notebook: nbformat.NotebookNode,
    *,
    cwd: Path,
    root: Path,
    home: Path,
    scratch: Path,
    timeout: float,
    progress: Callable[[str], None],
) -> None:
    """Fill in the notebook's outputs, and leave state.json and tables.xlsx in `scratch`."""
    # Local sockets cannot collide between parallel runs as ports can, but their paths must be short.
    local = {}
    if os.name == "posix" and len(str(scratch)) < SOCKET_FOLDER_LIMIT:
        local = {"transport": "ipc", "ip": str(scratch / "k")}
    manager = _OwnKernel(connection_file=str(scratch / "kernel.json"), **local)
    environment = os.environ | {
        SCRATCH_VARIABLE: str(scratch),
        workbook.ROOT_VARIABLE: str(root),
        workbook.HOME_VARIABLE: str(home),
        "IPYTHONDIR": str(scratch),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "OMP_NUM_THREADS": "1",
    }

    deadline = time.monotonic() + timeout
    notebook.cells = [nbformat.v4.new_code_cell(BEFORE), *notebook.cells, nbformat.v4.new_code_cell(AFTER)]
    bookkeeper = NotebookExecutionManager(notebook, progress_bar=False, autosave_cell_every=0)
    bookkeeper.notebook_start()
    client = PapermillNotebookClient(
        bookkeeper,
        km=manager,
        shutdown_kernel="immediate",
        record_timing=False,
        timeout_func=lambda _: max(deadline - time.monotonic(), 0.01),
        stderr_file=_ProgressRelay(progress),
    )
    client.log.disabled = True  # its errors reach the user through RunError
    _running.add(manager)
    try:
        with (scratch / "kernel.log").open("wb") as log:
            client.execute(cwd=str(cwd), env=environment, cleanup_kc=True, stdout=log, stderr=log)
    except CellTimeoutError:
        raise RunError(
            f"The notebook overran its time limit of {timeout:g} s. Raise timeout if it needs longer."
        ) from None
    except (DeadKernelError, RuntimeError) as error:
        raise RunError(
            f"The kernel died before the end of the notebook ({error}). It may have run out of memory."
        ) from None
    finally:
        _running.discard(manager)
    if message := _failure(notebook):
        raise RunError(message)
    if not (scratch / "state.json").exists():
        raise RunError("The notebook stopped before its end.")
    notebook.cells = notebook.cells[1:-1]
