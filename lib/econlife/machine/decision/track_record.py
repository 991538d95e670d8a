"""How the cost model would have forecast a machine's past years, from the records as they then stood."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from econlife.machine.forecast.fitting import FEWEST_MONTHS
from econlife.machine.forecast.forecast import Forecast
from econlife.machine.history.history import History

MOST_YEARS = 10  # The track record goes back at most this many years. It was set by judgement.


def track_record(history: History, fit: Callable[[History], Forecast]) -> pd.DataFrame:
    """A row for each past year: what was spent, what was forecast, and what the year before cost."""
    used = history.used
    last_whole_month = (history.end + pd.Timedelta(days=1)).to_period("M") - 1
    order_month = used.date.dt.to_period("M")
    calendar_month_known = history.known[history.wear[:-1].astype(int).clip(max=history.age - 1)]
    first_month = history.in_service.to_period("M")

    rows = []
    for years_back in range(1, MOST_YEARS + 1 if history.is_dated else 0):
        cut = last_whole_month - 12 * years_back
        months_before = (cut - first_month).n + 1
        if months_before < FEWEST_MONTHS:
            break
        if not calendar_month_known[months_before - 12 : months_before + 12].all():
            continue
        then = replace(history.until(cut.end_time.normalize()), use_is_stated=False)
        forecast = fit(then).spent_ahead(then.age, 12 * then.coming_use)[0]
        actual = used.spend[order_month.between(cut + 1, cut + 12)].sum()
        year_before = used.spend[order_month.between(cut - 11, cut)].sum()
        rows.append(((cut + 1).start_time, actual, forecast, year_before))
    return pd.DataFrame(rows[::-1], columns=["start", "actual", "forecast", "same_as_last_year"])
