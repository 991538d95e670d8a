"""What a report folder discloses, and what the index puts first."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from econlife import InputError
from econlife.reporting import files
from econlife.reporting.index import Index
from econlife.reporting.jobs import read_jobs
from econlife.reporting.layout import lay_out
from econlife.reporting.scenarios import Scenarios
from econlife.reporting.scratch import scratch_folder

DECIDES = """
import json
report.record("An answer.", {"life": "years"}, **json.load(open(p.source)))
"""
SOURCE = "source = None  # [file] Source"


def export(write, name="secret client/export.csv"):
    rows = [
        f"{asset},{year}-{month:02}-15,{(year - 2014) * 100 + month},Ann Example's fault"
        for asset in ("P 1", "P-1")
        for year in range(2015, 2021)
        for month in range(1, 13)
    ]
    return write("\n".join(["asset,date,cost,description", *rows]), name)


def test_a_report_holds_no_path_and_keeps_its_permissions(report, write, tmp_path):
    settings = {"work_orders": export(write), "asset": "P 1", "price": 9000}
    first = report("my_asset", **settings)
    assert "Ann Example" in first.html and '<a href="#section-1">' in first.html
    first.folder.chmod(0o700)
    (first.folder / "tables.xlsx").chmod(0o600)
    made = report("my_asset", hide_descriptions=True, **settings)
    assert stat.S_IMODE(made.folder.stat().st_mode) == 0o700
    assert stat.S_IMODE((made.folder / "tables.xlsx").stat().st_mode) == 0o600
    for name in ("report.html", "report.ipynb", "manifest.json", "results.json"):
        text = (made.folder / name).read_text(encoding="utf-8")
        assert not [
            word for word in ("secret client", str(tmp_path), sys.prefix, "Ann Example") if word in text
        ]


def test_another_assets_report_is_kept(econlife, write, tmp_path):
    def run(asset, price):
        return econlife(
            "run", "my_asset", "-p", "work_orders", export(write), "-p", "asset", asset, "-p", "price", price
        )

    run("P 1", 9000)
    assert "held the report of my_asset on P 1" in run("P-1", 9000).stdout
    (kept,) = tmp_path.glob("reports/my_asset.earlier/*/results.json")
    assert json.loads(kept.read_text())["asset"] == "P 1"
    assert "held" not in run("P-1", 8000).stdout


def test_for_each_takes_every_asset(econlife, write, tmp_path):
    path = export(write)
    job = (
        f"notebook = 'my_asset'\nparameters = {{ work_orders = '{path}', price = 9000 }}\nfor_each.asset = "
        "'all'"
    )
    jobs = write(f"version = 1\n[jobs.x]\n{job}", "jobs.toml")
    assert econlife("regenerate", jobs).stdout.count(": done") == 2
    assert json.loads((tmp_path / "x-P-1/results.json").read_text())["asset"] == "P-1"
    assert "When to replace this machine: P 1" in (tmp_path / "index.html").read_text(encoding="utf-8")
    path.unlink()
    done = econlife("regenerate", jobs)
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert done.returncode == 1 and "job 'x' failed" in done.stderr
    assert "may be out of date" in index and "secret client" not in index


def test_the_index_leads_with_what_needs_attention(econlife, notebook, write, tmp_path):
    notebook(DECIDES, parameters=SOURCE)
    entries = [
        f"[jobs.{name}]\nnotebook = 'small.ipynb'\nparameters.source = 'matplotlib/{name}.json'"
        for name in ("calm", "warned", "flips")
    ]
    jobs = write("\n".join(["version = 1", *entries]), "jobs.toml")

    def regenerate(**results):
        for name, changed in results.items():
            usual = {"life": 9, "replace_now": False, "cautions": ["5 orders have no cost."]}
            write(json.dumps(usual | changed), f"matplotlib/{name}.json")
        assert econlife("regenerate", jobs).returncode == 0
        return (tmp_path / "index.html").read_text(encoding="utf-8")

    assert "Needs attention" not in regenerate(calm={}, warned={}, flips={})
    index = regenerate(
        calm={"cautions": ["6 orders have no cost."]},
        warned={"cautions": ["The meter runs backward."]},
        flips={"life": 7, "replace_now": True},
    )
    attention = index.split("Needs attention")[1].split("</div>")[0]
    assert attention.index("flipped from keep to replace") < attention.index("New caution: The meter")
    assert "calm" not in attention and "Life 7 years" in index and "from 9 on" in index
    assert "day old" not in index


@pytest.mark.parametrize(
    "job", [[], {"runs": 3}, {"runs": [{}]}, {"runs": [{"time": "x", "answer": "", "results": {}}]}]
)
def test_a_history_of_the_wrong_shape_is_named(write, tmp_path, job):
    write(json.dumps({"version": 1, "jobs": {"belts": job}}), "history.json")
    with pytest.raises(InputError, match="history.json: the entry for job 'belts'"):
        Index(tmp_path)


@pytest.mark.parametrize("key", ["parameters", "outputs", "units", "files", "inputs", "time"])
def test_a_manifest_of_the_wrong_shape_is_a_reason_to_run(write, tmp_path, key):
    (job,) = read_jobs(write('version = 1\n[jobs.a]\nnotebook = "fleet"', "jobs.toml"))
    sound = job.recipe() | {"outputs": {}, "units": {}, "inputs": {}, "time": "2026-01-01"}
    write(json.dumps(sound), "a/manifest.json")
    assert job.reasons_to_run(tmp_path / "a") == []
    write(json.dumps(sound | {key: [1]}), "a/manifest.json")
    assert job.reasons_to_run(tmp_path / "a")


def test_names_are_safe_on_windows_and_distinct(write, tmp_path):
    text = 'version = 1\n[jobs.AUX]\nnotebook = "fleet"\n[jobs.x]\nnotebook = "my_asset"\n'
    names = [
        job.name for job in read_jobs(write(text + 'for_each.asset = ["P 1", "P-1", "p-1"]', "jobs.toml"))
    ]
    assert names[0] == "AUX_" and names[2] == "x-P-1" and len({name.casefold() for name in names}) == 4
    scenarios = Scenarios(tmp_path, "fleet", {})
    assert scenarios.save("P 1", {}, {}) != scenarios.save("P-1", {}, {})


def test_a_full_disk_names_the_file_and_leaves_no_part(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files.os, "fsync", full)
    for write in (lambda: lay_out(tmp_path), lambda: Scenarios(tmp_path, "fleet", {}).save("a", {}, {})):
        with pytest.raises(OSError, match=r"No space.*(00_start\.ipynb|fleet-a\.toml)"):
            write()
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_a_killed_runs_folder_is_cleared_and_a_live_ones_is_not():
    dies = (
        "import os; from econlife.reporting.scratch import *\nwith scratch_folder() as f: print(f, "
        "flush=True); os._exit(1)"
    )
    with scratch_folder() as live:
        left = Path(
            subprocess.run([sys.executable, "-c", dies], capture_output=True, text=True).stdout.strip()
        )
        assert left.name.startswith("econlife-")
        with scratch_folder():
            assert live.exists() and not left.exists()


@pytest.mark.skipif(os.name != "posix", reason="Windows has another way")
def test_a_kernel_whose_runner_has_gone_already_exits(tmp_path):
    not_its_parent = os.getppid()
    command = [
        sys.executable,
        "-m",
        "econlife.reporting.kernel_launcher",
        str(not_its_parent),
        "-f",
        tmp_path / "k.json",
    ]
    assert subprocess.run(command, timeout=60).returncode == 1
