"""Where an export's ids leave in doubt what is one machine, the register decides."""

import re

import pandas as pd

from econlife.errors import Caution, listing
from econlife.inputs.orders.work_orders import WorkOrders
from econlife.inputs.tables.machines import GUESSES, heads_of


def by_register(export: WorkOrders, ids: pd.Series) -> tuple[pd.DataFrame, list[Caution], list[Caution]]:
    """The orders under the register's ids, the caution that says so, and the export's that no longer hold."""
    orders = export.orders
    if export.booked_ids.empty:
        return orders, [], []
    listed = set(ids.str.replace(r" \(\d+ of \d+\)$", "", regex=True).str.casefold())

    def machine(taken: str, booked: str) -> str:
        without_site = re.sub(r" \(.*\)$", "", taken)
        nearer = [head for head in (booked, *heads_of(booked)) if len(head) > len(without_site)]
        return next((name for name in (*nearer, taken, without_site) if name.casefold() in listed), taken)

    booked = orders.line.map(export.booked_ids)
    pairs = list(zip(orders.asset, booked, strict=True))
    machines = {pair: machine(*pair) for pair in set(pairs)}
    assets = pd.Series([machines[pair] for pair in pairs], orders.index, orders.asset.dtype)
    is_moved = assets != orders.asset
    if not is_moved.any():
        return orders, [], []
    doubt = (
        "The register lists each of these as one machine, so it has the orders booked to its id, whatever "
        f"their site and whatever id it continues: {listing(sorted(assets[is_moved].unique()), 4)}."
    )
    caution = Caution(doubt, "If that is wrong, mend the register's rows.", kind="ids_by_register")
    is_all_undone = (assets.str.casefold() == booked.str.casefold()).all()
    overruled = [each for each in export.cautions if is_all_undone and each.kind in GUESSES]
    return orders.assign(asset=assets), [caution], overruled
