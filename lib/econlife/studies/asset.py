"""The decision on one machine."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import pandas as pd

from econlife.errors import InputError
from econlife.inputs.table import Options
from econlife.models.assessment import Assessment
from econlife.models.asset_history import History
from econlife.models.forecast import expected
from econlife.models.lifetime import Lifetime
from econlife.models.quality import findings
from econlife.models.totals import last_day
from econlife.models.track_record import track_record
from econlife.studies.extras import OtherCosts, other_costs, other_from
from econlife.studies.history import AssetHistory, CostCurve, asset_history, cost_curve
from econlife.studies.records import read_work_orders, register_from
from econlife.studies.resale import ResaleRule, resale_rule
from econlife.studies.result import Answer, Exhibit, Result, arguments_of, redo, refuse_leftovers, step, take
from econlife.views import advice, records
from econlife.views import asset as view
from econlife.views import extras as extras_view
from econlife.views.asset_charts import equivalent_costs, life_chart, tornado_chart
from econlife.views.figures import axes_for
from econlife.views.outcome import Control, Outcome
from econlife.views.tables import Table
from econlife.views.text import heading, joined, notes

DISCOUNT_RATE = 0.08
RESALE_DECLINE = 0.3
HORIZON = 10


@dataclass(frozen=True, eq=False, repr=False)
class AssetDecision(Answer):
    """Whether to replace a machine now. Money is in the records' currency, and ages in years of service.

    replace_now               the advice: the action with the least expected cost
    probability_replace_now   the chance that replacing now is right
    cost_of_waiting           expected cost of keeping it another year; below 0, a saving
    cost_of_waiting_interval  its 90% range
    life_years                the economic life, or None where the records cannot fix it
    life_interval_years       its 90% range; the upper end is None where the records set none
    life_on_meter             the life in the meter's unit, or None
    evidence                  "supported", "extrapolated" or "undetermined"
    saving_to_switch          the further yearly saving by a successor at which switching now pays
    next_year_cost            expected upkeep in the 12 months after the records end
    cautions                  the doubts that could change the answer
    table                     the equivalent yearly cost for each age at replacement
    """

    curve: CostCurve
    model: Assessment = field(repr=False)
    resale: ResaleRule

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
        return self._own_cautions + advice.doubts_about(self.history.model)

    @property
    def _own_cautions(self) -> list[str]:
        cautions = [*self.history._file_cautions, *self.resale.cautions]
        if sensitive_to := self._checked[1]:
            cautions.append(
                f"The answer is sensitive to the records: see {joined(sensitive_to)} in the checks."
            )
        return cautions

    def _on(self, history: History) -> Assessment:
        """The same analysis of other records."""
        lifetime = replace(self.model.lifetime, fitted=self.curve._refit(history))
        return replace(self.model, history=history, lifetime=lifetime)

    @cached_property
    def _checked(self) -> tuple[Table, list[str]]:
        history = self.history
        found = findings(history.model, last_day(history.records.orders).max())
        return records.quality(history.model, found, self.model, self._on, history.currency)

    def _blocks(self) -> list[Any]:
        history = self.history
        lifetime = self.model.lifetime
        terms = SimpleNamespace(
            **vars(lifetime), currency=history.currency, price_index=history.in_constant_money
        )
        defaults = {"discount_rate": DISCOUNT_RATE, "resale_decline": RESALE_DECLINE}
        assumed = [name for name, value in defaults.items() if getattr(lifetime, name) == value]
        said = [
            *view.assumptions(
                terms,
                assumed,
                extras_view.assumptions(lifetime.extras, self.model.successor, history.currency),
            ),
            *self.resale.notes,
            *advice.treatment(history.model, lifetime.fitted, history.currency),
            *history.model.notes,
            records.pooling(history.model)[0],
        ]
        return [
            heading(f"Work orders for {history.asset}, from {history.records.name}"),
            view.verdict(self.model, history.model, history.currency, self._own_cautions),
            notes("What is assumed", said),
        ]

    @property
    def _results(self) -> dict[str, Any]:
        history = self.history
        found = view.results(self.model, history.model, history.currency, " ".join(self._own_cautions))
        return found | {"cautions": self.cautions}

    def _outcome(self) -> Outcome:
        """The checks that refit the curve follow once a panel's sliders are still."""
        history = self.history

        def with_cautions(cautions: list[str]) -> Outcome:
            return view.outcome(self.model, history.asset, history.currency, " ".join(cautions))

        return replace(
            with_cautions(history._file_cautions), refine=lambda: with_cautions(self._own_cautions)
        )

    def _controls(self, settings: SimpleNamespace) -> list[Control]:
        export = self.history.records
        known = vars(settings) | {"currency": self.history.currency}
        p = SimpleNamespace(**known)
        return [
            *view.decision_controls(p, lambda: redo(export, vars(settings)).orders),
            *extras_view.controls(p, p.price),
        ]

    def _scenario(self) -> dict[str, Any]:
        return {"price": 1.25 * self.model.lifetime.price}

    def plot(self, ax: Any = None) -> Any:
        """The equivalent yearly cost by age at replacement."""
        title = records.titled(f"Cost of owning and running {self.history.asset}", self.history.records)
        return life_chart(self.model, self.history.currency, title, axes_for(ax)).axes

    def plan(self, horizon: int | None = HORIZON) -> Exhibit:
        """The decision, purchase and upkeep in each of the coming years."""
        years = HORIZON if horizon is None else horizon
        return Exhibit(self.model.plan(years), view.plan(self.model, years, self.history.currency))

    def parts(self) -> Exhibit:
        """The equivalent yearly cost of this machine and of its successor, part by part."""
        parts = self.model.yearly_parts()
        names = ["Keeping this one", "A new one"]
        return Exhibit(parts, [extras_view.parts_table(parts, names, self.history.currency)])

    def sensitivity(self) -> Exhibit:
        """The life and the cost of waiting as each assumption moves, and on each pattern of ageing."""
        moves = self.model.tornado()
        return Exhibit(
            moves, [tornado_chart(self.model, moves, self.history.currency), view.families(self.model)]
        )

    def track_record(self) -> Exhibit:
        """How each past year would have been forecast, beside "same as last year"."""
        rows = track_record(self.history.model, lambda earlier: self._on(earlier).forecast)
        return Exhibit(rows, view.track_record(rows, self.history.currency))

    def checks(self, hide_descriptions: bool = False) -> Exhibit:
        """What is doubtful in the records and whether it changes the answer, and where every row went."""
        history = self.history
        checks = self._checked[0]
        largest = records.largest(history.model, history.currency, hide_descriptions)
        accounts = records.reconciliation(history.records, history.model, history.currency)
        return Exhibit(checks.frame, [checks, largest, accounts])


