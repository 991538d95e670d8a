"""A maintenance system's export of work orders."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from econlife.errors import InputError, listing
from econlife.inputs import register
from econlife.inputs.cells import Source
from econlife.inputs.headings import WORK_ORDERS, key
from econlife.inputs.numbers import parse_numbers
from econlife.inputs.table import Options, Table, read_table

PARTS = ("labour", "materials", "services", "tools", "other")
# PM01 and PM02 are SAP's standard order types for repairs and for planned maintenance.
KINDS = {
    "corrective": "cm|em|bd|pm01|(corr|breakdown|emergency|repair|unplanned|unscheduled|reactive).*",
    "preventive": "pm|pdm|pm02|prev.*|predictive.*|planned.*|scheduled.*|inspection.*|routine.*",
}
ONE_ASSET = "the machine"


@dataclass(frozen=True, eq=False)
class WorkOrders:
    """`orders` has line, asset, date, cost and kind, and whichever other roles the file has."""

    orders: pd.DataFrame = field(repr=False)
    notes: list[str]
    name: str
    mapping: dict[str, str]
    skipped: pd.DataFrame = field(repr=False)  # line, cause, and cost where it could be read
    set_aside: dict[str, int]  # rows that hold no record, by kind
    currency: str
    cautions: list[str]  # those of the notes that belong beside the answer


def _kind(label: str) -> str:
    word = key(unicodedata.normalize("NFKC", label))
    return next((kind for kind, pattern in KINDS.items() if re.fullmatch(pattern, word)), "unknown")


def _costs(table: Table) -> dict[str, np.ndarray]:
    """The cost, which is the total where the file has one and else the sum of the parts, and those parts."""
    parts = [place for role in PARTS for place in table.roles.get(role, [])]
    summed = table.roles.get("cost", parts)
    values = np.array([table.numbers(place, required=len(summed) == 1) for place in summed])
    if len(summed) > 1:
        table.flag(
            np.isnan(values).all(axis=0), summed[0], "a number, and the other parts of the cost are blank too"
        )
        blanks = sum(int(table.blank(place).sum()) for place in summed)
        table.notes.append(
            f"Cost is the sum of {listing(table.heading(place) for place in summed)}."
            + f" {blanks:,} blank parts beside a filled one count as nothing." * bool(blanks)
        )
    if len(units := {table.units[str(place)] for place in summed} - {""}) > 1:
        raise InputError(
            f"{table.name}: the parts of the cost mix {' and '.join(sorted(units))}. Convert them to one."
        )
    cost = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
    read = dict(zip(summed, values, strict=True))
    if parts and "cost" in table.roles:
        problems = dict(table.problems)
        read |= {place: table.numbers(place, required=False) for place in parts}
        table.problems = problems  # a part that cannot be read does not spoil a total that can
        differ = int((np.abs(np.nansum([read[place] for place in parts], axis=0) - cost) > 0.011).sum())
        table.notes.append(
            f"Cost is {table.mapping['cost']!r}; its parts are not added again."
            + f" In {differ:,} rows the parts do not add up to it." * bool(differ)
        )
    if unused := [repr(name) for name in table.unused if re.search("cost|amount|price|charge", name, re.I)]:
        table.cautions.append(
            f"Not counted as cost: {listing(unused)}. To count them, list every cost column in columns."
        )
    return {"cost": cost} | {role: read[table.roles[role][0]] for role in PARTS if role in table.roles}


def _check_totals(table: Table, total: float) -> None:
    """Compare the orders with the file's own last totals row."""
    line, row = table.totals[-1]
    places = table.roles.get("cost") or [place for role in PARTS for place in table.roles.get(role, [])]
    cells = pa.array([row[place] for place in places if place < len(row)], pa.string())
    stated = [parse_numbers(cells, table.name, mark, None).values for mark in ".,"]
    if not np.isnan(stated).all():
        agrees = any(abs(np.nansum(values) - total) <= 0.5 for values in stated)
        (table.notes if agrees else table.cautions).append(
            f"The totals row on line {line} {'agrees with' if agrees else 'does not agree with'} the "
            "orders read, "
            f"which add up to {total:,.2f}."
        )


