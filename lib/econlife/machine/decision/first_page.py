"""The decision on one machine, on one page."""

from functools import partial

import numpy as np
import pandas as pd

from econlife.display.rounding import roughly, rounded, rounded_parts
from econlife.display.text import about, count, joined, money, money_label, number
from econlife.display.turning import turning_value, turning_words
from econlife.display.verdict import DEFAULT, GIVEN, READ, Assumption, FirstPage, SmallTable
from econlife.errors import Caution
from econlife.machine.decision import words
from econlife.machine.decision.assessment import Assessment
from econlife.machine.decision.charts import upkeep_chart
from econlife.machine.other_costs.presentation import PARTS
from econlife.machine.terms_assumed import AdviceWith, other_costs_assumed, price_assumed, rate_assumed
from econlife.methods.resale import Resale

COULD_TURN = "But settle the first doubt below before you act, as it could reverse this."
LIFE_FACTOR = 2.5  # Usual lives are tried up to this many times longer and shorter.
MAIN_PARTS = ["capital", "upkeep"]  # the others share one line


def _rounded_parts(found: Assessment) -> pd.DataFrame:
    """The yearly cost of each machine by part, rounded so that they differ by the cost of waiting."""
    parts = found.yearly_parts()
    others = parts.drop(MAIN_PARTS)
    parts = parts.loc[MAIN_PARTS].rename(index=PARTS)
    if others.any(axis=None):
        names = [PARTS[name] for name in others.index[others.any(axis="columns")]]
        parts.loc[", ".join(names).capitalize()] = others.sum()
    step = words.rounding_step(found)
    new = rounded_parts(parts.successor.tolist(), step)
    present = rounded_parts(parts.present.tolist(), step, sum(new) + rounded(found.cost_of_waiting, step))
    return parts.assign(present=present, successor=new)


def _yearly_costs(found: Assessment, parts: pd.DataFrame) -> SmallTable:
    lines = [*parts.itertuples(), ("In all", parts.present.sum(), parts.successor.sum())]
    rows = [(label, number(kept), number(bought), number(kept - bought)) for label, kept, bought in lines]
    totals = [len(rows) - 1]
    waiting, margin = words.waiting_and_margin(found)
    if margin:
        rows.append(("Less a margin for doubt, since a purchase cannot be undone", "", "", number(margin)))
        rows.append(("Replace if this is above 0", "", "", number(waiting - margin)))
        totals.append(len(rows) - 1)
    this_one = "This one, next year"
    if found.years_compared > 1:
        this_one = f"This one, over {found.years_compared} more years"
    years_new = count(round(found.successor_life_years, 1), "year")
    headings = ["", this_one, f"A new one, over {years_new}", "Difference"]
    return SmallTable(money_label("What a year costs", found.currency), headings, rows, totals=totals)


def _life_assumed(found: Assessment, advice_with: AdviceWith) -> list[Assumption]:
    """The usual life, where the user states one or the records leave a new machine's to it."""
    lifetime = found.lifetime
    usual = count(lifetime.usual_years, "year")
    if lifetime.usual_life is not None:
        return [Assumption("Usual life of such a machine", usual, GIVEN, "Not tried")]
    if found.challenger.weight_of_records == 1:
        return []
    # A life that the user states also says when this machine wears out, which one that is assumed does not.
    if advice_with("usual_life", lifetime.usual_years) != found.replace_now:
        return [Assumption("Usual life of such a machine", usual, DEFAULT, "This, if you confirm it")]
    ends = (lifetime.usual_years / LIFE_FACTOR, lifetime.usual_years * LIFE_FACTOR)
    turn = turning_value(partial(advice_with, "usual_life"), found.replace_now, lifetime.usual_years, ends)
    turns = turning_words(turn, lifetime.usual_years, lambda years: count(round(years, 1), "year"))
    return [Assumption("Usual life of such a machine", usual, DEFAULT, turns)]


