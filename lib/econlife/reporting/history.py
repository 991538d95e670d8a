"""history.json, which keeps each job's headline results over time, and what changed between runs."""

import re
from datetime import datetime
from pathlib import Path

from econlife.errors import InputError, listing
from econlife.reporting.files import JsonObject, read_json
from econlife.reporting.jobs import folder_name


def shown(value: object, digits: int = 4) -> str:
    """A result as the index shows it, to this many significant digits."""
    if value is None:
        return "undetermined"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{value:,.0f}" if abs(value) >= 10**digits else f"{value:,.{digits}g}"


def labelled(key: str, figures: str, latest: object, units: dict[str, str]) -> str:
    """Figures between a result's name and its unit. A result that is undetermined has no unit."""
    label = key.removesuffix(f"_{units.get(key)}").replace("_", " ")
    unit = "" if latest is None else units.get(key, "")
    return f"{label} {figures} {unit}".strip()


def drift(before: JsonObject, after: JsonObject, units: dict[str, str]) -> list[str]:
    """Each result that changed, as "life 104 → 96 months", with enough digits to show the change."""
    changes = []
    for key, new in after.items():
        if key in before and (old := before[key]) != new:
            digits = next((n for n in (4, 8) if shown(old, n) != shown(new, n)), 12)
            changes.append(labelled(key, f"{shown(old, digits)} → {shown(new, digits)}", new, units))
    return changes


def _decision(results: JsonObject) -> str | None:
    """What is to be done now, for the notebooks that say."""
    if isinstance(results.get("action"), str):
        return results["action"]
    if isinstance(results.get("replace_now"), bool):
        return "replace" if results["replace_now"] else "keep"
    if isinstance(results.get("policy"), str):
        return {"K": "keep", "R": "replace", "O": "overhaul"}.get(results["policy"][:1])
    if "age_by_class" in results:
        ages = results["age_by_class"] or {"all": results.get("age")}
        planned = [name for name, age in ages.items() if age]
        return f"planned ages for {listing(planned, 4)}" if planned else "run to failure"
    for key in ("years_left", "months_left"):
        if isinstance(results.get(key), int | float):
            return "keep" if results[key] else "replace"
    return None


def _brief(results: JsonObject, machine: object) -> JsonObject:
    """The subject and advice of a report that has no first page."""
    return {
        "subject": str(machine or ""),
        "advice": re.split(r"(?<=\.) (?=[A-Z])", str(results.get("answer", "")))[0],
        "needs_decision": _decision(results) not in (None, "keep"),
    }


def brief_of(run: JsonObject) -> JsonObject:
    """An earlier release stored none, so there it comes from the run's answer and decision."""
    return run.get("brief") or _brief(
        {"answer": run["answer"], "action": _decision_of(run)}, run.get("asset")
    )


def _decision_of(run: JsonObject) -> str | None:
    """A run stored by the first release has no decision, so there the answer's first word stands in."""
    if "decision" in run:
        return run["decision"]
    opening = run["answer"].partition(" ")[0].lower()
    return opening if opening in ("keep", "replace") and "evidence" in run["results"] else None


def has_flipped(before: JsonObject, run: JsonObject) -> bool:
    """Whether the decision on the same machine differs between two runs."""
    was = _decision_of(before)
    now = _decision_of(run)
    is_same_machine = before.get("asset", run.get("asset")) == run.get("asset")
    return is_same_machine and was is not None and now is not None and was != now


def _news(before: JsonObject, run: JsonObject) -> list[str]:
    """What needs attention. A caution whose figures alone have moved is not new."""

    def without_figures(words: str) -> str:
        return re.sub(r"\d[\d,.]*", "#", words)

    news = []
    if has_flipped(before, run):
        news.append(f"The decision flipped from {_decision_of(before)} to {run['decision']}.")
    known = without_figures(" ".join([before["answer"], *before.get("cautions", [])]))
    return news + [
        f"New caution: {caution}" for caution in run["cautions"] if without_figures(caution) not in known
    ]


def run_of(
    manifest: JsonObject, results: JsonObject, before: JsonObject | None, reasons: list[str]
) -> JsonObject:
    """A run's entry, from its manifest and results, and the entry before it if there is one."""
    units = manifest["units"]
    headline = {key: results.get(key) for key in units}
    cautions = results.get("cautions")
    files = [manifest["parameters"].get(name) for name in manifest["files"]]
    settings = manifest["parameters"] | (
        manifest["assumed"] if isinstance(manifest.get("assumed"), dict) else {}
    )
    machine = results.get("asset") or settings.get("machine") or next(iter(files), settings.get("case"))
    run = {
        "time": manifest["time"],
        "title": ": ".join(str(part) for part in (manifest.get("title"), machine) if part),
        "asset": results.get("asset"),
        "answer": str(results.get("answer", "")),
        "results": headline,
        "units": units,
        "summary": "; ".join(labelled(key, shown(value), value, units) for key, value in headline.items()),
        "decision": _decision(results),
        "brief": manifest.get("summary") or _brief(results, machine),
        "cautions": [str(caution) for caution in cautions] if isinstance(cautions, list) else [],
    }
    if before is None:
        return run | {"change": "first run"}
    if before.get("asset", run["asset"]) != run["asset"]:
        return run | {"change": f"the asset changed from {before['asset']}"}
    changes = drift(before["results"], headline, units) or ["the same results"]
    return run | {"change": "; ".join(changes + reasons), "news": _news(before, run)}


def _is_run(run: object) -> bool:
    """Whether a stored entry has the fields of a run, each of its proper type."""
    kinds = {"time": str, "answer": str, "results": dict}
    optional = {"units": dict, "title": str, "cautions": list, "news": list, "brief": dict}
    if not isinstance(run, dict) or not all(isinstance(run.get(key), kind) for key, kind in kinds.items()):
        return False
    try:
        datetime.fromisoformat(run["time"])
    except ValueError:
        return False
    if not all(isinstance(run[key], kind) for key, kind in optional.items() if key in run):
        return False
    return all(isinstance(caution, str) for caution in run.get("cautions", []))


def read_history(path: Path) -> dict[str, JsonObject]:
    """Each job's runs and last failure, by the name of its folder."""
    if not path.exists():
        return {}
    stored = read_json(path)
    if stored.get("version") != 1 or not isinstance(stored.get("jobs"), dict):
        raise InputError(
            f"{path} is damaged or from a later econlife. Upgrade, or move it aside to start afresh."
        )
    for name, job in stored["jobs"].items():
        runs = job.get("runs") if isinstance(job, dict) else None
        if not isinstance(runs, list) or not all(map(_is_run, runs)):
            raise InputError(
                f"{path}: the entry for job {name!r} is damaged. Delete it, or move the file aside."
            )
    return {folder_name(name): job for name, job in stored["jobs"].items()}
