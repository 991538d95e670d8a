"""The drilling machine study: its own criterion for the best month to replace, beside the standard one.

    TOC(n)       = P + sum_k (MC(k) + OC(k)) - S(n),    k from 1 to n     (Eq. 10)
    objective(n) = TOC(n) (1 + r)^(-n / 12) T / n                         (Eq. 12)

    TOC   the total ownership cost of keeping the machine n months
    P     its price
    MC    its maintenance cost in month k, and OC its operating cost
    S(n)  its resale value, on a declining balance that reaches scrap at the planned life
    T     the planned life, in months
    r     the discount rate, a fraction a year

The standard criterion is `core.economic_life` on the same flows. A scenario is a row of (price rise,
operating cost cut, maintenance cut), each in percent.

Source: Al-Chalabi et al. (2015).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy import optimize

from econlife import checks
from econlife.core.arrays import near_optimal
from econlife.core.defender import Replacement, defender_challenger
from econlife.core.depreciation import resale_values
from econlife.core.discounting import discount_factor
from econlife.core.economic_life import EconomicLife, EconomicLifeBatch, economic_life, economic_life_batch
from econlife.core.resale import ResaleCurve
from econlife.errors import InputError

CASE = "drilling_machine"  # its folder under data/
FACTORS = ("price", "operating", "maintenance")
LEVELS = np.arange(51)  # the percentages by which the paper moves each factor
NEAR = 0.01  # of the lowest cost: the paper's range of ages that are about as good
FEWEST_WITH_OPTIMUM = 0.5  # the share of scenarios that a regression needs; set by judgement
LARGEST_RISE = 1e6  # times the price: where the search for an equally dear machine gives up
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


@dataclass(frozen=True, eq=False)
class Flows:
    """The price with the changeover, and each month's running cost and resale value."""

    price: np.ndarray
    cost: np.ndarray
    salvage: np.ndarray