@step
def _decide(
    curve: CostCurve,
    other: OtherCosts,
    price: float | None,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: Any = RESALE_DECLINE,
    usual_life: float | None = None,
) -> AssetDecision:
    if price is None:
        raise InputError("Set price: work orders do not say what a new machine costs.")
    history = curve.history.model
    if discount_rate and not history.is_dated and not history.use_is_stated:
        raise InputError(
            f"{curve.history.records.name} has meter readings but no dates, and discounting needs years. "
            "Set use_per_year to the hours or distance of a year, or discount_rate to 0."
        )
    resale = resale_rule(resale_decline)
    extras = other._with_downtime(expected(curve.model.spent_ahead(history.working_age, 12)), history)
    lifetime = Lifetime(curve.model, price, discount_rate, resale.decline, usual_life, extras)
    return AssetDecision(curve, Assessment(history, lifetime, other.successor), resale)


def assess_asset(
    work_orders: Any,
    *,
    price: float,
    asset: str | None = None,
    in_service: Any = None,
    records_end: Any = None,
    discount_rate: float = DISCOUNT_RATE,
    resale_decline: Any = RESALE_DECLINE,
    usual_life: float | None = None,
    other: OtherCosts | None = None,
    **settings: Any,
) -> AssetDecision:
    """Decide whether to replace one machine now, and say how sure that is.

    work_orders     a file, a DataFrame, or the result of `read_work_orders`, `asset_history` or `cost_curve`
    price           of a new machine, in the records' money
    asset           the machine's id; not needed if the records hold only one
    in_service      the date it entered service; by default by its meter or first order
    records_end     the date up to which the records are complete; by default its last order
    discount_rate   a fraction a year, net of inflation
    resale_decline  the fraction of its resale value that a machine loses each year; or sale prices, or the
                    result of `fit_resale`
    usual_life      years for which such machines are usually worth keeping; thin records lean on it
    other           from `other_costs`: fuel, downtime, installation, tax, and a successor that differs
    settings        any other argument of those steps, such as `columns`, `register` or `fuel_per_year`

    >>> decision = el.assess_asset(el.example("work_orders"), asset="Loader 1", price=400_000)
    >>> decision.replace_now, decision.evidence
    (True, 'supported')
    """
    named = {"asset": asset, "in_service": in_service, "records_end": records_end}
    settings = {name: value for name, value in (named | settings).items() if value is not None}

    made = work_orders
    if "register" in settings:
        settings["register"] = register_from(
            settings["register"], settings, settings.get("skip_unreadable", False)
        )
    if not isinstance(made, Result):
        made = read_work_orders(made, **take(settings, Options.NAMES))
    if not isinstance(made, AssetHistory | CostCurve):
        made = asset_history(made, **take(settings, arguments_of(asset_history)[1:]))
    if not isinstance(made, CostCurve):
        made = cost_curve(made, **take(settings, arguments_of(cost_curve)[1:]))
    other = other_from(other, settings)
    refuse_leftovers(settings, assess_asset, [read_work_orders, asset_history, cost_curve, other_costs])
    return _decide(made, other, price, discount_rate, resale_decline, usual_life)
