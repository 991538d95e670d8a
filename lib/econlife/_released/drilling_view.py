"""What the notebooks of release 787beb5 import from views.drilling."""

from econlife.papers.drilling import panel


def outcome(machine: Any, p: SimpleNamespace, fits: list[Any]) -> Any:
    return panel.outcome(machine, panel.PanelAxes(p.criterion, p.factor), p.currency, fits)

# TO DO, as module-level names: {"controls": lambda _: panel.controls(), "outcome": outcome}
