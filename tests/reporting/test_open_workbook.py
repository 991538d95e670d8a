"""Windows refuses to replace a file that Excel has open, or to rename the folder that holds it."""

from pathlib import Path

import pytest

from econlife.reporting.catalogue import find_notebook
from econlife.reporting.execute import RunError
from econlife.reporting.jobs import Job
from econlife.reporting.run import run_job


@pytest.mark.slow
@pytest.mark.parametrize("held", ["tables.xlsx", "results.json"])
def test_the_run_names_the_file_and_leaves_the_last_report_whole(tmp_path, monkeypatch, notebook, held):
    folder = tmp_path / "out"
    source = find_notebook(str(notebook("report.record(f'Size {p.size}.')")), tmp_path)

    def run(size):
        return run_job(Job("small", source, {"size": size}, tmp_path), folder, lambda _: None)

    def as_on_windows(move):
        def moved(path, target):
            if path == folder or Path(target) == folder / held:
                raise PermissionError(13, "Access is denied", str(path))
            return move(path, target)

        return moved

    def report_files():
        return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}

    run(1)
    before = report_files()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", as_on_windows(Path.rename))
        patch.setattr(Path, "replace", as_on_windows(Path.replace))
        with pytest.raises(RunError, match=rf"{held}: .*Excel\. Close it"):
            run(2)
    assert report_files() == before
    assert run(2)["answer"] == "Size 2."
