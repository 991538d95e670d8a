"""Which machines to replace in which year, when each year's purchases are capped.

A machine's plan is a path: from today, through the years in which it is replaced, to the horizon.
The integer programme picks one path for each machine. A small fleet is given every arc. For a large
one, a price is first put on each year's budget, and adjusted until the machines' own best plans fit
it (Dantzig-Wolfe); the programme then chooses among the arcs of those plans. The prices also give a
lower bound on any plan's cost, so the gap is a proven one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
from scipy import optimize, sparse

from econlife.errors import InputError
from econlife.models.keep_replace import keep_or_replace_batch

ARCS = 3000  # the most the integer programme chooses among, beyond those it must have
EXACT_ARCS = 500  # a programme this small is solved to the last unit of money
WORK = 200_000  # nodes times arcs: the search is not limited by seconds, so a rerun gives the same plan
GAP = 0.0005
ROUNDS = 600
HOPELESS = 1000  # a price on the budget this high means that no plan fits it


@dataclass(frozen=True, eq=False)
class Machines:
    """One row a machine. In the tables, columns 0 to H are a new machine's ages, and H + 1 onward the
    present machine's coming years. A machine may be kept only where `allowed`."""

    price: np.ndarray
    cost: np.ndarray  # (machines, 2H + 2)
    salvage: np.ndarray
    end_value: np.ndarray
    allowed: np.ndarray
    discount_rate: float

    @property
    def horizon(self) -> int:
        return self.cost.shape[1] // 2 - 1

    @property
    def discount(self) -> np.ndarray:
        return (1 + self.discount_rate) ** -np.arange(self.horizon + 1.0)

    def best_plans(self, surcharge: np.ndarray) -> tuple[np.ndarray, float]:
        """Each machine's own best plan when a unit spent in a year costs that much more, and their cost."""
        prices = self.price[:, None] * (1 + surcharge / self.discount[:-1])
        found = keep_or_replace_batch(
            price=prices, cost=np.where(self.allowed, self.cost, 1e250), salvage=self.salvage,
            end_value=self.end_value, horizon=self.horizon, start_age=self.horizon + 1,
            discount_rate=self.discount_rate, decisions=True,
        )  # fmt: skip
        assert found.replaced is not None
        return found.replaced, -float(found.value.sum())

    def arcs_of(self, plans: np.ndarray) -> np.ndarray:
        """Arcs, each coded as one number from its machine, source (0 for today, else year + 1) and target."""
        size = self.horizon + 1
        machine, target = np.nonzero(np.column_stack([plans, np.ones(len(plans), bool)]))
        source = np.roll(target + 1, 1) % size
        return (machine * size + source) * size + target

    def decode(self, arcs: np.ndarray) -> tuple[np.ndarray, ...]:
        return np.unravel_index(arcs, (len(self.price), self.horizon + 1, self.horizon + 1))

    def arc_costs(self, arcs: np.ndarray) -> np.ndarray:
        """The present cost of one machine's spell in service; infinite if it is kept past its limit."""
        machine, source, target = self.decode(arcs)
        start, column = np.maximum(source - 1, 0), np.where(source > 0, 0, self.horizon + 1)
        running = np.cumsum(
            np.where(self.allowed, self.cost, np.inf).reshape(-1, 2, self.horizon + 1) * self.discount, axis=2
        )
        years = target - start
        spell = np.where(years > 0, running[machine, (source == 0).astype(int), years - 1], 0)
        sale = np.where(
            target == self.horizon,
            self.end_value[machine, column + years],
            self.salvage[machine, column + years],
        )
        return (self.price[machine] * (source > 0) + spell) * self.discount[start] - sale * self.discount[
            target
        ]

    def cost_of(self, plans: np.ndarray) -> float:
        return float(self.arc_costs(self.arcs_of(plans)).sum())


@dataclass(frozen=True, eq=False)
class Solution:
    plans: np.ndarray = field(repr=False)  # (machines, years), True where one is replaced
    cost: float
    bound: float  # no plan within the budget costs less

    @property
    def gap(self) -> float:
        return max(self.cost - self.bound, 0) / abs(self.cost) if self.cost else 0.0


def fits(machines: Machines, plans: np.ndarray, budget: np.ndarray) -> bool:
    return bool((machines.price @ plans <= budget + 1e-9 * machines.price.max(initial=0)).all())


