"""The decision on a quote in tables."""

import numpy as np
import pandas as pd

from econlife.display.tables import Columns, Table, table
from econlife.display.text import in_currency
from econlife.machine.repair.choices import Choices


def options_table(decision: Choices) -> Table:
    case = decision.model
    offers = decision.offers
    over_replacing = [
        np.nan if offer.quote is None else -case.after_tax_share * offer.margin for offer in offers
    ]
    over_replacing.append(0.0)
    replacing = case.cost_of_replacing
    columns: Columns = {
        "Choice": [*(offer.action.capitalize() for offer in offers), "Sell as it is, and replace"],
        "Pay now": [*(offer.quote for offer in offers), case.new_machine.outlay - case.value_as_is],
        "Most worth paying": [*(max(offer.job.limit, 0) for offer in offers), None],
        "Then kept (years)": [
            *(offer.job.years_kept for offer in offers),
            case.new_life.life / case.per_year,
        ],
        "Present cost": [replacing + extra for extra in over_replacing],
        "Over replacing": over_replacing,
    }
    note = "The present cost is of all years to come, with new machines to follow."
    if not np.isfinite(replacing):
        del columns["Present cost"]
        note = "At a zero rate only the difference between the choices is finite."
    bold = [offer.action == decision.action for offer in offers] + [decision.action == "replace"]
    note = f"{in_currency(decision.basis.currency)}. {note}"
    return table("The choices side by side", columns, decimals={"Then kept (years)": 1}, bold=bold, note=note)


def limits_table(decision: Choices) -> Table:
    """The repair limit at each age, rounded for use in the workshop."""
    rows = decision.table
    basis = decision.basis

    def rounded(amounts: pd.Series) -> list[float]:
        return [float(f"{max(amount, 0):.3g}") for amount in amounts]

    columns = {
        "Age (years)": rows.age_years,
        "Repair up to": rounded(rows.limit),
        "Share of a new one (%)": 100 * rows.limit.clip(lower=0) / basis.terms.price,
        "Range, from": rounded(rows.low),
        "to": rounded(rows.high),
    }
    if "rebuild_limit" in rows:
        columns["Rebuild up to"] = rounded(rows.rebuild_limit)
    if rows.value_as_is.any():
        columns["If broken it fetches"] = rounded(rows.value_as_is)
    note = (
        f"{in_currency(basis.currency)}. "
        "Above the limit for its age, sell the machine as it is and replace it."
    )
    return table(
        f"Repair limits by age{basis.title_suffix}",
        columns,
        decimals={"Share of a new one (%)": 0},
        note=note,
    )
