"""The most that is worth paying to put a broken machine back to work.

    worth(age) = the best of selling it, once it works, now or after keeping it
    limit      = worth(age - years gained) - its value as it is

Keeping it is worth the cost of new machines that it puts off, less its own costs, plus its later sale.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.models.defender import after_tax, defender_challenger
from econlife.models.forecast import TAILS
from econlife.models.life import EconomicLife, Tax, economic_life, economic_life_batch
from econlife.models.spell import Extras, Spell, Successor

LOOK_AHEAD_YEARS = 25
BROKEN_SHARE = 0.5  # of its working value: the most that a younger machine is taken to fetch broken


@dataclass(frozen=True, eq=False)
class RepairLimit:
    """`limit` is the most worth paying; below 0, the machine is worth more broken than kept.

    worth         of the working machine to its owner
    periods_left  for which it would then be kept; 0 if it would be mended only to be sold
    at_boundary   keeping still pays in the last period given, so the limit may be higher
    table         the worth and the limit at each age, with the value as it is held the same
    """

    limit: float
    worth: float
    periods_left: int
    at_boundary: bool
    price: float
    periods_per_year: int
    table: pd.DataFrame = field(repr=False)


def repair_limit(
    *,
    price: float,
    cost: Any,
    salvage: Any,
    age: int,
    value_as_is: float = 0,
    years_gained: float = 0,
    discount_rate: float = 0,
    periods_per_year: int = 1,
    timing: str = "end",
    tax: Tax | None = None,
    improvement: float = 0,
    challenger: EconomicLife | None = None,
) -> RepairLimit:
    """The most worth paying to repair or rebuild a machine, rather than sell it as it is and buy a new one.

    price, cost, salvage  of such a machine from new, as in `economic_life`
    age                   in periods
    value_as_is           what it would fetch broken
    years_gained          by a rebuild, which makes it that much younger in cost and resale value
    discount_rate, periods_per_year, timing, improvement  as in `economic_life`
    tax                   a `Tax` from new; the repair is deducted at once
    challenger            the `economic_life` of a successor that differs

    >>> costs, values = [5000, 8000, 11000, 14000, 17000], [16000, 13000, 11000, 10000, 9500]
    >>> machine = {"price": 25000, "cost": costs, "salvage": values, "discount_rate": 0.08}
    >>> found = el.repair_limit(**machine, age=1, value_as_is=4000)
    >>> round(found.limit, 2)
    13841.3
    """
    terms: dict[str, Any] = {
        "discount_rate": discount_rate,
        "periods_per_year": periods_per_year,
        "timing": timing,
    }
    like = economic_life(price=price, cost=cost, salvage=salvage, tax=tax, improvement=improvement, **terms)
    flows = like._flows
    costs = flows.cost[0]
    values = np.r_[price, np.broadcast_to(flows.salvage[0], costs.shape)]
    if checks.whole("age", age, 0, 10 * checks.MAX_PERIODS) > len(costs):
        raise InputError(
            f"age is {age}, and cost ends at period {len(costs)}. Give costs up to that age and beyond."
        )
    gained = round(checks.number("years_gained", years_gained, 0) * periods_per_year)
    as_is = checks.number("value_as_is", value_as_is, 0)

    def at(age: int) -> dict[str, Any]:
        younger = max(age - gained, 0)
        left = None
        if flows.tax:
            basis = price if flows.tax.basis is None else flows.tax.basis
            book = max(basis - flows.tax.allowances[:age].sum(), 0)
            left = Tax(flows.tax.rate, np.r_[flows.tax.allowances[age:], 0], book)
        row = {"age": age, "worth": after_tax(values[younger], left), "periods_left": 0, "at_boundary": True}
        if younger < len(costs):
            kept = defender_challenger(
                market_value=values[younger],
                cost=costs[younger:],
                salvage=values[younger + 1 :],
                challenger=challenger or like,
                tax=left,
            )
            row["worth"] -= min(kept.table.excess.min(), 0)
            row |= {"periods_left": kept.periods_left, "at_boundary": kept.at_boundary}
        return row | {"limit": (row["worth"] - after_tax(as_is, left)) / (1 - left.rate if left else 1)}

    ages = sorted({int(age), *range(periods_per_year, len(costs) + 1, periods_per_year)})
    table = pd.DataFrame(map(at, ages))
    own = table[table.age == age].iloc[0]
    return RepairLimit(
        limit=float(own.limit),
        worth=float(own.worth),
        periods_left=int(own.periods_left),
        at_boundary=bool(own.at_boundary and (own.periods_left or like.at_boundary)),
        price=float(price),
        periods_per_year=periods_per_year,
        table=table[["age", "worth", "limit", "periods_left"]],
    )


@dataclass(frozen=True, eq=False)
class Upkeep:
    """Upkeep by period of wear. Row 0 is the expected curve, and the rest are equally likely ones."""

    routine: np.ndarray = field(repr=False)
    periods_per_year: int
    allowance: np.ndarray | None = field(default=None, repr=False)  # for major repairs
    periods_between_majors: float = 1
    own_level: Any = 1  # of the machine in hand, over those curves; one figure, or one for each
    successor_level: float = 1  # likewise

    @property
    def new(self) -> np.ndarray:
        return self.successor_level * (
            self.routine if self.allowance is None else self.routine + self.allowance
        )

    def after_repair(self, wear: int) -> np.ndarray:
        """The repair in hand is a major one, so the allowance for the next builds up from nothing."""
        periods = np.arange(LOOK_AHEAD_YEARS * self.periods_per_year)
        coming = np.minimum(wear + periods, self.routine.shape[1] - 1)
        upkeep = self.routine[:, coming]
        if self.allowance is not None:
            upkeep = upkeep + np.minimum(periods / self.periods_between_majors, 1) * self.allowance[:, coming]
        return np.reshape(self.own_level, (-1, 1)) * upkeep


@dataclass(frozen=True, eq=False)
class Job:
    """A repair or a rebuild, on the expected curve."""

    limit: float
    limit_interval: tuple[float, float]
    years_kept: float  # once it is done
    spell: Spell = field(repr=False)
    saved: np.ndarray = field(repr=False)  # by each period, against new machines, before any sale


@dataclass(frozen=True, eq=False)
class Breakdown:
    """A machine in need of repair. Ages are in periods. `resale` is a share of the price by age from 0."""

    upkeep: Upkeep = field(repr=False)
    resale: np.ndarray = field(repr=False)
    price: float
    age: int
    wear: int
    value_as_is: float
    discount_rate: float
    extras: Extras
    successor: Successor

    @property
    def per_year(self) -> int:
        return self.upkeep.periods_per_year

    def _resale(self, ages: np.ndarray) -> np.ndarray:
        return self.resale[np.minimum(ages, len(self.resale) - 1)]

    @cached_property
    def new_spell(self) -> Spell:
        price = self.successor.price or self.price
        upkeep = self.successor.upkeep * self.upkeep.new
        values = price * self._resale(np.arange(upkeep.shape[1] + 1))
        extras = self.successor.extras(self.extras)
        return Spell(price, None, upkeep, values, extras, self.discount_rate, self.per_year)

    @cached_property
    def _new_costs(self) -> np.ndarray:
        return economic_life_batch(**self.new_spell.arguments).cost

    @cached_property
    def new_life(self) -> EconomicLife:
        return economic_life(**replace(self.new_spell, upkeep=self.new_spell.upkeep[0]).arguments)

    def as_is_at(self, age: Any) -> Any:
        """Its value broken keeps its share of the resale value, but an old one's scrap is not scaled up."""
        now = self._resale(np.array(self.age))
        scaled = self.value_as_is * (self._resale(age) / now if now > 0 else np.ones(np.shape(age)))
        return np.minimum(scaled, np.maximum(self.value_as_is, BROKEN_SHARE * self.price * self._resale(age)))

    def job(self, years_gained: float = 0, age: int | None = None) -> Job:
        """At its own age, or at another. The repair's cost is deducted from tax at once."""
        age = self.age if age is None else age
        gained = round(years_gained * self.per_year)
        wear = round(age * self.wear / self.age) if self.age else age
        upkeep = self.upkeep.after_repair(max(wear - gained, 0))
        periods = np.arange(upkeep.shape[1] + 1)
        values = self.price * self._resale(max(age - gained, 0) + periods)
        values = np.maximum(values, self.as_is_at(age + periods))  # it fetches no less for working
        spell = Spell(self.price, age, upkeep, values, self.extras, self.discount_rate, self.per_year)
        annuity = spell.annuity
        excess = (spell.equivalent_costs - self._new_costs[:, None]) * annuity
        worth = spell.outlay - np.minimum(excess.min(axis=1), 0)
        kept_share = 1 - self.extras.tax_rate
        limits = (worth - after_tax(float(self.as_is_at(np.array(age))), spell.tax)) / kept_share
        low, high = np.quantile(limits, TAILS)

        discount = (1 + self.discount_rate) ** (-np.arange(1, len(annuity) + 1) / self.per_year)
        saved = (spell.outlay - excess[0]) / kept_share - values[1:] * discount
        return Job(
            limit=max(float(limits[0]), 0),
            limit_interval=(float(min(low, limits[0])), float(max(high, limits[0]))),
            years_kept=(int(excess[0].argmin()) + 1) / self.per_year
            if excess[0].min() < 1e-9 * self.price
            else 0,
            spell=replace(spell, upkeep=upkeep[0]),
            saved=saved,
        )

    def years_to_pay(self, job: Job, quote: float) -> float | None:
        """How long it must run before breaking down again, if it is then sold as it is. None if never."""
        periods = np.arange(1, len(job.saved) + 1)
        discount = (1 + self.discount_rate) ** (-periods / self.per_year)
        given_up = after_tax(self.value_as_is, job.spell.tax) / (1 - self.extras.tax_rate)
        is_paid = job.saved + self.as_is_at(self.age + periods) * discount >= quote + given_up
        return float(periods[is_paid.argmax()] / self.per_year) if is_paid.any() else None

    @cached_property
    def on_expected_curve(self) -> "Breakdown":
        allowance = None if self.upkeep.allowance is None else self.upkeep.allowance[:1]
        level = np.ravel(self.upkeep.own_level)[0]
        first = replace(self.upkeep, routine=self.upkeep.routine[:1], allowance=allowance, own_level=level)
        return replace(self, upkeep=first)

    def saving_to_switch(self, quote: float, years_gained: float) -> float | None:
        """The further yearly saving in a successor's running costs at which replacing is as good as this job.

        None where the job pays by the resale value alone, since no saving could then turn it.
        """
        case = self.on_expected_curve
        job = case.job(years_gained)
        kept_share = 1 - self.extras.tax_rate
        given_up = kept_share * quote + after_tax(self.value_as_is, job.spell.tax)
        if job.spell.outlay >= given_up:
            return None
        # The job pays while a new machine's equivalent cost is above the mended one's, quote included.
        mended = job.spell.equivalent_costs[0] + (given_up - job.spell.outlay) / job.spell.annuity
        new = case.new_spell
        return float(np.min((new.equivalent_costs - mended.min()) / new.weight_of_running))

    @property
    def cost_of_replacing(self) -> float:
        """The present cost of selling it as it is, and buying new for ever. Infinite at a zero rate."""
        return self.new_life.present_cost - after_tax(self.value_as_is, self.job().spell.tax)

    def by_age(self, years_gained: float, oldest_years: int) -> pd.DataFrame:
        rows = []
        for years in range(1, oldest_years + 1):
            repair = self.job(0, years * self.per_year)
            low, high = repair.limit_interval
            row = {"age_years": years, "limit": repair.limit, "low": low, "high": high}
            if years_gained:
                row["rebuild_limit"] = self.job(years_gained, years * self.per_year).limit
            rows.append(row | {"value_as_is": float(self.as_is_at(np.array(years * self.per_year)))})
        return pd.DataFrame(rows)
