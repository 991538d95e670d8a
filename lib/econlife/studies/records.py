"""Users' records, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from econlife.inputs import work_orders as reader
from econlife.inputs.cells import Source
from econlife.studies.result import Result, step
from econlife.views import records as view
from econlife.views.figures import axes_for
from econlife.views.text import NO_CURRENCY, notes, warning


@dataclass(frozen=True, eq=False, repr=False)
class WorkOrders(Result, reader.WorkOrders):
    """An export of work orders.

    orders    a DataFrame with line, asset, date, cost and kind, and whichever other roles the file has
    notes     how the file was read
    cautions  those of the notes that could change an answer
    skipped   the unreadable rows that were left out: line, cause and cost
    mapping   the file's column for each role
    """

    def _blocks(self) -> list[Any]:
        return [
            view.summary(self, self.currency or NO_CURRENCY),
            warning(view.caveat(self), *self.cautions),
            notes("How the file was read", [note for note in self.notes if note not in self.cautions]),
        ]

    def plot(self, ax: Any = None) -> Any:
        """Spending by calendar year."""
        return view.spending_chart(self, self.currency or NO_CURRENCY, axes_for(ax)).axes


@step
def _read_work_orders(
    work_orders: Source,
    columns: Mapping[str, Any] | None,
    date_order: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    skip_unreadable: bool = False,
) -> WorkOrders:
    found = reader.read_work_orders(
        work_orders,
        columns=columns,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        skip_unreadable=skip_unreadable,
    )
    return WorkOrders._from(found)


def read_work_orders(
    path: Source | reader.WorkOrders,
    *,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
) -> WorkOrders:
    """Read and check a maintenance system's export. An unreadable row is refused by its line number.

    path             a CSV, Excel or Parquet file, an open file or a DataFrame
    columns          the file's column for a role, as {"cost": "Upkeep"}; a list of cost columns is summed
    date_order       "day-first", "month-first" or "year-first", if the file leaves it in doubt
    decimal          "point" or "comma", likewise
    encoding, sheet  of the file, likewise
    skip_unreadable  leave such rows out, and list them

    >>> table = pd.DataFrame({"Date": ["2024-01-05", "2024-03-20"], "Cost": ["1,200.50", "300"]})
    >>> float(el.read_work_orders(table).orders.cost.sum())
    1500.5
    """
    if isinstance(path, reader.WorkOrders):
        return path if isinstance(path, WorkOrders) else WorkOrders._from(path)
    return _read_work_orders(path, columns, date_order, decimal, encoding, sheet, bool(skip_unreadable))
