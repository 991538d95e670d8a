"""The decision on one asset as a report shows it: the answer, its tables and its panel."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.errors import InputError
from econlife.models.assessment import Assessment
from econlife.models.asset_history import History
from econlife.models.families import FAMILIES
from econlife.models.history import choose_asset
from econlife.views import advice
from econlife.views.asset_charts import equivalent_costs, life_chart, tornado
from econlife.views.figures import view_of
from econlife.views.outcome import DISCOUNT_RATE, Control, Outcome, amount
from econlife.views.tables import Table, family_name, table
from econlife.views.text import Block, answer, count, joined, money, percent, plural, say, warning

# The notebook of the first release calls these by this module's name.
__all__ = [
    "assumptions",
    "controls",
    "families",
    "life_chart",
    "outcome",
    "plan",
    "results",
    "tornado",
    "verdict",
]

AS_BOOKED = "The replacement is a like machine. Only the file's costs count: not fuel, downtime or tax."

OF_ASSET = ("in_service", "records_end", "pool_with", "use_per_year")  # settings that do not suit another


def verdict(
    found: Assessment, history: History, currency: str, cautions: Sequence[str] = ()
) -> list[Block | None]:
    """The answer, and under it the `cautions` and the history's own."""
    details = [
        advice.odds(found, currency),
        advice.condition(found, currency),
        advice.successor(found, currency),
        advice.on_the_meter(found),
        advice.evidence(found),
    ]
    return [answer(advice.headline(found), *details), warning(*cautions, *advice.doubts_about(history))]


def assumptions(
    p: SimpleNamespace, assumed: Collection[str], counted: Sequence[str] = (AS_BOOKED,)
) -> list[str]:
    """What an analysis of work orders takes as given, for one asset or for a fleet."""
    given = vars(p)
    stated = {}
    if "price" in given:
        stated["price"] = f"A new machine costs {money(p.price, p.currency)}"
    stated["discount_rate"] = f"Money is discounted at {percent(p.discount_rate)} a year, net of inflation"
    stated["resale_decline"] = (
        f"A machine loses {percent(round(p.resale_decline, 3))} of its resale value each year"
    )
    if "horizon" in given:
        stated["horizon"] = f"The plan looks {count(p.horizon, 'year')} ahead"
    said = [
        f"{text} (assumed: set {name})." if name in assumed else f"{text}." for name, text in stated.items()
    ]
    if not given.get("price_index"):
        said.append("Costs are as booked. Inflation in them looks like ageing and shortens the life.")
    return [*said, *counted]


def plan(found: Assessment, horizon: int, currency: str) -> list[Block | Table]:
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
    rows = found.by_pattern().query("support >= 0.01")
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


def track_record(rows: pd.DataFrame, currency: str) -> list[Block | Table]:
    if rows.empty or rows.actual.sum() <= 0:
        return [say("There is no track record yet: that takes a year of costs to fit and one to check.")]
    ours, rule = (
        (rows[name] - rows.actual).abs().sum() / rows.actual.sum()
        for name in ("forecast", "same_as_last_year")
    )
    words = (
        f"Over {count(len(rows), 'past year')}, its forecasts were out by {percent(ours, 0)} "
        f'of what was spent. "Same as last year" was out by {percent(rule, 0)}.'
    )
    columns = {
        "12 months from": rows.start.dt.strftime("%Y-%m"),
        "Spent": rows.actual,
        "Forecast": rows.forecast,
        "Same as last year": rows.same_as_last_year,
    }
    note = f"In {currency}. Each forecast uses only the orders before its year."
    return [say(words), table("Track record", columns, note=note)]


def resale_controls(p: SimpleNamespace) -> list[Control]:
    """None where the rule comes from sale prices."""
    if not isinstance(vars(p).get("resale_decline"), int | float):
        return []
    return [Control("resale_decline", "Resale value lost (% a year)", (0, 100, 1), 100)]


def controls(p: SimpleNamespace, orders: Callable[[], pd.DataFrame]) -> list[Control]:
    """With those for the file, as the notebook of the first release has them."""
    of_file = ("asset", "columns", "sheet", "register", "records_start", *OF_ASSET)
    date_orders = {
        "Work it out": None,
        "Day first": "day-first",
        "Month first": "month-first",
        "Year first": "year-first",
    }
    resets = tuple(name for name in of_file if name in vars(p))
    return [
        Control("work_orders", "Work orders", upload=True, rebases=True, resets=resets),
        Control("date_order", "Order of dates such as 01/02/2024", options=date_orders, rebases=True),
        Control("skip_unreadable", "Skip rows that cannot be read", rebases=True),
        *decision_controls(p, orders),
    ]


def decision_controls(p: SimpleNamespace, orders: Callable[[], pd.DataFrame]) -> list[Control]:
    assets = []
    chosen = None
    with suppress(InputError):  # the panel shows that error itself, and still needs its controls
        assets = sorted(orders().asset.unique())
        chosen = choose_asset(orders(), p.asset)
    options = {name: name for name in assets} | {chosen or "Choose one": p.asset}
    of_asset = tuple(name for name in OF_ASSET if name in vars(p))
    curves = {family_name(name): name for name in ("auto", *FAMILIES)}
    return [
        Control("asset", "Asset", options=options, rebases=True, resets=of_asset),
        amount("price", f"Price of a new machine ({p.currency})", p.price),
        DISCOUNT_RATE,
        *resale_controls(p),
        Control("family", "Family of the cost curve", options=curves),
        Control("leave_out_large_orders", "Leave out large one-off orders"),
    ]


def outcome(found: Assessment, name: str, currency: str, caveat: str) -> Outcome:
    life = found.certainty.life
    lowest = found.lifetime.life
    words = [
        advice.headline(found),
        advice.odds(found, currency),
        advice.successor(found, currency),
        caveat,
        *advice.doubts_about(found.history),
    ]
    return Outcome(
        " ".join(filter(None, words)),
        {
            "life_years": ("Economic life (years)", life),
            "cost_of_waiting": (f"Cost of waiting a year ({currency})", found.waiting),
        },
        *equivalent_costs(found),
        labels=("Age at replacement (years)", f"Equivalent cost ({currency} a year)"),
        point=(life, 12 * lowest.cost) if life else None,
        y_range=(0, 12 * view_of(lowest)[1]),
    )


def results(found: Assessment, history: History, currency: str, caveat: str) -> dict[str, Any]:
    """The arguments of `Report.record`."""
    sure = found.certainty
    return {
        "answer": " ".join(filter(None, [advice.headline(found), caveat, *advice.doubts_about(history)])),
        "units": {"life_years": "years", "evidence": "", "cost_of_waiting": currency},
        "asset": history.asset,
        "life_years": sure.life,
        "life_interval_years": sure.interval,
        "life_on_meter": found.life_on_meter,
        "evidence": sure.evidence,
        "total_cost": history.orders.cost.sum(),
        "age_years": history.months_in_service / 12,
        "replace_now": found.replace_now,
        "probability_replace_now": found.probability_replace_now,
        "cost_of_waiting": found.waiting,
        "cost_of_waiting_interval": found.waiting_interval,
        "next_year_cost": found.next_year_cost,
        "saving_to_switch": found.saving_to_switch,
    }
