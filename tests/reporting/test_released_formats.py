"""Files as users stored them with a release. These texts never change; a new format version adds its own."""

from econlife.reporting.index import Index
from econlife.reporting.jobs import read_jobs

SCENARIO_1 = """version = 1
[jobs.packing_machine-dear]
notebook = "packing_machine"
parameters = { price = 8608000, horizon = 10, installation_cost = 5000, currency = "naira" }
saved = { title = "dear", answer = "Keep it.", changed = "", figures = { "Net income (naira)" = 25176600.0 } }
"""
JOBS_1 = """version = 1
[jobs.belts]
notebook = "conveyor_belt"
parameters = { start_age = 2 }
timeout = 60
[jobs.dear]
scenario = "scenario.toml"
for_each = { horizon = [5] }
"""
HISTORY_1 = """{"version": 1, "jobs": {"belts": {"failure": null, "skipped": false, "runs": [
{"time": "2026-12-21T06:00:00+00:00", "answer": "Replace now.", "results": {"value": 8158725},
 "summary": "value 8,158,725 USD", "change": "first run"}]}}}"""


def test_version_1_jobs_and_scenarios(write):
    write(SCENARIO_1, "scenario.toml")
    belts, dear = read_jobs(write(JOBS_1, "jobs.toml"))
    assert (belts.parameters, belts.timeout) == ({"start_age": 2}, 60)
    assert (dear.name, dear.parameters["installation_cost"], dear.parameters["horizon"]) == (
        "dear-5",
        5000,
        5,
    )


def test_version_1_history(write, tmp_path):
    write(HISTORY_1, "history.json")
    Index(tmp_path).write(["belts"])
    assert "Replace now." in (tmp_path / "index.html").read_text(encoding="utf-8")
