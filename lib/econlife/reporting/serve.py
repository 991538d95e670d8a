"""Open the notebooks in JupyterLab, or one notebook's panel in Voilà, on this interpreter's kernel."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from econlife import workbook
from econlife.errors import InputError
from econlife.reporting.catalogue import START_PAGE, Notebook, panel_cells
from econlife.reporting.report import DASHBOARD_VARIABLE


def _serve(arguments: list[str], root: Path, scratch: Path, **variables: str) -> int:
    """A `python3` kernel first on Jupyter's path hides any other that the machine has registered."""
    kernel = scratch / "kernels" / "python3"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3 (econlife)", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    path = os.pathsep.join(filter(None, [str(scratch), os.environ.get("JUPYTER_PATH")]))
    server = subprocess.Popen(
        [sys.executable, "-m", *arguments],
        env=os.environ | {"JUPYTER_PATH": path, workbook.ROOT_VARIABLE: str(root)} | variables,
    )
    try:
        return server.wait()
    finally:
        server.terminate()
        server.wait()


def lab(options: list[str]) -> int:
    """`options` go to JupyterLab, which keeps its own authentication."""
    root = workbook.root()
    if not (root / "notebooks").is_dir():
        raise InputError(
            f"{root} has no notebooks folder. Change to a workbook, or make one with: econlife init DIR"
        )
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        options = ["--allow-root", *options]
    with tempfile.TemporaryDirectory(prefix="econlife-") as scratch:
        first = f"notebooks/{START_PAGE}" if (root / "notebooks" / START_PAGE).exists() else "notebooks"
        place = [f"--ServerApp.root_dir={root}", f"--LabApp.default_url=/lab/tree/{first}"]
        return _serve(["jupyterlab", *place, *options], root, Path(scratch))


def dashboard(notebook: Notebook, parameters: dict[str, Any], host: str, port: int, browser: bool) -> int:
    """Serves the title and the panel; a notebook with no panel is served whole."""
    import nbformat

    from econlife.reporting.execute import with_parameters

    page = with_parameters(notebook.source, parameters)
    page.cells = panel_cells(page.cells)
    page.cells.insert(0, nbformat.v4.new_code_cell(f"import os; os.chdir({os.getcwd()!r})"))
    # Served from a folder of its own, so that no file beside the notebook can be fetched.
    with tempfile.TemporaryDirectory(prefix="econlife-") as scratch:
        path = Path(scratch) / "page" / f"{notebook.name}.ipynb"
        path.parent.mkdir()
        nbformat.write(page, path)
        options = [f"--Voila.ip={host}", f"--port={port}", "--show_tracebacks=True"]
        if not browser:
            options.append("--no-browser")
        root = workbook.root()
        variables = {workbook.HOME_VARIABLE: str(notebook.home(root)), DASHBOARD_VARIABLE: "1"}
        return _serve(["voila", str(path), *options], root, Path(scratch), **variables)
