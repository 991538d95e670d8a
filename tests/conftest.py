import hashlib
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import nbformat
import pytest
from filelock import FileLock

from driving import settled
from econlife import workbook
from econlife.panels.dashboard_page import DashboardPage
from econlife.reporting.catalogue import find_notebook, panel_cells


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


def run_econlife(*arguments, **options):
    command = [sys.executable, "-m", "econlife", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **{"timeout": 600} | options)


@pytest.fixture
def econlife(tmp_path):
    return partial(run_econlife, cwd=tmp_path)


@dataclass(frozen=True)
class MadeReport:
    folder: Path

    @cached_property
    def results(self):
        return json.loads((self.folder / "results.json").read_text(encoding="utf-8"))

    @cached_property
    def html(self):
        return (self.folder / "report.html").read_text(encoding="utf-8")


def make_report(cwd, notebook, out="out", **parameters):
    """Run a notebook that must succeed, and must print nothing but its progress."""
    flags = [word for name, value in parameters.items() for word in ("-p", name, value)]
    done = run_econlife("run", notebook, *flags, "--out", out, cwd=cwd)
    assert (done.returncode, done.stderr) == (0, "")
    cells = nbformat.read(cwd / out / "report.ipynb", 4).cells
    printed = [o.text for cell in cells for o in cell.get("outputs", []) if o.output_type == "stream"]
    assert not [line for text in printed for line in text.splitlines() if not line.startswith("… ")]
    return MadeReport(cwd / out)


@pytest.fixture
def report(tmp_path):
    return partial(make_report, tmp_path)


@pytest.fixture(scope="session")
def shared_report(tmp_path_factory, worker_id):
    """Like `report`, for tests that only read it: each is made once, by whichever worker asks first."""
    base = tmp_path_factory.getbasetemp()
    shared = base if worker_id == "master" else base.parent

    def once(notebook, **parameters):
        key = hashlib.sha256(repr((notebook, sorted(parameters.items()))).encode()).hexdigest()[:12]
        cwd = shared / f"report-{key}"
        cwd.mkdir(exist_ok=True)
        with FileLock(cwd / "lock"):
            if not (cwd / "made").exists():
                make_report(cwd, notebook, **parameters)
                (cwd / "made").touch()
        return MadeReport(cwd / "out")

    return once


@pytest.fixture
def notebook(tmp_path):
    """Write a small notebook whose cells can use `report` and `p`."""

    def make(*cells, name="small", parameters="size = 1  # [number] Size"):
        new = nbformat.v4.new_code_cell
        setup = f"import econlife as el\nreport = el.start_report({name!r}, globals())\np = report.parameters"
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


@pytest.fixture
def page_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(workbook.HOME_VARIABLE, str(tmp_path))

    def opened(name, **parameters):
        page = DashboardPage(find_notebook(str(name), tmp_path))
        page.open(parameters)
        return page

    return opened
