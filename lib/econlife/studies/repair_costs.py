"""Where a repair decision gets its costs, and what must be said of them."""

from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from econlife import checks
from econlife.errors import InputError
from econlife.inputs import by_age, shapes
from econlife.inputs.opening import open_table
from econlife.inputs.table import Options
from econlife.models import repair_costs
from econlife.models.excavator import values_by_age
from econlife.models.forecast import expected
from econlife.models.lifetime import Lifetime
from econlife.models.repair import Upkeep
from econlife.models.spell import Extras, Spell
from econlife.studies.asset import RESALE_DECLINE
from econlife.studies.cost_tables import CostTable, read_yearly_costs
from econlife.studies.extras import OtherCosts
from econlife.studies.history import AssetHistory, CostCurve, asset_history, cost_curve
from econlife.studies.records import read_work_orders
from econlife.studies.resale import ResaleRule, resale_rule
from econlife.studies.result import Result, arguments_of, take
from econlife.studies.trends import CostTrends, fit_trends
from econlife.views import advice, records
from econlife.views.text import NO_CURRENCY, count, money, percent

OLDEST_YEARS = 150


@dataclass(frozen=True, eq=False)
class Basis:
    """Ages are in the periods of `upkeep`, and `resale` is by age as a share of the price."""

    source: str  # "work orders", "table" or "guesses"
    subject: str
    currency: str
    upkeep: Upkeep = field(repr=False)
    resale: np.ndarray = field(repr=False)
    extras: Extras
    age: int
    wear: int
    notes: list[str]
    cautions: list[str]
    rider: str = ""  # for the headline
    label: str = ""  # for the titles of figures and tables


def costs_from(costs: Any, age: float | None, settings: dict[str, Any]) -> Any:
    """A table, taken through the steps that read it. The settings that they use are taken out."""

    if costs is not None and not isinstance(costs, Result):
        options = take(settings, Options.NAMES)
        table = open_table(costs, {}, [["none"]], replace(Options(**options), columns=None), by_age.WANTED)
        is_by_age = shapes.shape_of(table.columns) is shapes.BY_AGE
        costs = read_yearly_costs(costs, **options) if is_by_age else read_work_orders(costs, **options)
    if isinstance(costs, CostTable):
        return fit_trends(costs, **take(settings, ("family", "loss")))
    if costs is not None and not isinstance(costs, AssetHistory | CostCurve | CostTrends):
        costs = asset_history(costs, age=age, **take(settings, arguments_of(asset_history)[1:]))
    if isinstance(costs, AssetHistory):
        costs = cost_curve(costs, **take(settings, arguments_of(cost_curve)[1:]))
    return costs


def _resale(terms: SimpleNamespace, per_year: int) -> tuple[ResaleRule, np.ndarray, list[str]]:
    rule = resale_rule(RESALE_DECLINE if terms.resale_decline is None else terms.resale_decline)
    words = f"A working machine loses {percent(round(rule.decline, 3))} of its resale value each year"
    words += " (assumed: set resale_decline)." if terms.resale_decline is None else "."
    years = np.arange(OLDEST_YEARS * per_year) / per_year
    return rule, (1 - rule.decline) ** years, [words, *rule.notes]


def _from_orders(curve: CostCurve, terms: SimpleNamespace, other: OtherCosts) -> Basis:
    history = curve.history
    model = history.model
    if not curve.model.has_evidence and terms.usual_life is None:
        raise InputError(
            f"The records of {history.asset} are too few to show how it ages. Set usual_life too."
        )
    if terms.age is not None and abs(terms.age - model.months_in_service / 12) > 1:
        raise InputError(
            f"age is {terms.age:g}, but by its records {history.asset} is "
            f"{model.months_in_service / 12:.1f} years "
            "old. Leave age out, or set in_service to agree with it."
        )
    rule, resale, notes = _resale(terms, 12)
    extras = other._with_downtime(expected(curve.model.spent_ahead(model.working_age, 12)), model)
    lifetime = Lifetime(curve.model, terms.price, terms.discount_rate, rule.decline, terms.usual_life, extras)
    cautions = [*history.cautions, *rule.cautions]
    if lifetime.certainty.life is None:
        cautions.append(
            "The records cannot fix its economic life, so the limit is rough. A usual_life would help."
        )
    if model.age_counts_from:
        notes.append(f"Its age counts from {model.age_counts_from}; age or in_service changes that.")
    notes += ["The range is the middle 90% of the cost curves that fit its work orders."]
    return Basis(
        source="work orders",
        subject=f"Work orders for {history.asset}, from {history.records.name}",
        currency=terms.currency or history.currency,
        upkeep=repair_costs.from_forecast(lifetime.forecast),
        resale=resale,
        extras=extras,
        age=model.months_in_service,
        wear=model.working_age,
        notes=notes + advice.treatment(model, curve.model, history.currency),
        cautions=cautions,
        label=records.titled("", history.records),
    )