def _price_the_budget(
    machines: Machines, budget: np.ndarray, progress: Callable[[str], None]
) -> tuple[list[np.ndarray], np.ndarray, float]:
    """The fleet-wide plans met, as packed bits; each one's share in the best mixture; and a lower
    bound on the cost.
    """
    years, unit = machines.horizon, machines.price.sum()
    pool, costs, excesses = [], [], []
    surcharge, centre, bound, reach = np.zeros(years), np.zeros(years), -np.inf, 0.05
    for step in range(ROUNDS):
        plans, priced = machines.best_plans(surcharge)
        spend = machines.price @ plans
        pool.append(np.packbits(plans))
        costs.append((priced - surcharge @ spend) / unit)
        excesses.append((spend - budget) / unit)
        if priced - surcharge @ budget > bound:
            bound, centre = priced - surcharge @ budget, surcharge
        # The best prices on the plans met so far. Left free they swing widely, so they stay near the
        # best yet.
        low, high = np.maximum(centre - reach * (1 + centre), 0), centre + reach * (1 + centre)
        master = optimize.linprog(
            np.r_[-1, np.zeros(years)],
            A_ub=np.column_stack([np.ones(len(pool)), np.negative(excesses)]),
            b_ub=costs,
            bounds=[(None, None), *zip(low, high, strict=True)],
        )
        surcharge = master.x[1:]
        if -master.fun * unit - bound <= 2e-6 * abs(bound):
            held = (surcharge > high - 1e-9) | ((surcharge < low + 1e-9) & (low > 0))
            if not held.any():
                break
            reach *= 2
        if centre.max() > HOPELESS:
            break
        if step % 50 == 49:
            progress(f"Pricing the budget, round {step + 1}")
    return pool, -master.ineqlin.marginals, float(bound)


