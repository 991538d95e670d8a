"""A published case beside the user's run: its printed figures, and what is borrowed from it."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from econlife.core.own_curve import is_own_curve
from econlife.display.tables import table
from econlife.display.text import Shown, about, heading, joined, money, number, say
from econlife.errors import Caution, InputError, Phrase
from econlife.methods.cost_table import CostTable
from econlife.settings import Settings

# A price is in scale with a table if it comes to this many years of its running costs. Set by judgement.
PLAUSIBLE_YEARS = (1, 100)


def refuse_unless_in_scale(papers_price: float, costs: CostTable) -> None:
    """The paper's price may stand in for a user's only where it could be that of the same machine."""
    periods_per_year = 12 if costs.period == "month" else 1
    a_year = costs.table.iloc[:, 1:].mean().sum() * periods_per_year
    fewest, most = PLAUSIBLE_YEARS
    if not costs.is_published and not fewest * a_year <= papers_price <= most * a_year:
        raise InputError(
            Phrase("Set {price} to that of a new machine."),
            f"The paper's, {money(papers_price, costs.currency)}, is out of scale with the costs in "
            f"{costs.name}, which are about {about(a_year, costs.currency)} a year.",
        )


def subject_of(machine: str, given: Collection[str]) -> str:
    """A machine that the user has not named has the name of its table."""
    return machine if "machine" in given or not machine else f"The machine in {machine}"


def matches(settings: Settings, inputs: Settings) -> bool:
    """Whether each setting has the paper's value, or one of them where the paper has several."""
    return all(
        not is_own_curve(settings[name]) and settings[name] in (value if isinstance(value, list) else [value])
        for name, value in inputs.items()
    )


def against_paper(paper: dict[str, Any], recomputed: Mapping[str, object]) -> list[Shown]:
    """Each of a case's printed figures beside its recomputed one, with the reason for any difference."""
    rows = paper["printed"]

    def shown(value: Any, like: Any) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(shown(item, like[0]) for item in value)
        if value is None or isinstance(value, str):
            return value or "none"
        return number(value, -int(Decimal(repr(like)).as_tuple().exponent))

    printed = [shown(row["value"], row["value"]) for row in rows.values()]
    ours = [shown(recomputed[key], row["value"]) for key, row in rows.items()]
    verdicts = [
        row.get("why", "Agrees." if theirs == own else "Differs.")
        for row, theirs, own in zip(rows.values(), printed, ours, strict=True)
    ]
    columns = {
        "Figure": [row["what"] for row in rows.values()],
        "Printed": printed,
        "Recomputed": ours,
        "Comment": verdicts,
    }
    return [heading("Against the paper"), say(paper["source"]), table("Printed and recomputed", columns)]


def borrowed(taken: Mapping[str, float]) -> list[Caution]:
    """That some of the user's inputs are still the published case's."""
    if not taken:
        return []
    values = joined(f"{name.replace('_', ' ')} {value:,.10g}" for name, value in taken.items())
    doubt = f"The answer rests on figures borrowed from the paper, not your machine's: {values}."
    return [Caution(doubt, Phrase(f"Set {joined(['{}'] * len(taken))}.", *taken), kind="papers_figures")]
