"""Taking paths out of what may be shared. A path tells who made a report, and how their files are kept."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path

from nbformat import NotebookNode

from econlife import workbook
from econlife.reporting.catalogue import tagged
from econlife.reporting.execute import with_parameters
from econlife.reporting.jobs import Job


def clean_notebook(notebook: NotebookNode, job: Job, files_read: Iterable[str], scratch: Path) -> None:
    """Cut each path in the executed notebook down to the file's name, as the page shows it."""
    shown = {name: job.shown_parameters[name] for name in job.parameters}
    injected = [
        cell
        for cell in with_parameters(job.notebook.source, shown).cells
        if tagged(cell, "injected-parameters")
    ]
    notebook.metadata.papermill.parameters = shown
    places = [*files_read, *map(str, job.files.values())]
    folders = [scratch, workbook.PACKAGE, workbook.root_of(job.base), Path(sys.prefix)]
    for cell in notebook.cells:
        if tagged(cell, "injected-parameters") and injected:
            cell.source = injected[0].source
        if tagged(cell, "parameters"):
            cell.source = without_paths(cell.source, places, [])
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                output.text = without_paths(output.text, places, folders)


def without_paths(text: str, files: Iterable[str], folders: Iterable[Path]) -> str:
    """The text with each of `files` by its name alone, and each of `folders` as an ellipsis."""
    for file in sorted(files, key=len, reverse=True):
        for written in (file, json.dumps(file)[1:-1]):
            text = text.replace(written, Path(file).name)
    for folder in folders:
        if folder.name:
            text = text.replace(str(folder), "…")
    return text
