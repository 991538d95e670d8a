"""What the notebooks of release 787beb5 import from views.records."""

from collections.abc import Callable
from dataclasses import replace

from econlife._released.asset_view import priced_in
from econlife.display import readings
from econlife.display.tables import Table
from econlife.display.text import Shown
from econlife.errors import spaced
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.machine.decision import checks_table
from econlife.machine.decision.assessment import Assessment
from econlife.machine.history import presentation
from econlife.machine.history.history import History
from econlife.machine.history.quality import Finding


def caveat(export: WorkOrders) -> str:
    return readings.SYNTHETIC if export.is_synthetic else ""


def titled(title: str, export: WorkOrders) -> str:
    return readings.titled(title, export.is_synthetic)


def quality(
    history: History,
    findings: list[Finding],
    found: Assessment,
    assess: Callable[[History], Assessment],
    currency: str,
) -> tuple[Table, list[str]]:
    """The table of checks, and the names of those that change the answer."""
    table, _ = checks_table.quality(findings, priced_in(found, currency), assess)
    return table, [f'"{name}"' for name in table.frame.Check[list(table.bold)]]


def pooling(history: History) -> tuple[str, str]:
    return presentation.pooling(history), spaced(*presentation.unlike_pool(history))


def largest(history: History, currency: str) -> Table | None:
    return presentation.largest(replace(history, currency=currency))


def reconciliation(export: WorkOrders, history: History, currency: str) -> list[Shown]:
    return presentation.reconciliation(export, replace(history, currency=currency))


def cost_by_age(history: History, found: Assessment, currency: str, title: str) -> list[Shown]:
    history = replace(history, currency=currency)
    return [presentation.cost_chart(history, found.forecast, title), presentation.years_table(history)]
