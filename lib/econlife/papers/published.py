"""A published case beside the user's run: its printed figures, and what is borrowed from it."""

from collections.abc import Mapping
from typing import Any

from econlife.core.own_curve import is_own_curve
from econlife.display.outcome import Settings
from econlife.display.tables import table
from econlife.display.text import Shown, about, heading, joined, money, number, say
from econlife.errors import InputError
from econlife.methods.cost_table import CostTable

# A price is in scale with a table if it comes to this many years of its running costs. Set by judgement.
PLAUSIBLE_YEARS = (1, 100)


def refuse_unless_in_scale(papers_price: float, costs: CostTable) -> None:
    """The paper's price may stand in for a user's only where it could be that of the same machine."""
    periods_per_year = 12 if costs.period == "month" else 1
    a_year = costs.table.iloc[:, 1:].mean().sum() * periods_per_year
    fewest, most = PLAUSIBLE_YEARS
    if not costs.is_published and not fewest * a_year <= papers_price <= most * a_year:
        raise InputError(
            f"Set price to that of a new machine. The paper's, {money(papers_price, costs.currency)}, is out "
            f"of scale with the costs in {costs.name}, "
            f"which are about {about(a_year, costs.currency)} a year.",
            settings=["price"],
        )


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
        printed_decimals = repr(like).partition(".")[2]
        return number(value, len(printed_decimals))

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


def borrowed(assumed: Mapping[str, float | str]) -> str:
    """That some of the user's inputs are still the published case's."""
    values = joined(
        f"{name} = {value:,.10g}" for name, value in assumed.items() if not isinstance(value, str)
    )
    if not values:
        return ""
    return f"That rests on figures borrowed from the paper, not your machine's: {values}. Set them."
