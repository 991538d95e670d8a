"""The decision on a quote in words, tables and figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from econlife.models.repair import Breakdown, Job, RepairLimit
from econlife.views.figures import Chart, chart, styled, whole_ticks
from econlife.views.solvers import period_of
from econlife.views.tables import Table, table
from econlife.views.text import (
    BLUE,
    GREEN,
    GREY,
    NO_CURRENCY,
    ORANGE,
    Block,
    about,
    answer,
    count,
    money,
    warning,
)

RULE = 0.5  # of the price: the trade's limit at every age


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


def _limit(offer: Offer, currency: str) -> str:
    low, high = (max(end, 0) for end in offer.job.limit_interval)
    if offer.job.limit <= 0:
        return f"no {offer.action} is worth paying for, as it fetches more as it is"
    words = f"the most worth paying for a {offer.action} is about {about(offer.job.limit, currency)}"
    if about(low, currency) == about(high, currency):
        return words
    return f"{words} (range {about(low, currency)} to {about(high, currency)})"


def headline(action: str | None, offer: Offer, currency: str) -> str:
    """`offer` is the one advised, or the best of those turned down."""
    limit = _limit(offer, currency)
    if action is None or offer.quote is None:
        return f"{limit[0].upper()}{limit[1:]}."
    low, high = offer.job.limit_interval
    act = "Sell it as it is, and replace it" if action == "replace" else f"{action.capitalize()} it"
    if action != "replace" and not offer.job.years_kept:
        act += ", but only to sell it"
    if low < offer.quote < high:
        act += ", though it is a close call"
    return f"{act}. The quote is {money(offer.quote, currency)}, and {limit}."


def details(case: Breakdown, action: str | None, offer: Offer, currency: str) -> list[str]:
    job = offer.job
    if offer.quote is None:
        return [f"Once mended, it would be kept about {count(round(job.years_kept, 1), 'year')}."]
    margin = about(abs(offer.margin) * (1 - case.extras.tax_rate), currency)
    other = f"the {offer.action}" if action == "replace" else "replacing"
    said = [f"That saves about {margin} in present cost against {other}."]
    years = case.years_to_pay(job, offer.quote)
    if years is not None:
        said.append(
            f"The {offer.action} must last {count(round(years, 1), 'year')} to pay for itself. "
            f"If it holds, the machine would be kept about {count(round(job.years_kept, 1), 'year')}."
        )
    elif offer.margin >= 0:
        said.append(f"The {offer.action} pays only if the machine still works when it is sold.")
    else:
        said.append(
            f"On the expected costs the {offer.action} would not pay for itself, however long it lasted."
        )
    rule_mends = offer.quote <= RULE * case.price
    verdict = "agrees" if rule_mends == (action != "replace") else "says otherwise"
    said.append(
        f"The 50% rule, with its limit of {money(RULE * case.price, currency)} at every age, {verdict}."
    )
    return said


def options_table(case: Breakdown, offers: list[Offer], action: str | None, currency: str) -> Table:
    kept_share = 1 - case.extras.tax_rate
    over_replacing = [np.nan if offer.quote is None else -kept_share * offer.margin for offer in offers] + [
        0.0
    ]
    replacing = case.cost_of_replacing
    columns = {
        "Choice": [*(offer.action.capitalize() for offer in offers), "Sell as it is, and replace"],
        "Pay now": [*(offer.quote for offer in offers), case.new_spell.outlay - case.value_as_is],
        "Most worth paying": [*(max(offer.job.limit, 0) for offer in offers), None],
        "Then kept (years)": [
            *(offer.job.years_kept for offer in offers),
            case.new_life.life / case.per_year,
        ],
        "Present cost": [replacing + extra for extra in over_replacing],
        "Over replacing": over_replacing,
    }
    note = f"In {currency}. The present cost is of all years to come, with new machines to follow."
    if not np.isfinite(replacing):
        del columns["Present cost"]
        note = f"In {currency}. At a zero rate only the difference between the choices is finite."
    bold = [offer.action == action for offer in offers] + [action == "replace"]
    return table("The choices side by side", columns, decimals={"Then kept (years)": 1}, bold=bold, note=note)


def pin_up(rows: pd.DataFrame, price: float, currency: str, title: str) -> Table:
    def rounded(amounts: pd.Series) -> list[float]:
        return [float(f"{max(amount, 0):.3g}") for amount in amounts]

    columns = {
        "Age (years)": rows.age_years,
        "Repair up to": rounded(rows.limit),
        "Share of a new one (%)": 100 * rows.limit.clip(lower=0) / price,
        "Range, from": rounded(rows.low),
        "to": rounded(rows.high),
    }
    if "rebuild_limit" in rows:
        columns["Rebuild up to"] = rounded(rows.rebuild_limit)
    if rows.value_as_is.any():
        columns["If broken it fetches"] = rounded(rows.value_as_is)
    note = f"In {currency}. Above the limit for its age, sell the machine as it is and replace it."
    return table(title, columns, decimals={"Share of a new one (%)": 0}, note=note)


@styled
def limit_chart(
    rows: pd.DataFrame,
    price: float,
    currency: str,
    title: str,
    quotes: dict[str, tuple[float, float]],
    ax: Any,
) -> Chart:
    figure, axes = chart(title, "Age (years)", f"Amount ({currency})", ax=ax)
    axes.plot(rows.age_years, rows.limit.clip(lower=0), color=BLUE, label="Repair limit")
    if "low" in rows:
        low = rows.low.clip(lower=0)
        high = rows.high.clip(lower=0)
        axes.fill_between(rows.age_years, low, high, color=BLUE, alpha=0.15, lw=0, label="Its range")
    if "rebuild_limit" in rows:
        axes.plot(rows.age_years, rows.rebuild_limit.clip(lower=0), "-.", color=GREEN, label="Rebuild limit")
    axes.axhline(RULE * price, color=GREY, ls="--", lw=1.4, label="The 50% rule")
    for (label, point), marker in zip(quotes.items(), "os", strict=False):
        axes.plot(*point, marker, color=ORANGE, ms=9, label=label)
    axes.set_ylim(bottom=0)
    whole_ticks(axes.xaxis)
    return figure.with_legend(6)


def plain_limit(found: RepairLimit) -> list[Block | None]:
    period = period_of(found.periods_per_year)
    words = f"The most worth paying is {money(found.limit, NO_CURRENCY)}."
    if found.limit <= 0:
        words = "No repair is worth paying for: the machine fetches more as it is."
    then = f"kept {count(found.periods_left, f'more {period}')}" if found.periods_left else "sold at once"
    edge = "Keeping it still pays in the last period given, so the limit may be higher. Give later costs."
    return [
        answer(
            words,
            f"Working, it is worth {money(found.worth, NO_CURRENCY)} to its owner, and would be {then}.",
        ),
        warning(edge) if found.at_boundary else None,
    ]