def _from_table(trends: CostTrends, terms: SimpleNamespace, other: OtherCosts) -> Basis:
    """The table's own figures where it has them, and their trend past it."""
    costs = trends.costs
    if costs.period != "year":
        raise InputError(f"{costs.name} goes by month. Give a table with a row for each year of age.")
    age = round(_age(terms))
    rule, resale, notes = _resale(terms, 1)
    if terms.resale_decline is None and costs.salvage is not None and len(costs.salvage):
        resale = values_by_age(costs.salvage, terms.price)(np.arange(OLDEST_YEARS)) / terms.price
        notes = ["Resale values are the table's."]
        if resale.max() > 1:
            raise InputError(
                f"{costs.name} has a salvage value above the price, {terms.price:,g}. Check both."
            )
    upkeep = repair_costs.from_table(
        lambda years: np.sum([trends._raw(name, years) for name in trends.curves], axis=0)
    )
    notes.append("The range is that of costs that rise a quarter faster or slower with age than the table's.")
    if age != terms.age or terms.years_gained % 1:
        notes.append("The table goes by whole years, so its age and any years gained are rounded.")
    cautions = [*trends.cautions, *rule.cautions]
    if age >= trends._last_age:
        cautions.append(f"The table ends at year {trends._last_age}, so its coming costs are the trend's.")
    return Basis(
        source="table",
        subject=f"A machine with the costs in {costs.name}",
        currency=terms.currency or costs.currency,
        upkeep=upkeep,
        resale=resale,
        extras=other._with_downtime(upkeep.after_repair(age)[0, 0]),
        age=age,
        wear=age,
        notes=notes,
        cautions=cautions,
        label=records.titled("", costs),
    )


def _age(terms: SimpleNamespace) -> float:
    if terms.age is None:
        raise InputError("Set age to the machine's, in years.")
    return terms.age


def _from_guesses(terms: SimpleNamespace, other: OtherCosts) -> Basis:
    if terms.last_year_cost is None or terms.usual_life is None:
        raise InputError(
            "With no work orders or table by age, set last_year_cost to last year's upkeep, "
            "and usual_life to the "
            "years for which such machines are usually kept. Guesses will do."
        )
    last_year = checks.number("last_year_cost", terms.last_year_cost, 0)
    life = checks.number("usual_life", terms.usual_life, 1, 60)
    age = round(12 * _age(terms))
    rule, resale, notes = _resale(terms, 12)
    currency = terms.currency or NO_CURRENCY
    extras = other._with_downtime(last_year)

    def buying(upkeep: np.ndarray) -> dict[str, Any]:
        values = terms.price * resale[: upkeep.shape[-1] + 1]
        return Spell(terms.price, None, upkeep, values, extras, terms.discount_rate, 12).arguments

    upkeep = repair_costs.from_guesses(last_year, life, age, terms.price, buying)
    notes.append(
        "Upkeep is taken to rise just fast enough to make the usual life the cheapest. The range allows each "
        "guess to be out by about half."
    )
    cautions = list(rule.cautions)
    over_usual = upkeep.own_level[0] ** 2
    if not 0.6 < over_usual < 1.6:
        cautions.append(
            f"Last year's upkeep is far {'below' if over_usual < 1 else 'above'} what that life implies at "
            "this age. That may be the machine or the year, so half of the difference is taken to last."
        )
    if extras.downtime:
        notes.append("A usual life already reflects downtime, so counting that barely moves the limit.")
    return Basis(
        source="guesses",
        subject="A machine known by two guesses",
        currency=currency,
        upkeep=upkeep,
        resale=resale,
        extras=extras,
        age=age,
        wear=age,
        notes=notes,
        cautions=cautions,
        rider=(
            f"That rests on two guesses: upkeep of {money(last_year, currency)} last year, "
            f"and a usual life of {count(life, 'year')}."
        ),
        label=" (from guesses)",
    )


def basis_of(costs: Any, terms: SimpleNamespace, other: OtherCosts) -> Basis:
    if costs is None:
        return _from_guesses(terms, other)
    if terms.last_year_cost is not None:
        raise InputError("last_year_cost stands in for work orders or a table. Leave out one or the other.")
    return (
        _from_orders(costs, terms, other)
        if isinstance(costs, CostCurve)
        else _from_table(costs, terms, other)
    )
