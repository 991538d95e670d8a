"""The bucket wheel excavator study: the average yearly cost of a machine that is replaced for ever.

    F(n) = (C + sum_t a^(t-1) (h(t) + s(t) + k(t)) - a^n L(n)) / (1 - a^n),    t from 1 to n
    G(n) = (1 - a) F(n)

    F     the present cost of replacing every n years for ever, and G its level yearly equivalent
    C     the price of a new machine
    a     the discount factor for a year, 1 / (1 + r)
    h(t)  maintenance in year t of age, s(t) urgent repairs and k(t) downtime, all paid at the year's start
    L(n)  the liquidation value at the end of year n

Source: Vujić et al. (2011), Eqs. 1-12. G is `core.economic_life` with costs at the start of each year.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econlife import checks
from econlife.core.arrays import floats
from econlife.core.cost_trend import Curve
from econlife.core.defender import Replacement, defender_challenger
from econlife.core.depreciation import straight_line_share
from econlife.core.discounting import discount_factor, for_ever
from econlife.core.economic_life import EconomicLife, economic_life
from econlife.core.resale import ResaleCurve
from econlife.core.tax import Tax, tax_from_book_values
from econlife.errors import InputError

# The yearly fall in the value of a machine in service, where nothing else tells it. Set by judgement.
OWN_DECLINE = 0.2
MOST_YEARS = 200  # the oldest age that can be searched or given

ByYear: TypeAlias = ArrayLike | Curve  # one figure, a list by year of age from 1, or a function of age


def _carried_on(given: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The figures given, and after the last of them, change in proportion to the usual ones."""
    given = np.atleast_1d(given)[: len(usual)]
    last = len(given) - 1
    change = usual[last + 1 :] / usual[last] if usual[last] else np.ones(len(usual) - last - 1)
    return np.r_[given, given[-1] * change]


