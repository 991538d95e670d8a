"""The drilling machine study in sentences."""

from econlife.core.depreciation import declining_rate
from econlife.core.fitting import CurveFit
from econlife.display.text import Block, answer, count, money, percent, say
from econlife.methods import life
from econlife.papers.drilling.model import Machine
from econlife.papers.life import next_step

LABELS = {
    "price": "Price increase (%)",
    "operating": "Operating cost reduction (%)",
    "maintenance": "Maintenance reduction (%)",
}
CRITERIA = {"standard": "Standard criterion", "paper": "Paper's method"}


def beside_the_paper(machine: Machine) -> str:
    paper = machine.paper
    standard = machine.standard
    if paper.at_boundary:
        return "The paper's method finds no minimum inside the search."
    dearer = percent(standard.extra_cost(paper.life) / abs(standard.cost), 1)
    return (
        f"The paper's method gives {count(paper.life, 'month')}, which costs {dearer} more. "
        "We recommend the standard criterion."
    )


def verdict(machine: Machine, currency: str, fits: list[CurveFit], rider: str = "", *more: str) -> Block:
    """`rider` goes into the headline, and `more` under it."""
    standard = machine.standard
    headline = f"{life.sentence(standard, 'month', currency, fits)} {rider}".strip()
    if life.doubt(standard, "month", fits):
        return answer(headline, next_step(standard, "month", fits), *more)
    return answer(headline, life.deviating(standard, "month", currency, 12), *more, beside_the_paper(machine))


def resale_text(machine: Machine, currency: str) -> Block:
    price = machine.own_price
    end = machine.planned_life
    if machine.resale is None:
        rate = declining_rate(price, machine.scrap, end, machine.first_day)
        fall = (
            f"keeps {percent(machine.first_day)} of that on its first day. "
            f"It then loses {percent(rate)} a month, "
            f"down to a scrap value of {money(machine.scrap, currency)} at month {end}"
        )
    else:
        fall = (
            f"follows your resale curve, to {money(machine.flows.salvage[end - 1], currency)} at month {end}"
        )
    ownership = machine.ownership(machine.scenario)[0, end - 1]
    return say(
        f"The machine costs {money(price, currency)} and {fall}. "
        f"By then its total ownership cost is {money(ownership, currency)}.",
        f"That includes {money(machine.changeover, currency)} for the changeover."
        if machine.changeover
        else "",
    )


def without_extension(machine: Machine, currency: str) -> str:
    printed = machine.printed_objective
    if not printed["dip"]:
        return "Without that extension Eq. 12 has no minimum here at all: it only falls."
    lowest = money(printed["value"] or 0, currency)
    dip = f"Without that extension Eq. 12 dips to {lowest} at month {printed['dip']}"
    if not printed["undercut"]:
        return f"{dip}."
    return (
        f"{dip}, peaks at month {printed['peak']} "
        f"and is below the dip again from month {printed['undercut']}."
    )
