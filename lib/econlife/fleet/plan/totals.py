"""What a fleet's plan comes to: its purchases, its years, its parts, and its saving over rules of thumb."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from econlife.fleet.plan.cash_flows import cash_flows_of, within_year
from econlife.fleet.plan.lives import SAVING_DRAWS
from econlife.fleet.plan.options import PlanOptions, flat, machines_of
from econlife.fleet.plan.terms import terms_of_each
from econlife.machine.forecast.forecast import TAILS

SAVING_SAMPLE = 600  # A saving's range is worked out on at most this many machines. It was set by judgement.


def _in_service(options: PlanOptions, plans: np.ndarray) -> np.ndarray:
    """(machines, years): the column of the machine that works through each year."""
    return np.where(plans, 0, options.machines.columns_under(plans)[:, :-1])


def _along(table: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Each machine's entries in a table of `CashFlows`, at the solver's columns given for it."""
    return np.take_along_axis(flat(table), columns, axis=1)


def first_years(plans: np.ndarray) -> np.ndarray:
    """Each machine's first year of replacement, from 0; the horizon if it is kept throughout."""
    return np.where(plans.any(axis=1), plans.argmax(axis=1), plans.shape[1])


def schedule_of(options: PlanOptions, plans: np.ndarray) -> pd.DataFrame:
    """A row for each purchase, by machine. `row` is its machine's in `options.assets`."""
    row, year = np.nonzero(plans)
    column = options.machines.columns_under(plans)[row, year]
    assets = options.assets
    return pd.DataFrame(
        {
            "asset": assets.asset.array[row],
            "class": assets["class"].array[row],
            "year": year + 1,
            "calendar_year": options.fleet.start.year + year,
            "price": options.machines.price[row],
            "age_years": flat(options.flows.ages)[row, column],
            "again": column <= options.horizon,
            "upkeep_if_kept": flat(options.flows.upkeep)[row, column],
            "upkeep_if_new": options.flows.upkeep[row, 0, 0],
            "row": row,
        }
    )


def left_waiting(options: PlanOptions, plans: np.ndarray) -> np.ndarray:
    """In each year, the machines that are due and not replaced."""
    is_due = _along(options.flows.gain, _in_service(options, plans)) <= 0
    return (is_due & ~plans).sum(axis=0)


def by_year(options: PlanOptions, plans: np.ndarray, budget: np.ndarray) -> pd.DataFrame:
    """A row for each year. Ages are at its start, after purchases. Upkeep is of the machines with costs."""
    columns = _in_service(options, plans)
    upkeep = _along(options.flows.upkeep, columns).sum(axis=0)
    years = np.arange(options.horizon)
    return pd.DataFrame(
        {
            "year": years + 1,
            "calendar_year": options.fleet.start.year + years,
            "replacements": plans.sum(axis=0),
            "spend": options.machines.price @ plans,
            "budget": np.where(np.isfinite(budget), budget, np.nan),
            "need": options.machines.price @ options.unlimited,
            "left_waiting": left_waiting(options, plans),
            "mean_age": _along(options.flows.ages, columns).mean(axis=0),
            "upkeep": upkeep if options.by_costs.any() else np.nan,
        }
    )


def present_cost_by_part(options: PlanOptions, plans: np.ndarray) -> dict[str, float]:
    """The plans' present cost by part. A machine planned by policy has no known upkeep to add."""
    assets = options.assets
    flows = options.flows
    discount = options.machines.discount
    before = options.machines.columns_under(plans)
    in_year = within_year(options.fleet.discount_rate) * discount[:-1]
    upkeep = _along(flows.upkeep, _in_service(options, plans))
    added = terms_of_each(assets, options.fleet.discount_rate, options.fleet.resale, dimensions=2).added
    running = {"upkeep": upkeep, **added.beside(upkeep, periods_per_year=1)}
    purchases = plans @ discount[:-1]
    sales = _along(flows.resale, before) * np.column_stack([plans, np.ones(len(plans))]) @ discount
    by_money = ~options.by_policy
    still_to_save = discount[-1] * _along(flows.gain, before[:, -1:])[:, 0]
    parts = {
        "purchases": assets.price * purchases,
        "installation": assets.installation_cost * purchases,
        **{name: np.broadcast_to(cost, upkeep.shape) @ in_year for name, cost in running.items()},
        "resale": -sales,
        "life_left": np.where(by_money, -still_to_save, 0),
    }
    totals = {name: float(np.sum(amounts)) for name, amounts in parts.items()}
    totals["tax"] = 0.0
    if assets.tax_rate[by_money].any():
        after_tax = options.machines.among(by_money).cost_of(plans[by_money])
        totals["tax"] = after_tax - float(sum(np.sum(amounts[by_money]) for amounts in parts.values()))
    return totals


def saving_intervals(
    options: PlanOptions, plans: np.ndarray, rules: Mapping[str, np.ndarray], savings: Mapping[str, float]
) -> dict[str, tuple[float, float]]:
    """The 90% range of each saving, from the same plans costed on drawn curves and levels."""
    rows = np.flatnonzero(options.by_costs)
    stride = len(rows) // SAVING_SAMPLE + 1
    rows = rows[np.argsort(options.assets.price.to_numpy()[rows], kind="stable")][stride // 2 :: stride]
    sample = options.assets.iloc[rows].reset_index(drop=True)

    def saved(draw: int | None) -> np.ndarray:
        drawn = sample
        if draw is not None:
            # Each machine in the sample stands for several, whose errors partly cancel.
            doubt = sample.level_doubt / np.sqrt(stride)
            error = doubt * np.random.default_rng(draw).standard_normal(len(sample)) - doubt**2 / 2
            drawn = sample.assign(level=sample.level * np.exp(error))
        flows = cash_flows_of(options.fleet, drawn, options.horizon, np.inf, draw)
        machines = machines_of(options.fleet, drawn, flows)
        by_rules = np.array([machines.cost_of(rules[name][rows]) for name in savings])
        return by_rules - machines.cost_of(plans[rows])

    deviations = stride * (np.array([saved(draw) for draw in range(SAVING_DRAWS)]) - saved(None))
    lows, highs = np.quantile(deviations, TAILS, axis=0)
    return {
        name: (saving + min(float(low), 0), saving + max(float(high), 0))
        for (name, saving), low, high in zip(savings.items(), lows, highs, strict=True)
    }
