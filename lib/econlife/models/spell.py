"""One machine's time in service, from new or from today, with the costs that an export lacks."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from econlife import checks
from econlife.models.defender import after_tax
from econlife.models.life import Tax, economic_life, economic_life_batch


@dataclass(frozen=True)
class Extras:
    fuel_per_year: float = 0
    downtime: float = 0  # as a multiple of upkeep
    installation: float = 0
    tax_rate: float = 0
    tax_years: float = 5  # of straight-line allowances
    improvement: float = 0  # the yearly fall in each later machine's costs

    def __post_init__(self) -> None:
        checks.number("fuel_per_year", self.fuel_per_year, 0)
        checks.number("installation_cost", self.installation, 0)
        checks.rate("tax_rate", self.tax_rate)
        checks.number("tax_years", self.tax_years, 1, 100)
        checks.rate("improvement", self.improvement)


@dataclass(frozen=True)
class Successor:
    """How the next machine differs. None is as the present one."""

    price: float | None = None
    upkeep: float = 1  # as a multiple of this kind's at the same age
    fuel_per_year: float | None = None

    def __post_init__(self) -> None:
        if self.price is not None:
            checks.positive("successor_price", self.price)
        checks.number("successor_upkeep", self.upkeep, 0)
        checks.number("successor_fuel_per_year", self.fuel_per_year or 0, 0)

    def extras(self, present: Extras) -> Extras:
        return present if self.fuel_per_year is None else replace(present, fuel_per_year=self.fuel_per_year)


@dataclass(frozen=True, eq=False)
class Spell:
    """`upkeep` is by period, with a row for each curve. `values` starts today, so it has one more."""

    price: float  # when new
    age: int | None  # in periods; None for a machine still to be bought
    upkeep: np.ndarray = field(repr=False)
    values: np.ndarray = field(repr=False)
    extras: Extras
    discount_rate: float
    periods_per_year: int

    @cached_property
    def tax(self) -> Tax | None:
        extras = self.extras
        if not extras.tax_rate:
            return None
        years = ((self.age or 0) + np.arange(len(self.values))) / self.periods_per_year
        book = (self.price + extras.installation) * np.maximum(1 - years / extras.tax_years, 0)
        return Tax(extras.tax_rate, -np.diff(book), float(book[0]))

    @property
    def outlay(self) -> float:
        """What it takes to have the machine: its purchase, or the sale that is given up."""
        if self.age is None:
            return self.price + self.extras.installation
        return after_tax(float(self.values[0]), self.tax)

    @property
    def _terms(self) -> dict[str, Any]:
        return {
            "discount_rate": self.discount_rate,
            "periods_per_year": self.periods_per_year,
            "improvement": self.extras.improvement,
        }

    @property
    def running(self) -> np.ndarray:
        extras = self.extras
        if not extras.downtime and not extras.fuel_per_year:
            return self.upkeep
        return self.upkeep * (1 + extras.downtime) + extras.fuel_per_year / self.periods_per_year

    @property
    def arguments(self) -> dict[str, Any]:
        """Of `economic_life`, or of its batch."""
        flows = {"price": self.outlay, "cost": self.running, "salvage": self.values[1:], "tax": self.tax}
        return flows | self._terms

    @property
    def equivalent_costs(self) -> np.ndarray:
        """(curves, periods): for each length of the spell."""
        curves = economic_life_batch(**self.arguments, curves=True).curves
        assert curves is not None
        return curves

    @property
    def annuity(self) -> np.ndarray:
        """For each length: the present worth of an equivalent cost of 1."""
        return 1 / economic_life(price=1, cost=np.zeros(len(self.values) - 1), **self._terms).curve

    @property
    def weight_of_running(self) -> np.ndarray:
        """For each length: what one more unit of running cost a year adds to the equivalent cost."""
        each_period = np.full(len(self.values) - 1, (1 - self.extras.tax_rate) / self.periods_per_year)
        return economic_life(price=0, cost=each_period, **self._terms).curve

    def yearly_parts(self, periods: int) -> dict[str, float]:
        """The equivalent yearly cost by part, of a spell that long on a single curve."""
        extras = self.extras
        at_end = (1 + self.discount_rate) ** (-np.arange(1, periods + 1) / self.periods_per_year)
        upkeep = self.upkeep.ravel()[:periods] @ at_end
        present_worth = {
            "capital": (self.price if self.age is None else self.values[0])
            - self.values[periods] * at_end[-1],
            "installation": extras.installation if self.age is None else 0,
            "upkeep": upkeep,
            "downtime": extras.downtime * upkeep,
            "fuel": extras.fuel_per_year / self.periods_per_year * at_end.sum(),
        }
        to_yearly = self.periods_per_year / self.annuity[periods - 1]
        parts = {name: float(amount * to_yearly) for name, amount in present_worth.items()}
        total = self.periods_per_year * self.equivalent_costs[0, periods - 1]
        return parts | {"tax": float(total - sum(parts.values())) if self.tax else 0.0}
