"""The decision on one machine in tables."""

import numpy as np
import pandas as pd

from econlife.display.tables import Table, family_name, table
from econlife.display.text import Shown, count, joined, percent, plural, say
from econlife.machine.decision.assessment import Assessment

LEAST_SUPPORT = 0.01  # A pattern with a smaller share of the curves is not listed. It was set by judgement.


def plan(found: Assessment, horizon: int, currency: str) -> list[Shown]:
    rows = found.plan(horizon)
    years = rows.year[rows.replaced]
    if found.certainty.life is None:
        words = (
            f"{'Replace' if found.replace_now else 'Keep'} it in year 1. "
            "Later years cannot be planned until the economic life is known."
        )
    elif years.empty:
        words = f"Keep it for all {count(horizon, 'year')}."
    else:
        when = f"{plural('year', len(years))} {joined(years, 8)}"
        words = f"Over {count(horizon, 'year')}, replace it at the start of {when}."
    columns = {
        "Year": rows.year,
        "Age at its start": rows.age_years,
        "Decision": np.where(rows.replaced, "Replace", "Keep"),
        f"Purchase ({currency})": rows.purchase,
        f"Expected upkeep ({currency})": [float(f"{cost:.3g}") for cost in rows.upkeep],
    }
    return [say(words), table("The plan, year by year", columns, decimals={"Age at its start": 1})]


def families(found: Assessment) -> Table:
    """The answer on each pattern of ageing that the records support."""
    patterns = found.by_pattern()
    rows = patterns[patterns.support >= LEAST_SUPPORT]
    columns = {
        "Pattern": map(family_name, rows.pattern),
        "Support (%)": 100 * rows.support,
        "Life on it alone (years)": rows.life_years,
        "Decision": np.where(rows.cost_of_waiting > 0, "Replace now", "Keep"),
    }
    return table(
        "The patterns of ageing that fit",
        columns,
        decimals={"Support (%)": 0, "Life on it alone (years)": 1},
        note="A dash: at the edge of the search, or too far beyond the records.",
    )


def track_record(rows: pd.DataFrame, currency: str) -> list[Shown]:
    if rows.empty or rows.actual.sum() <= 0:
        return [say("There is no track record yet: that takes a year of costs to fit and one to check.")]
    forecast_error, last_year_error = (
        (rows[name] - rows.actual).abs().sum() / rows.actual.sum()
        for name in ("forecast", "same_as_last_year")
    )
    words = (
        f"Over {count(len(rows), 'past year')}, its forecasts were out by {percent(forecast_error, 0)} "
        f'of what was spent. "Same as last year" was out by {percent(last_year_error, 0)}.'
    )
    columns = {
        "12 months from": rows.start.dt.strftime("%Y-%m"),
        "Spent": rows.actual,
        "Forecast": rows.forecast,
        "Same as last year": rows.same_as_last_year,
    }
    note = f"In {currency}. Each forecast uses only the orders before its year."
    return [say(words), table("Track record", columns, note=note)]
