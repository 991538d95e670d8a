"""What the notebooks of release 787beb5 import from views.asset and models.assessment."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from types import SimpleNamespace

import pandas as pd

from econlife._released.assumptions import horizon_of, resale_of, stated
from econlife.core.ownership import Ownership
from econlife.display.controls import Control, controls_for
from econlife.display.figures import Chart
from econlife.display.renderings import Renderings
from econlife.display.text import Shown, money
from econlife.display.verdict import Verdict
from econlife.errors import Caution, InputError
from econlife.inputs.orders.by_age import choose_asset
from econlife.machine.decision import charts, sensitivity, tables, words
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.life_estimate import LifeEstimate
from econlife.machine.decision.verdict import verdict_on
from econlife.machine.forecast.fitting import forecast
from econlife.machine.forecast.forecast import Forecast
from econlife.machine.history.history import History
from econlife.machine.history.presentation import doubts_about
from econlife.machine.terms_assumed import discounting
from econlife.methods.resale import Resale, resale_rule

AS_BOOKED = "The replacement is a like machine. Only the file's costs count: not fuel, downtime or tax."
DATE_ORDERS = {
    "Work it out": None,
    "Day first": "day-first",
    "Month first": "month-first",
    "Year first": "year-first",
}

families = tables.families


@lru_cache(maxsize=2)  # a panel assesses the same history at every move of a slider
def _fitted(history: History, family: str) -> Forecast:
    return forecast(history.records, family=family, is_age_known=history.is_age_known)


def assess(
    history: History,
    *,
    price: float,
    discount_rate: float,
    resale_decline: float,
    family: str = "auto",
    seed: int = 0,
) -> Assessment:
    terms = Ownership(price, discount_rate, resale_rule(resale_decline).curve)
    return Assessment(history, LifeEstimate(_fitted(history, family), terms))


def priced_in(found: Assessment, currency: str) -> Assessment:
    return replace(found, machine=replace(found.machine, currency=currency))


def outcome(found: Assessment, name: object, currency: str, caveat: Caution | None = None) -> Verdict:
    resale = Resale(found.lifetime.terms.resale, "as you stated")
    cautions = [*filter(None, [caveat]), *doubts_about(found.machine)]
    return replace(verdict_on(priced_in(found, currency), resale), cautions=lambda: cautions)


def results(found: Assessment, history: History, currency: str, caveat: Caution | None) -> dict[str, object]:
    rendered = Renderings(outcome(found, history, currency, caveat))
    return rendered.results | {"units": rendered.units}


def verdict(found: Assessment, history: History, currency: str) -> list[Shown]:
    """Without the heading, which the notebook gives."""
    return Renderings(outcome(found, history, currency)).in_notebook[1:]


def life_chart(found: Assessment, currency: str, title: str) -> Chart:
    return charts.life_chart(priced_in(found, currency), title)


def plan(found: Assessment, horizon: int, currency: str) -> list[Shown]:
    return tables.plan(priced_in(found, currency), horizon)


def tornado(found: Assessment, currency: str) -> Chart:
    return charts.tornado_chart(priced_in(found, currency), sensitivity.tornado(found))


def assumptions(p: SimpleNamespace, assumed: Collection[str]) -> list[str]:
    return [
        stated(f"A new machine costs {money(p.price, p.currency)}", "price", assumed),
        discounting(p.discount_rate, "discount_rate" not in assumed),
        resale_of(p, assumed).headline,
        horizon_of(p, assumed),
        "" if p.price_index else words.WITH_INFLATION,
        AS_BOOKED,
    ]


def controls(p: SimpleNamespace, orders: Callable[[], pd.DataFrame]) -> list[Control]:
    assets = {}
    chosen = "Choose one"
    with suppress(InputError):  # the panel shows that error itself, and still needs its controls
        assets = {name: name for name in sorted(orders().asset.unique())}
        chosen = choose_asset(orders(), p.asset)
    return [
        Control("work_orders", "Work orders", rebases=True),
        Control("date_order", "Order of dates such as 01/02/2024", options=DATE_ORDERS, rebases=True),
        Control("skip_unreadable", "Skip rows that cannot be read", rebases=True),
        *controls_for("my_asset", vars(p), p.currency, asset={"options": assets | {chosen: p.asset}}),
    ]
