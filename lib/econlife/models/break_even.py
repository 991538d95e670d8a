"""How far an input can move before a keep-or-replace plan stops being the best."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from econlife.models.keep_replace import ROUNDING, KeepOrReplace, keep_or_replace, keep_or_replace_batch

REACH = 100  # each input is searched from zero to this multiple of its scale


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
    """The range of the first year's price, the installation cost and a factor on operating cost."""
    given = plan.arguments
    price = float(given["price"].flat[0])
    trend = given["price"] / price if price else 1
    scale = max(price, float(np.abs(given["cost"]).max()))
    inputs: dict[str, tuple[float, float, Callable[[float], dict[str, Any]]]] = {
        "price": (price, scale, lambda x: {"price": trend * x}),
        "installation_cost": (given["installation_cost"], scale, lambda x: {"installation_cost": x}),
        "cost_factor": (1.0, 1.0, lambda x: {"cost": given["cost"] * x}),
    }
    found = {}
    for name, (now, size, change) in inputs.items():
        searched_to = now + REACH * size
        low, policy_below = _edge(plan, change, now, 0)
        high, policy_above = _edge(plan, change, now, searched_to)
        found[name] = BreakEven(now, low, high, policy_below, policy_above, searched_to)
    return found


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
