"""How far an input can move before a keep-or-replace plan stops being the best."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from econlife.models.keep_replace import ROUNDING, KeepOrReplace, keep_or_replace, keep_or_replace_batch

REACH = 100  # each input is searched from zero to this multiple of its scale
MOST_ADDED = 30  # ages, to see whether the end of a table decides the plan


@dataclass(frozen=True)
class BreakEven:
    """The plan holds from `low` to `high`; None means it holds to the end of the search."""

    now: float
    low: float | None
    high: float | None
    policy_below: str | None
    policy_above: str | None
    searched_to: float


def _edge(
    plan: KeepOrReplace, change: Callable[[float], dict[str, Any]], now: float, far: float
) -> tuple[float | None, str | None]:
    """Every policy's value is linear in the input, so intersecting lines finds the edge exactly."""
    edge: float | None = None
    policy_beyond: str | None = None
    while True:
        changed: dict[str, Any] = plan.arguments | change(far) | {"tolerance": 0}
        there = keep_or_replace(**changed)
        behind = there.value - there.value_of(plan.policy)
        if behind <= 10 * ROUNDING * max(abs(there.value), abs(plan.value)) or far == now:
            return edge, policy_beyond
        ahead = max(plan.value_of(plan.policy) - plan.value_of(there.policy), 0)
        far = now + (far - now) * ahead / (ahead + behind)
        if far == edge:
            return edge, policy_beyond
        edge = far
        policy_beyond = there.policy


def break_evens(plan: KeepOrReplace) -> dict[str, BreakEven]:
    """The range of the first year's price, installation, a factor on operating cost, and any overhaul."""
    given = plan.arguments
    price = float(given["price"].flat[0])
    trend = given["price"] / price if price else 1
    scale = max(price, float(np.abs(given["cost"]).max()))
    inputs: dict[str, tuple[float, float, Callable[[float], dict[str, Any]]]] = {
        "price": (price, scale, lambda x: {"price": trend * x}),
        "installation_cost": (given["installation_cost"], scale, lambda x: {"installation_cost": x}),
        "cost_factor": (1.0, 1.0, lambda x: {"cost": given["cost"] * x}),
    }
    if plan.may_overhaul:
        inputs["overhaul_cost"] = (float(given["overhaul_cost"]), scale, lambda x: {"overhaul_cost": x})
    found = {}
    for name, (now, size, change) in inputs.items():
        searched_to = now + REACH * size
        low, policy_below = _edge(plan, change, now, 0)
        high, policy_above = _edge(plan, change, now, searched_to)
        found[name] = BreakEven(now, low, high, policy_below, policy_above, searched_to)
    return found


def revenue_break_even(plan: KeepOrReplace) -> tuple[BreakEven, float] | None:
    """The range of revenue's first yearly change, with later ones in proportion. None if it does not fall.

    Also the share of the first decision's margin that the fall supplies.
    """
    revenue = plan.arguments["revenue"]
    if revenue is None or revenue.size < 2 or not 0 < revenue[1] < revenue[0]:
        return None
    now = float(revenue[1] / revenue[0] - 1)

    def change(growth: float) -> dict[str, Any]:
        return {"revenue": revenue[0] + (revenue - revenue[0]) * growth / now}

    low, policy_below = _edge(plan, change, now, -1)
    high, policy_above = _edge(plan, change, now, 1)
    level = keep_or_replace(**plan.arguments | change(0))
    leads = [float((each.stages["replace"] - each.stages.keep)[0]) for each in (plan, level)]
    share = 1 - leads[1] / leads[0] if leads[0] > 0 else np.nan
    return BreakEven(now, low, high, policy_below, policy_above, 1), share


def with_longer_table(plan: KeepOrReplace) -> KeepOrReplace | None:
    """The best plan if the table went on as in its last years, where that is another plan."""
    given = plan.arguments
    ages = len(given["cost"])
    if plan.start_age + plan.horizon < ages or (given["max_age"] or ages + 1) < ages:
        return None
    more = np.arange(1, min(plan.horizon, MOST_ADDED) + 2)

    def carried_on(values: np.ndarray) -> np.ndarray:
        step = (values[-1] - values[max(len(values) - 3, 0)]) / max(min(len(values) - 1, 2), 1)
        return np.r_[values, np.maximum(values[-1] + step * more, 0)]

    longer: dict[str, Any] = {"cost": carried_on(given["cost"])}
    if given["revenue"] is not None and given["revenue"].ndim:
        longer["revenue"] = carried_on(given["revenue"])
    if given["salvage"].ndim:
        known = np.flatnonzero(~np.isnan(given["salvage"]))
        if not len(known) or known[-1] < ages - 1:
            return None
        salvage = given["salvage"][: known[-1] + 1]
        before = salvage[-2] if len(known) > 1 else given["price"].flat[0]
        ratio = np.clip(np.nan_to_num(salvage[-1] / before), 0, 1) if before else 0
        longer["salvage"] = np.r_[salvage, salvage[-1] * ratio ** np.r_[more, len(more) + 1]]
    other = keep_or_replace(**given | longer)
    behind = other.value - other.value_of(plan.policy)
    return other if behind > max(given["tolerance"], 1e-9 * abs(other.value)) else None


def regret_by_installation_cost(plan: KeepOrReplace, costs: np.ndarray) -> np.ndarray:
    """What sticking to the plan loses, against the best plan, at each installation cost."""
    given = dict(plan.arguments)
    del given["tolerance"], given["max_policies"]
    batch: dict[str, Any] = given | {"price": given["price"][None], "installation_cost": costs}
    best = keep_or_replace_batch(**batch).value
    end_costs = costs[[0, -1]]
    end_values = [
        keep_or_replace(**given | {"installation_cost": cost}).value_of(plan.policy) for cost in end_costs
    ]
    return np.maximum(best - np.interp(costs, end_costs, end_values), 0)