def _assumptions(
    found: Assessment, parts: pd.DataFrame, resale: Resale, advice_with: AdviceWith
) -> list[Assumption]:
    terms = found.lifetime.terms
    step = words.rounding_step(found)

    def turns(figure: float | None, value: float) -> str:
        return turning_words(figure, value, lambda amount: about(amount, found.currency))

    worth = about(found.value_now, found.currency)
    worth_source = DEFAULT if resale.is_assumed else READ if resale.sales else "By your resale rule"
    if found.offer is not None:
        worth, worth_source = money(found.offer, found.currency), GIVEN
    next_year = rounded(found.next_year_cost, step) or roughly(found.next_year_cost)
    if found.years_compared == 1 and found.machine.coming_use == 1:  # the table has the same year
        next_year = parts.present[PARTS["upkeep"]] or next_year
    upkeep = money(next_year, found.currency)
    upkeep_source = GIVEN if found.fitted.is_own or found.upkeep_factor != 1 else READ
    listed = [
        price_assumed(
            terms, found.successor, advice_with, found.replace_now, found.currency, found.offer or 0
        ),
        Assumption(
            "What this one would fetch today",
            worth,
            worth_source,
            turns(found.offer_to_replace, found.value_now),
        ),
        Assumption(
            "Its upkeep next year",
            upkeep,
            upkeep_source,
            turns(found.upkeep_to_replace, found.next_year_cost),
        ),
        rate_assumed(terms.discount_rate, advice_with, found.replace_now),
        other_costs_assumed(terms, found.successor, rounded(found.saving_to_switch, step), found.currency),
        *_life_assumed(found, advice_with),
    ]
    orders = found.machine.orders
    if len(left_out := orders[orders.left_out != ""]):
        how_much = f"{count(len(left_out), 'order')}, for {about(left_out.cost.sum(), found.currency)}"
        reasons = joined(left_out.left_out.str.lower().unique(), 2)
        listed.append(Assumption(f"Left out: {reasons}", how_much, READ, "Not tried"))
    return listed


def _standing_doubts(found: Assessment, resale: Resale) -> list[Caution]:
    """Those that every such answer has, measured by how far they move the cost of waiting."""
    said = []
    low, high = found.cost_of_waiting_interval
    reach = max(high - found.cost_of_waiting, found.cost_of_waiting - low)
    if found.lifetime.is_thin:
        months = count(int(found.machine.known.sum()), "month")
        said.append(
            Caution(f"The records cover only {months}. Look again in a year.", "", np.inf, kind="thin")
        )
    elif low < high:
        ends = f"{words.gain_or_loss(low, found.currency)} to {words.gain_or_loss(high, found.currency)}"
        said.append(
            Caution(
                f"Upkeep is hard to foresee. Waiting a year could bring anything from {ends}.",
                "",
                reach,
                kind="range",
            )
        )
    if resale.is_assumed:
        change = found.with_lower_resale().cost_of_waiting - found.cost_of_waiting
        sentence = (
            "The resale values are our assumption, not a dealer's. If sales brought a fifth less, keeping it "
            f"would look {money(roughly(abs(change)), found.currency)} a year "
            f"{'worse' if change > 0 else 'better'}."
        )
        said.append(Caution(sentence, "", abs(change), kind="resale"))
    if not found.machine.is_age_known:
        doubt = f"Its age is counted from {found.machine.age_counts_from}, so it may be older."
        said.append(Caution(doubt, kind="age"))
    return said


def first_page(
    found: Assessment, resale: Resale, cautions: list[Caution], advice_with: AdviceWith
) -> FirstPage:
    could_turn = any(caution.money_at_stake == np.inf for caution in cautions)
    parts = _rounded_parts(found)
    return FirstPage(
        tables=[_yearly_costs(found, parts)],
        chart=upkeep_chart(found),
        assumptions=_assumptions(found, parts, resale, advice_with),
        standing_doubts=_standing_doubts(found, resale),
        decisive=abs(found.cost_of_waiting - found.margin_for_doubt),
        proviso=COULD_TURN if could_turn else "",
    )
