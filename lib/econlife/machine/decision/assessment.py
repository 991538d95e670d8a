"""From a cost forecast to a decision on the machine in service, with how sure it is.

Everything said about the decision comes from one figure, worked out on each of the forecast's curves:

    waiting = (min over n of D(n) - C) x A

    D(n)  the equivalent monthly cost of the machine in service (the defender), kept n = 1, 2, ... more years
    C     the equivalent monthly cost of its successor (the challenger), over its economic life
    A     the present value of one unit a month for a year

The advice is to replace now if the expected cost of waiting is above 0. The chance that this is right is the
share of the curves on which waiting costs more than 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from econlife import checks
from econlife.core.holding_period import HoldingPeriod
from econlife.core.ownership import Ownership, Successor
from econlife.machine.decision.life_estimate import MOST_EXTRAPOLATION, Certainty, LifeEstimate
from econlife.machine.forecast.forecast import TAILS, Forecast, expected, expected_curve
from econlife.machine.history.history import History

# These two were set by judgement.
LOOK_AHEAD_MONTHS = 240  # Keeping the machine is tried for up to this long.
EVEN_ODDS = (0.49, 0.51)  # A toss-up is given the first chance if the advice is to keep, else the second.

# The tornado chart changes each assumption by this much, each way. The amounts were set by judgement.
AMOUNT_CHANGE = 0.2  # The price and the upkeep change by this share of themselves.
RATE_CHANGE = 0.03  # This is added to the discount rate, and taken from it.
DECLINE_CHANGE = 0.1  # This is added to the yearly loss of resale value, and taken from it.


@dataclass(frozen=True, eq=False)
class Assessment:
    """The machine in `history`, and the one that would replace it."""

    history: History
    lifetime: LifeEstimate
    successor: Successor = Successor()

    @property
    def forecast(self) -> Forecast:
        return self.lifetime.forecast

    @property
    def fitted(self) -> Forecast:
        return self.lifetime.fitted

    @cached_property
    def challenger(self) -> LifeEstimate:
        """The machine that would replace it."""
        own = self.lifetime
        upkeep = self.successor.upkeep * self.fitted.like_machines
        if self.successor == Successor() and upkeep == 1:
            return own
        return LifeEstimate(self.forecast.scaled(upkeep), self.successor.terms(own.terms))

    @cached_property
    def _defender(self) -> HoldingPeriod:
        """The machine in service, held from today on."""
        upkeep = self.forecast.ahead(self.history.working_age, LOOK_AHEAD_MONTHS)
        return HoldingPeriod(self.lifetime.terms, upkeep, age=self.history.months_in_service)

    @cached_property
    def _defender_costs(self) -> np.ndarray:
        """(curves, years): the machine's equivalent monthly cost if it does 1, 2, ... more years' work."""
        return self._defender.equivalent_costs[:, 11::12]

    @cached_property
    def _waiting_by_curve(self) -> np.ndarray:
        """The cost of waiting a year, on each curve."""
        monthly_excess = self._defender_costs.min(axis=1) - self.challenger.on_each_curve.cost
        waiting = monthly_excess * self._defender.annuity[11]
        if self.lifetime.has_evidence or self.successor != Successor():
            return waiting
        # With no evidence the curve is flat, and only rounding could make waiting cost anything.
        return np.minimum(waiting, 0)

    @property
    def saving_to_switch(self) -> float:
        """The further yearly saving in a successor's running costs, before tax, at which switching now pays.

        Below 0, it pays already, and would with that much less.
        """
        new = HoldingPeriod(self.challenger.terms, self.challenger.forecast.curve)
        monthly_saving = -self.waiting / self._defender.annuity[11]
        return monthly_saving / new.weight_of_running[self.challenger.life.life - 1]

    def yearly_parts(self) -> pd.DataFrame:
        """The equivalent yearly cost by part, of this machine at its best and of its successor."""
        kept = replace(self._defender, upkeep=expected_curve(self._defender.upkeep))
        months = 12 * (int(kept.equivalent_costs[0, 11::12].argmin()) + 1)
        new = HoldingPeriod(self.challenger.terms, expected_curve(self.challenger.forecast.long_run))
        life = int(new.equivalent_costs.argmin()) + 1
        return pd.DataFrame({"present": kept.yearly_parts(months), "successor": new.yearly_parts(life)})

    @property
    def waiting(self) -> float:
        """The expected cost of waiting a year; below 0, a saving."""
        return expected(self._waiting_by_curve)

    @property
    def waiting_interval(self) -> tuple[float, float]:
        low, high = np.quantile(self._waiting_by_curve, TAILS)
        return float(low), float(high)

    @property
    def replace_now(self) -> bool:
        return self.waiting > 0

    @property
    def stakes_decide(self) -> bool:
        """Whether most curves favour the other action, but it loses so much on the rest that it is worse."""
        return bool(np.mean(self._waiting_by_curve > 0) >= 0.5) != self.replace_now

    @property
    def probability_replace_now(self) -> float:
        """The share of curves that favour replacing; about half for a toss-up, or with no evidence."""
        if self.stakes_decide or not self.lifetime.has_evidence:
            return EVEN_ODDS[self.replace_now]
        return float(np.mean(self._waiting_by_curve > 0))

    @property
    def years_left(self) -> int:
        """The whole years for which to keep the machine, at the use expected of it."""
        if self.replace_now:
            return 0
        years = np.arange(1, self._defender_costs.shape[1] + 1)
        monthly_excess = self._defender_costs - self.challenger.on_each_curve.cost[:, None]
        excess = monthly_excess * self._defender.annuity[11::12]
        years_of_work = np.median(years[excess.argmin(axis=1)])
        return max(round(years_of_work / self.history.planning_use), 1)

    def upkeep_at(self, use: float) -> float:
        """Expected in the next twelve months, at a share of the job's use."""
        return expected(self.forecast.spent_ahead(self.history.working_age, 12 * use))

    @property
    def next_year_cost(self) -> float:
        return self.upkeep_at(self.history.coming_use)

    @cached_property
    def certainty(self) -> Certainty:
        """The life in this machine's years of service, which differ from years of work if its use has."""

        def in_service(years_of_work: float) -> float:
            return float(self.history.calendar_years(12 * years_of_work))

        found = self.lifetime.certainty
        low, high = found.interval
        return Certainty(
            found.evidence,
            None if found.life is None else in_service(found.life),
            (in_service(low), None if high is None else in_service(high)),
        )

    @property
    def life_on_meter(self) -> float | None:
        """The economic life in the meter's unit. None with no meter, or no life."""
        years_of_work = self.lifetime.certainty.life
        per_month = self.history.meter_per_month
        return None if years_of_work is None or per_month is None else 12 * years_of_work * per_month

    def plan(self, horizon: int) -> pd.DataFrame:
        """Year by year: keep the machine while that pays, then replace at each economic life.

        Where the life is undetermined, nothing is planned past the first decision.
        """
        years = checks.whole("horizon", horizon, 1)
        if self.certainty.life is None:
            years = 1
        use = 1 if self.history.idle_months else self.history.coming_use
        months_of_work = [12 * use * year for year in range(min(self.years_left, years) + 1)]
        spent = [
            expected(self.forecast.spent_ahead(self.history.working_age, months)) for months in months_of_work
        ]
        rows = [
            (self.history.months_in_service / 12 + year, False, upkeep, 0.0)
            for year, upkeep in enumerate(np.diff(spent))
        ]

        life_years = max(round(self.challenger.life.life / 12), 1)
        new_upkeep = self.challenger.forecast.long_run.mean(axis=0).reshape(-1, 12).sum(axis=1)
        age_years = self.history.months_in_service / 12 + self.years_left
        for year in range(years - len(rows)):
            new_age = year % life_years
            is_bought = new_age == 0
            rows.append(
                (age_years, is_bought, new_upkeep[new_age], self.challenger.terms.price if is_bought else 0)
            )
            age_years = new_age + 1
        table = pd.DataFrame(rows, columns=["age_years", "replaced", "upkeep", "purchase"])
        table.insert(0, "year", np.arange(1, years + 1))
        return table

    def tornado(self) -> pd.DataFrame:
        """The life and the cost of waiting with each assumption moved each way, the others held."""
        base = self.lifetime
        terms = base.terms
        each_way = np.array([-1, 1])

        def on_terms(changed: Ownership) -> LifeEstimate:
            return replace(base, terms=changed)

        scenarios = []
        for share in 1 + AMOUNT_CHANGE * each_way:
            scenarios.append(("price", share, on_terms(replace(terms, price=share * terms.price))))
        for share in 1 + AMOUNT_CHANGE * each_way:
            scenarios.append(("cost", share, replace(base, fitted=base.fitted.scaled(share))))
        for rate in np.clip(terms.discount_rate + RATE_CHANGE * each_way, 0, 0.99):
            scenarios.append(("discount_rate", rate, on_terms(replace(terms, discount_rate=rate))))
        for decline in np.clip(terms.resale.yearly_decline + DECLINE_CHANGE * each_way, 0, 1):
            resale = replace(terms.resale, yearly_decline=decline)
            scenarios.append(("resale_decline", decline, on_terms(replace(terms, resale=resale))))
        rows = [
            (
                name,
                setting,
                self.history.calendar_years(changed.life.life),
                replace(self, lifetime=changed).waiting,
            )
            for name, setting, changed in scenarios
        ]
        return pd.DataFrame(rows, columns=["assumption", "setting", "life_years", "cost_of_waiting"])

    def by_pattern(self) -> pd.DataFrame:
        """The answer on each pattern of ageing alone, with the share of the curves that follow it."""
        lives = self.lifetime.on_each_curve.life
        curves = pd.DataFrame(
            {"pattern": self.forecast.pattern, "life": lives, "waiting": self._waiting_by_curve}
        )
        groups = curves.groupby("pattern")
        life_months = groups.life.median()
        within_reach = life_months <= 12 * MOST_EXTRAPOLATION * self.lifetime.on_record[1]
        table = pd.DataFrame(
            {
                "support": groups.size() / len(curves),
                "life_years": life_months.map(self.history.calendar_years).where(within_reach),
                "cost_of_waiting": groups.waiting.mean(),
            }
        )
        return table.sort_values("support", ascending=False, kind="stable").reset_index()
