"""From a cost forecast to a decision on the machine in service, with how sure it is.

    waiting = min over n of D(n) - C

    D(n)  the equivalent yearly cost of the machine in service (the defender), kept n = 1, 2, ... more years
    C     the equivalent yearly cost of its successor (the challenger), kept as long as `life_estimate` says

The cost of waiting is worked out on the expected curves, so it is the difference between the two totals in
the table of parts. The chance that replacing now is right is the share of the forecast's curves, each at
every step of the machine's present level, on which waiting costs more than 0.

A purchase cannot be undone, and waiting brings more records, which matters most while there are few. So the
advice is to replace only if waiting is expected to cost something, and the chance is at least

    needed = min(0.55 + 5 / (Y A), 0.9),    where Y is the years on record, and A the oldest age among them
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership, Successor
from econlife.machine.decision.life_estimate import RESALE_DOUBT, LifeEstimate
from econlife.machine.forecast.forecast import DOUBT_STEPS, TAILS, Forecast, expected, normal_steps
from econlife.machine.history.history import History

LOOK_AHEAD_MONTHS = 240  # Keeping the machine is tried for up to this long. Set by judgement.

# These were set on the synthetic worlds of docs/performance.md, where a purchase after one bad year of few is
# the dearest mistake. From new, they ask for 86% after four years, 63% after eight, and 57% after sixteen.
CHANCE_NEEDED = (0.55, 0.9)  # the least and the most
CAUTION_YEARS_SQUARED = 5


@dataclass(frozen=True, eq=False)
class Assessment:
    """A machine in service, and the one that would replace it."""

    machine: History = field(repr=False)
    lifetime: LifeEstimate
    successor: Successor = Successor()
    offer: float | None = None  # what it would fetch today, in place of the resale curve's figure
    upkeep_factor: float = 1  # by which the user has scaled the forecast in `lifetime`

    @property
    def currency(self) -> str:
        return self.machine.currency

    @property
    def forecast(self) -> Forecast:
        return self.lifetime.forecast

    @property
    def fitted(self) -> Forecast:
        return self.lifetime.fitted

    @cached_property
    def challenger(self) -> LifeEstimate:
        """The machine that would replace it."""
        return self.lifetime.of_successor(self.successor)

    @property
    def successor_life_years(self) -> float:
        return self.challenger.priced.life / 12

    @property
    def value_now(self) -> float:
        if self.offer is not None:
            return self.offer
        return float(self.lifetime.terms.resale_value(self.machine.months_in_service / 12))

    @cached_property
    def value_left(self) -> np.ndarray:
        """Today and after each month, as a share of today's. It falls in proportion to the resale curve."""
        ages = self.machine.months_in_service + np.arange(LOOK_AHEAD_MONTHS + 1)
        shares = self.lifetime.terms.resale.share_at(ages / 12)
        return shares / shares[0] if shares[0] else np.r_[1, shares[1:]]

    def _held(self, upkeep: np.ndarray, value_now: float) -> HoldingPeriod:
        """The machine in service from today on."""
        age = self.machine.months_in_service
        return HoldingPeriod(self.lifetime.terms, upkeep, age=age, stated_values=value_now * self.value_left)

    @property
    def kept(self) -> HoldingPeriod:
        """The same on the expected curve."""
        return self._held(self._upkeep[0], self.value_now)

    @cached_property
    def _upkeep(self) -> np.ndarray:
        """(1 + curves, months): the expected curve, and then each of the forecast's."""
        on_each_curve = self.forecast.ahead(self.machine.age, LOOK_AHEAD_MONTHS)
        return np.vstack([expected(on_each_curve), on_each_curve])

    def _excess(self, upkeep: np.ndarray, value_now: float) -> np.ndarray:
        """(1 + curves x steps, years): D(n) - C. Each curve is taken at every step of its present level."""
        new = self.challenger
        new_costs = 12 * np.r_[new.priced.cost, new.costs_as_priced(new.on_each_curve)]
        kept = 12 * self._held(upkeep, value_now).equivalent_costs[:, 11::12]
        for_upkeep = kept - 12 * self._held(0 * upkeep[:1], value_now).equivalent_costs[:, 11::12]
        excess = kept - new_costs[:, None]
        errors = np.expm1(np.outer(self.forecast.present_doubt, normal_steps(DOUBT_STEPS)))
        at_each_step = excess[1:, None] + errors[:, :, None] * for_upkeep[1:, None]
        return np.vstack([excess[0], at_each_step.reshape(-1, excess.shape[1])])

    @cached_property
    def _excess_as_forecast(self) -> np.ndarray:
        return self._excess(self._upkeep, self.value_now)

    @property
    def cost_of_waiting(self) -> float:
        """The expected cost of waiting a year; below 0, a saving."""
        return float(self._excess_as_forecast[0].min())

    @property
    def waiting_by_curve(self) -> np.ndarray:
        return self._excess_as_forecast[1:].min(axis=1)

    @property
    def cost_of_waiting_interval(self) -> tuple[float, float]:
        low, high = np.quantile(self.waiting_by_curve, TAILS)
        return min(float(low), self.cost_of_waiting), max(float(high), self.cost_of_waiting)

    @property
    def probability_replace_now(self) -> float:
        return float(np.mean(self.waiting_by_curve > 0))

    @property
    def chance_needed(self) -> float:
        least, most = CHANCE_NEEDED
        years_on_record = len(self.fitted.months) / 12
        oldest_age = self.lifetime.on_record[1]
        return round(min(least + CAUTION_YEARS_SQUARED / (years_on_record * oldest_age), most), 2)

    @cached_property
    def replace_now(self) -> bool:
        """Thin records bring a purchase only where it pays whatever they say of ageing."""
        if self.cost_of_waiting <= 0 or self.probability_replace_now < self.chance_needed:
            return False
        return not self.lifetime.is_thin or self._waiting_without_ageing > 0

    @cached_property
    def _waiting_without_ageing(self) -> float:
        """Less a little, so that a tie is no reason to buy."""
        level = np.full((1, self.fitted.routine.shape[1]), self.next_year_cost / 12)
        without_ageing = Forecast.of_curves(level, np.array(["no ageing"]), self.fitted.months)
        on_level_costs = replace(self, lifetime=replace(self.lifetime, fitted=without_ageing))
        return on_level_costs.cost_of_waiting - 1e-9 * self.lifetime.terms.price

    @property
    def margin_for_doubt(self) -> float:
        """The same rule as one figure: the advice is to replace where the cost of waiting is above this."""
        as_sure_as_needed = -np.quantile(-self.waiting_by_curve, self.chance_needed, method="inverted_cdf")
        least = min(self.cost_of_waiting, float(as_sure_as_needed))
        if self.lifetime.is_thin:
            least = min(least, self._waiting_without_ageing)
        return self.cost_of_waiting - least

    def _enough_for_a_purchase(self, break_even: np.ndarray) -> float:
        """From the figure at which each of the excesses is 0, that at which the advice is to replace."""
        on_expected_curve, *on_each_curve = break_even.max(axis=1)
        likely_enough = np.quantile(on_each_curve, self.chance_needed, method="inverted_cdf")
        return float(max(on_expected_curve, likely_enough))

    def _turning_point(self, at_zero: np.ndarray, at_one: np.ndarray) -> float | None:
        """The figure above which the advice is to replace. The excess is linear in it."""
        rise = at_one - at_zero
        if self.lifetime.is_thin or (rise <= 0).any():
            return None
        turn = self._enough_for_a_purchase(-at_zero / rise)
        return turn if turn > 0 else None

    @cached_property
    def offer_to_replace(self) -> float | None:
        price = self.lifetime.terms.price
        share = self._turning_point(self._excess(self._upkeep, 0), self._excess(self._upkeep, price))
        return share * price if share and share < 1 else None

    @cached_property
    def upkeep_to_replace(self) -> float | None:
        """In the next twelve months, with later years in proportion."""
        factor = self._turning_point(self._excess(0 * self._upkeep, self.value_now), self._excess_as_forecast)
        return factor * self.next_year_cost if factor else None

    @property
    def new(self) -> HoldingPeriod:
        return HoldingPeriod(self.challenger.terms, self.challenger.forecast.curve)

    @property
    def saving_to_switch(self) -> float:
        """The further yearly saving in a successor's running costs, before tax, that would turn the advice.

        Below 0, switching pays already, and would with that much less.
        """
        needed = self._enough_for_a_purchase(-self._excess_as_forecast)
        return float(needed / 12 / self.new.weight_of_running[self.challenger.priced.life - 1])

    @property
    def years_compared(self) -> int:
        """The n of the formula: the years of work over which keeping it is cheapest."""
        return int(self._excess_as_forecast[0].argmin()) + 1

    def yearly_parts(self) -> pd.DataFrame:
        """The equivalent yearly cost by part, of this machine at its best and of its successor."""
        kept = self.kept.yearly_parts(12 * self.years_compared)
        return pd.DataFrame(
            {"present": kept, "successor": self.new.yearly_parts(self.challenger.priced.life)}
        )

    @property
    def years_left(self) -> int:
        """The whole years for which to keep the machine, at the use expected of it."""
        if self.replace_now:
            return 0
        annuity = self.kept.annuity[11::12]
        years_of_work = (self._excess_as_forecast[0] * annuity).argmin() + 1
        return max(round(years_of_work / self.machine.planning_use), 1)

    def upkeep_over(self, years: int) -> np.ndarray:
        """Expected in each coming year, if it is kept."""
        return self.forecast.spent_ahead(self.machine.age, 12 * self.machine.coming_use, years)

    @cached_property
    def next_year_cost(self) -> float:
        return float(self.upkeep_over(1)[0])

    @property
    def next_year_interval(self) -> tuple[float, float]:
        low, high = self.forecast.range_of_next_year(self.machine.age, 12 * self.machine.coming_use)
        return min(low, self.next_year_cost), max(high, self.next_year_cost)

    def _in_service(self, years_of_work: float | None) -> float | None:
        """In this machine's years of service, which differ from years of work if its use has."""
        return None if years_of_work is None else float(self.machine.calendar_years(12 * years_of_work))

    @property
    def life_years(self) -> float | None:
        return self._in_service(self.lifetime.certainty.life)

    @property
    def life_interval_years(self) -> tuple[float, float | None]:
        low, high = self.lifetime.certainty.interval
        return float(self.machine.calendar_years(12 * low)), self._in_service(high)

    @property
    def life_on_meter(self) -> float | None:
        """The economic life in the meter's unit. None with no meter, or no life."""
        years_of_work = self.lifetime.certainty.life
        per_month = self.machine.meter_per_month
        return None if years_of_work is None or per_month is None else 12 * years_of_work * per_month

    def yearly_plan(self, horizon: int) -> pd.DataFrame:
        """Year by year: keep the machine while that pays, then replace at each economic life.

        Where the life is undetermined, nothing is planned past the first decision.
        """
        years = checks.whole("horizon", horizon, 1)
        if self.life_years is None:
            years = 1
        age_now = self.machine.months_in_service / 12
        kept = self.upkeep_over(min(self.years_left, years))
        rows = [(age_now + year, False, upkeep, 0.0) for year, upkeep in enumerate(kept)]
        life_years = max(round(self.successor_life_years), 1)
        new_upkeep = self.challenger.forecast.curve.reshape(-1, 12).sum(axis=1)
        age_years = age_now + self.years_left
        for year in range(years - len(rows)):
            new_age = year % life_years
            is_bought = new_age == 0
            purchase = self.challenger.terms.price if is_bought else 0
            rows.append((age_years, is_bought, new_upkeep[new_age], purchase))
            age_years = new_age + 1
        table = pd.DataFrame(rows, columns=["age_years", "replaced", "upkeep", "purchase"])
        table.insert(0, "year", np.arange(1, years + 1))
        return table

    def on_terms(self, terms: Ownership) -> "Assessment":
        return replace(self, lifetime=replace(self.lifetime, terms=terms))

    def with_lower_resale(self) -> "Assessment":
        terms = self.lifetime.terms
        return self.on_terms(replace(terms, resale=terms.resale.less(RESALE_DOUBT)))