def read_work_orders(
    path: Source,
    *,
    columns: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_unreadable: bool = False,
) -> WorkOrders:
    """Read work orders from CSV, TSV, Excel, Parquet or a DataFrame. Unreadable rows are refused by line.

    `columns` maps a role, such as "cost", to the file's column; a list of cost columns is summed.
    """
    options = Options(columns, date_order, decimal, encoding, sheet, skip_unreadable)
    earlier = path.attrs if isinstance(path, pd.DataFrame) and "source" in path.attrs else {}
    if isinstance(path, pd.DataFrame) and earlier:
        path = path.drop(columns="kind", errors="ignore")  # it is worked out again from the type
    table = read_table(path, WORK_ORDERS, [["date"], ["cost", *PARTS]], options)
    found: dict[str, Any] = {
        "line": table.lines,
        "asset": ONE_ASSET,
        "date": table.dates("date").astype("datetime64[s]"),
    }
    found |= _costs(table)
    cost = found["cost"]
    if "asset" in table.roles:
        found["asset"] = table.ids("asset")
        names = pd.Series(found["asset"].unique())
        if len(alike := names[names.str.casefold().duplicated(keep=False)]):
            spelling = dict(zip(names.str.casefold()[::-1], names[::-1], strict=True))
            found["asset"] = found["asset"].str.casefold().map(spelling)
            table.notes.append(f"Names that differ only in letter case count as one asset: {listing(alike)}.")
    else:
        table.notes.append(
            "No asset column was found, so every order counts for one asset. If there is one, "
            "name it in columns."
        )
    found |= {role: table.text(role) for role in ("type", "description", "order") if role in table.roles}
    codes, labels = pd.factorize(found["type"]) if "type" in found else (np.zeros(len(cost), int), [""])
    kinds = [*KINDS, "unknown"]
    found["kind"] = pd.Categorical.from_codes(
        np.array([kinds.index(_kind(label)) for label in labels], int)[codes], kinds
    )
    if "meter" in table.roles:
        found["meter"] = table.numbers("meter", required=False)
    good = table.finish(can_skip=True)
    orders = pd.DataFrame(found, copy=False)
    orders = orders if good.all() else orders[good].reset_index(drop=True)
    skipped = pd.DataFrame(sorted(table.problems.items()), columns=["line", "cause"])
    skipped["cost"] = skipped.line.map(dict(zip(table.lines[~good], cost[~good], strict=True))).astype(float)
    if len(skipped):
        table.notes.append(f"Skipped as unreadable: line{'s' * (len(skipped) > 1)} {listing(skipped.line)}.")
    if table.totals:
        _check_totals(table, float(orders.cost.sum()))
    currency = next((unit for column, unit in table.units.items() if unit and column != "meter"), "")
    if "currency" in table.roles:
        named = sorted(set(table.text("currency").str.upper().unique()) - {""})
        if len(named) > 1:
            raise InputError(
                f"{table.where('currency')} mixes {listing(named)}. Convert the costs to one currency."
            )
        currency = "".join(named) or currency
    currency = currency or earlier.get("currency", "")
    table.cautions += [caution for caution in earlier.get("cautions", []) if caution not in table.cautions]
    # What is known of the file stays with its orders, through any filtering, to the next reading.
    orders.attrs = {"source": table.name, "currency": currency, "cautions": table.cautions}
    unused = [f"Columns not used: {listing(table.unused, 30)}."] if table.unused else []
    notes = unused + table.notes + table.cautions
    return WorkOrders(
        orders, notes, table.name, table.mapping, skipped, table.set_aside, currency, table.cautions
    )


def read_register(path: Source, options: Options | None = None) -> tuple[pd.DataFrame, list[str]]:
    """The register's assets and notes, as the fleet notebook of the first release takes them."""
    found = register.read_register(path, needs=("class", "price"), **vars(options or Options()))
    return found.assets, found.notes + found.cautions
