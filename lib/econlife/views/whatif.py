"""A notebook's what-if: the live panel, or in a report a still of one scenario."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from econlife.errors import InputError
from econlife.views.outcome import Control, Evaluate, applied, difference
from econlife.views.picture import Picture
from econlife.views.text import number, say


def what_if(
    report: Any,
    controls: Callable[[SimpleNamespace], list[Control]],
    evaluate: Evaluate,
    example: dict[str, Any],
    baseline: dict[str, Any] | None = None,
) -> None:
    """`example` is the scenario that a report shows. The `baseline` is by default the report's parameters."""
    settings = vars(report.parameters) if baseline is None else baseline
    if not report.headless:
        from econlife.views.live.panel import Panel  # slow to load, and a report has no use for it

        report.panel = Panel()
        report.panel.open(report, controls, evaluate, settings)
        machine = getattr(report.parameters, "machine", None) if baseline is None else None
        report.show(say(machine) if machine else None, report.panel.view)
        return

    hint = f"To try other settings, open the notebook in JupyterLab or run: econlife dashboard {report.name}"
    labelled = {control.name: control for control in controls(SimpleNamespace(**settings))}
    changed = "; ".join(
        f"{labelled[name].label}: {number(value * labelled[name].scale)}" for name, value in example.items()
    )
    try:
        before = evaluate(SimpleNamespace(**settings)).settled()
        after = evaluate(SimpleNamespace(**applied(settings, example))).settled()
    except InputError as error:
        report.show(say(f"One scenario. {changed}. {error}", hint))
        return
    report.show(
        say(f"One scenario. {changed}.", after.sentence),
        Picture().still(before, after),
        difference(before, after),
        say(hint),
    )
