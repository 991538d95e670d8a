"""An asset register: one row for each machine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from econlife.inputs.cells import Source
from econlife.inputs.headings import REGISTER
from econlife.inputs.table import Options, read_table


@dataclass(frozen=True, eq=False)
class Register:
    """`assets` has asset, in_service and retired (NaT while in service), and class and price if given."""

    assets: pd.DataFrame = field(repr=False)
    name: str
    notes: list[str]
    cautions: list[str]


def read_register(
    source: Source,
    *,
    needs: Sequence[str] = (),
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
) -> Register:
    """Read a register. `needs` names the roles that it must have besides an id and an in-service date."""
    options = Options(columns, date_order, decimal, encoding, sheet, skip_unreadable)
    table = read_table(source, REGISTER, [[role] for role in ("in_service", "asset", *needs)], options)
    assets = pd.DataFrame({"asset": table.ids("asset"), "in_service": table.dates("in_service")})
    repeated = assets.asset.str.casefold().duplicated()
    table.flag(repeated.to_numpy(), "asset", "a new asset: it is listed above")
    if "class" in table.roles:
        names = table.text("class")
        table.flag((names == "").to_numpy(), "class", "a class")
        assets["class"] = names.groupby(names.str.casefold()).transform("first")
    if "price" in needs:
        assets["price"] = table.numbers("price")
        table.flag((assets.price <= 0).to_numpy(), "price", "a price above 0")
    assets["retired"] = pd.NaT
    if "retired" in table.roles:
        assets["retired"] = table.dates("retired", required=False)
        too_early = assets.retired < assets.in_service
        table.flag(too_early.to_numpy(), "retired", "a date after it entered service")
    table.finish()
    return Register(assets, table.name, table.notes, table.cautions)
