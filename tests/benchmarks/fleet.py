"""The whole fleet report, from CSV files to the report folder, beside a release's. It needs git."""

import io
import json
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import with_memory
from simulated import fleet_records

RELEASE = "b4f4bd8"


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    gap: float


def report(folder, budget, **environment):
    files = {"work_orders": "synthetic_orders.csv", "register": "synthetic_register.csv", "budget": budget}
    flags = [word for name, value in files.items() for word in ("-p", name, value)]
    seconds, memory = with_memory(
        "run", "fleet", *flags, "--out", "out", cwd=folder, env=os.environ | environment
    )
    results = json.loads((folder / "out" / "results.json").read_text())
    assert 0.99 * budget < max(results["spend_by_year"]) <= budget
    return Run(seconds, memory, results["gap"])


def unpack_release(folder):
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[2])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def beside_the_release(assets, orders, most_time, most_memory):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        unpack_release(folder / "release")
        table, register = fleet_records(assets, orders)
        table.to_csv(folder / "synthetic_orders.csv", index=False)
        register.to_csv(folder / "synthetic_register.csv", index=False)
        del table
        budget = round(register.price.sum() / 9)
        ours = report(folder, budget)
        theirs = report(folder, budget, PYTHONPATH=str(folder / "release" / "lib"))
    ratio = ours.seconds / theirs.seconds
    return (
        f"Fleet report: {assets:,} assets, {orders // 10**6} million orders",
        f"{ours.seconds:.0f} s against {theirs.seconds:.0f} s for release {RELEASE}: {ratio:.2f}× its time; "
        f"{ours.gigabytes:.1f} GB, gap {ours.gap:.3%}",
        f"{most_time}×, {most_memory} GB, 0.5%",
        ratio <= most_time and ours.gigabytes <= most_memory and ours.gap <= 0.005,
    )


def rows():
    yield beside_the_release(10_000, 1_000_000, most_time=0.6, most_memory=1)
