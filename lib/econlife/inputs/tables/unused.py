"""The columns that a reader has not used, judged by their cells. One that could change the answer is a doubt.

A heading can only excuse a column, by saying what else it holds. Naming the role in `columns`, even as "",
settles the doubt.
"""

from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from econlife.errors import Doubt, listing
from econlife.inputs import vocabulary
from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import MOSTLY, Column
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN, meanings_of
from econlife.inputs.values.dates import parse_dates
from econlife.inputs.values.periods import parse_periods

# All of these are set by judgement.
SHORTEST_LIFE = np.timedelta64(
    365, "D"
)  # dates that usually come sooner after entering service are paperwork
MOST_WORDS = 3  # in a status; more are a remark
NOTABLE_SHARE = 0.02  # of the cost; a column that comes to less gets no caution
ONES_SHARE = 0.4  # of the rows stand for a single machine, in a column of counts with no such heading
CENTS_SHARE = 0.5  # of the cells have two decimals, in a column of money with no such heading


def _doubt(table: Table, column: Column, holds: str, role: str, aim: str) -> None:
    doubt = f"{table.name}: {column!r} is not used, though it {holds}."
    table.caution(f"unused {column.heading}", doubt, table.choice(role, [column], aim))


def _days(column: Column) -> np.ndarray:
    """Its dates or years. Where day and month could be either way round, the year is near enough."""
    if column.holds_years:
        return parse_periods(column.cells).starts
    try:
        return parse_dates(column.cells, column.heading, None, is_past=False)[0]
    except Doubt as doubt:
        return parse_dates(column.cells, column.heading, doubt.choices[0].value, is_past=False)[0]


def _doubt_later_dates(table: Table, roles: Collection[str], starts: np.ndarray) -> None:
    """Dates well after entering service may end it: as it happened if they are past, or else as planned."""
    excuses = (
        "start",
        "built",
        "model",
        "last",
        "clerical",
        "upkeep",
        "meter",
        "order",
        "id",
        "money",
        "status",
    )
    for column in table.free.where(lambda column: column.says("gone") or not column.says(*excuses)):
        if column.has_mark("paperwork") or not (candidates.holds_some_dates(column) or column.holds_years):
            continue
        days = _days(column)
        is_dated = ~np.isnat(days) & ~np.isnat(starts)
        is_of_export = is_dated.all() and column.distinct == 1
        if not is_dated.any() or is_of_export or np.mean((days - starts)[is_dated] > SHORTEST_LIFE) < MOSTLY:
            continue
        is_planned = "replacement_year" in roles and (days > np.datetime64(date.today())).any()
        role, aim = (
            ("replacement_year", "planned replacement") if is_planned else ("retired", "leaving service")
        )
        if table.is_open(role) or (column.says("gone") and table.is_guessed(role)):
            holds = f"has dates after entering service in {is_dated.sum():,} of the {len(days):,} rows"
            _doubt(table, column, holds, role, f"take them as those of {aim}")


def _doubt_statuses(table: Table) -> None:
    for column in table.free.where(candidates.has_few_labels).not_saying("last", "start"):
        labels = [
            label for label in column.labels[: candidates.MOST_LABELS] if len(label.split()) <= MOST_WORDS
        ]
        if gone := [label for label in labels if vocabulary.first_match("asset_states", label) == "gone"]:
            _doubt(table, column, f"says {listing(gone, 3)}", "status", "take it as the status")


def _doubt_counts(table: Table) -> None:
    """Small whole numbers, many of them 1, may say how many machines a row stands for."""
    named = table.free.saying_only("quantity", "machine", "total", "id", UNKNOWN)
    for column in named.where(lambda column: column.holds_whole_numbers and not column.has_mark("trait")):
        counts = column.values[~table.blank(column.place)]
        is_code = column.says("id") and not column.says("machine")
        if not is_code and counts.min() >= 1 and counts.max() > 2 and np.mean(counts == 1) >= ONES_SHARE:
            holds = f"may count the machines in each row, {counts.sum():,.0f} in all"
            _doubt(table, column, holds, "count", "count them")


def looks_like_money(column: Column) -> bool:
    """By its cells alone, under a heading that does not say what else they are."""
    if not column.says_only(UNKNOWN) or column.has_mark("trait") or not column.holds_numbers:
        return False
    return column.share_like(r"\d[.,]\d\d$") >= CENTS_SHARE and column.share_like(r"\.\d{3,}$") == 0


def _doubt_money(table: Table) -> None:
    """In a register that has no prices, or no costs, any money may be those."""
    money = table.free.where(lambda column: candidates.is_money(column) or looks_like_money(column))
    others = ("worth", "sale", "gone", "fuel", "overhead", "tax")
    money = money.not_saying(*others).other_than(money.matching("ytd|budget"))
    has_prices = bool(table.columns_of("price", "price_paid"))
    for column in money.with_numbers.where(lambda column: column.values.any()):
        is_to_date = column.says("cumulative") or (
            has_prices and meanings_of(column.heading) == {"total", "money"}
        )
        is_upkeep = is_to_date or column.says("upkeep", "last", *candidates.PARTS)
        if is_upkeep and table.is_open("last_year_cost") and table.is_open("life_to_date_cost"):
            role = "life_to_date_cost" if is_to_date else "last_year_cost"
            _doubt(table, column, "may hold upkeep", role, "take it as that")
        elif not is_upkeep and table.is_open("price") and table.is_open("price_paid"):
            _doubt(table, column, "may hold prices", "price_paid", "take it as the price paid")


def doubt_unused(table: Table, roles: Collection[str], starts: pd.Series | None = None) -> None:
    """For a table with a row for each machine or unit, once its columns have their roles.

    roles   all that the reader knows; a column is doubted only as one of them
    starts  each row's date of entering service, if it has one
    """
    if starts is not None and "retired" in roles:
        _doubt_later_dates(table, roles, starts.to_numpy("datetime64[D]"))
    if "status" in roles and not table.is_chosen("status"):
        _doubt_statuses(table)
    if "count" in roles and table.is_open("count"):
        _doubt_counts(table)
    if "price_paid" in roles:
        _doubt_money(table)


def doubt_unused_in_orders(table: Table) -> None:
    """The same for a table of costs. Its statuses and types are for `left_out` to judge."""
    costs = table.columns_of("cost") or table.columns_of(*candidates.PARTS)
    if table.is_chosen("cost", *candidates.PARTS) or costs.saying("total"):
        return
    for column in table.free.where(looks_like_money).where(lambda column: not column.shows_currency):
        # A column of the cost may already hold it, unless it is the larger. Parts of the cost do not.
        share = 1 if "cost" in table.roles else NOTABLE_SHARE
        if abs(column.values.sum()) > share * abs(sum(cost.values.sum() for cost in costs)):
            doubt = f"{table.name}: {column!r} is not used, though it looks like money."
            table.caution(
                f"unused {column.heading}", doubt, table.choice("cost", [*costs, column], "count it")
            )
    for column in table.free.saying("quantity").saying_only("quantity").with_numbers:
        if costs.saying("price") and column.has_mark("count") and (column.values > 1).any():
            table.caution(
                f"unused {column.heading}",
                f"{table.name}: {costs[0]!r} is taken as each row's whole cost, whatever {column!r} is.",
                'If it is the price of one, head it "Unit price".',
            )