@dataclass(frozen=True, eq=False)
class Excavator:
    """The study's inputs. `years` is the oldest age that is tried."""

    price: float
    maintenance: Curve
    years: int
    discount_rate: float
    maintenance_factor: float = 1
    repairs: ByYear = 0
    downtime: ByYear = 0
    liquidation: ByYear = 0
    escalation: float = 0
    tax_rate: float = 0
    tax_life: int = 10
    inflation: float = 0
    own_costs: ArrayLike | None = None  # of the machine in service: next year's, or a list from then
    own_value: ArrayLike | None = None  # likewise: today's, or a list from today
    currency: str = ""

    def _by_year(self, name: str, values: ByYear, years: int) -> np.ndarray:
        """A list must cover the search. Past it, where a machine in service goes, its last value holds."""
        if callable(values):
            return np.maximum(values(np.arange(1, years + 1)), 0)
        given = floats(name, values, (0, 1))
        if given.ndim and len(given) < self.years:
            raise checks.refusal(
                name, f"lists {len(given)} years and the search covers {self.years}. Give one a year."
            )
        return np.pad(np.atleast_1d(given), (0, years), mode="edge")[:years]

    def costs(self, years: int) -> dict[str, np.ndarray]:
        """h(t), s(t) and k(t) of Eq. 8a for ages 1 to `years`."""
        age = np.arange(1, years + 1)
        growth = (1 + checks.rate("escalation", self.escalation, -0.5)) ** (age - 1)
        factor = checks.number("maintenance_factor", self.maintenance_factor, 0)
        trend = np.maximum(self.maintenance(age), 0) * factor
        return {
            "maintenance": trend * growth,
            "repairs": self._by_year("urgent_repairs", self.repairs, years) * growth,
            "downtime": self._by_year("downtime", self.downtime, years) * growth,
        }

    def values(self, years: int) -> np.ndarray:
        values = self._by_year("liquidation_value", self.liquidation, years)
        if values.max() > self.price:
            raise InputError(
                f"The liquidation value {checks.figure(values.max())} is above the price "
                f"{checks.figure(self.price)}. Check both."
            )
        return values

    def _tax(self, age: int) -> Tax | None:
        """Straight-line allowances still to come for a machine of this age."""
        if not self.tax_rate:
            return None
        ages = age + np.arange(self.years + 1)
        book = self.price * straight_line_share(ages, checks.positive("tax_life", self.tax_life))
        # The book value is in the money of the day on which the machine was bought.
        return tax_from_book_values(self.tax_rate, book * discount_factor(self.inflation, age))

    def _solve(self, salvage: np.ndarray) -> EconomicLife:
        return economic_life(
            price=self.price,
            cost=self.costs(self.years),
            salvage=salvage,
            discount_rate=self.discount_rate,
            timing="start",
            tax=self._tax(0),
            inflation=self.inflation,
        )

    @cached_property
    def life(self) -> EconomicLife:
        """G(n) of Eqs. 10 and 10a, with the machine sold at the end of year n."""
        years = checks.whole("search_years", self.years, 2, MOST_YEARS)
        return self._solve(self.values(years))

    @property
    def life_as_printed(self) -> EconomicLife:
        """Eq. 11, which credits the liquidation value a year early."""
        return self._solve(self.values(self.years) / discount_factor(self.discount_rate, 1))

    def table(self, rates: list[float]) -> pd.DataFrame:
        """Table 1: G and F = G / (1 - a) for each rate. F has no finite value at a zero rate."""
        tables = []
        for rate in dict.fromkeys(rates):
            found = replace(self, discount_rate=rate).life
            total = for_ever(found.curve, rate, 1) if rate else np.nan
            table = pd.DataFrame({"rate": rate, "life": found.table.life, "G": found.curve, "F": total})
            table["h"] = self.costs(self.years)["maintenance"]
            tables.append(table.assign(optimal=(table.life == found.life) & (not found.at_boundary)))
        return pd.concat(tables, ignore_index=True)

    def _future(self, age: int) -> tuple[np.ndarray, np.ndarray]:
        """For a machine of this age: each coming year's running cost, and its value now and after each."""
        end = checks.whole("current_age", age, 0, MOST_YEARS) + self.years
        cost = np.sum(list(self.costs(end).values()), axis=0)
        values = self.values(end)
        cost = cost[age:]
        values = np.r_[values[max(age, 1) - 1], values[age:]]
        if self.own_costs is not None:
            cost = _carried_on(floats("current_costs", self.own_costs, (0, 1)), cost)
        if self.own_value is not None:
            usual = values if values.all() else ResaleCurve(OWN_DECLINE).share_at(np.arange(len(values)))
            values = _carried_on(floats("current_value", self.own_value, (0, 1)), usual)
        return cost, values

    @property
    def has_liquidation(self) -> bool:
        return bool(self.values(self.years).any())

    def recursion(self, life: int) -> pd.DataFrame:
        """Eqs. 1-4: z(t), the present cost from the start of year t on for ever. It needs a rate above 0."""
        rate = self.discount_rate
        factor = discount_factor(rate, 1)
        paid = np.sum(list(self.costs(life).values()), axis=0)
        paid[0] += self.price
        paid[-1] -= factor * self.values(life)[-1]
        later = for_ever(paid @ discount_factor(rate, np.arange(life)), rate, life)
        onward = []
        for amount in paid[::-1]:
            later = amount + factor * later
            onward.append(later)
        return pd.DataFrame({"year": np.arange(1, life + 1), "paid": paid, "z": onward[::-1]})

    def in_service(self, age: int) -> Replacement:
        """Keep a machine of this age, then buy new ones for ever."""
        cost, values = self._future(age)
        return defender_challenger(
            market_value=values[0], cost=cost, salvage=values[1:], challenger=self.life, tax=self._tax(age)
        )

    def variant_b(self, age: int) -> int | None:
        """Years left by Eq. 12 as printed, which omits the new machine's running costs. None at the edge."""
        cost, values = self._future(age)
        found = economic_life(
            price=0,
            cost=cost,
            salvage=values[1:] - self.price,
            discount_rate=self.discount_rate,
            timing="start",
        )
        return None if found.at_boundary else found.life
