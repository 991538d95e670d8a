"""Which machines to replace in which year, when each year's purchases are capped.

An integer programme picks one path for each machine. A small fleet is given every arc. For a large one, a
price is first put on each year's budget, and adjusted until the machines' own best plans fit it
(Dantzig-Wolfe); the programme then chooses among the arcs of those plans, for the machines on which they
differ. The prices also give a lower bound on any plan's cost, so the gap is a proven one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import optimize, sparse

from econlife.errors import InputError
from econlife.fleet.solver.paths import Machines, Progress

ARCS = 1500  # the most that the integer programme chooses among
EXACT_ARCS = 500  # a programme this small is solved to the last unit of money
WORK = 100_000  # nodes times arcs: the search is not limited by seconds, so a rerun gives the same plan
GAP = 0.001
LOOSE = 0.005  # a gap above this is worth a second try, on every arc, where they are not too many
PRICING_GAP = 2e-5
ROUNDS = 600
SAMPLE = 1000  # machines whose prices start those of a fleet several times larger
LATEST_PLANS = 30
HOPELESS = 1000  # a price on the budget this high means that no plan fits it


@dataclass(frozen=True, eq=False)
class Solution:
    plans: np.ndarray = field(repr=False)  # (machines, years), True where one is replaced
    cost: float
    bound: float  # no plan within the budget costs less
    surcharge: np.ndarray | None = field(default=None, repr=False)  # on each year's budget, if it was priced

    @property
    def gap(self) -> float:
        return max(self.cost - self.bound, 0) / abs(self.cost) if self.cost else 0.0


@dataclass(frozen=True, eq=False)
class _Pricing:
    mixture: list[np.ndarray]  # the fleet-wide plans that together fit the budget best
    latest: list[np.ndarray]  # others met near the end
    surcharge: np.ndarray
    bound: float


def _price_the_budget(machines: Machines, budget: np.ndarray, start: np.ndarray | None) -> _Pricing:
    years = machines.horizon
    count = len(machines.price)
    unit = machines.price.sum()
    reach = 0.05
    if count > 4 * SAMPLE:
        sample = machines.among(
            np.argsort(machines.price, kind="stable")[count // SAMPLE // 2 :: count // SAMPLE]
        )
        start = _price_the_budget(sample, budget * sample.price.sum() / unit, start).surcharge
        reach = 0.01
    surcharge = centre = np.zeros(years) if start is None else np.minimum(start, HOPELESS / 2)
    bound = -np.inf
    pool = []
    costs = []
    excesses = []
    for _ in range(ROUNDS):
        plans, priced = machines.best_plans(surcharge)
        spend = machines.price @ plans
        pool.append(np.packbits(plans))
        costs.append((priced - surcharge @ spend) / unit)
        excesses.append((spend - budget) / unit)
        if priced - surcharge @ budget > bound:
            bound = priced - surcharge @ budget
            centre = surcharge
        # The best prices on the plans met so far. Left free they swing widely, so they stay near the best.
        low = np.maximum(centre - reach * (1 + centre), 0)
        high = centre + reach * (1 + centre)
        master = optimize.linprog(
            np.r_[-1, np.zeros(years)],
            A_ub=np.column_stack([np.ones(len(pool)), np.negative(excesses)]),
            b_ub=costs,
            bounds=[(None, None), *zip(low, high, strict=True)],
        )
        surcharge = master.x[1:]
        if -master.fun * unit - bound <= PRICING_GAP * abs(bound):
            is_held = (surcharge > high - 1e-9) | ((surcharge < low + 1e-9) & (low > 0))
            if not is_held.any():
                break
            reach *= 2
        if centre.max() > HOPELESS:
            break

    def unpacked(index: int) -> np.ndarray:
        return np.unpackbits(pool[index], count=count * years).reshape(count, years).astype(bool)

    mixture = [unpacked(int(index)) for index in np.flatnonzero(-master.ineqlin.marginals > 1e-9)]
    latest = [unpacked(index) for index in range(len(pool))[::-2][:LATEST_PLANS]]
    return _Pricing(mixture, latest, centre, float(bound))


def _programme(
    machines: Machines,
    arcs: np.ndarray,
    budget: np.ndarray,
    *,
    others_cost: float = 0,
    may_overspend: bool = False,
    is_whole_numbers: bool = True,
    gap: float = GAP,
) -> Any:
    """Least cost within the budget, or else least overspending. Money is in mean prices.

    The variables are the arcs, each year's overspending, and a constant for machines planned already.
    """
    years = machines.horizon
    unit = machines.price.mean()
    machine, source, target = machines.decode(arcs)
    column = np.arange(len(arcs))
    width = len(arcs) + years + 1
    goes_on = target < years
    leaving = machine * (years + 1) + source
    arriving = (machine * (years + 1) + target + 1)[goes_on]
    nodes, node = np.unique(np.r_[leaving, arriving], return_inverse=True)
    signs = np.r_[np.ones(len(arcs)), -np.ones(len(arriving))]
    flow = sparse.coo_array((signs, (node, np.r_[column, column[goes_on]])), (len(nodes), width))
    is_today = (nodes % (years + 1) == 0).astype(float)

    bought = source > 0
    amounts = np.r_[machines.price[machine[bought]] / unit, -np.ones(years)]
    places = (np.r_[source[bought] - 1, :years], np.r_[column[bought], len(arcs) : width - 1])
    spend = sparse.coo_array((amounts, places), (years, width))

    arc_costs = np.zeros(len(arcs)) if may_overspend else machines.arc_costs(arcs) / unit
    most_over = np.full(years, np.inf if may_overspend else 0)
    return optimize.milp(
        np.r_[arc_costs, np.ones(years), others_cost / unit],
        integrality=(np.arange(width) < len(arcs)) & is_whole_numbers,
        bounds=optimize.Bounds(np.r_[np.zeros(width - 1), 1], np.r_[np.ones(len(arcs)), most_over, 1]),
        constraints=[
            optimize.LinearConstraint(flow, is_today, is_today),
            optimize.LinearConstraint(spend, ub=budget / unit),
        ],
        options={
            "mip_rel_gap": 0 if len(arcs) <= EXACT_ARCS and not others_cost else gap,
            "node_limit": max((5 if may_overspend else 1) * WORK // len(arcs), 50),
        },
    )


def _arcs_in(machines: Machines, plans: Sequence[np.ndarray]) -> np.ndarray:
    return machines.usable(np.unique(np.concatenate([machines.arcs_of(each) for each in plans])))


def _differing(plans: Sequence[np.ndarray]) -> np.ndarray:
    return np.flatnonzero(np.any([(each != plans[0]).any(axis=1) for each in plans], axis=0))


def _choose_among(
    machines: Machines, budget: np.ndarray, base: np.ndarray, rows: np.ndarray, offered: list[np.ndarray]
) -> np.ndarray | None:
    """`base`, with the best of the offered arcs for some machines. None if no fit is found."""
    if not len(rows):
        return base if machines.fits(base, budget) else None
    free = machines.among(rows)
    left = budget - machines.price @ base + free.price @ base[rows]
    arcs = _arcs_in(free, [each[rows] for each in (base, *offered)])
    others_cost = machines.cost_of(base) - free.cost_of(base[rows])
    found = _programme(free, arcs, left, others_cost=others_cost)
    if found.x is None:
        return None
    plans = base.copy()
    plans[rows] = free.plans_of(arcs[found.x[: len(arcs)] > 0.5])
    return plans if machines.fits(plans, budget) else None


def _single_replacements(machines: Machines) -> list[np.ndarray]:
    shape = (len(machines.price), machines.horizon)
    return [np.broadcast_to(row, shape) for row in np.eye(shape[1] + 1, shape[1], dtype=bool)]


def _from_pricing(machines: Machines, budget: np.ndarray, pricing: _Pricing) -> np.ndarray | None:
    """The linear programme on the mixture's arcs leaves few machines undecided. Those, and some near them."""
    base = pricing.mixture[0].copy()
    mixed = _differing(pricing.mixture)
    undecided = mixed[:0]
    if len(mixed):
        free = machines.among(mixed)
        arcs = _arcs_in(free, [each[mixed] for each in pricing.mixture])
        left = budget - machines.price @ base + free.price @ base[mixed]
        relaxed = _programme(free, arcs, left, is_whole_numbers=False)
        if relaxed.x is None:
            return None
        share = relaxed.x[: len(arcs)]
        undecided = mixed[np.unique(free.decode(arcs[np.abs(share - 0.5) < 0.499])[0])]
        is_decided = ~np.isin(mixed, undecided)
        base[mixed[is_decided]] = free.plans_of(arcs[share > 0.5])[is_decided]

    offered = [*pricing.mixture, *pricing.latest]
    rng = np.random.default_rng(0)
    nearest_first = [
        undecided,
        rng.permutation(mixed),
        rng.permutation(_differing(offered)),
        rng.permutation(len(base)),
    ]
    queue = np.concatenate(nearest_first)
    queue = queue[np.sort(np.unique(queue, return_index=True)[1])]
    # Each may also wait, so that there is always a way to make room.
    offered += _single_replacements(machines)[:: -1 if len(base) <= 100 else -machines.horizon - 1]
    most = max(ARCS // (2 * machines.horizon), len(undecided))
    return _choose_among(machines, budget, base, queue[:most], offered)


def _by_year(amounts: np.ndarray) -> str:
    return ", ".join(
        f"{amount:,.0f} in year {year + 1}" for year, amount in enumerate(amounts) if amount >= 0.5
    )


def _shortfall(over: np.ndarray, least: float) -> InputError:
    """`over` is the closest plan's overspending, and no plan's is under `least` in all."""
    remedy = "Raise the budget by that, or raise max_age or free a fixed year."
    if least < 0.5:
        return InputError(
            "No plan within the budget was found in the search allowed, though one may exist. "
            f"The closest is over by {over.sum():,.0f} ({_by_year(over)}). {remedy}",
            settings=["max_age"],
        )
    amount = f"{over.sum():,.0f} ({_by_year(over)})"
    if over.sum() - least >= 0.5:
        amount = f"{least:,.0f} or more; the closest plan found is over by {amount}"
    return InputError(
        f"The budget cannot cover the compulsory replacements: it is short by {amount}. {remedy}",
        settings=["max_age"],
    )


def _any_that_fits(machines: Machines, budget: np.ndarray) -> np.ndarray:
    """Only compulsory replacements can make this hard. A search that stops at its limit proves nothing."""
    latest = machines.by_rule(budget, np.full(machines.cost.shape, -1))
    if machines.fits(latest, budget):
        return latest
    rows = np.flatnonzero(latest.any(axis=1))
    due = machines.among(rows)
    arcs = due.all_arcs()
    # A successor that may be kept to the horizon need never be replaced.
    machine, source, target = due.decode(arcs)
    may_last = due.allowed[machine, due.horizon - np.maximum(source, 1)]
    arcs = arcs[(source == 0) | (target == due.horizon) | ~may_last]
    unit = due.price.mean()
    is_small = len(arcs) <= 20 * ARCS
    found = _programme(due, arcs, budget, may_overspend=True, is_whole_numbers=is_small)
    least = np.max(np.cumsum(machines.price @ latest - budget), initial=0)
    closest = latest
    if found.x is not None and is_small:
        least = max(
            least,
            unit * (found.fun if found.status == 0 and len(arcs) <= EXACT_ARCS else found.mip_dual_bound),
        )
        closest = np.zeros_like(latest)
        closest[rows] = due.plans_of(arcs[found.x[: len(arcs)] > 0.5])
    elif found.x is not None:
        least = max(least, unit * found.fun)
    if machines.fits(closest, budget):
        return closest
    raise _shortfall(np.maximum(machines.price @ closest - budget, 0), least)


def optimise(
    machines: Machines,
    budget: np.ndarray,
    *,
    known: Sequence[np.ndarray] = (),
    surcharge: np.ndarray | None = None,
    progress: Progress = lambda _: None,
) -> Solution:
    """The cheapest plans within the yearly budgets, and no worse than any `known` that fit.

    `surcharge` is that of a solution for another budget, from which the pricing starts.
    """
    years = machines.horizon
    plans, bound = machines.best_plans(np.zeros(years))
    if machines.fits(plans, budget):
        return Solution(plans, bound, bound)
    candidates = [
        each for each in known if machines.fits(each, budget) and np.isfinite(machines.cost_of(each))
    ]
    progress("Choosing the plan")
    all_arcs = len(machines.price) * (years + 1) * (years + 2) // 2
    if all_arcs > ARCS:
        pricing = _price_the_budget(machines, budget, surcharge)
        surcharge = pricing.surcharge
        bound = pricing.bound
        if surcharge.max() <= HOPELESS and (chosen := _from_pricing(machines, budget, pricing)) is not None:
            candidates.append(chosen)
    cost = min(map(machines.cost_of, candidates), default=np.inf)
    is_loose = not candidates or cost - bound > LOOSE * abs(cost)
    if all_arcs <= ARCS or (all_arcs <= 2 * ARCS and is_loose):
        arcs = machines.all_arcs()
        found = _programme(machines, arcs, budget, gap=2 * GAP)
        if found.x is not None:
            candidates.append(machines.plans_of(arcs[found.x[: len(arcs)] > 0.5]))
            bound = max(bound, found.mip_dual_bound * machines.price.mean())
    best = min(candidates or [_any_that_fits(machines, budget)], key=machines.cost_of)
    return Solution(best, machines.cost_of(best), float(bound), surcharge)
