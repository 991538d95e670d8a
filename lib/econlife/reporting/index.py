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
            unit = units.get(key, "") * (new is not None)
            changes.append(
                f"{_label(key, units)} {_shown(old, digits)} → {_shown(new, digits)} {unit}".strip()
            )
    return changes


def _label(key: str, units: dict[str, str]) -> str:
    return key.removesuffix(f"_{units.get(key)}").replace("_", " ")


class Index:
    def __init__(self, out: Path) -> None:
        self.out, self.path = out, out / "history.json"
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
        made, results = (read_json(self.out / name / file) for file in (MANIFEST, "results.json"))
        # A run that was killed just after publishing left a report that the history does not have yet.
        if failure or (not reasons and job["runs"] and job["runs"][-1]["time"] == made.get("time")):
            return
        units = made.get("units", {})
        headline = {key: results.get(key) for key in units}
        change = ["first run"]
        if job["runs"]:
            change = (drift(job["runs"][-1]["results"], headline, units) or ["the same results"]) + reasons
        summary = "; ".join(
            f"{_label(k, units)} {_shown(v)} {units[k] * (v is not None)}".strip()
            for k, v in headline.items()
        )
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
        now, rows = datetime.now(UTC), []
        for name in dict.fromkeys([*current, *self.jobs]):
            exists = (self.out / name / "report.html").is_file()
            if name in self.jobs and (exists or name in current):
                job = self.jobs[name]
                days = (now - datetime.fromisoformat(job["runs"][-1]["time"])).days if job["runs"] else 0
                age = f"{days} day{'s' * (days > 1)} old" if days > 0 else "less than a day old"
                rows.append(job | {"name": name, "link": f"{quote(name)}/report.html" * exists, "age": age})
        replace_file(self.path, as_json({"version": 1, "jobs": self.jobs}))
        page = fill(
            "index.html",
            title="Replacement reports",
            now=now.isoformat(timespec="minutes"),
            jobs=sorted(rows, key=lambda row: not row["failure"]),
            failures=sum(bool(row["failure"]) for row in rows),
        )
        replace_file(self.out / "index.html", page.encode(errors="replace"))
