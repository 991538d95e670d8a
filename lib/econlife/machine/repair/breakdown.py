"""The most that is worth paying to put a broken machine back to work.

    worth(age) = the best of selling it, once it works, now or after keeping it
    limit      = worth(age - years gained) - its value as it is

Keeping it is worth the cost of new machines that it puts off, less its own costs, plus its later sale.
This is `core.repair_limit` on many curves of upkeep at once, for a machine with its own wear and cost.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife.core.economic_life import EconomicLife, kept_for
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership, Successor
from econlife.core.tax import after_tax
from econlife.machine.decision.life_estimate import LifeEstimate
from econlife.machine.forecast.forecast import TAILS
from econlife.machine.repair.upkeep import Upkeep

# At other ages, a broken machine fetches at most this share of its working value, or else the value stated
# for it now. The share was set by judgement.
BROKEN_SHARE = 0.5
TIE = 1e-9  # Present costs within this share of the price differ only by rounding; the shorter time is given.


@dataclass(frozen=True, eq=False)
class Job:
    """A repair or a rebuild, on the expected curve."""

    limit: float
    limit_interval: tuple[float, float]
    years_kept: float  # once it is done
    resale_age: int  # at which it is valued once it is done
    held: HoldingPeriod = field(repr=False)  # the machine from then on
    saved: np.ndarray = field(repr=False)  # by each period, against new machines, before any sale


@dataclass(frozen=True, eq=False)
class Breakdown:
    """A machine in need of repair. Ages are in the periods of `upkeep`."""

    upkeep: Upkeep = field(repr=False)
    terms: Ownership
    age: int
    wear: int
    value_as_is: float
    successor: Successor
    new_lifetime: LifeEstimate | None = None  # from work orders; without it, a new one is kept while cheapest

    @property
    def per_year(self) -> int:
        return self.upkeep.periods_per_year

    @property
    def after_tax_share(self) -> float:
        """The share of a repair's cost that is left once it has been deducted from tax."""
        return 1 - self.terms.added.tax_rate

    def working_value(self, age: int | np.ndarray) -> np.ndarray:
        """Its resale value at an age, in working order."""
        return self.terms.resale_value(age / self.per_year)

    @cached_property
    def new_machine(self) -> HoldingPeriod:
        upkeep = self.successor.upkeep * self.upkeep.new
        return HoldingPeriod(self.successor.terms(self.terms), upkeep, self.per_year)

    @cached_property
    def _new_costs(self) -> np.ndarray:
        lives = self.new_machine.economic_lives(keep_curves=True)
        return self.new_lifetime.costs_as_priced(lives) if self.new_lifetime else lives.cost

    @cached_property
    def new_life(self) -> EconomicLife:
        cheapest = replace(self.new_machine, upkeep=self.new_machine.upkeep[0]).economic_life()
        if self.new_lifetime is None:
            return cheapest
        return kept_for(cheapest, int(self.new_lifetime.months_priced(cheapest.life)))

    def as_is_at(self, age: int | np.ndarray) -> np.ndarray:
        """Its value broken at another age: the same share of its working value, within BROKEN_SHARE."""
        now = self.working_value(self.age)
        then = self.working_value(age)
        scaled = self.value_as_is * (then / now if now > 0 else np.ones(np.shape(age)))
        return np.minimum(scaled, np.maximum(self.value_as_is, BROKEN_SHARE * then))

    def job(self, years_gained: float = 0, age: int | None = None) -> Job:
        """The limit for a repair or a rebuild, at its own age or another. The cost is deductible at once."""
        age = self.age if age is None else age
        gained = round(years_gained * self.per_year)
        wear = round(age * self.wear / self.age) if self.age else age
        upkeep = self.upkeep.after_repair(max(wear - gained, 0))
        # A mended machine is not kept for longer than a new one is assumed to last.
        if self.new_lifetime and self.new_lifetime.weight_of_records < 1:
            upkeep = upkeep[:, : max(self.new_life.life, self.per_year)]
        periods = np.arange(upkeep.shape[1] + 1)
        resale_age = max(age - gained, 0)
        values = self.working_value(resale_age + periods)
        values = np.maximum(values, self.as_is_at(age + periods))  # it fetches no less for working
        held = HoldingPeriod(self.terms, upkeep, self.per_year, age, stated_values=values)

        excess = (held.equivalent_costs - self._new_costs[:, None]) * held.annuity
        worth = held.outlay - np.minimum(excess.min(axis=1), 0)
        limits = (worth - after_tax(float(self.as_is_at(age)), held.tax)) / self.after_tax_share
        low, high = np.quantile(limits, TAILS)
        rounding = TIE * self.terms.price
        is_worth_keeping = excess[0].min() < rounding
        best_periods = int(np.argmax(excess[0] <= excess[0].min() + rounding)) + 1
        return Job(
            limit=max(float(limits[0]), 0),
            limit_interval=(float(min(low, limits[0])), float(max(high, limits[0]))),
            years_kept=best_periods / self.per_year if is_worth_keeping else 0,
            resale_age=resale_age,
            held=replace(held, upkeep=upkeep[0]),
            saved=(held.outlay - excess[0]) / self.after_tax_share - values[1:] * held.discounting.at_end,
        )

    def years_to_pay(self, job: Job, quote: float) -> float | None:
        """How long it must run before breaking down again, if it is then sold as it is. None if never."""
        periods = np.arange(1, len(job.saved) + 1)
        given_up = after_tax(self.value_as_is, job.held.tax) / self.after_tax_share
        sold_broken = self.as_is_at(self.age + periods) * job.held.discounting.at_end
        is_paid = job.saved + sold_broken >= quote + given_up
        return float(periods[is_paid.argmax()] / self.per_year) if is_paid.any() else None

    @cached_property
    def on_expected_curve(self) -> "Breakdown":
        """The same case on the expected curve alone, which is quicker where no range is needed."""
        level = np.ravel(self.upkeep.own_level)[0]
        first = replace(self.upkeep, routine=self.upkeep.routine[:1], own_level=level)
        return replace(self, upkeep=first)

    def saving_to_switch(self, quote: float, years_gained: float) -> float | None:
        """The further yearly saving in a successor's running costs at which replacing is as good as this job.

        None where the job pays by the resale value alone, since no saving could then turn it.
        """
        case = self.on_expected_curve
        job = case.job(years_gained)
        given_up = self.after_tax_share * quote + after_tax(self.value_as_is, job.held.tax)
        if job.held.outlay >= given_up:
            return None
        # The job pays while a new machine's equivalent cost is above the mended one's, quote included.
        mended = job.held.equivalent_costs[0] + (given_up - job.held.outlay) / job.held.annuity
        new = case.new_machine
        savings = np.ravel((new.equivalent_costs - mended.min()) / new.weight_of_running)
        return float(savings[self.new_life.life - 1] if self.new_lifetime else savings.min())

    @property
    def cost_of_replacing(self) -> float:
        """The present cost of selling it as it is, and buying new for ever. Infinite at a zero rate."""
        return self.new_life.present_cost - after_tax(self.value_as_is, self.job().held.tax)

    def by_age(self, years_gained: float, oldest_years: int) -> pd.DataFrame:
        """The repair limit and its range at each year of age, with the rebuild's if years are gained."""
        rows = []
        for years in range(1, oldest_years + 1):
            repair = self.job(0, years * self.per_year)
            low, high = repair.limit_interval
            row = {"age_years": years, "limit": repair.limit, "low": low, "high": high}
            if years_gained:
                row["rebuild_limit"] = self.job(years_gained, years * self.per_year).limit
            rows.append(row | {"value_as_is": float(self.as_is_at(years * self.per_year))})
        return pd.DataFrame(rows)


@dataclass(frozen=True, eq=False)
class Offer:
    """A repair or a rebuild, and what is asked for it."""

    action: str
    job: Job
    quote: float | None

    @property
    def margin(self) -> float:
        """What it gains over replacing, before tax; minus infinity with no quote."""
        return -np.inf if self.quote is None else self.job.limit - self.quote
