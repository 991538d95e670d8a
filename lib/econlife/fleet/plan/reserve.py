"""The level yearly payment into a reserve that pays for a plan's purchases.

    payment = the largest, over the years n, of (net purchases in years 1 to n - opening balance) / n

Each payment comes in at the start of its year, and so do that year's sales. The reserve earns only enough to
keep its value, since all money is in today's prices.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife.fleet.plan.planner import BudgetPlan
from econlife.fleet.plan.totals import proceeds_of, upkeep_of


@dataclass(frozen=True, eq=False)
class Reserve:
    opening_balance: float
    net_purchases: np.ndarray  # by year: purchases less sales

    @property
    def payment(self) -> float:
        years = np.arange(1, len(self.net_purchases) + 1)
        return float(np.max((np.cumsum(self.net_purchases) - self.opening_balance) / years, initial=0))

    @property
    def steady_payment(self) -> float:
        """The mean net purchases of the years after the first, which may hold a backlog."""
        return float(self.net_purchases[1:].mean()) if len(self.net_purchases) > 1 else self.payment

    @property
    def balance_for_steady_payment(self) -> float:
        return float(np.cumsum(self.net_purchases - self.steady_payment).max())

    @property
    def catch_up(self) -> float:
        """The single payment after which the steady one would do."""
        return self.balance_for_steady_payment - self.opening_balance

    @property
    def is_set_by_early_purchases(self) -> bool:
        """Whether the level payment goes on to pile up more than it needs."""
        return self.balances[-1] > self.payment and self.steady_payment < self.payment

    @property
    def balances(self) -> np.ndarray:
        """At the end of each year."""
        return self.opening_balance + np.cumsum(self.payment - self.net_purchases)


def _net_purchases(plan: BudgetPlan) -> np.ndarray:
    """(machines, years)"""
    plans = plan.best.plans
    return plan.options.machines.price[:, None] * plans - proceeds_of(plan.options, plans)


def reserve_for(plan: BudgetPlan, opening_balance: float) -> Reserve:
    return Reserve(opening_balance, _net_purchases(plan).sum(axis=0))


def by_department(plan: BudgetPlan, opening_balance: float) -> pd.DataFrame:
    """Each department has a reserve of its own. The opening balance is shared by replacement cost."""
    options = plan.options
    plans = plan.best.plans
    price = options.machines.price
    net_purchases = _net_purchases(plan)
    upkeep = upkeep_of(options, plans)[:, 0]
    rows = {}
    for name, own in options.assets.groupby("department").indices.items():
        share = price[own].sum() / price.sum()
        rows[name] = {
            "machines": len(own),
            "replacements_next_year": plans[own, 0].sum(),
            "replacements": plans[own].sum(),
            "spend": (price[own] @ plans[own]).sum(),
            "upkeep_next_year": upkeep[own].sum() if options.has_costs[own].any() else np.nan,
            "reserve_payment": Reserve(share * opening_balance, net_purchases[own].sum(axis=0)).payment,
            "spend_by_year": (price[own] @ plans[own]).tolist(),
        }
    found = pd.DataFrame.from_dict(rows, orient="index").rename_axis("department")
    return found.sort_values("spend", ascending=False, kind="stable").reset_index()
