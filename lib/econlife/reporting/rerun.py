"""A notebook's steps, run again in this process with other parameters, for a panel."""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from IPython import get_ipython
from IPython.core.inputtransformer2 import TransformerManager

from econlife.errors import InputError
from econlife.examples import Example
from econlife.reporting.catalogue import Notebook, panel_cells, tagged
from econlife.reporting.live import KEPT_AS, LiveParameters
from econlife.reporting.recording import Report
from econlife.settings import SettingValues


class _PanelParameters(LiveParameters):
    """Parameters that a panel has set, as a runner would."""

    def __init__(self, namespace: dict[str, Any], names: set[str], progress: Callable[[str], None]) -> None:
        super().__init__(namespace)
        self.names = names
        self.progress = progress

    def new_report(self, name: str, example: Example) -> Report:
        report = super().new_report(name, example)
        report.is_rerun = True
        report.progress = self.progress
        return report

    def _follow_cells(self) -> None:
        """These cells are not the shell's."""

    def _set_apart(self) -> tuple[set[str], set[str]]:
        return self.names | super()._set_apart()[0], self.names


@dataclass(frozen=True)
class Rerun:
    """`report` is None if the notebook stopped before it began one."""

    report: Report | None
    error: InputError | None = None


def fault_message(name: str, error: BaseException) -> str:
    """One plain line in place of a traceback."""
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return f"The notebook {name} has a fault ({cause}). Open it in JupyterLab to mend it."


def _open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def rerun(notebook: Notebook, given: SettingValues, progress: Callable[[str], None]) -> Rerun:
    """Run the cells that lead up to the panel, with `given` in place of the notebook's own parameters."""
    namespace: dict[str, Any] = {"In": [], "get_ipython": get_ipython, "display": lambda *_, **__: None}
    live = namespace[KEPT_AS] = _PanelParameters(namespace, set(given), progress)
    figures_before = _open_figures()
    error = None
    try:
        for cell in panel_cells(json.loads(notebook.source)["cells"]):
            if cell["cell_type"] == "code":
                source = "".join(cell["source"])
                namespace["In"].append(source)
                exec(TransformerManager().transform_cell(source), namespace)
            if tagged(cell, "parameters"):
                namespace |= given
    except InputError as refusal:
        error = refusal
    except (Exception, SystemExit) as fault:
        error = InputError(fault_message(notebook.path.name, fault))
    for number in _open_figures() - figures_before:
        sys.modules["matplotlib.pyplot"].close(number)
    return Rerun(getattr(live, "report", None), error)
