"""The drilling machine study (Al-Chalabi et al., 2015): its own criterion beside the standard one.

A scenario is a row (price rise, operating cost cut, maintenance cut), each in percent.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import chebyshev
from scipy import optimize

from econlife import checks
from econlife.errors import InputError
from econlife.models.arrays import near_optimal
from econlife.models.defender import Replacement, defender_challenger
from econlife.models.depreciation import resale_values
from econlife.models.life import EconomicLife, economic_life, economic_life_batch

FACTORS = ("price", "operating", "maintenance")
# The paper extends total ownership cost with a curve it does not name. This degree reproduces its results.
EXTENSION_DEGREE = 5


@dataclass(frozen=True)
class Optimum:
    life: int
    cost: float
    at_boundary: bool
    near_optimal: tuple[int, int]


@dataclass(frozen=True)
class Regression:
    coefficients: dict[str, float]  # months, and months per percentage point
    r2_adjusted: float
    points: int
    at_boundary: int  # scenarios left out because they have no optimum inside the search

    @property
    def ranking(self) -> list[str]:
        return sorted(FACTORS, key=lambda name: -abs(self.coefficients[name]))


def grid(price: Any, operating: Any, maintenance: Any) -> np.ndarray:
    """Every combination of the three factors' levels, one scenario a row."""
    return np.stack(np.meshgrid(price, operating, maintenance, indexing="ij"), axis=-1).reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Machine:
    """Monthly costs from month 1 to the end of the search, and the terms of purchase and resale."""

    price: float
    maintenance: np.ndarray
    operating: np.ndarray
    first_day: float
    scrap: float
    planned_life: int
    discount_rate: float
    scenario: tuple[float, float, float] = (0, 0, 0)
    changeover: float = 0  # installation and lost production, at each replacement

    def __post_init__(self) -> None:
        checks.positive("price", self.price)
        checks.whole("planned_life", self.planned_life, 12, len(self.maintenance))
        checks.number("price_increase", self.scenario[0], -99)
        checks.number("operating_reduction", self.scenario[1], high=100)
        checks.number("maintenance_reduction", self.scenario[2], high=100)

    @property
    def months(self) -> np.ndarray:
        return np.arange(1, len(self.maintenance) + 1)

    def _flows(self, scenarios: Any) -> dict[str, Any]:
        change = np.atleast_2d(scenarios) / 100
        prices = self.price * (1 + change[:, 0])
        distinct, which = np.unique(prices, return_inverse=True)
        resale = [
            resale_values(
                "declining_balance",
                price=price,
                periods=len(self.months),
                life=self.planned_life,
                scrap=self.scrap,
                first_day=self.first_day,
            )
            for price in distinct
        ]
        cost = (1 - change[:, 1:2]) * self.operating + (1 - change[:, 2:3]) * self.maintenance
        return {"price": prices + self.changeover, "cost": cost, "salvage": np.array(resale)[which]}

    @cached_property
    def flows(self) -> dict[str, Any]:
        """Price with the changeover, running cost and resale value in this machine's own scenario."""
        return {name: value[0] for name, value in self._flows(self.scenario).items()}

    @cached_property
    def standard(self) -> EconomicLife:
        return economic_life(**self.flows, discount_rate=self.discount_rate, periods_per_year=12)

    @property
    def own_price(self) -> float:
        return self.price * (1 + self.scenario[0] / 100)

    def in_service(self, age_months: int) -> Replacement:
        """Keep a machine of this age, then buy new ones for ever."""
        age = checks.whole("current_age", age_months, 1, len(self.months) - 12)
        return defender_challenger(
            market_value=self.flows["salvage"][age - 1],
            cost=self.flows["cost"][age:],
            salvage=self.flows["salvage"][age:],
            challenger=self.standard,
        )

    def ownership(self, scenarios: Any) -> np.ndarray:
        """Eq. 10: price plus running costs to date less resale, (scenarios, months)."""
        flows = self._flows(scenarios)
        return flows["price"][:, None] + flows["cost"].cumsum(axis=1) - flows["salvage"]

    def paper_objective(self, scenarios: Any, extended: bool = True) -> np.ndarray:
        """Eq. 12, on ownership cost as calculated or as extended from the planned life."""
        total = self.ownership(scenarios)
        months = self.months
        if extended:
            basis = chebyshev.chebvander(2 * months / self.planned_life - 1, EXTENSION_DEGREE)
            fitted = np.linalg.lstsq(basis[: self.planned_life], total[:, : self.planned_life].T)[0]
            total = (basis @ fitted).T
        return total * (1 + self.discount_rate) ** (-months / 12) * self.planned_life / months

    def lives(self, scenarios: Any, criterion: str) -> np.ndarray:
        """The optimal month in each scenario; NaN where it is at the edge of the search."""
        if checks.choice("criterion", criterion, ("standard", "paper")) == "standard":
            found = economic_life_batch(
                **self._flows(scenarios), discount_rate=self.discount_rate, periods_per_year=12
            )
            return np.where(found.at_boundary, np.nan, found.life)
        life = self.paper_objective(scenarios).argmin(axis=1) + 1
        return np.where(life == len(self.months), np.nan, life)

    @cached_property
    def paper(self) -> Optimum:
        curve = self.paper_objective(self.scenario)[0]
        first, last = near_optimal(curve, curve.min() + 0.01 * abs(curve.min()))
        life = int(curve.argmin()) + 1
        return Optimum(life, float(curve.min()), life == len(curve), (first + 1, last + 1))

    @property
    def printed_objective(self) -> dict[str, float | None]:
        """Eq. 12 with no extension: its first dip, the peak after it, and where it falls below the dip."""
        curve = self.paper_objective(self.scenario, extended=False)[0]
        rising = np.flatnonzero(np.diff(curve) > 0)
        if not len(rising):
            return dict.fromkeys(("dip", "value", "peak", "undercut"))
        dip = int(rising[0])
        below = np.flatnonzero(curve < curve[dip])
        undercut = int(below[0]) + 1 if len(below) else None
        return {"dip": dip + 1, "value": float(curve[dip]), "peak": int(rising[-1]) + 2, "undercut": undercut}

    def trend(self, factor: str, levels: np.ndarray, criterion: str) -> np.ndarray:
        """The optimal month as one factor moves and the others stay as in this machine's scenario."""
        scenarios = np.tile(np.array(self.scenario, float), (len(levels), 1))
        scenarios[:, FACTORS.index(checks.choice("factor", factor, FACTORS))] = levels
        return self.lives(scenarios, criterion)

    def steps(self, factor: str, criterion: str) -> list[int]:
        """The whole percentages, up to 50, at which the optimum moves."""
        lives = self.trend(factor, np.arange(51), criterion)
        moves = np.abs(np.diff(lives)) > 0
        return (np.flatnonzero(moves) + 1).tolist()

    def regression(self, criterion: str) -> Regression | None:
        """Eq. 13, over 0-50% of each factor in steps of 5. None if most scenarios have no optimum."""
        levels = np.arange(0, 51, 5)
        scenarios = grid(levels, levels, levels)
        lives = self.lives(scenarios, criterion)
        found = ~np.isnan(lives)
        if found.mean() < 0.5:
            return None
        design = np.column_stack([np.ones(found.sum()), scenarios[found]])
        lives = lives[found]
        solution = np.linalg.lstsq(design, lives)[0]
        unexplained = np.sum((lives - design @ solution) ** 2) / (len(lives) - 4)
        r2 = float(1 - unexplained / lives.var(ddof=1)) if lives.var() else 1.0
        names = ("intercept", *FACTORS)
        return Regression(
            coefficients=dict(zip(names, solution.tolist(), strict=True)),
            r2_adjusted=r2,
            points=len(lives),
            at_boundary=int((~found).sum()),
        )

    def worth(self, cuts: list[float]) -> pd.DataFrame:
        """The higher price at which a machine with less maintenance costs the same each month as this one."""
        rise, operating, maintenance = self.scenario

        def dearer(extra: float, cut: float) -> float:
            total_rise = (100 + rise) * (1 + extra) - 100
            total_cut = 100 - (100 - maintenance) * (1 - cut / 100)
            scenario = (total_rise, operating, total_cut)
            found = economic_life_batch(
                **self._flows(scenario), discount_rate=self.discount_rate, periods_per_year=12
            )
            return float(found.cost[0] - self.standard.cost)

        shares = []
        for cut in cuts:
            checks.number("maintenance_cuts", cut, 0, 100)
            if dearer(1e6, cut) < 0:
                raise InputError(
                    "The price is negligible beside the running costs. Give both in the same unit."
                )
            shares.append(optimize.brentq(dearer, 0, 1e6, args=(cut,)) if dearer(0, cut) < 0 else 0.0)
        return pd.DataFrame(
            {"cut": cuts, "extra_price": np.multiply(shares, self.own_price), "share": shares}
        )
