"""The decision on one machine as a panel shows it, and as results.json records it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from econlife.core.usual_resale import KINDS
from econlife.defaults import HORIZON
from econlife.display.figures import view_of
from econlife.display.outcome import DISCOUNT_RATE, Control, Outcome, Settings, amount
from econlife.display.tables import family_name
from econlife.errors import InputError
from econlife.inputs.orders.by_age import choose_asset
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.charts import equivalent_costs
from econlife.machine.decision.first_page import in_brief
from econlife.machine.decision.words import headline, odds, successor
from econlife.machine.forecast.families import FAMILIES
from econlife.machine.history import words as history_words
from econlife.machine.history.history import History

# These settings describe one asset, so they are reset when another is chosen.
OF_ASSET = ("value_now", "in_service", "records_end", "pool_with", "use_per_year")


def resale_controls(settings: Settings) -> list[Control]:
    """The slider for a stated loss of resale value, or the list of kinds while the curve is assumed."""
    if isinstance(settings.get("resale_decline"), int | float):
        return [Control("resale_decline", "Resale value lost (% a year)", (0, 100, 1), 100)]
    if settings.get("resale_decline") is not None:
        return []
    kinds = {"Not stated": None} | {kind.capitalize(): kind for kind in sorted(KINDS)}
    return [Control("kind", "Kind of machine, for its resale value", options=kinds, if_declared=True)]


def decision_controls(settings: Settings, currency: str, orders: Callable[[], pd.DataFrame]) -> list[Control]:
    """The panel's controls. `orders` reads the export, for the list of its assets."""
    assets = []
    chosen = None
    with suppress(InputError):  # the panel shows that error itself, and still needs its controls
        assets = sorted(orders().asset.unique())
        chosen = choose_asset(orders(), settings["asset"])
    options = {name: name for name in assets} | {chosen or "Choose one": settings["asset"]}
    of_asset = tuple(name for name in OF_ASSET if name in settings)
    offer = amount("value_now", f"A dealer's offer for it today ({currency})", settings["price"], 1)
    failure_cost = settings.get("failure_cost")
    curves = {family_name(name): name for name in ("auto", *FAMILIES)}
    return [
        Control("asset", "Machine", options=options, rebases=True, resets=of_asset),
        amount("price", f"Price of a new machine ({currency})", settings["price"]),
        *resale_controls(settings),
        replace(offer, if_declared=True),
        DISCOUNT_RATE,
        *([amount("failure_cost", f"Cost of a failure ({currency})", failure_cost)] if failure_cost else []),
        Control("family", "Shape of its ageing", options=curves),
        Control("leave_out_large_orders", "Leave out large one-off orders"),
    ]


def outcome(found: Assessment, name: str, currency: str, caveat: str) -> Outcome:
    """The sentence, figures and curve that the panel shows."""
    life = found.certainty.life
    lowest = found.lifetime.life
    words = [
        headline(found, currency),
        odds(found, currency),
        successor(found, currency),
        caveat,
        *history_words.doubts_about(found.history),
    ]
    return Outcome(
        " ".join(filter(None, words)),
        {
            "life_years": ("Economic life (years)", life),
            "cost_of_waiting": (f"Cost of waiting a year ({currency})", found.waiting),
        },
        *equivalent_costs(found),
        labels=("Age at replacement (years)", f"Equivalent cost ({currency} a year)"),
        point=(life, 12 * lowest.cost) if life else None,
        y_range=(0, 12 * view_of(lowest)[1]),
        brief=in_brief(found, currency),
    )


def results(found: Assessment, history: History, currency: str, caveat: str) -> dict[str, object]:
    """The arguments of `Report.record`."""
    certainty = found.certainty
    return {
        "answer": " ".join(
            filter(None, [headline(found, currency), caveat, *history_words.doubts_about(history)])
        ),
        "units": {"life_years": "years", "evidence": "", "cost_of_waiting": currency},
        "asset": history.asset,
        "life_years": certainty.life,
        "life_interval_years": certainty.interval,
        "life_on_meter": found.life_on_meter,
        "evidence": certainty.evidence,
        "total_cost": history.orders.cost.sum(),
        "age_years": history.months_in_service / 12,
        "replace_now": found.replace_now,
        "probability_replace_now": found.probability_replace_now,
        "cost_of_waiting": found.waiting,
        "cost_of_waiting_interval": found.waiting_interval,
        "next_year_cost": found.next_year_cost,
        "next_year_interval": found.next_year_interval,
        "upkeep_ahead": found.upkeep_ahead(HORIZON),
        "value_now": found.value_now,
        "offer_to_replace": found.turning_points.offer,
        "upkeep_to_replace": found.turning_points.upkeep,
        "saving_to_switch": found.saving_to_switch,
    }
