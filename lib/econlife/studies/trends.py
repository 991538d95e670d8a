"""Costs by month or year of age, and the trends through them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.inputs import by_age
from econlife.inputs.table import Options
from econlife.models.curves import lorentzian_cumulative
from econlife.models.history import build_history
from econlife.studies.examples import is_example
from econlife.studies.records import read_work_orders
from econlife.studies.result import Result, step
from econlife.studies.solvers import CurveFit, fit_curve
from econlife.views import drilling
from econlife.views import trends as view
from econlife.views.figures import axes_for, fit_chart
from econlife.views.tables import fit_tables
from econlife.views.text import NO_CURRENCY, notes, say, warning

Curve = Callable[[np.ndarray], np.ndarray]
PAPERS_FAMILY = {"month": "lorentzian_cumulative", "year": "cubic"}


@dataclass(frozen=True, eq=False, repr=False)
class CostTable(Result):
    """A machine's costs in each month or year of its age.

    table  a DataFrame whose first column is the age, from 1; the others are costs in that period
    notes  how it was read
    """

    table: pd.DataFrame
    name: str
    currency: str
    notes: list[str]
    case: str | None = None  # the published case that it stands for
    orders: pd.DataFrame | None = None  # the work orders that it was added up from

    @property
    def period(self) -> str:
        return self.table.columns[0]

    @property
    def _is_synthetic(self) -> bool:
        return "synthetic" in self.name.lower()

    def _blocks(self) -> list[Any]:
        blocks: list[Any] = [view.summary(self.table, self.name, self.currency)]
        if self._is_synthetic:
            blocks.append(warning("These records are synthetic: made up as an example."))
        if self.orders is not None:
            blocks.append(drilling.maintenance_table(self.orders, self.currency))
        return [*blocks, notes("About the table", self.notes)]

    def plot(self, ax: Any = None) -> Any:
        """Each cost by age."""
        return view.trends_chart(self.table, {}, self.currency, self._is_synthetic, axes_for(ax)).axes


@step
def read_monthly_costs(
    data_file: Any,
    *,
    operating_file: Any = None,
    currency: str | None = None,
    columns: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> CostTable:
    """Read a machine's maintenance and operating cost in each month of its age.

    data_file       a file or a DataFrame of month, maintenance and operating
    operating_file  a table of month and operating; `data_file` then holds one machine's work orders
    currency        its name in sentences and figures; by default the file's
    columns, decimal, encoding, sheet  as in `read_work_orders`

    >>> costs = el.read_monthly_costs(pd.DataFrame({"month": [1, 2], "maintenance": [5, 7], "operating": 3}))
    >>> costs.table.maintenance.tolist()
    [5.0, 7.0]
    """
    options = Options(columns, None, decimal, encoding, sheet)
    if operating_file is None:
        found = by_age.read_monthly_costs(data_file, options)
        return CostTable(found.rows, found.name, currency or found.currency or NO_CURRENCY, found.notes)
    export = read_work_orders(data_file, **vars(options))
    history = build_history(export.orders, None)
    table = pd.DataFrame({"month": np.arange(1, history.age + 1), "maintenance": history.monthly})
    table = table.merge(by_age.read_columns(operating_file, ["month", "operating"]))
    case = "drilling_machine" if is_example(data_file, "drilling_orders") else None
    return CostTable(
        table, export.name, currency or export.currency or NO_CURRENCY, export.notes, case, history.orders
    )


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
    """Read a machine's maintenance cost in each year of its age.

    data_file  a file or a DataFrame of year, from 1, and cost
    currency   its name in sentences and figures; by default the file's
    columns, decimal, encoding, sheet  as in `read_work_orders`

    >>> len(el.read_yearly_costs(el.example("bucket_wheel_excavator")).table)
    35
    """
    found = by_age.read_yearly_costs(data_file, Options(columns, None, decimal, encoding, sheet))
    table = found.rows.rename(columns={"cost": "maintenance"})
    currency = currency or found.currency or NO_CURRENCY
    if is_example(data_file, "bucket_wheel_excavator"):
        return CostTable(table, found.name, currency, [], "bucket_wheel_excavator")
    return CostTable(table, found.name, currency, found.notes)


@dataclass(frozen=True, eq=False, repr=False)
class CostTrends(Result):
    """A curve for each cost, in money a period.

    fits    each cost's `fit_curve` result
    curves  the function of age that later steps use for each: its fit, unless one was given or printed
    table   the costs, with each curve beside its data
    """

    costs: CostTable
    fits: dict[str, CurveFit] = field(repr=False)
    given: dict[str, Curve] = field(repr=False)
    remark: str  # on the curves that take the place of a fit

    @property
    def curves(self) -> dict[str, Curve]:
        return {name: fit.predict for name, fit in self.fits.items()} | self.given

    @property
    def table(self) -> pd.DataFrame:
        age = self.costs.table[self.costs.period].to_numpy(float)
        return self.costs.table.assign(**{f"{name}_trend": curve(age) for name, curve in self.curves.items()})

    @property
    def _fits_used(self) -> list[Any]:
        return [fit for name, fit in self.fits.items() if name not in self.given]

    def _blocks(self) -> list[Any]:
        costs = self.costs
        blocks: list[Any] = [say(self.remark)]
        for name, fit in self.fits.items():
            title = f"Synthetic {name} cost" if costs._is_synthetic else f"{name.capitalize()} cost"
            labels = (f"Age ({costs.period}s)", f"Cost ({costs.currency} a {costs.period})")
            blocks += [fit_chart(title, fit, 1.2 * fit.x.max(), *labels), fit_tables(title, fit)]
        return blocks

    def plot(self, ax: Any = None) -> Any:
        """Each curve over its data."""
        costs = self.costs
        return view.trends_chart(
            costs.table, self.curves, costs.currency, costs._is_synthetic, axes_for(ax)
        ).axes


def _printed_curves(case: str | None) -> tuple[dict[str, Curve], str]:
    if case == "drilling_machine":
        printed = workbook.paper(case)["curves"]
        values = "; ".join(f"{name} {', '.join(map(str, abc))}" for name, abc in printed.items())
        curves: dict[str, Curve] = {
            name: partial(lorentzian_cumulative, a=a, b=b, c=c) for name, (a, b, c) in printed.items()
        }
        return curves, (
            "The paper's records are not published, so the fits below only show how the fitting works. "
            f"The answer uses its printed a, b and c: {values}."
        )
    if case == "bucket_wheel_excavator":
        printed = workbook.paper(case)["trend"]
        return {"maintenance": np.polynomial.Polynomial(printed)}, (
            f"The answer uses the paper's printed coefficients: {', '.join(map(str, printed))}. "
            "Below, its table is refitted."
        )
    return {}, ""


@step
def fit_trends(
    costs: CostTable,
    *,
    family: str | None = None,
    loss: str = "squares",
    curves: Mapping[str, Curve] | None = None,
) -> CostTrends:
    """Fit a curve to each cost in a table. For a published case, the printed curves take the fits' place.

    costs   from `read_monthly_costs` or `read_yearly_costs`
    family  as in `fit_curve`; by default the paper's: Lorentzian for months, cubic for years
    loss    "squares", or "robust" to limit the pull of odd periods
    curves  functions of age to use in place of some fits, as {"maintenance": lambda age: 40 * age}

    >>> costs = el.read_yearly_costs(pd.DataFrame({"year": range(1, 9), "cost": range(100, 900, 100)}))
    >>> round(float(el.fit_trends(costs, family="linear").curves["maintenance"](10)))
    1000
    """
    if not isinstance(costs, CostTable):
        raise InputError("costs must be the result of read_monthly_costs or read_yearly_costs.")
    age, names = costs.table[costs.period], list(costs.table.columns[1:])
    fits = {
        name: fit_curve(age, costs.table[name], family or PAPERS_FAMILY[costs.period], loss=loss)
        for name in names
    }
    given, remark = _printed_curves(costs.case)
    if own := checks.keys("curves", curves or {}, names):
        if not all(map(callable, own.values())):
            raise InputError(
                'Each of curves is a function of age, such as {"maintenance": lambda age: 40 * age}.'
            )
        given = given | {name: np.vectorize(curve, otypes=[float]) for name, curve in own.items()}
        remark = f"The curve for {' and '.join(own)} is your own, and is taken as certain."
    return CostTrends(costs, fits, given, remark)
