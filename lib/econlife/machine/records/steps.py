"""Users' records, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from econlife.display.figures import axes_for
from econlife.display.result import Result
from econlife.display.steps import arguments_of, public, step
from econlife.display.text import NO_CURRENCY, Shown, notes, warning
from econlife.errors import InputError
from econlife.file_settings import FileSettings
from econlife.inputs.assets import register as register_file
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders import work_orders as work_orders_file
from econlife.machine.records import charts, tables, words


@dataclass(frozen=True, eq=False, repr=False)
class WorkOrders(Result, work_orders_file.WorkOrders):
    """An export of work orders.

    orders    a DataFrame with line, asset, date, cost and kind, and whichever other roles the file has
    notes     how the file was read
    cautions  those of the notes that could change an answer
    left_out  a DataFrame of the lines that do not count: line, amount and reason
    reconciliation  a DataFrame of rows and amount: the file, less each kind left out, and what is used
    skipped   the unreadable rows that were left out: line, cause and cost
    mapping   the file's column for each role, with `reasons`

    A row of totals has the date on which its period begins, and `period_months`. Costs by meter have no date.
    """

    def _blocks(self) -> list[Shown]:
        return [
            words.summary(self, self.currency or NO_CURRENCY),
            tables.reconciliation(self, self.currency or NO_CURRENCY) if len(self.left_out) else None,
            warning(words.caveat(self), *self.cautions),
            notes("How the file was read", [note for note in self.notes if note not in self.cautions]),
        ]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Spending by calendar year."""
        return charts.spending_chart(self, self.currency or NO_CURRENCY, axes_for(ax)).axes


@step
def _read_work_orders(
    work_orders: Source,
    columns: Mapping[str, Any] | None,
    date_order: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    skip_unreadable: bool = False,
    keep_rows: Mapping[str, Any] | None = None,
    drop_rows: Mapping[str, Any] | None = None,
) -> WorkOrders:
    options = FileSettings(
        columns, date_order, decimal, encoding, sheet, skip_unreadable, keep_rows, drop_rows
    )
    return WorkOrders._from(work_orders_file.read_work_orders(work_orders, options))


@public
def read_work_orders(
    path: Source | work_orders_file.WorkOrders,
    *,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
    keep_rows: Mapping[str, Any] | None = None,
    drop_rows: Mapping[str, Any] | None = None,
) -> WorkOrders:
    """Read and check work orders, costs by year or month, or costs by meter reading.

    An unreadable row, or a doubt that could change the answer, is refused with the setting that settles it.

    path             a file, an open file or a DataFrame
    columns          the file's column for a role, as {"cost": "Upkeep"}; a list of cost columns is summed,
                     and "" says that the file has none
    date_order       "day-first", "month-first" or "year-first", if the file leaves it in doubt
    decimal          "point" or "comma", likewise
    encoding, sheet  of the file, likewise
    skip_unreadable  leave such rows out, and list them
    keep_rows        count only the rows with these values, as {"Status": ["COMP", "CLOSE"]}
    drop_rows        leave out the rows with these values; {"Status": []} counts every status, and "line",
                     "hidden" and "repeated" may stand for a column

    >>> table = pd.DataFrame({"Date": ["2024-01-05", "2024-03-20"], "Cost": ["1,200.50", "300"]})
    >>> float(el.read_work_orders(table).orders.cost.sum())
    1500.5
    """
    if isinstance(path, work_orders_file.WorkOrders):
        return path if isinstance(path, WorkOrders) else WorkOrders._from(path)
    return _read_work_orders(
        path, columns, date_order, decimal, encoding, sheet, bool(skip_unreadable), keep_rows, drop_rows
    )


@dataclass(frozen=True, eq=False, repr=False)
class Register(Result, register_file.Register):
    """An asset register.

    assets    a DataFrame with line, asset, class, in_service, retired, price, price_is_paid (rather than
              today's) and price_is_estimated (from like machines); and, where the file has them,
              department, replacement_year, life_years, meter, last_year_use, last_year_cost and
              life_to_date_cost
    undated   the machines left out because their age is not known
    notes     how the file was read, and what was mended
    cautions  those of the notes that could change an answer
    """

    def _blocks(self) -> list[Shown]:
        return [
            words.register_summary(self),
            warning(words.caveat(self), *self.cautions),
            notes("How the register was read", [note for note in self.notes if note not in self.cautions]),
        ]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Machines by the year in which they entered service."""
        return charts.vintage_chart(self, axes_for(ax)).axes


@step
def _read_register(
    register: Source,
    register_columns: Mapping[str, Any] | None,
    register_date_order: str | None,
    register_decimal: str | None,
    register_encoding: str | None,
    register_sheet: str | None,
    skip_unreadable: bool = False,
    prefix: str = "",
) -> Register:
    options = FileSettings(
        register_columns,
        register_date_order,
        register_decimal,
        register_encoding,
        register_sheet,
        skip_unreadable,
    )
    return Register._from(register_file.read_register(register, options, prefix))


@public
def read_register(
    table: Source | Register,
    *,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
    prefix: str = "",
) -> Register:
    """Read and check a register: a row for each machine, with its date or year of entering service.

    table    a file, an open file or a DataFrame
    columns  the file's column for a role: asset, class, in_service, model_year, age, price (a new one's,
             today), price_paid, retired, status, department, replacement_year, life_years, meter,
             last_year_use, last_year_cost or life_to_date_cost
    date_order, decimal, encoding, sheet, skip_unreadable  as in `read_work_orders`
    prefix   what messages put before the names of those settings; "register_" in the notebooks

    >>> table = pd.DataFrame({"Truck No": ["T1", "T2"], "Bought": [2015, 2019], "Purchase price": [9000, 0]})
    >>> el.read_register(table).assets.price.tolist()
    [9000.0, 9000.0]
    """
    if isinstance(table, Register):
        return table
    return _read_register(table, columns, date_order, decimal, encoding, sheet, bool(skip_unreadable), prefix)


def register_from(register: Source | Register, settings: dict[str, Any], skip_unreadable: bool) -> Register:
    """For a function that takes a register beside other tables. Its settings are taken out of `settings`."""
    names = [name for name in arguments_of(read_register) if f"register_{name}" in settings]
    given = {name: settings.pop(f"register_{name}") for name in names}
    given = {name: value for name, value in given.items() if value is not None}
    if isinstance(register, Register) and given:
        raise InputError(
            f"register_{next(iter(given))} belongs to a step that is already done: read_register."
        )
    return read_register(register, **given, skip_unreadable=skip_unreadable, prefix="register_")