def grid(price: ArrayLike, operating: ArrayLike, maintenance: ArrayLike) -> np.ndarray:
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
    resale: ResaleCurve | None = None  # in place of the declining balance down to scrap
    currency: str = ""

    def __post_init__(self) -> None:
        checks.positive("price", self.price)
        checks.whole("planned_life", self.planned_life, 12, len(self.maintenance))
        checks.number("price_increase", self.scenario[0], -99)
        checks.number("operating_reduction", self.scenario[1], high=100)
        checks.number("maintenance_reduction", self.scenario[2], high=100)

    @property
    def months(self) -> np.ndarray:
        return np.arange(1, len(self.maintenance) + 1)

    def _resale_values(self, price: float) -> np.ndarray:
        if self.resale is not None:
            return price * self.resale.share_at(self.months / 12)
        return resale_values(
            "declining_balance",
            price=price,
            periods=len(self.months),
            life=self.planned_life,
            scrap=self.scrap,
            first_day=self.first_day,
        )

    def _flows(self, scenarios: ArrayLike) -> Flows:
        """With a row for each scenario."""
        change = np.atleast_2d(scenarios) / 100
        prices = self.price * (1 + change[:, 0])
        distinct, which = np.unique(prices, return_inverse=True)
        resale = [self._resale_values(price) for price in distinct]
        cost = (1 - change[:, 1:2]) * self.operating + (1 - change[:, 2:3]) * self.maintenance
        return Flows(prices + self.changeover, cost, np.array(resale)[which])

    @cached_property
    def flows(self) -> Flows:
        """In this machine's own scenario."""
        found = self._flows(self.scenario)
        return Flows(found.price[0], found.cost[0], found.salvage[0])

    def standard_over(self, months: int) -> EconomicLife:
        """The standard criterion, with no life longer than this."""
        return economic_life(
            price=float(self.flows.price),
            cost=self.flows.cost[:months],
            salvage=self.flows.salvage[:months],
            discount_rate=self.discount_rate,
            periods_per_year=12,
        )

    @cached_property
    def standard(self) -> EconomicLife:
        return self.standard_over(len(self.months))

    def _standard_in(self, scenarios: ArrayLike) -> EconomicLifeBatch:
        flows = self._flows(scenarios)
        return economic_life_batch(
            price=flows.price,
            cost=flows.cost,
            salvage=flows.salvage,
            discount_rate=self.discount_rate,
            periods_per_year=12,
        )

    @property
    def own_price(self) -> float:
        return self.price * (1 + self.scenario[0] / 100)

    def in_service(self, age_months: int) -> Replacement:
        """Keep a machine of this age, then buy new ones for ever."""
        age = checks.whole("current_age", age_months, 1, len(self.months) - 12)
        return defender_challenger(
            market_value=self.flows.salvage[age - 1],
            cost=self.flows.cost[age:],
            salvage=self.flows.salvage[age:],
            challenger=self.standard,
        )

    def ownership(self, scenarios: ArrayLike) -> np.ndarray:
        """Eq. 10: price plus running costs to date less resale, (scenarios, months)."""
        flows = self._flows(scenarios)
        return flows.price[:, None] + flows.cost.cumsum(axis=1) - flows.salvage

    def paper_objective(self, scenarios: ArrayLike, extended: bool = True) -> np.ndarray:
        """Eq. 12, on ownership cost as calculated or as extended from the planned life."""
        total = self.ownership(scenarios)
        months = self.months
        if extended:
            basis = chebyshev.chebvander(2 * months / self.planned_life - 1, EXTENSION_DEGREE)
            fitted = np.linalg.lstsq(basis[: self.planned_life], total[:, : self.planned_life].T)[0]
            total = (basis @ fitted).T
        return total * discount_factor(self.discount_rate, months / 12) * self.planned_life / months

    def lives(self, scenarios: ArrayLike, criterion: str) -> np.ndarray:
        """The optimal month in each scenario; NaN where it is at the edge of the search."""
        if checks.choice("criterion", criterion, ("standard", "paper")) == "standard":
            found = self._standard_in(scenarios)
            return np.where(found.at_boundary, np.nan, found.life)
        life = self.paper_objective(scenarios).argmin(axis=1) + 1
        return np.where(life == len(self.months), np.nan, life)

    @cached_property
    def paper(self) -> Optimum:
        curve = self.paper_objective(self.scenario)[0]
        first, last = near_optimal(curve, curve.min() + NEAR * abs(curve.min()))
        life = int(curve.argmin()) + 1
        return Optimum(life, float(curve.min()), life == len(curve), (first + 1, last + 1))

    @property
    def paper_life(self) -> int | None:
        return None if self.paper.at_boundary else self.paper.life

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
        lives = self.trend(factor, LEVELS, criterion)
        moves = np.abs(np.diff(lives)) > 0
        return (np.flatnonzero(moves) + 1).tolist()

    def regression(self, criterion: str) -> Regression | None:
        """Eq. 13, over 0-50% of each factor in steps of 5. None if most scenarios have no optimum."""
        levels = LEVELS[::5]
        scenarios = grid(levels, levels, levels)
        lives = self.lives(scenarios, criterion)
        found = ~np.isnan(lives)
        if found.mean() < FEWEST_WITH_OPTIMUM:
            return None
        design = np.column_stack([np.ones(found.sum()), scenarios[found]])
        lives = lives[found]
        solution = np.linalg.lstsq(design, lives)[0]
        unexplained = np.sum((lives - design @ solution) ** 2) / (len(lives) - len(solution))
        r2 = float(1 - unexplained / lives.var(ddof=1)) if lives.var() else 1.0
        names = ("intercept", *FACTORS)
        return Regression(
            coefficients=dict(zip(names, solution.tolist(), strict=True)),
            r2_adjusted=r2,
            points=len(lives),
            at_boundary=int((~found).sum()),
        )

    @cached_property
    def regressions(self) -> dict[str, Regression | None]:
        return {criterion: self.regression(criterion) for criterion in ("paper", "standard")}

    def worth(self, cuts: list[float]) -> pd.DataFrame:
        """The higher price at which a machine with less maintenance costs the same each month as this one."""
        rise, operating, maintenance = self.scenario

        def dearer(extra: float, cut: float) -> float:
            total_rise = (100 + rise) * (1 + extra) - 100
            total_cut = 100 - (100 - maintenance) * (1 - cut / 100)
            scenario = (total_rise, operating, total_cut)
            found = self._standard_in(scenario)
            return float(found.cost[0] - self.standard.cost)

        shares = []
        for cut in cuts:
            checks.number("maintenance_cuts", cut, 0, 100)
            if dearer(LARGEST_RISE, cut) < 0:
                raise InputError(
                    "The price is negligible beside the running costs. Give both in the same unit."
                )
            shares.append(
                optimize.brentq(dearer, 0, LARGEST_RISE, args=(cut,)) if dearer(0, cut) < 0 else 0.0
            )
        return pd.DataFrame(
            {"cut": cuts, "extra_price": np.multiply(shares, self.own_price), "share": shares}
        )
