"""Saved scenarios side by side: the settings in which they differ, and their figures."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from econlife.display.tables import Table
from econlife.display.text import Prose, money_label, say
from econlife.display.verdict import Verdict
from econlife.errors import spaced
from econlife.panels.difference import numbers_of
from econlife.panels.state import State
from econlife.panels.widgets.typed import entries_text, shown
from econlife.settings import UNITS, Setting


def as_shown(verdict: Verdict) -> dict[str, object]:
    """What a scenario keeps of the answer, for comparing."""
    figures = {label: float(value) for label, value in numbers_of(verdict).items() if value is not None}
    doubts = [caution.doubt for caution in verdict.cautions()]
    return {"answer": spaced(verdict.advice, verdict.reason, *doubts), "figures": figures}


def _in_words(setting: Setting, value: Any) -> str:
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return shown(value * UNITS[setting.unit].scale)
    if setting.names_a_file(value):
        return Path(value).name
    if isinstance(value, Mapping):
        return entries_text(value)
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def comparison(scenarios: list[dict[str, Any]], state: State) -> Table | Prose:
    """A column for each scenario, and a row for each setting that is not the same in all of them."""
    if not scenarios:
        return say("No scenario has been saved yet.")
    rows: dict[str, list[Any]] = {}
    settings = [state.values(saved["parameters"]) for saved in scenarios]
    for name, setting in state.declared.items():
        values = [each[name] for each in settings]
        if any(value != values[0] for value in values):
            label = money_label(setting.label, per=UNITS[setting.unit].on_slider)
            rows[label] = [_in_words(setting, value) for value in values]
    note = "Their settings are the same." if len(scenarios) > 1 and not rows else ""
    figures = [saved.get("figures", {}) for saved in scenarios]
    for label in dict.fromkeys(label for each in figures for label in each):
        rows[label] = [each.get(label) for each in figures]
    rows["Answer"] = [saved.get("answer", "") for saved in scenarios]
    titles = [saved.get("title", "") for saved in scenarios]
    frame = pd.DataFrame(
        [[label, *cells] for label, cells in rows.items()], columns=["", *titles], dtype=object
    )
    return Table("Saved scenarios", frame, note=note, most=200)
