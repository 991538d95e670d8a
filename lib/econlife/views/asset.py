"""The decision on one asset, and how sure it is, in words, tables and figures."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from econlife.errors import InputError
from econlife.models.assessment import Assessment, Certainty
from econlife.models.forecast import FEWEST_MONTHS, GRIDS
from econlife.models.history import History, choose_asset
from econlife.views import keep_replace
from econlife.views.figures import Chart, chart, view_of, whole_ticks
from econlife.views.plan_diagram import DECISIONS
from econlife.views.tables import Table, family_name, table
from econlife.views.text import BLUE, GREY, ORANGE, Block, about, answer, count, money, percent, say
from econlife.views.whatif import DISCOUNT_RATE, Control, Outcome, amount

LIKELY = 0.75  # below this chance either way, the decision is called open


def _chance(probability: float) -> str:
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else percent(probability, 0)


def interval_text(certainty: Certainty) -> str:
    low, high = certainty.interval
    return f"{low:.1f} years or more" if high is None else f"{low:.1f} to {high:.1f} years"


def _action(found: Assessment, name: str) -> str:
    sure, age = found.certainty, found.age / 12
    if sure.probability_replace_now >= LIKELY and found.decision.replace_now:
        return f"Replace {name} now."
    if sure.probability_replace_now > 1 - LIKELY or found.decision.replace_now:
        return (
            f"Whether to replace {name} now is an open call; "
            f"the records lean to {'replacing' if found.decision.replace_now else 'keeping'} it."
        )
    if sure.life is not None and not found.decision.at_boundary:
        return f"Keep {name} for about {found.decision.years_left:.1f} more years."
    left = sure.at_least - age
    return (
        f"Keep {name} for at least {left:.1f} more years, then look again."
        if left >= 0.5
        else f"Keep {name} for now, and look again in a year."
    )


def sentence(found: Assessment, name: str) -> str:
    sure = found.certainty
    if len(found.forecast.months) < FEWEST_MONTHS:
        return (
            f"The records of {name} cover {count(len(found.forecast.months), 'month')}: "
            "too few to tell its economic life, or whether to replace it."
        )
    if found.life.life == 1:
        return f"No economic life was found for {name}: the cheapest is one month, the edge of the search."
    if sure.life is None:
        return (
            f"{_action(found, name)} The records cannot fix its economic life, "
            f"beyond saying that it is {interval_text(sure)}."
        )
    return (
        f"{_action(found, name)} Its economic life is about {sure.life:.1f} years (90% range "
        f"{interval_text(sure)})."
    )


def _evidence(found: Assessment) -> str:
    sure, (youngest, oldest) = found.certainty, found.on_record
    span = f"The records cover ages {youngest:.1f} to {oldest:.1f}"
    if sure.evidence == "supported":
        return f"Evidence: supported. {span}, which takes in that life."
    if sure.evidence == "extrapolated":
        return f"Evidence: extrapolated. {span}, so the answer leans on the fitted curve outside them."
    if found.life.life == 1:
        return (
            f"Evidence: undetermined. {span}. On these terms the shortest life searched is the cheapest, "
            "so check the price and resale_decline."
        )
    settle = (
        f"Records of like machines older than {max(oldest, sure.at_least):.0f} years (pool_with) would "
        "settle it, as would more years of this one."
    )
    return (
        f"Evidence: undetermined. {span}, "
        f"and curves that fit them about equally well give very different lives. {settle}"
    )


def verdict(found: Assessment, history: History, currency: str) -> Block:
    sure, waiting = found.certainty, found.waiting
    low, high = sorted(np.array(sure.waiting_interval) * (1 if waiting > 0 else -1))
    odds = (
        f"It is {found.age / 12:.1f} years old. "
        f"Waiting one more year is expected to {'cost' if waiting > 0 else 'save'} "
        f"{about(abs(waiting), currency)} (90% range {about(low, currency)} to "
        f"{about(high, currency)}). "
        f"The chance that replacing now is right is {_chance(sure.probability_replace_now)}."
    )
    if history.meter_per_month and sure.life:
        odds += (
            " On the meter, "
            f"the economic life is about {about(12 * sure.life * history.meter_per_month, 'units')}."
        )
    return answer(
        sentence(found, history.asset), odds * (len(found.forecast.months) >= FEWEST_MONTHS), _evidence(found)
    )


def assumptions(p: SimpleNamespace, assumed: dict[str, Any]) -> list[str]:
    """What an analysis of work orders takes as given, for one asset or for a fleet."""
    stated = {"price": f"A new machine costs {money(p.price, p.currency)}"} if "price" in vars(p) else {}
    stated |= {
        "discount_rate": f"Money is discounted at {percent(p.discount_rate)} a year, net of inflation",
        "resale_decline": f"A machine loses {percent(p.resale_decline)} of its resale value each year",
        "horizon": f"The plan looks {count(p.horizon, 'year')} ahead",
    }
    return [
        *(text + (f" (assumed: set {name})." if name in assumed else ".") for name, text in stated.items()),
        "Costs are as booked. Inflation in them looks like ageing and shortens the life."
        * (not vars(p).get("price_index")),
        "The replacement is a like machine. Only the costs in the file count: not fuel, downtime or tax.",
    ]


def _shown_months(found: Assessment) -> int:
    return min(len(found.life.curve), max(24, int(1.5 * max(found.age, 12 * found.on_record[1]))))


def life_chart(found: Assessment, currency: str, title: str) -> Chart:
    sure, shown = found.certainty, _shown_months(found)
    figure, axes = chart(title, "Age at replacement (years)", f"Equivalent cost ({currency} a year)")
    age, cost = np.arange(1, shown + 1) / 12, 12 * found.life.curve[:shown]
    recorded = age <= found.on_record[1]
    axes.plot(age[recorded], cost[recorded], color=BLUE, label="Within the records")
    axes.plot(age[~recorded], cost[~recorded], "--", color=BLUE, lw=1.3, label="Beyond them")
    axes.axvspan(
        sure.interval[0],
        sure.interval[1] or age[-1],
        color=BLUE,
        alpha=0.1,
        lw=0,
        label="90% range of the life",
    )
    axes.axvline(found.age / 12, color=GREY, ls=":", lw=1.2, label="Now")
    if sure.life is not None:
        axes.plot(
            sure.life, 12 * found.life.cost, "o", color=ORANGE, ms=8, label=f"Lowest: {sure.life:.1f} years"
        )
    axes.set(xlim=(0, age[-1]), ylim=(0, max(2 * cost.min(), 1e-9)))
    whole_ticks(axes.xaxis)
    return figure.with_legend(5)


def plan(found: Assessment, horizon: int, currency: str) -> list[Block | Table]:
    best = found.plan(horizon)
    caution = (
        "It follows the central curve, which the records do not pin down, so trust its first year at most."
        * (found.certainty.life is None)
    )
    rows = best.decisions
    columns = {
        "Year": rows.stage,
        "Age": rows.age,
        "Decision": rows.action.map(DECISIONS),
        f"Margin ({currency})": rows.margin,
    }
    words = (
        f"Over {count(horizon, 'year')}, {keep_replace.in_words(best.policy)}, "
        f"for a net present cost of {about(-best.value, currency)}."
    )
    return [
        say(f"{words} {caution}"),
        table(
            "The plan, year by year",
            columns,
            note="The margin is what the other choice would cost that year.",
        ),
    ]


def tornado(found: Assessment, currency: str) -> Chart:
    moves = found.tornado()
    measures = {"waiting": (f"Cost of waiting a year ({currency})", found.waiting)}
    if found.certainty.life is not None:
        measures = {"life": ("Economic life (years)", found.certainty.life)} | measures
    figure, panels = chart(
        "What each assumption does to the answer",
        [label for label, _ in measures.values()],
        "",
        3.2,
        share=True,
    )
    groups = moves.groupby("assumption")
    order = (
        (groups[next(iter(measures))].max() - groups[next(iter(measures))].min())
        .sort_values(kind="stable")
        .index
    )
    names = {
        "price": "Price",
        "cost": "Maintenance cost",
        "discount_rate": "Discount rate",
        "resale_decline": "Yearly loss of value",
    }
    labels = [
        "Family of the curve"
        if name == "family"
        else f"{names[name]} {' to '.join(percent(s) for s in groups.get_group(name).setting)}"
        for name in order
    ]
    limit = _shown_months(found) / 12
    for axes, (measure, (_, centre)) in zip(panels, measures.items(), strict=True):
        for row, name in enumerate(order):
            values = groups.get_group(name)[measure].to_numpy()
            if measure == "life" and values.max() > limit:
                values = np.minimum(values, limit)
                axes.annotate("or more ", (limit, row), ha="right", va="center", fontsize=8, color="white")
            looks = (
                [(GREY, None)] * len(values)
                if name == "family"
                else [(BLUE, "Lower setting"), (ORANGE, "Higher setting")]
            )
            for value, (colour, label) in zip(values, looks, strict=True):
                axes.barh(row, value - centre, 0.6, centre, color=colour, label=label)
        axes.axvline(centre, color="black", lw=1)
        axes.use_sticky_edges = False
        axes.locator_params(axis="x", nbins=4)
        axes.set_yticks(range(len(order)), labels)
    return figure.with_legend()


def families(found: Assessment) -> Table:
    support = dict(sorted(found.forecast.support.items(), key=lambda item: -item[1]))
    others = [
        replace(found, forecast=replace(found.forecast, curve=found.forecast.by_family[name]))
        for name in support
    ]
    columns = {
        "Family": map(family_name, support),
        "Support (%)": [100 * share for share in support.values()],
        "Life on it alone (years)": [other.best_guess for other in others],
        "Decision": ["Replace now" if other.decision.replace_now else "Keep" for other in others],
    }
    note = "A dash: at the edge of the search, or too far beyond the records."
    return table(
        "The families of curve",
        columns,
        decimals={"Support (%)": 0, "Life on it alone (years)": 1},
        note=note,
    )


def controls(p: SimpleNamespace, orders: Callable[[], pd.DataFrame]) -> list[Control]:
    assets, chosen = [], None
    with suppress(InputError):  # the panel shows that error itself, and still needs its controls
        assets = sorted(orders().asset.unique())
        chosen = choose_asset(orders(), p.asset)
    options = {name: name for name in assets} | (
        {"Choose one": p.asset} if chosen is None else {chosen: p.asset}
    )
    own = ("in_service", "records_end", "pool_with")
    return [
        Control(
            "work_orders",
            "Work orders (CSV, Excel or Parquet)",
            upload=True,
            rebases=True,
            resets=("asset", "columns", "sheet", *own),
        ),
        Control("asset", "Asset", options=options, rebases=True, resets=own),
        Control(
            "date_order",
            "Order of dates such as 01/02/2024",
            options={
                "Work it out": None,
                "Day first": "day-first",
                "Month first": "month-first",
                "Year first": "year-first",
            },
            rebases=True,
        ),
        Control("skip_unreadable", "Skip rows that cannot be read", rebases=True),
        replace(amount("price", f"Price of a new machine ({p.currency})", p.price), typed=True),
        DISCOUNT_RATE,
        Control("resale_decline", "Resale value lost (% a year)", (0, 100, 1), 100),
        Control(
            "family",
            "Family of the cost curve",
            options={family_name(name): name for name in ("auto", *GRIDS)},
        ),
        Control("leave_out_large_orders", "Leave out large one-off orders"),
    ]


def outcome(found: Assessment, name: str, currency: str, caveat: str, resampled: bool = False) -> Outcome:
    """The quick answer follows the central curve. Resampling then says whether the records bear it out."""
    life, shown = found.certainty.life if resampled else found.best_guess, _shown_months(found)
    words = (
        f"Provisionally, {'replace' if found.decision.replace_now else 'keep'} "
        f"{name}{' now' * found.decision.replace_now}."
    )
    figures: dict[str, tuple[str, float | None]] = {
        "life_years": ("Economic life (years)", life),
        "cost_of_waiting": (f"Cost of waiting a year ({currency})", found.waiting),
    }
    if resampled:
        words = (
            f"{sentence(found, name)} The chance that replacing now is right is "
            f"{_chance(found.certainty.probability_replace_now)}."
        )
    return Outcome(
        f"{words} {caveat}".strip(),
        figures,
        np.arange(1, shown + 1) / 12,
        12 * found.life.curve[:shown],
        ("Age at replacement (years)", f"Equivalent cost ({currency} a year)"),
        (life, 12 * found.life.cost) if life else None,
        (0, 12 * view_of(found.life)[1]),
        refine=None if resampled else lambda: outcome(found, name, currency, caveat, True),
    )


def results(found: Assessment, history: History, currency: str, caveat: str) -> dict[str, Any]:
    """The arguments of `Report.record`."""
    sure = found.certainty
    return {
        "answer": f"{sentence(found, history.asset)} {caveat}".strip(),
        "units": {"life_years": "years", "evidence": "", "cost_of_waiting": currency},
        "asset": history.asset,
        "life_years": sure.life,
        "life_interval_years": sure.interval,
        "evidence": sure.evidence,
        "total_cost": history.orders.cost.sum(),
        "age_years": found.age / 12,
        "replace_now": found.decision.replace_now,
        "probability_replace_now": sure.probability_replace_now,
        "cost_of_waiting": found.waiting,
    }
