"""The multicriteria study as a panel shows it."""

import numpy as np

from econlife.display.outcome import Control, Outcome
from econlife.display.tables import table
from econlife.papers.multicriteria.criteria import Study
from econlife.papers.multicriteria.indicator import Indicator
from econlife.papers.multicriteria.words import sentence


def controls(study: Study, cases: dict[str, str]) -> list[Control]:
    found = [Control("case", "Case", options=cases, rebases=True, resets=("weights", "include"))]
    for criterion in study.criteria:
        found += [
            Control(f"include.{criterion.name}", f"Include {criterion.label}", value=True),
            Control(
                f"weights.{criterion.name}",
                f"Weight of {criterion.label} (%, before rescaling)",
                (0, 100, 1),
                100,
                value=study.weights[criterion.name],
            ),
        ]
    return found


def outcome(found: Indicator) -> Outcome:
    sure = not found.at_boundary
    figures: dict[str, tuple[str, float | None]] = {
        "life": ("Best age (years)", found.life if sure else None),
        "indicator": ("Indicator (0 is ideal)", found.value),
    }
    if cost_alone := found.cost_alone:
        cost_curve = cost_alone.criteria[0].curve
        cost = float(cost_curve(np.array([found.life]))[0]) if sure else None
        figures["cost"] = ("Cost at that age (cu a year)", cost)
    weights = {criterion.label: [found.weights[criterion.name]] for criterion in found.criteria}
    top = max(1.0, float(found.curve.max())) - 0.04
    return Outcome(
        sentence(found),
        figures,
        x=found.t[::20],
        y=found.curve[::20],
        labels=("Age at replacement (years)", "Indicator (0 is ideal)"),
        point=(found.life, found.value) if sure else None,
        y_range=(min(0, found.value), top),
        extra=table("Weights, rescaled to 1", weights),
    )
