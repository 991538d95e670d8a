"""A machine's costs by month or year of age."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from econlife.errors import InputError
from econlife.inputs import by_age, candidates, shapes
from econlife.inputs.opening import open_table
from econlife.inputs.table import Options
from econlife.models.history import build_history
from econlife.models.totals import period_months
from econlife.studies.examples import is_example
from econlife.studies.records import WorkOrders, read_work_orders
from econlife.studies.result import Result, step
from econlife.views import drilling
from econlife.views import records as records_view
from econlife.views import trends as view
from econlife.views.figures import axes_for
from econlife.views.text import NO_CURRENCY, notes, warning


@dataclass(frozen=True, eq=False, repr=False)
class CostTable(Result):
    """A machine's costs in each month or year of its age.

    table  a DataFrame whose first column is the age, from 1; the others are costs in that period
    notes  how it was read; `cautions` are those that could change an answer
    """

    table: pd.DataFrame
    name: str
    currency: str
    notes: list[str]
    case: str | None = None  # the published case that it stands for
    orders: pd.DataFrame | None = None  # the work orders that it was added up from
    doubts: tuple[str, ...] = ()
    salvage: pd.Series | None = None  # by year of age, at its end

    @property
    def period(self) -> str:
        return self.table.columns[0]

    @property
    def _is_synthetic(self) -> bool:
        return "synthetic" in self.name.lower()

    @property
    def cautions(self) -> list[str]:
        synthetic = ["These records are synthetic: made up as an example."] if self._is_synthetic else []
        return [*synthetic, *self.doubts]

    def _blocks(self) -> list[Any]:
        blocks: list[Any] = [view.summary(self.table, self.name, self.currency), warning(*self.cautions)]
        if self.orders is not None:
            blocks.append(drilling.maintenance_table(self.orders, self.currency, self._is_synthetic))
        return [*blocks, notes("About the table", [note for note in self.notes if note not in self.doubts])]

    def plot(self, ax: Any = None) -> Any:
        """Each cost by age."""
        return view.trends_chart(self.table, {}, self.currency, self._is_synthetic, axes_for(ax)).axes


def _from_orders(export: WorkOrders, asset: str | None, in_service: Any, currency: str | None) -> CostTable:
    """Eqs. 1-3: each month's orders, added up."""
    if export.orders.date.isna().all() or period_months(export.orders) > 1:
        raise InputError(
            f"{export.name} is {export.shape}, not of months. Give it to my_asset as work_orders."
        )
    history = build_history(export.orders, asset, in_service=in_service)
    table = pd.DataFrame({"month": np.arange(1, history.age + 1), "maintenance": history.monthly})
    doubts = [records_view.caveat(export), *export.cautions, *history.cautions]
    if history.age_counts_from:
        doubts.append(f"The machine's age counts from {history.age_counts_from}; in_service changes that.")
    return CostTable(
        table[history.known].reset_index(drop=True),
        export.name,
        currency or export.currency or NO_CURRENCY,
        export.notes,
        orders=history.used,
        doubts=tuple(doubt for doubt in doubts if doubt and "synthetic" not in doubt),
    )


def _holds_orders(data_file: Any, options: Options) -> bool:
    """Whether it has dated rows that are not one a month, or several machines."""
    if isinstance(data_file, WorkOrders) or {"date", "asset"} & set(options.columns or {}):
        return True
    table = open_table(data_file, {}, [["none"]], replace(options, columns=None), by_age.WANTED)
    shape = shapes.shape_of(table.columns)
    has_machines = any(column.distinct > 1 for column in candidates.asset_ids(table.columns))
    has_ages = any(
        column.says("month", "age") and not column.periods for column in table.columns if column.holds_numbers
    )
    if shape is shapes.ORDERS and not has_ages:
        has_operating = any(
            re.search(by_age.WORDS["operating"], column.heading.lower())
            for column in candidates.upkeep(table.columns)
        )
        return has_machines or not has_operating
    return shape is shapes.WIDE or (shape is shapes.LONG and has_machines)


@step
def read_monthly_costs(
    data_file: Any,
    *,
    operating_file: Any = None,
    asset: str | None = None,
    in_service: Any = None,
    currency: str | None = None,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
) -> CostTable:
    """Read a machine's costs in each month of its age.

    data_file          a table of month and maintenance, and optionally operating and downtime; or work orders
    operating_file     a table of month and operating, beside work orders
    asset, in_service  for work orders, as in `asset_history`
    currency           its name in sentences and figures; by default the file's
    columns, date_order, decimal, encoding, sheet, skip_unreadable  as in `read_work_orders`

    >>> costs = el.read_monthly_costs(pd.DataFrame({"month": [1, 2], "maintenance": [5, 7], "operating": 3}))
    >>> costs.table.maintenance.tolist()
    [5.0, 7.0]
    """
    options = Options(columns, date_order, decimal, encoding, sheet, skip_unreadable)
    if operating_file is None and in_service is None and not _holds_orders(data_file, options):
        found = by_age.read_monthly_costs(data_file, options)
        currency = currency or found.currency or NO_CURRENCY
        return CostTable(found.rows, found.name, currency, found.notes, doubts=tuple(found.cautions))
    costs = _from_orders(read_work_orders(data_file, **vars(options)), asset, in_service, currency)
    if operating_file is None:
        return replace(costs, table=costs.table.assign(operating=0.0))
    operating = by_age.read_monthly_costs(operating_file).rows
    operating = operating[["month"]].assign(operating=operating.operating + operating.maintenance)
    table = costs.table.merge(operating, how="outer")
    if is_example(data_file, "drilling_orders"):
        return replace(costs, table=table.dropna(), case="drilling_machine", doubts=())
    return replace(costs, table=table)


@step
def read_yearly_costs(
    data_file: Any,
    *,
    currency: str | None = None,
    columns: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> CostTable:
    """Read a machine's costs in each year of its age.

    data_file  a table of year, from 1, and cost; optionally urgent_repairs, downtime and salvage
    currency   its name in sentences and figures; by default the file's
    columns, decimal, encoding, sheet  as in `read_work_orders`

    >>> len(el.read_yearly_costs(el.example("bucket_wheel_excavator")).table)
    35
    """
    is_papers = is_example(data_file, "bucket_wheel_excavator")
    found = by_age.read_yearly_costs(
        data_file, Options(columns, None, decimal, encoding, sheet), with_extras=True
    )
    table = found.rows.rename(columns={"cost": "maintenance"})
    currency = currency or found.currency or NO_CURRENCY
    if is_papers:
        return CostTable(table, found.name, currency, [], "bucket_wheel_excavator")
    salvage = table.set_index("year").salvage.dropna() if "salvage" in table else None
    table = table.drop(columns="salvage", errors="ignore")
    return CostTable(table, found.name, currency, found.notes, doubts=tuple(found.cautions), salvage=salvage)
