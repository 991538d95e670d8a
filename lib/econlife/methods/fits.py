"""A fitted curve in tables and figures."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from econlife.core.fitting import CurveFit
from econlife.display.figures import Chart, chart, styled
from econlife.display.tables import Table, table
from econlife.display.text import BLUE, GREY, decimals_for


def family_name(family: str) -> str:
    special = {"lorentzian_cumulative": "Lorentzian", "auto": "As the records suggest"}
    return special.get(family, family.replace("_", "-").capitalize())


def fit_tables(name: str, fit: CurveFit) -> list[Table]:
    """A fit's parameters, and the comparison of families if there was one."""
    parameters = {
        "Parameter": fit.parameters,
        "Estimate": [float(f"{value:.6g}") for value in fit.parameters.values()],
        "Standard error": [float(f"{value:.3g}") for value in fit.standard_errors.values()],
    }
    decimals = dict.fromkeys(["Estimate", "Standard error"], max(map(decimals_for, fit.parameters.values())))
    explained = "" if pd.isna(fit.r2_adjusted) else f", adjusted R² {fit.r2_adjusted:.3f}"
    note = f"{family_name(fit.family)} curve{explained}. " + " ".join(fit.notes)
    tables = [table(f"{name}: fitted curve", parameters, decimals=decimals, note=note)]
    if (compared := fit.comparison) is not None:
        columns = {
            "Family": map(family_name, compared.family),
            "Adjusted R²": compared.r2_adjusted,
            "Error of fit": compared.fit_error,
            "Error on later periods": compared.forecast_error,
            "Determined by the data": ["yes" if sure else "no" for sure in compared.determined],
        }
        tables.append(table(f"{name}: families compared", columns, bold=[True], decimals={"Adjusted R²": 3}))
    return tables


def _draw_fit(axes: Axes, fit: CurveFit, until: float) -> None:
    at = np.linspace(fit.x.min(), max(until, fit.x.max()), 150)
    axes.plot(fit.x, fit.y, ".", color=GREY, label="Data")
    axes.plot(at, fit.predict(at), color=BLUE, label="Fitted curve")
    limits = axes.get_ylim()
    band = np.clip(fit.band(at), *limits)
    axes.fill_between(at, *band, color=BLUE, alpha=0.15, lw=0, label="95% confidence band")
    axes.set_ylim(limits)


@styled
def curve_chart(title: str, fit: CurveFit, until: float, x: str, y: str, ax: Axes) -> Chart:
    """The data with the fitted curve and its band."""
    figure, axes = chart(title, x, y, ax=ax)
    _draw_fit(axes, fit, until)
    return figure.with_legend()


@styled
def fit_chart(title: str, fit: CurveFit, until: float, x: str, y: str) -> Chart:
    """The same, beside the residuals."""
    figure, (axes, beside) = chart(title, [x, x], y, 3.3)
    _draw_fit(axes, fit, until)
    beside.axhline(0, color=BLUE, lw=1)
    beside.plot(fit.x, fit.residuals, ".", color=GREY)
    beside.set_ylabel("Data less curve")
    return figure.with_legend()
