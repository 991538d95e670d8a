"""Saved scenarios, in words and side by side."""

from typing import Any

import pandas as pd

from econlife.display.outcome import Control, Outcome
from econlife.display.tables import Table
from econlife.display.text import Block, say
from econlife.panels.widgets.typed import shown
from econlife.settings import SettingValues


def _described(control: Control, value: Any) -> str:
    """A control's label with its value, in words."""
    if control.span:
        return f"{control.label}: {shown(value * control.scale)}"
    options = control.options or {"yes": True, "no": False}
    chosen = next((label for label, option in options.items() if option == value), "uploaded")
    return f"{control.label}: {chosen}"


def as_shown(outcome: Outcome, controls: dict[str, Control], changes: SettingValues) -> dict[str, object]:
    """What a scenario keeps of the panel, for comparing."""
    changed = [_described(controls[name], value) for name, value in changes.items() if value is not None]
    figures = {label: float(value) for label, value in outcome.figures.values() if value is not None}
    return {"answer": outcome.sentence, "changed": "; ".join(changed), "figures": figures}


def comparison(scenarios: list[dict[str, Any]]) -> Table | Block:
    """A table of scenarios, from what their files keep of the panel."""
    if not scenarios:
        return say("No scenario has been saved yet.")
    rows = [
        {
            "Scenario": saved.get("title", ""),
            "Changed": saved.get("changed") or "nothing",
            **saved.get("figures", {}),
            "Answer": saved.get("answer", ""),
        }
        for saved in scenarios
    ]
    return Table("Saved scenarios", pd.DataFrame(rows), most=200)
