"""What the cost model is told: money and time on record, and nothing of the rows that they came in."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class CostRecords:
    """Like machines' spending by month of age, as (machines, months). Machine 0 is the one being assessed."""

    cost: np.ndarray
    exposure: np.ndarray  # 1 for a month on record, and 0 for one that is unknown
    accidents: np.ndarray  # each machine's orders that are marked so, in all; they are not in `cost`
    new_year: int  # an age in months at which a year begins

    @classmethod
    def of_orders(
        cls,
        machine: np.ndarray,
        month: np.ndarray,
        cost: np.ndarray,
        exposure: np.ndarray,
        new_year: int = 0,
        is_accident: np.ndarray | bool = False,
    ) -> "CostRecords":
        """Total each order into its machine's month. A credit cancels the latest spending before it."""
        cell = machine * exposure.shape[1] + month
        accidents = np.maximum(np.bincount(machine, cost * is_accident, len(exposure)), 0)
        monthly = (
            np.bincount(cell, np.where(is_accident, 0, cost), exposure.size).reshape(exposure.shape)
            * exposure
        )
        if (monthly < 0).any():
            spent_so_far = np.cumsum(monthly, axis=1)
            never_refunded = np.minimum.accumulate(spent_so_far[:, ::-1], axis=1)[:, ::-1]
            monthly = np.diff(np.maximum(never_refunded, 0), axis=1, prepend=0)
        return cls(monthly, exposure, accidents, new_year)

    @property
    def ages(self) -> np.ndarray:
        """The months of age that are on record for any machine."""
        return np.flatnonzero(self.exposure.any(axis=0))

    @property
    def year_starts(self) -> np.ndarray:
        """The ages at which the years begin. They stay put as records are added, and the last may be short.

        Years counted back from today would move a large order from one to the next with each new month.
        """
        return np.unique(np.r_[0, np.arange(self.new_year % 12, self.exposure.shape[1], 12)])

    def by_year(self, monthly: np.ndarray) -> np.ndarray:
        """Any table whose last axis is the month of age, totalled by those years."""
        return np.add.reduceat(monthly[..., : self.exposure.shape[1]], self.year_starts, axis=-1)

    def per(self, sizes: np.ndarray) -> "CostRecords":
        """With each machine's money divided by its size."""
        return replace(self, cost=self.cost / sizes[:, None], accidents=self.accidents / sizes)

    def of_first(self) -> "CostRecords":
        """Those of machine 0 alone."""
        return CostRecords(self.cost[:1], self.exposure[:1], self.accidents[:1], self.new_year)
