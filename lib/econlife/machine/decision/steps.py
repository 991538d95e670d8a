"""The decision on one machine."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from econlife import checks
from econlife.core.ownership import Ownership
from econlife.defaults import DISCOUNT_RATE, HORIZON, SCENARIO_FACTOR
from econlife.display import readings
from econlife.display.calculation import Calculation
from econlife.display.figures import axes_for
from econlife.display.first_page import FirstPage
from econlife.display.outcome import Control, Outcome, Settings
from econlife.display.result import Answer, Exhibit, Result
from econlife.display.steps import arguments_of, public, redo, refuse_leftovers, step, take
from econlife.display.tables import Table
from econlife.display.text import Shown, heading, money, notes
from econlife.errors import InputError
from econlife.file_settings import FileSettings
from econlife.inputs.assets.sales import read_if_sales
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders.coverage import Day
from econlife.inputs.orders.totals import last_day
from econlife.lifetimes.fitting import Lifetimes
from econlife.machine.decision import checks_table, failure_costs, panel, tables, words
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.charts import equivalent_costs, life_chart, tornado_chart
from econlife.machine.decision.first_page import first_page
from econlife.machine.decision.life_estimate import LifeEstimate
from econlife.machine.decision.sensitivity import tornado
from econlife.machine.decision.track_record import track_record
from econlife.machine.decision.workbook import calculation
from econlife.machine.forecast import words as forecast_words
from econlife.machine.forecast.steps import CostCurve, cost_curve
from econlife.machine.history import tables as history_tables
from econlife.machine.history import words as history_words
from econlife.machine.history.history import History
from econlife.machine.history.quality import findings
from econlife.machine.history.steps import AssetHistory, asset_history
from econlife.machine.other_costs import panel as other_costs_panel
from econlife.machine.other_costs import words as other_costs_words
from econlife.machine.other_costs.steps import OtherCosts, other_costs, other_from
from econlife.machine.records.steps import WorkOrders, read_work_orders, register_from
from econlife.methods.resale import Resale, ResaleRule, resale_rule


@dataclass(frozen=True, eq=False, repr=False)
class AssetDecision(Answer):
    """Whether to replace a machine now. Money is in the records' currency, and ages in years of service.

    replace_now               the advice; a purchase needs a chance of 55 to 90%, the more on shorter records
    probability_replace_now   the chance that replacing now is right
    cost_of_waiting           a year with this one less a year with a new one, as in `.parts()`
    cost_of_waiting_interval  its 90% range
    life_years                the economic life, or None where the records cannot fix it
    life_interval_years       its 90% range; the upper end is None where the records set none
    life_on_meter             the life in the meter's unit, or None
    evidence                  "supported", "extrapolated" or "undetermined"
    saving_to_switch          the further yearly saving by a successor at which switching now pays
    next_year_cost            expected upkeep in the 12 months after the records end
    next_year_interval        a range that holds those months' bills nine times in ten
    upkeep_ahead              a Series of the expected upkeep by year from 1, if it is kept
    value_now                 what it is taken to fetch today
    offer_to_replace          the offer above which the advice is to replace; None if none would decide it
    upkeep_to_replace         likewise, the upkeep expected in the next 12 months
    cautions                  the doubts that could change the answer
    table                     the equivalent yearly cost for each age at replacement
    """

    curve: CostCurve
    model: Assessment = field(repr=False)
    resale: Resale
    lifetimes: Lifetimes | None = None

    @property
    def replace_now(self) -> bool:
        return self.model.replace_now

    @property
    def probability_replace_now(self) -> float:
        return self.model.probability_replace_now

    @property
    def cost_of_waiting(self) -> float:
        return self.model.waiting

    @property
    def cost_of_waiting_interval(self) -> tuple[float, float]:
        return self.model.waiting_interval

    @property
    def life_years(self) -> float | None:
        return self.model.certainty.life

    @property
    def life_interval_years(self) -> tuple[float, float | None]:
        return self.model.certainty.interval

    @property
    def life_on_meter(self) -> float | None:
        return self.model.life_on_meter

    @property
    def evidence(self) -> str:
        return self.model.certainty.evidence

    @property
    def next_year_cost(self) -> float:
        return self.model.next_year_cost

    @property
    def next_year_interval(self) -> tuple[float, float]:
        return self.model.next_year_interval

    @property
    def upkeep_ahead(self) -> pd.Series:
        years = pd.RangeIndex(1, HORIZON + 1, name="year")
        return pd.Series(self.model.upkeep_ahead(HORIZON), years, name="upkeep")

    @property
    def value_now(self) -> float:
        return self.model.value_now

    @property
    def offer_to_replace(self) -> float | None:
        return self.model.turning_points.offer

    @property
    def upkeep_to_replace(self) -> float | None:
        return self.model.turning_points.upkeep

    @property
    def saving_to_switch(self) -> float:
        return self.model.saving_to_switch

    @property
    def table(self) -> pd.DataFrame:
        age_years, cost = equivalent_costs(self.model)
        return pd.DataFrame({"age_years": age_years, "equivalent_cost": cost})

    @property
    def history(self) -> AssetHistory:
        return self.curve.history

    @property
    def cautions(self) -> list[str]:
        return self._own_cautions + history_words.doubts_about(self.history.model)

    @property
    def _own_cautions(self) -> list[str]:
        """The cautions about the files, the resale rule and the checks, without the history's."""
        cautions = [
            *self.history._file_cautions,
            *self._checked[1],
            words.dear_last_year(self.model, self.history.currency),
            words.successor_at_the_edge(self.model),
            words.hangs_on_resale(self.model),
            *self.resale.cautions,
            *self._failure_cautions,
        ]
        return list(dict.fromkeys(filter(None, cautions)))

    @property
    def _failure_cautions(self) -> list[str]:
        failures = self.model.lifetime.terms.failures
        if self.lifetimes is None or failures is None:
            return []
        return failure_costs.cautions(self.lifetimes, failures, self.history.model.months_in_service / 12)

    def _assessed_on(self, history: History) -> Assessment:
        """The same analysis of other records."""
        lifetime = replace(self.model.lifetime, fitted=self.curve._refit(history))
        return replace(self.model, history=history, lifetime=lifetime)

    @cached_property
    def _checked(self) -> tuple[Table, list[str]]:
        """The table of checks on the records, and a caution for each that changes the answer."""
        history = self.history
        found = findings(history.model, last_day(history.records.orders).max())
        return checks_table.quality(history.model, found, self.model, self._assessed_on, history.currency)

    @property
    def _worth(self) -> str:
        return words.worth_today(self.model, self.resale, self.history.currency)

    @property
    def _assumed_worth(self) -> list[str]:
        """It goes wherever the answer does, while the resale value is ours."""
        return [self._worth] if self.resale.is_assumed else []

    def _blocks(self) -> list[Shown]:
        history = self.history
        lifetime = self.model.lifetime
        terms = lifetime.terms
        said = [
            f"A new machine costs {money(terms.price, history.currency)}.",
            *words.assumptions(terms.discount_rate, self.resale, history.in_constant_money),
            *other_costs_words.assumptions(terms.added, self.model.successor, history.currency),
            *forecast_words.treatment(history.model, lifetime.fitted, history.currency),
            *history.model.notes,
            history_words.pooling(history.model)[0],
        ]
        if self.lifetimes and terms.failures:
            said.insert(1, failure_costs.assumption(self.lifetimes, terms.failures, history.currency))
        return [
            heading(f"Work orders for {history.asset}, from {history.records.name}"),
            words.verdict(self.model, history.model, history.currency, self._own_cautions, self._worth),
            notes("What is assumed", said),
        ]

    @property
    def _results(self) -> dict[str, object]:
        history = self.history
        caveat = " ".join([*self._assumed_worth, *self._own_cautions])
        found = panel.results(self.model, history.model, history.currency, caveat)
        return found | {"cautions": self.cautions}

    def _outcome(self) -> Outcome:
        """The checks that refit the curve follow once a panel's sliders are still."""
        history = self.history

        def with_cautions(cautions: list[str]) -> Outcome:
            caveat = " ".join([*self._assumed_worth, *cautions])
            return panel.outcome(self.model, history.asset, history.currency, caveat)

        return replace(
            with_cautions(history._file_cautions), refine=lambda: with_cautions(self._own_cautions)
        )

    def _assessed_with(self, parameter: str, value: float) -> Assessment:
        return redo(self, {parameter: value}).model

    def _first_page(self) -> FirstPage:
        def replaces_with(parameter: str, value: float) -> bool:
            return self._assessed_with(parameter, value).replace_now

        page = first_page(self.model, self.resale, self.cautions, replaces_with, self.history.currency)
        return replace(page, source=self.history.records.name)

    def _calculation(self) -> Calculation:
        return calculation(self.model, self._assessed_with, self.history.currency)

    def _controls(self, settings: Settings) -> list[Control]:
        export = self.history.records
        currency = self.history.currency
        return [
            *panel.decision_controls(settings, currency, lambda: redo(export, settings).orders),
            *other_costs_panel.controls(settings, settings["price"], currency),
        ]

    def _scenario(self) -> dict[str, object]:
        return {"price": SCENARIO_FACTOR * self.model.lifetime.terms.price}

    def plot(self, ax: Axes | None = None) -> Axes:
        """The equivalent yearly cost by age at replacement."""
        history = self.history
        title = readings.titled(f"Cost of owning and running {history.asset}", history.records.is_synthetic)
        return life_chart(self.model, self.history.currency, title, axes_for(ax)).axes

    def plan(self, horizon: int | None = HORIZON) -> Exhibit:
        """The decision, purchase and upkeep in each of the coming years."""
        years = HORIZON if horizon is None else horizon
        return Exhibit(self.model.plan(years), tables.plan(self.model, years, self.history.currency))

    def parts(self) -> Exhibit:
        """The figures behind the answer. Its `table` has the yearly cost of each machine, part by part."""
        return Exhibit(self.model.yearly_parts(), tables.behind_the_answer(self.model, self.history.currency))

    def sensitivity(self) -> Exhibit:
        """The life and the cost of waiting as each assumption moves, and on each pattern of ageing."""
        scenarios = tornado(self.model)
        return Exhibit(
            scenarios,
            [tornado_chart(self.model, scenarios, self.history.currency), tables.families(self.model)],
        )

    def track_record(self) -> Exhibit:
        """How each past year would have been forecast, beside "same as last year"."""
        rows = track_record(self.history.model, lambda past: self._assessed_on(past).forecast)
        return Exhibit(rows, tables.track_record(rows, self.history.currency))

    def checks(self, hide_descriptions: bool = False) -> Exhibit:
        """What is doubtful in the records and whether it changes the answer, and where every row went."""
        history = self.history
        checks = self._checked[0]
        largest = history_tables.largest(history.model, history.currency, hide_descriptions)
        reconciliation = history_tables.reconciliation(history.records, history.model, history.currency)
        return Exhibit(checks.frame, [checks, largest, reconciliation])


