"""The two calls that make a notebook a report with a what-if panel."""

from types import SimpleNamespace
from typing import Any

from econlife.reporting import live
from econlife.reporting.report import Report
from econlife.studies.examples import example_of
from econlife.studies.result import Answer, redo, settings_of
from econlife.views import whatif
from econlife.views.outcome import Control, Outcome


def start_report(name: str, namespace: dict[str, Any], example: str | None = None) -> Report:
    """Begin a notebook's report. Call it in the cell after the parameters cell.

    name       the notebook's, as `econlife run` knows it
    namespace  `globals()`, in which the parameters are checked and converted, now and whenever they change
    example    the bundled example that stands in while no file is given; by default the one of that name

    From here on a relative path starts at the workbook's folder, and a cell whose output is out of date is
    marked so. The report has `record(result)`, which puts a result into results.json.

    >>> report = el.start_report("mine", {})
    >>> report.record("Keep it.", life_years=9)
    >>> report.results
    {'answer': 'Keep it.', 'life_years': 9}
    """
    files, values = example_of(example or name)
    return live.start(name, namespace, files | values, tuple(files))


def what_if(result: Answer, report: Report) -> None:
    """Show a panel that reruns the steps behind a result as its controls move. A report gets a still of it.

    result  the notebook's answer, such as that of `assess_asset`
    report  from `start_report`; its parameters are what a saved scenario holds

    The panel follows whatever the result was made from, a filtered table or a curve of your own included.

    >>> decision = el.assess_asset(el.example("work_orders"), asset="Loader 1", price=400_000)
    >>> report = el.start_report("mine", {})
    >>> el.what_if(decision, report)  # doctest: +ELLIPSIS
    VBox(...)
    >>> report.panel.inputs["price"].value = 2_000_000
    >>> report.panel.outcome.sentence[:13]
    'Keep Loader 1'
    """
    baseline = settings_of(result)
    latest = result

    def controls(settings: SimpleNamespace) -> list[Control]:
        offered = result._controls(settings)
        return [control for control in offered if control.name.partition(".")[0] in baseline]

    def evaluate(settings: SimpleNamespace) -> Outcome:
        nonlocal latest
        latest = redo(latest, vars(settings))
        return latest._outcome()

    whatif.what_if(report, controls, evaluate, result._scenario(), baseline)
