"""The trends through a table of costs by age."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks, workbook
from econlife.errors import InputError
from econlife.models.cost_trend import Curve, fault_past_data, held, suitable_trend
from econlife.models.curves import lorentzian_cumulative
from econlife.studies.cost_tables import CostTable
from econlife.studies.result import Result, step
from econlife.studies.solvers import CurveFit, fit_curve
from econlife.views import trends as view
from econlife.views.figures import axes_for, fit_chart
from econlife.views.tables import family_name, fit_tables
from econlife.views.text import about, money, say

PAPERS_FAMILY = {"month": "lorentzian_cumulative", "year": "cubic"}
PLAUSIBLE_YEARS = (1, 100)  # of running cost, that a machine's price may come to
MINOR = 0.1  # of the last costs: the curve of a part this small cannot decide the life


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
    changes: list[str]  # of family, from the paper's

    @cached_property
    def curves(self) -> dict[str, Curve]:
        nothing: dict[str, Curve] = dict.fromkeys(self.costs.table.columns[1:], np.zeros_like)
        return nothing | {name: held(fit) for name, fit in self.fits.items()} | self.given

    @property
    def table(self) -> pd.DataFrame:
        age = self.costs.table[self.costs.period].to_numpy(float)
        return self.costs.table.assign(**{f"{name}_trend": curve(age) for name, curve in self.curves.items()})

    @cached_property
    def _fits_used(self) -> list[Any]:
        """Those that the answer rests on."""
        sizes = {name: np.abs(fit.y[-max(len(fit.y) // 4, 1) :]).mean() for name, fit in self.fits.items()}
        major = [name for name, size in sizes.items() if size >= MINOR * sum(sizes.values())]
        return [self.fits[name] for name in major if name not in self.given]

    @cached_property
    def cautions(self) -> list[str]:
        said = [] if self.costs.case else list(self.costs.cautions)
        for fit in self._fits_used:
            said += fit.notes
            if fault := fault_past_data(fit):
                said.append(
                    f"The {family_name(fit.family).lower()} curve {fault} past the data, "
                    "so there it is held back, "
                    "and only ages within the data can be given."
                )
        if self.costs.case is None or self.remark.startswith("The curve for"):
            said.append(self.remark)
        return [caution for caution in dict.fromkeys(said) if caution]

    def _raw(self, name: str, ages: np.ndarray) -> np.ndarray:
        """The table's own figures where it has them, and the curve's elsewhere."""
        recorded = self.costs.table.set_index(self.costs.period)[name].reindex(ages).to_numpy()
        return np.where(np.isnan(recorded), np.maximum(self.curves[name](ages), 0), recorded)

    @property
    def _last_age(self) -> int:
        return int(self.costs.table[self.costs.period].max())

    def _refuse_unless_in_scale(self, price: float) -> None:
        """For the paper's price, where the user gave none."""
        costs = self.costs
        a_year = costs.table.iloc[:, 1:].mean().sum() * (12 if costs.period == "month" else 1)
        low, high = PLAUSIBLE_YEARS
        if costs.case is None and not low * a_year <= price <= high * a_year:
            raise InputError(
                f"Set price to that of a new machine. The paper's, {money(price, costs.currency)}, "
                "is out of scale "
                f"with the costs in {costs.name}, which are about {about(a_year, costs.currency)} a year."
            )

    def _blocks(self) -> list[Any]:
        costs = self.costs
        blocks: list[Any] = [say(self.remark, *self.changes)]
        for name, fit in self.fits.items():
            cost = f"{name.replace('_', ' ')} cost"
            title = f"Synthetic {cost}" if costs._is_synthetic else cost.capitalize()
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


def _fit(costs: CostTable, name: str, family: str | None, loss: str) -> tuple[CurveFit, str]:
    """With a sentence, if the paper's family was passed over."""
    age, cost = costs.table[[costs.period, name]].dropna().to_numpy(float).T
    papers = PAPERS_FAMILY[costs.period]
    if family is not None or costs.case:
        fit = fit_curve(age, cost, family or papers, loss=loss)
        if family != "auto" or not fault_past_data(fit):
            return fit, ""
    found, fault = suitable_trend(age, cost, papers, checks.choice("loss", loss, ("squares", "robust")))
    if not fault or family == "auto":
        return CurveFit._from(found), ""
    return CurveFit._from(found), (
        f"For {name.replace('_', ' ')}, the paper's {family_name(papers).lower()} curve {fault}, "
        f"so the trend is {family_name(found.family).lower()}."
    )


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
    family  as in `fit_curve`; by default the paper's if it suits the table, and else one that does
    loss    "squares", or "robust" to limit the pull of odd periods
    curves  functions of age to use in place of some fits, as {"maintenance": lambda age: 40 * age}

    >>> costs = el.read_yearly_costs(pd.DataFrame({"year": range(1, 9), "cost": range(100, 900, 100)}))
    >>> round(float(el.fit_trends(costs, family="linear").curves["maintenance"](10)))
    1000
    """
    if not isinstance(costs, CostTable):
        raise InputError("costs must be the result of read_monthly_costs or read_yearly_costs.")
    names = list(costs.table.columns[1:])
    try:
        found = {name: _fit(costs, name, family, loss) for name in names if costs.table[name].any()}
    except InputError as error:
        raise InputError(f"{costs.name}: {error}") from None
    given, remark = _printed_curves(costs.case)
    if own := checks.keys("curves", curves or {}, names):
        if not all(map(callable, own.values())):
            raise InputError(
                'Each of curves is a function of age, such as {"maintenance": lambda age: 40 * age}.'
            )
        given = given | {name: np.vectorize(curve, otypes=[float]) for name, curve in own.items()}
        remark = f"The curve for {' and '.join(own)} is your own, and is taken as certain."
    changes = [change for name, (_, change) in found.items() if change and name not in given]
    return CostTrends(costs, {name: fit for name, (fit, _) in found.items()}, given, remark, changes)