@step
def _decide(
    curve: CostCurve,
    other: OtherCosts,
    price: float | None,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: ResaleRule | Source | None = None,
    usual_life: float | None = None,
    kind: str | None = None,
    value_now: float | None = None,
    fitted_lifetimes: Lifetimes | None = None,
    failure_cost: float | None = None,
) -> AssetDecision:
    """The last step of `assess_asset`, which a panel can run again without refitting the curve."""
    if price is None:
        raise InputError("Set price: work orders do not say what a new machine costs.", settings=["price"])
    history = curve.history.model
    if discount_rate and not history.is_dated and not history.use_is_stated:
        raise InputError(
            f"{curve.history.records.name} has meter readings but no dates, and discounting needs years. "
            "Set use_per_year to the hours or distance of a year, or discount_rate to 0.",
            settings=["use_per_year", "discount_rate"],
        )
    resale = resale_rule(
        read_if_sales(resale_decline), checks.positive("price", price), kind, life_years=usual_life
    )
    added = other._with_downtime(curve.model.spent_ahead(history.age)[0], history)
    failures = failure_costs.expected(fitted_lifetimes, failure_cost, history)
    terms = Ownership(price, discount_rate, resale.curve, added, failures)
    lifetime = LifeEstimate(curve.model, terms, usual_life)
    offer = None if value_now is None else checks.number("value_now", value_now, 0, price)
    return AssetDecision(
        curve, Assessment(history, lifetime, other.successor, offer), resale, fitted_lifetimes
    )


