"""The whole fleet report, from CSV files to the report folder, with a budget that binds."""

import json
import tempfile
from pathlib import Path

from benchmarks.measure import with_memory
from simulated import fleet_records


def report(assets, orders):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table, register = fleet_records(assets, orders)
        table.to_csv(folder / "synthetic_orders.csv", index=False)
        register.to_csv(folder / "synthetic_register.csv", index=False)
        del table
        budget = round(register.price.sum() / 9)
        files = [
            "-p",
            "work_orders",
            folder / "synthetic_orders.csv",
            "-p",
            "register",
            folder / "synthetic_register.csv",
        ]
        seconds, memory = with_memory("run", "fleet", *files, "-p", "budget", budget, "--out", folder / "out")
        results = json.loads((folder / "out" / "results.json").read_text())
    assert 0.99 * budget < max(results["spend_by_year"]) <= budget
    assert None not in results["life_years_by_class"].values()
    return seconds, memory, results["gap"], f"{seconds:.0f} s, {memory:.1f} GB, gap {results['gap']:.3%}"


def rows():
    first, memory, gap, measured = report(10_000, 1_000_000)
    yield (
        "Fleet report: 10,000 assets, 1 million orders",
        measured,
        "60 s, 2 GB, 0.5%",
        first <= 60 and memory <= 2 and gap <= 0.005,
    )
    seconds, memory, _, measured = report(10_000, 10_000_000)
    yield (
        "The same with 10 million orders",
        f"{measured}: {seconds / first:.1f}× the time",
        "10×, 8 GB",
        seconds <= 10 * first and memory < 8,
    )
