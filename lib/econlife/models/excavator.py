"""The bucket wheel excavator study (Vujić et al., 2011): yearly costs paid at the start of each year."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.models.arrays import floats
from econlife.models.defender import Replacement, defender_challenger
from econlife.models.depreciation import resale_values
from econlife.models.life import EconomicLife, Tax, economic_life

OWN_DECLINE = 0.2  # a year, in the value of a machine in service, where nothing else tells it


def _carried_on(given: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The figures given, and after the last of them, change in proportion to the usual ones."""
    given = np.atleast_1d(given)[: len(usual)]
    last = len(given) - 1
    change = usual[last + 1 :] / usual[last] if usual[last] else np.ones(len(usual) - last - 1)
    return np.r_[given, given[-1] * change]


def values_by_age(recorded: pd.Series, price: float) -> Callable[[np.ndarray], np.ndarray]:
    """A table's resale values, which past its end go on falling as in its last years."""
    ages = np.r_[0, recorded.index]
    values = np.r_[price, recorded]
    start = max(len(values) - 4, 1)
    is_falling = 0 < values[-1] < values[start]
    ratio = (values[-1] / values[start]) ** (1 / (ages[-1] - ages[start])) if is_falling else 1
    return lambda age: np.interp(age, ages, values) * ratio ** np.maximum(age - ages[-1], 0)


@dataclass(frozen=True, eq=False)
class Excavator:
    """`repairs`, `downtime` and `liquidation` are one figure, a list by year of age from 1, or a curve."""

    price: float
    maintenance: Callable[[np.ndarray], np.ndarray]
    years: int
    discount_rate: float
    maintenance_factor: float = 1
    repairs: Any = 0
    downtime: Any = 0
    liquidation: Any = 0
    escalation: float = 0
    tax_rate: float = 0
    tax_life: int = 10
    inflation: float = 0
    own_costs: Any = None  # of the machine in service: next year's, or a list from then
    own_value: Any = None  # likewise: today's, or a list from today

    def _by_year(self, name: str, values: Any, years: int) -> np.ndarray:
        """A list must cover the search. Past it, where a machine in service goes, its last value holds."""
        if callable(values):
            return np.maximum(values(np.arange(1, years + 1)), 0)
        given = floats(name, values, (0, 1))
        if given.ndim and len(given) < self.years:
            raise InputError(
                f"{name} lists {len(given)} years and the search covers {self.years}. Give one a year."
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

    def _values(self, years: int) -> np.ndarray:
        values = self._by_year("liquidation_value", self.liquidation, years)
        if values.max() > self.price:
            raise InputError(
                f"The liquidation value {values.max():,g} is above the price {self.price:,g}. Check both."
            )
        return values

    def _tax(self, age: int) -> Tax | None:
        """Straight-line allowances still to come for a machine of this age."""
        if not self.tax_rate:
            return None
        book = resale_values("straight_line", price=self.price, periods=age + self.years, life=self.tax_life)
        book = np.append(self.price, book)[age:] / (1 + self.inflation) ** age
        return Tax(self.tax_rate, -np.diff(book), float(book[0]))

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
        years = checks.whole("search_years", self.years, 2, 200)
        return self._solve(self._values(years))

    @property
    def life_as_printed(self) -> EconomicLife:
        """Eq. 11, which credits the liquidation value a year early."""
        return self._solve(self._values(self.years) * (1 + self.discount_rate))

    def table(self, rates: list[float]) -> pd.DataFrame:
        """Table 1: G and F = G / (1 - a) for each rate. F has no finite value at a zero rate."""
        tables = []
        for rate in dict.fromkeys(rates):
            found = replace(self, discount_rate=rate).life
            total = found.curve * (1 + rate) / rate if rate else np.nan
            table = pd.DataFrame({"rate": rate, "life": found.table.life, "G": found.curve, "F": total})
            table["h"] = self.costs(self.years)["maintenance"]
            tables.append(table.assign(optimal=(table.life == found.life) & (not found.at_boundary)))
        return pd.concat(tables, ignore_index=True)

    def _future(self, age: int) -> tuple[np.ndarray, np.ndarray]:
        """For a machine of this age: each coming year's running cost, and its value now and after each."""
        end = checks.whole("current_age", age, 0, 200) + self.years
        cost = np.sum(list(self.costs(end).values()), axis=0)
        values = self._values(end)
        cost = cost[age:]
        values = np.r_[values[max(age, 1) - 1], values[age:]]
        if self.own_costs is not None:
            cost = _carried_on(floats("current_costs", self.own_costs, (0, 1)), cost)
        if self.own_value is not None:
            usual = values if values.all() else (1 - OWN_DECLINE) ** np.arange(len(values))
            values = _carried_on(floats("current_value", self.own_value, (0, 1)), usual)
        return cost, values

    @property
    def has_liquidation(self) -> bool:
        return bool(self._values(self.years).any())

    def recursion(self, life: int) -> pd.DataFrame:
        """Eqs. 1-4: z(t), the present cost from the start of year t on for ever. It needs a rate above 0."""
        factor = 1 / (1 + self.discount_rate)
        paid = np.sum(list(self.costs(life).values()), axis=0)
        paid[0] += self.price
        paid[-1] -= factor * self._values(life)[-1]
        later = paid @ factor ** np.arange(life) / (1 - factor**life)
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