def _promising_arcs(
    machines: Machines, pool: list[np.ndarray], shares: np.ndarray, known: list[np.ndarray]
) -> np.ndarray:
    """The arcs of the plans in the mixture; then, as room allows, of the best known plan and the
    latest others.
    """
    shape = (len(machines.price), machines.horizon)

    def unpacked(index: int) -> np.ndarray:
        return np.unpackbits(pool[index], count=shape[0] * shape[1]).reshape(shape).astype(bool)

    mixture = [machines.arcs_of(unpacked(int(index))) for index in np.flatnonzero(shares > 1e-9)]
    arcs, room = np.unique(np.concatenate(mixture)), len(mixture[0]) + ARCS / 2
    latest = map(unpacked, range(len(pool) - 1, -1, -max(1, len(pool) // 40)))
    for plans in chain(sorted(known, key=machines.cost_of)[:1], latest):
        more = np.union1d(arcs, machines.arcs_of(plans))
        arcs = more if len(more) <= room else arcs
    return arcs


def _choose(
    machines: Machines, arcs: np.ndarray, budget: np.ndarray, overspend: bool, gap: float = GAP
) -> Any:
    """The integer programme on some arcs: least cost within the budget, or else least overspending."""
    years, unit = machines.horizon, machines.price.mean()
    machine, source, target = machines.decode(arcs)
    column, inner, bought = np.arange(len(arcs)), target < years, source > 0
    nodes, node = np.unique(
        np.r_[machine * (years + 1) + source, (machine * (years + 1) + target + 1)[inner]],
        return_inverse=True,
    )
    width = len(arcs) + years
    flow = sparse.coo_array(
        (np.r_[np.ones(len(arcs)), -np.ones(inner.sum())], (node, np.r_[column, column[inner]])),
        (len(nodes), width),
    )
    spend = sparse.coo_array(
        (np.r_[machines.price[machine[bought]] / unit, -np.ones(years)],
         (np.r_[source[bought] - 1, :years], np.r_[column[bought], len(arcs) : width])),
        (years, width),
    )  # fmt: skip
    leaves = (nodes % (years + 1) == 0).astype(float)
    return optimize.milp(
        np.r_[machines.arc_costs(arcs) / unit * (not overspend), np.ones(years)],
        integrality=np.arange(width) < len(arcs),
        bounds=optimize.Bounds(0, np.r_[np.ones(len(arcs)), np.full(years, np.inf if overspend else 0)]),
        constraints=[
            optimize.LinearConstraint(flow, leaves, leaves),
            optimize.LinearConstraint(spend, ub=budget / unit),
        ],
        options={
            "mip_rel_gap": 0 if len(arcs) <= EXACT_ARCS else gap,
            "node_limit": max(WORK // len(arcs), 50),
        },
    )


def shortfall(over: np.ndarray, exact: bool = True) -> InputError:
    years = ", ".join(
        f"{amount:,.0f} in year {year + 1}" for year, amount in enumerate(over) if amount >= 0.5
    )
    return InputError(
        "The budget cannot cover the compulsory replacements: "
        f"it is short by {'about ' * (not exact)}{over.sum():,.0f} ({years}), "
        "even with earlier years' money used. Raise the budget or max_age."
    )


def optimise(
    machines: Machines,
    budget: np.ndarray,
    *,
    known: Sequence[np.ndarray] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> Solution:
    """The cheapest plans within the yearly budgets, and no worse than any `known` that fit."""
    count, years = len(machines.price), machines.horizon
    if not count:
        return Solution(np.zeros((0, years), bool), 0, 0)
    plans, bound = machines.best_plans(np.zeros(years))
    if fits(machines, plans, budget):
        return Solution(plans, bound, bound)
    candidates = [plans for plans in known if fits(machines, plans, budget)]
    whole = count * (years + 1) * (years + 2) // 2 <= ARCS
    if whole:
        arcs = np.flatnonzero(
            np.broadcast_to(np.triu(np.ones((years + 1, years + 1), bool)), (count, years + 1, years + 1))
        )
        arcs = arcs[np.isfinite(machines.arc_costs(arcs))]
    else:
        pool, shares, bound = _price_the_budget(machines, budget, progress)
        arcs = _promising_arcs(machines, pool, shares, candidates)
    progress("Choosing the plan")
    # The last fraction of a percent is slow to prove when every arc is in play.
    found = _choose(machines, arcs, budget, overspend=False, gap=4 * GAP if whole else GAP)
    if found.x is None and not whole:
        # Lumpy prices can leave no fit among those plans. Allow each machine any single replacement too.
        singles = [machines.arcs_of(np.tile(row, (count, 1))) for row in np.eye(years + 1, years, dtype=bool)]
        arcs = np.unique(np.concatenate([arcs, *singles, *map(machines.arcs_of, candidates)]))
        arcs = arcs[np.isfinite(machines.arc_costs(arcs))]
        found = _choose(machines, arcs, budget, overspend=False)
    if found.x is not None:
        machine, source, _ = machines.decode(arcs[found.x[: len(arcs)] > 0.5])
        chosen = np.zeros((count, years + 1), bool)
        chosen[machine, source] = True
        candidates.append(chosen[:, 1:])
        bound = found.mip_dual_bound * machines.price.mean() if whole else bound
    if not candidates:
        over = _choose(machines, arcs, budget, overspend=True).x[len(arcs) :] * machines.price.mean()
        if over.sum() < 0.5:
            raise InputError(
                "No plan within the budget was found in the search allowed. Raise the budget a little."
            )
        raise shortfall(over, exact=whole)
    best = min(candidates, key=machines.cost_of)
    return Solution(best, machines.cost_of(best), float(bound))


def by_rule(
    machines: Machines, budget: np.ndarray, due: Callable[[np.ndarray, int], np.ndarray]
) -> np.ndarray:
    """Plans from a rule of thumb: each year, what must go, then the rest by priority while money lasts.

    `due(column, year)` gives each machine's priority from its column in the tables; below 0 means keep it.
    """
    count = len(machines.price)
    plans, column = np.zeros((count, machines.horizon), bool), np.full(count, machines.horizon + 1)
    for year, money in enumerate(budget):
        plans[:, year] = ~machines.allowed[np.arange(count), column]
        money -= machines.price @ plans[:, year]
        priority = np.where(plans[:, year], -1, due(column, year))
        for index in np.argsort(-priority, kind="stable")[: np.count_nonzero(priority >= 0)]:
            if machines.price[index] <= money:
                plans[index, year], money = True, money - machines.price[index]
        column = np.where(plans[:, year], 1, column + 1)
    return plans
