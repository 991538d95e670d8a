"""One machine's costs by age, and the curve through them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.inputs.by_age import read_price_index
from econlife.models.asset_history import History
from econlife.models.bills import Records
from econlife.models.forecast import TAILS, Forecast, forecast, own_forecast
from econlife.models.history import build_history, choose_asset
from econlife.models.quality import cleaned
from econlife.models.span import day
from econlife.models.totals import last_day
from econlife.studies.records import Register, WorkOrders, read_register, read_work_orders
from econlife.studies.result import Result, step
from econlife.views import advice
from econlife.views import records as view
from econlife.views.asset_charts import cost_chart
from econlife.views.figures import axes_for
from econlife.views.text import NO_CURRENCY, notes, say, warning


@dataclass(frozen=True, eq=False, repr=False)
class AssetHistory(Result):
    """One machine's orders, each placed at its age.

    orders  a DataFrame of them, with `month` of age from 0, `spend` as analysed, and why any is `left_out`
    table   spend by year of age and kind of work
    """

    records: WorkOrders
    model: History = field(repr=False)
    currency: str
    in_constant_money: bool
    register: Register | None = None

    @property
    def asset(self) -> str:
        return self.model.asset

    @property
    def orders(self) -> pd.DataFrame:
        return self.model.orders.copy()

    @property
    def table(self) -> pd.DataFrame:
        return self.model.by_year

    @property
    def _file_cautions(self) -> list[str]:
        said = [view.caveat(self.records), *self.records.cautions, view.pooling(self.model)[1]]
        if (
            self.register is not None
            and self.asset.casefold() not in self.register.assets.asset.str.casefold().array
        ):
            said += [f"{self.asset} is not in {self.register.name}.", *self.register.cautions]
        return [caution for caution in said if caution]

    @property
    def cautions(self) -> list[str]:
        return self._file_cautions + advice.doubts_about(self.model)

    def _blocks(self) -> list[Any]:
        return [
            say(view.history_text(self.model, self.currency)),
            warning(*self.cautions),
            view.years_table(self.model, self.currency),
            notes("How its age was worked out", [*self.model.notes, view.pooling(self.model)[0]]),
        ]

    def plot(self, ax: Any = None) -> Any:
        """Cost by year of age."""
        title = view.titled(f"Maintenance of {self.asset} by age", self.records)
        return cost_chart(self.model, None, self.currency, title, axes_for(ax)).axes


@step
def asset_history(
    records: Any,
    asset: str | None = None,
    *,
    in_service: Any = None,
    age: float | None = None,
    records_start: Any = None,
    records_end: Any = None,
    age_by: str = "auto",
    use_per_year: float | None = None,
    register: Any = None,
    pool_with: Sequence[str] | str | None = None,
    price_index: Any = None,
    leave_out_repeats: bool = False,
    leave_out_large_orders: bool = False,
    leave_out_wind_down: bool = False,
    currency: str | None = None,
) -> AssetHistory:
    """Place one machine's orders at its age on their dates.

    records        work orders: what `read_work_orders` gives, or anything that it takes
    asset          the machine's id; not needed if the records hold only one
    in_service     the date it entered service; by default the register's, else by its meter or first order
    age            or its age in years where its records end
    records_start  the date from which the records are complete; by default the export's first
    records_end    the date up to which they are, taken as today; by default its last order
    age_by         "calendar", "meter", or "auto" for the meter wherever it can be read
    use_per_year   the use that the job needs, in the meter's unit; by default what it did when young
    register       what `read_register` gives, or anything that it takes
    pool_with      ids of like machines that share the curve's shape; by default its class in the register
    price_index    a table of year and index, to put costs in the last year's money
    leave_out_*    exact repeats, large one-off orders, or a wind-down at the end of the records
    currency       its name in sentences and figures; by default the file's

    >>> history = el.asset_history(el.example("work_orders"), "Loader 1")
    >>> list(history.table.year[:3])
    [1, 2, 3]
    """
    export = read_work_orders(records)
    assets = None
    if register is not None:
        register = read_register(register)
        assets = register.assets if "class" in register.mapping else register.assets.drop(columns="class")
    if isinstance(pool_with, str):
        pool_with = [pool_with] if pool_with in export.orders.asset.array else pool_with.split(",")
    if age is not None and in_service is None:
        own = export.orders[export.orders.asset == choose_asset(export.orders, asset)]
        if own.date.notna().any():
            end = last_day(own).max() if records_end is None else day("records_end", records_end)
            months = round(12 * checks.number("age", age, 0.1, 100))
            in_service = (end - pd.DateOffset(months=months - 1)).replace(day=1)
    history = build_history(
        export.orders,
        asset,
        in_service=in_service,
        records_start=records_start,
        records_end=records_end,
        price_index=None if price_index is None else read_price_index(price_index),
        age_by=age_by,
        use_per_year=use_per_year,
        pool_with=pool_with,
        register=assets,
    )
    history = cleaned(history, leave_out_repeats, leave_out_large_orders, leave_out_wind_down)
    currency = currency or export.currency or NO_CURRENCY
    return AssetHistory(export, history, currency, price_index is not None, register)


@dataclass(frozen=True, eq=False, repr=False)
class CostCurve(Result):
    """What a machine of this kind costs in each year of age, in money a year at the use the job needs.

    table  year, cost, and the low and high ends of its 90% range
    """

    history: AssetHistory
    model: Forecast = field(repr=False)
    _fit: Callable[[Records], Forecast]

    def _refit(self, history: History) -> Forecast:
        return self._fit(history.records)

    @property
    def table(self) -> pd.DataFrame:
        yearly = self.model.long_run.reshape(len(self.model.long_run), -1, 12).sum(axis=2)
        low, high = np.quantile(yearly, TAILS, axis=0)
        cost = self.model.curve.reshape(-1, 12).sum(axis=1)
        return pd.DataFrame({"year": np.arange(1, len(cost) + 1), "cost": cost, "low": low, "high": high})

    def _blocks(self) -> list[Any]:
        history = self.history.model
        currency = self.history.currency
        return [
            say(
                advice.curve_text(history, self.model, currency),
                *advice.treatment(history, self.model, currency),
            ),
            warning(*self.history.cautions),
        ]

    def plot(self, ax: Any = None) -> Any:
        """The curve and its range over the costs on record."""
        history = self.history
        title = view.titled(f"Maintenance of {history.asset} by age", history.records)
        return cost_chart(history.model, self.model, history.currency, title, axes_for(ax)).axes


@step
def cost_curve(
    history: AssetHistory,
    *,
    family: str = "auto",
    warranty_years: float | None = None,
    yearly_cost: Any = None,
    seed: int = 0,
) -> CostCurve:
    """Fit the cost model to a machine's history.

    history         from `asset_history`
    family          "auto" lets the records choose the shape. To hold it to one: "linear", "power",
                    "exponential", "wear_out", "logistic" or "lorentzian_cumulative"
    warranty_years  the age up to which repairs were free or cheap; 0 for none; by default the records decide
    yearly_cost     your own curve in place of a fit: a list by year of age, or a function of age in years
    seed            of the curves drawn to measure doubt

    >>> curve = el.cost_curve(el.asset_history(el.example("work_orders"), "Loader 1"))
    >>> bool(curve.table.cost[9] > 2 * curve.table.cost[0])
    True
    """
    options: dict[str, Any] = {
        "family": family,
        "warranty_years": warranty_years,
        "seed": seed,
    }
    if not isinstance(history, AssetHistory):
        raise InputError("history must be the result of asset_history.")
    fit = (
        partial(forecast, **options)
        if yearly_cost is None
        else partial(own_forecast, yearly_cost=yearly_cost)
    )
    return CostCurve(history, fit(history.model.records), fit)
