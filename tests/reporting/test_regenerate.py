import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from econlife import InputError
from econlife.reporting import jobs as jobs_module
from econlife.reporting.history import drift
from econlife.reporting.jobs import read_jobs

READS = """
import os, pathlib, time
with open("runs.txt", "a") as log:
    print(os.getpid(), file=log)
life = int(pathlib.Path("input.txt").read_text()) * p.size
time.sleep(600 * (life == 0))
report.record(f"Replace at <b>{life}</b>", {"life": "months"}, life=life)
"""


@pytest.fixture
def jobs(notebook, write):
    notebook(READS)
    write("104", "input.txt")
    return write('version = 1\n[jobs.one]\nnotebook = "small.ipynb"\n', "jobs.toml")


def kernels(folder):
    return [int(pid) for pid in (folder / "runs.txt").read_text().split()]


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("waited a minute in vain")


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_only_what_changed_is_run_and_the_index_shows_the_drift(econlife, jobs, write, tmp_path, monkeypatch):
    def runs(*flags):
        done = econlife("regenerate", jobs, *flags, cwd="/", env={})
        assert done.returncode == 0, done.stderr
        return len(kernels(tmp_path))

    assert [runs(), runs()] == [1, 1]
    write("96", "input.txt")
    assert runs() == 2
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "life 104 → 96 months; the input file changed" in index and "&lt;b&gt;96" in index
    assert runs("--force") == 3
    history = json.loads((tmp_path / "history.json").read_text(encoding="utf-8"))
    assert [run["results"]["life"] for run in history["jobs"]["one"]["runs"]] == [104, 96, 96]

    def reasons():
        return read_jobs(jobs)[0].reasons_to_run(tmp_path / "one")

    assert reasons() == []
    write("altered", "one/tables.xlsx")
    write(jobs.read_text() + "parameters = { size = 2 }", "jobs.toml")
    write((tmp_path / "small.ipynb").read_text() + " ", "small.ipynb")
    software = jobs_module._software() | {"library": "other"}
    monkeypatch.setattr(jobs_module, "_software", lambda: software)
    assert reasons() == [
        "the parameter size changed",
        "the notebook changed",
        "the library changed",
        "tables.xlsx was missing or altered",
    ]


def test_a_file_named_inside_a_case_file_counts(econlife, write, tmp_path):
    assert econlife("init", ".").returncode == 0
    jobs = write(
        (
            'version = 1\n[jobs.m]\nnotebook = "multicriteria"\nparameters.case = '
            '"../data/multicriteria/turbine.toml"'
        ),
        "reports/m.toml",
    )
    assert econlife("regenerate", jobs).returncode == 0
    inputs = json.loads((tmp_path / "reports/m/manifest.json").read_text())["inputs"]
    assert [Path(path).name for path in inputs] == ["scores.csv", "turbine.toml"]
    scores = tmp_path / "data/multicriteria/scores.csv"
    scores.write_text(scores.read_text() + "8,1,2,3,4\n")
    assert read_jobs(jobs)[0].reasons_to_run(tmp_path / "reports/m") == [
        "the input file changed (scores.csv)"
    ]
    assert "Wrote 0 files" in econlife("init", ".").stdout and scores.read_text().endswith("8,1,2,3,4\n")


def test_failures_do_not_stop_the_rest_and_leave_no_kernel(econlife, jobs, notebook, write, tmp_path):
    notebook("import os; os._exit(1)", name="dies")
    more = (
        'for_each.size = [2, 3]\n[jobs.dead]\nnotebook = "dies.ipynb"\n[jobs.hung]\nnotebook = '
        '"small.ipynb"\nparameters.size = 0\ntimeout = 15'
    )
    done = econlife("regenerate", write(jobs.read_text() + more, "jobs.toml"), "--out", "out")
    assert done.returncode == 1
    assert (
        "'dead' failed: The kernel died" in done.stderr
        and "'hung' failed: The notebook overran" in done.stderr
    )
    assert json.loads((tmp_path / "out/one-3/results.json").read_text())["life"] == 312
    assert (tmp_path / "out/index.html").read_text().count("The last run failed") == 2
    assert len(kernels(tmp_path)) == 3 and all(map(gone, kernels(tmp_path)))


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_kill_in_mid_run(econlife, jobs, write, tmp_path, how):
    assert econlife("regenerate", jobs).returncode == 0
    before = {path: path.read_bytes() for path in (tmp_path / "one").iterdir()}
    write("0", "input.txt")
    with subprocess.Popen([sys.executable, "-m", "econlife", "regenerate", jobs]) as running:
        wait_until(lambda: len(kernels(tmp_path)) == 2)
        running.send_signal(how)
        assert running.wait(60) != 0
    wait_until(lambda: gone(kernels(tmp_path)[1]))
    assert {path: path.read_bytes() for path in (tmp_path / "one").iterdir()} == before
    write("104", "input.txt")
    assert "skipped" in econlife("regenerate", jobs).stdout


def test_two_overlapping_runs_do_the_work_once(jobs, tmp_path):
    both = [subprocess.Popen([sys.executable, "-m", "econlife", "regenerate", jobs]) for _ in range(2)]
    assert [run.wait(300) for run in both] == [0, 0]
    assert (
        len(kernels(tmp_path)) == 1 and json.loads((tmp_path / "one/results.json").read_text())["life"] == 104
    )


def test_every_fault_is_listed_before_anything_runs(econlife, jobs, write, tmp_path):
    faults = (
        '[jobs.a]\nnotebook = "flet"\n[jobs.b]\nnotebook = "fleet"\nparameters.horizn = 3\n'
        '[jobs."../c"]\nnotebook = "fleet"\n[jobs.ONE]\nnotebook = "fleet"'
    )
    done = econlife("regenerate", write(jobs.read_text() + faults, "jobs.toml"))
    assert done.returncode == 2 and not (tmp_path / "runs.txt").exists()
    assert [line.split("job ")[1].split(":")[0] for line in done.stderr.splitlines()] == [
        "'a'",
        "'b'",
        "'../c'",
        "'ONE'",
    ]
    with pytest.raises(InputError, match="version 2"):
        read_jobs(write("version = 2", "later.toml"))


def test_fanned_out_names_are_safe_and_distinct(write):
    text = 'version = 1\n[jobs.x]\nnotebook = "my_asset"\nfor_each.asset = ["../a", "a", "a/", "Loader 1"]'
    names = [job.name for job in read_jobs(write(text, "jobs.toml"))]
    assert len(set(names)) == 4 and not set("".join(names)) & set("./") and names[3] == "x-Loader-1"


def test_drift_shows_enough_digits():
    changes = drift(
        {"life_years": 8.16201, "value": 5.0}, {"life_years": 8.16202, "value": None}, {"life_years": "years"}
    )
    assert changes == ["life 8.16201 → 8.16202 years", "value 5 → undetermined"]
