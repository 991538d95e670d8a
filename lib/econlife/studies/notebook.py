"""The two calls that make a notebook a report with a what-if panel."""

from typing import Any

from econlife.reporting import live
from econlife.reporting.report import Report
from econlife.studies.examples import example_of
from econlife.studies.moves import Moves
from econlife.studies.result import Answer
from econlife.views import whatif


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
    Given another file, it runs the saved notebook's steps on that.

    >>> decision = el.assess_asset(el.example("work_orders"), asset="Loader 1", price=400_000)
    >>> report = el.start_report("mine", {})
    >>> el.what_if(decision, report)  # doctest: +ELLIPSIS
    VBox(...)
    >>> report.panel.inputs["price"].box.value = "2,000,000"
    >>> report.panel.settle()
    >>> report.panel.outcome.sentence[:13]
    'Keep Loader 1'
    """
    report.answer = result
    if report.is_rerun:
        return
    if not report.headless:
        from econlife.studies.desk import Desk, running_notebook  # a report has no use for widgets

        if notebook := running_notebook(report):
            desk = Desk(notebook)
            desk.continue_from(report)
            report.show(desk.panel.view)
            return
    moves = Moves(result)
    whatif.what_if(report, moves.controls, moves.evaluate, result._scenario(), moves.baseline)
