import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from econlife import workbook
from econlife.reporting.catalogue import find_notebook, panel_cells
from panels import settled


@pytest.fixture(scope="session")
def public():
    if not os.environ.get("ECONLIFE_PUBLIC_DATA"):
        pytest.skip("set ECONLIFE_PUBLIC_DATA to the folder of public records")
    return Path(os.environ["ECONLIFE_PUBLIC_DATA"]).resolve()


@pytest.fixture(scope="session")
def cases():
    """Small made-up files, each of a kind that is easily got wrong."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def econlife(tmp_path):
    def run(*arguments, **options):
        command = [sys.executable, "-m", "econlife", *map(str, arguments)]
        return subprocess.run(
            command, capture_output=True, text=True, **{"cwd": tmp_path, "timeout": 600} | options
        )

    return run


@pytest.fixture
def report(econlife, tmp_path):
    """Run a notebook that must succeed. Gives its folder, results and page."""

    def run(notebook, out="out", **parameters):
        flags = [word for name, value in parameters.items() for word in ("-p", name, value)]
        done = econlife("run", notebook, *flags, "--out", out)
        assert (done.returncode, done.stderr) == (0, "")
        folder = tmp_path / out
        cells = nbformat.read(folder / "report.ipynb", 4).cells
        printed = [o.text for cell in cells for o in cell.get("outputs", []) if o.output_type == "stream"]
        assert not [line for text in printed for line in text.splitlines() if not line.startswith("… ")]
        results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
        return SimpleNamespace(
            folder=folder, results=results, html=(folder / "report.html").read_text(encoding="utf-8")
        )

    return run


@pytest.fixture
def notebook(tmp_path):
    """Write a small notebook whose cells can use `report` and `p`."""

    def make(*cells, name="small", parameters="size = 1  # [number] Size"):
        new = nbformat.v4.new_code_cell
        setup = (
            f"from econlife.reporting.report import Report\nreport = Report({name!r}, "
            "globals())\np = report.parameters"
        )
        body = [new(parameters, metadata={"tags": ["parameters"]}), new(setup)]
        body += [
            nbformat.v4.new_markdown_cell(cell[3:]) if cell.startswith("md:") else new(cell) for cell in cells
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=body), tmp_path / f"{name}.ipynb")
        return tmp_path / f"{name}.ipynb"

    return make


@pytest.fixture
def panel_of(tmp_path, monkeypatch):
    """Run the cells that a dashboard runs, for a notebook given by name or path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(workbook.HOME_VARIABLE, str(tmp_path))

    def build(name):
        cells = json.loads(find_notebook(str(name), tmp_path).source)["cells"]
        namespace = {
            "In": ["".join(cell["source"]) for cell in panel_cells(cells) if cell["cell_type"] == "code"]
        }
        exec("\n".join(namespace["In"]), namespace)
        return settled(namespace["report"].panel)

    return build
