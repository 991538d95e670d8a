"""history.json, which keeps each job's headline results over time, and the index page made from it."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from econlife.errors import InputError
from econlife.reporting.files import MANIFEST, as_json, read_json, replace_file
from econlife.reporting.templating import fill


def _shown(value: Any, digits: int = 4) -> str:
    if value is None:
        return "undetermined"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{value:,.0f}" if abs(value) >= 10**digits else f"{value:,.{digits}g}"


def drift(before: dict[str, Any], after: dict[str, Any], units: dict[str, str]) -> list[str]:
    """Such as "life 104 → 96 months", with enough digits to show the change."""
    changes = []
    for key, new in after.items():
        if key in before and (old := before[key]) != new:
            digits = next((n for n in (4, 8) if _shown(old, n) != _shown(new, n)), 12)
            figures = f"{_shown(old, digits)} → {_shown(new, digits)}"
            changes.append(_labelled(key, figures, new, units))
    return changes


def _labelled(key: str, figures: str, latest: Any, units: dict[str, str]) -> str:
    """Figures between a result's name and its unit. A result that is undetermined has no unit."""
    label = key.removesuffix(f"_{units.get(key)}").replace("_", " ")
    unit = "" if latest is None else units.get(key, "")
    return f"{label} {figures} {unit}".strip()


def _age(runs: list[dict[str, Any]], now: datetime) -> str:
    days = (now - datetime.fromisoformat(runs[-1]["time"])).days if runs else 0
    if days < 1:
        return "less than a day old"
    return "1 day old" if days == 1 else f"{days} days old"


class Index:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.path = out / "history.json"
        stored = read_json(self.path)
        if self.path.exists() and (stored.get("version") != 1 or not isinstance(stored.get("jobs"), dict)):
            raise InputError(
                f"{self.path} is damaged or from a later econlife. Upgrade, or move it aside to start afresh."
            )
        self.jobs: dict[str, dict[str, Any]] = stored.get("jobs", {})

    def note(self, name: str, reasons: list[str], failure: str | None = None) -> None:
        """Record how a job ended. No `reasons` means that it was skipped."""
        job = self.jobs.setdefault(name, {"runs": []})
        job |= {"failure": failure, "skipped": not reasons}
        made = read_json(self.out / name / MANIFEST)
        results = read_json(self.out / name / "results.json")
        # A run that was killed just after publishing left a report that the history does not have yet.
        is_recorded = bool(job["runs"]) and job["runs"][-1]["time"] == made.get("time")
        if failure or (not reasons and is_recorded):
            return
        units = made.get("units", {})
        headline = {key: results.get(key) for key in units}
        change = ["first run"]
        if job["runs"]:
            moved = drift(job["runs"][-1]["results"], headline, units)
            change = (moved or ["the same results"]) + reasons
        summary = "; ".join(_labelled(key, _shown(value), value, units) for key, value in headline.items())
        job["runs"].append(
            {
                "time": made["time"],
                "answer": results.get("answer", ""),
                "results": headline,
                "summary": summary,
                "change": "; ".join(change),
            }
        )

    def write(self, current: list[str]) -> None:
        """The page lists the current jobs, and any others whose reports are still in the folder."""
        now = datetime.now(UTC)
        rows = []
        for name in dict.fromkeys([*current, *self.jobs]):
            exists = (self.out / name / "report.html").is_file()
            if name in self.jobs and (exists or name in current):
                job = self.jobs[name]
                link = f"{quote(name)}/report.html" if exists else ""
                rows.append(job | {"name": name, "link": link, "age": _age(job["runs"], now)})
        replace_file(self.path, as_json({"version": 1, "jobs": self.jobs}))
        page = fill(
            "index.html",
            title="Replacement reports",
            now=now.isoformat(timespec="minutes"),
            jobs=sorted(rows, key=lambda row: not row["failure"]),
            failures=sum(bool(row["failure"]) for row in rows),
        )
        replace_file(self.out / "index.html", page.encode(errors="replace"))
