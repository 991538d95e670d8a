"""The bucket wheel excavator study in sentences."""

from dataclasses import replace

from econlife.core.economic_life import EconomicLife
from econlife.core.fitting import CurveFit
from econlife.display.text import Block, answer, count, money, percent, say
from econlife.methods.life import deviating, doubt, sentence
from econlife.papers import life
from econlife.papers.excavator.model import Excavator


def _present(machine: Excavator, current_age: int, currency: str) -> str:
    if not current_age:
        return ""
    return life.in_service(machine.in_service(current_age), current_age, currency)


def must_go_now(machine: Excavator, current_age: int, currency: str, fits: list[CurveFit]) -> str:
    """With no economic life, a new machine still costs no more than if kept to the end of the data."""
    if not current_age:
        return ""
    years = int(min([machine.years, *(fit.x.max() for fit in fits)]))
    decision = replace(machine, years=years).in_service(current_age)
    if not decision.replace_now:
        return ""
    return (
        f"The present machine, aged {count(current_age, 'year')}, should be replaced now: "
        "one more year costs "
        f"{money(decision.cost_of_waiting or 0, currency)} more than a new one kept only "
        f"{count(years, 'year')}."
    )


def verdict(
    machine: Excavator, current_age: int, currency: str, fits: list[CurveFit], rider: str = "", *more: str
) -> Block:
    """`rider` goes into the headline, and `more` under it."""
    headline = sentence(machine.life, "year", currency, fits)
    if doubt(machine.life, "year", fits):
        if must_go := must_go_now(machine, current_age, currency, fits):
            return answer(f"{must_go} {headline} {rider}".strip(), *more)
        return answer(f"{headline} {rider}".strip(), life.next_step(machine.life, "year", fits), *more)
    rate = machine.discount_rate
    discounted = f"discounted at {percent(rate)} a year" if rate else "not discounted"
    terms = f"A new machine costs {money(machine.price, currency)}, and money is {discounted}."
    if machine.tax_rate:
        terms += f" Costs are after tax at {percent(machine.tax_rate)}."
    headline = " ".join(filter(None, [headline, _present(machine, current_age, currency), rider]))
    return answer(headline, deviating(machine.life, "year", currency, 5), *more, terms)


def liquidation_text(machine: Excavator, currency: str) -> Block:
    if not machine.has_liquidation:
        return say("No liquidation value is set here, so the two readings agree.")

    def optimum(found: EconomicLife) -> str:
        if found.at_boundary:
            return "no minimum"
        return f"{count(found.life, 'year')} at {money(found.cost, currency)} a year"

    sound = optimum(machine.life)
    printed = optimum(machine.life_as_printed)
    return say(f"With the sale at the end of the last year: {sound}. By Eq. 11 as printed: {printed}.")
