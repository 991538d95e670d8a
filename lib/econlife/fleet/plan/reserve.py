"""What must be paid into a reserve, so that it pays for a plan's purchases and never runs dry.

    level payment = the largest, over the years n, of (net purchases in years 1 to n - opening balance) / n

A backlog can make that far more than the later years need. If it would leave over a year's payment unspent,
the reserve takes the mean net purchases of the years after the first instead, and one payment to catch up.

Each payment comes in at the start of its year, and so do that year's sales. The reserve earns only enough to
keep its value, since all money is in today's prices.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import proceeds_of, upkeep_of


@dataclass(frozen=True, eq=False)
class Reserve:
    opening_balance: float
    net_purchases: np.ndarray  # by year: purchases less sales
    catches_up: bool = False

    @property
    def payment(self) -> float:
        """In every year."""
        if self.catches_up:
            return float(self.net_purchases[1:].mean())
        years = np.arange(1, len(self.net_purchases) + 1)
        return float(np.max((np.cumsum(self.net_purchases) - self.opening_balance) / years, initial=0))

    @property
    def catch_up(self) -> float:
        """Paid once, with the first year's payment."""
        short_by = np.cumsum(self.net_purchases - self.payment).max() - self.opening_balance
        return max(float(short_by), 0) if self.catches_up else 0.0

    @property
    def paid_in(self) -> np.ndarray:
        """By year."""
        return self.payment + self.catch_up * (np.arange(len(self.net_purchases)) == 0)

    @property
    def balances(self) -> np.ndarray:
        """At the end of each year."""
        return self.opening_balance + np.cumsum(self.paid_in - self.net_purchases)


def _net_purchases(plan: BudgetPlan) -> np.ndarray:
    """(machines, years)"""
    plans = plan.best.plans
    return plan.options.machines.price[:, None] * plans - proceeds_of(plan.options, plans)


def reserve_for(plan: BudgetPlan, opening_balance: float) -> Reserve:
    level = Reserve(opening_balance, _net_purchases(plan).sum(axis=0))
    steady = replace(level, catches_up=True)
    piles_up = plan.options.horizon > 1 and level.balances[-1] > level.payment > steady.payment
    return steady if piles_up else level


def by_department(plan: BudgetPlan, whole: Reserve) -> pd.DataFrame:
    """Each department has a reserve like the `whole`, with a share of its balance by replacement cost."""
    options = plan.options
    plans = plan.best.plans
    price = options.machines.price
    net_purchases = _net_purchases(plan)
    upkeep = upkeep_of(options, plans)[:, 0]
    rows = {}
    for name, own in options.assets.groupby("department").indices.items():
        share = price[own].sum() / price.sum()
        reserve = Reserve(share * whole.opening_balance, net_purchases[own].sum(axis=0), whole.catches_up)
        rows[name] = {
            "machines": len(own),
            "replacements_next_year": plans[own, 0].sum(),
            "replacements": plans[own].sum(),
            "spend": (price[own] @ plans[own]).sum(),
            "upkeep_next_year": upkeep[own].sum() if options.has_costs[own].any() else np.nan,
            "reserve_payment": reserve.payment,
            "reserve_catch_up": reserve.catch_up,
            "spend_by_year": (price[own] @ plans[own]).tolist(),
        }
    found = pd.DataFrame.from_dict(rows, orient="index").rename_axis("department")
    return found.sort_values("spend", ascending=False, kind="stable").reset_index()