@public
def assess_asset(
    work_orders: Source | WorkOrders | AssetHistory | CostCurve,
    *,
    price: float,
    asset: str | None = None,
    in_service: Day | None = None,
    records_end: Day | None = None,
    discount_rate: float = DISCOUNT_RATE,
    kind: str | None = None,
    value_now: float | None = None,
    resale_decline: ResaleRule | Source | None = None,
    usual_life: float | None = None,
    other: OtherCosts | None = None,
    lifetimes: Lifetimes | Source | None = None,
    failure_cost: float | None = None,
    **settings: Any,
) -> AssetDecision:
    """Decide whether to replace one machine now, and say how sure that is.

        cost of waiting = min over n of D(n) - min over n of EC(n)
        where D and EC are the equivalent yearly costs, as in `economic_life`, of keeping this machine and a
        new one

    work_orders     a file, a DataFrame, or the result of `read_work_orders`, `asset_history` or `cost_curve`
    price           of a new machine, in the records' money
    asset           the machine's id; not needed if the records hold only one
    in_service      the date it entered service; by default by its meter or first order
    records_end     the date up to which the records are complete; by default its last order
    discount_rate   a fraction a year, net of inflation
    kind            of machine, as in `resale_curve`; it sets the resale value that is assumed
    value_now       a dealer's offer for it today, which is taken at its word
    resale_decline  in place of that assumption: the result of `resale_curve` or `fit_resale`; sale prices;
                    the fraction of the full price lost each year; "straight_line", "declining_balance" or
                    "sum_of_years"; or your own function of age in years, array from age 1, or Series by age
    usual_life      years for which such machines are usually worth keeping; thin records lean on it
    other           from `other_costs`: fuel, downtime, installation, tax, and a successor that differs
    lifetimes       of like machines, from `fit_lifetimes` or a table for it; they give the risk of failure
    failure_cost    what one failure costs, beyond the upkeep in the work orders
    settings        any other argument of those steps, such as `columns`, `register` or `fuel_per_year`

    >>> decision = el.assess_asset(el.example("work_orders"), asset="Loader 1", price=400_000)
    >>> decision.replace_now, decision.evidence
    (True, 'supported')
    """
    named = {"asset": asset, "in_service": in_service, "records_end": records_end}
    settings = {name: value for name, value in (named | settings).items() if value is not None}

    latest_step = work_orders
    if "register" in settings:
        settings["register"] = register_from(
            settings["register"], settings, settings.get("skip_unreadable", False)
        )
    if not isinstance(latest_step, Result):
        latest_step = read_work_orders(latest_step, **take(settings, FileSettings.NAMES))
    if not isinstance(latest_step, AssetHistory | CostCurve):
        latest_step = asset_history(latest_step, **take(settings, arguments_of(asset_history)[1:]))
    if not isinstance(latest_step, CostCurve):
        latest_step = cost_curve(latest_step, **take(settings, arguments_of(cost_curve)[1:]))
    other = other_from(other, settings)
    refuse_leftovers(settings, assess_asset, [read_work_orders, asset_history, cost_curve, other_costs])
    return _decide(
        latest_step,
        other,
        price,
        discount_rate,
        resale_decline,
        usual_life,
        kind,
        value_now,
        failure_costs.lifetimes_from(lifetimes),
        failure_cost,
    )
