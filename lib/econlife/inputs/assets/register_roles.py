"""Which columns of a register hold what."""

import re

import numpy as np

from econlife.errors import Doubt, listing
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN
from econlife.inputs.vocabulary import CELLS

BY_WORDS = "the words of its heading say so, and its cells agree"

# What a column's cells must show to fill a role. All of these are set by judgement.
SHARED_DESCRIPTIONS = 0.5  # descriptions stand for classes if at most this share of them are different
YEAR_SHARE = 0.5  # of the cells in a column of planned replacements hold a year
FUEL_SHARE = 0.3  # of the cells name a fuel, in a column that is no class
LONGEST_LIFE_YEARS = 100  # a column of lives with a larger number is in hours or miles
TOO_MANY_STATUSES = 40  # a column with this many different values is free text, not a status


def _amounts(table: Table, *meanings: str, barred: tuple[str, ...] = ()) -> list[Column]:
    """The free columns of money whose headings have one of these meanings."""
    named = [column for column in table.free if column.says(*meanings) and not column.says(*barred)]
    return [column for column in named if candidates.is_money(column) and column.holds_numbers]


def one_of(table: Table, role: str, columns: list[Column]) -> None:
    """Give a role of money to its only candidate or its only total. If there are more, ask which."""
    if role in table.roles or table.is_chosen(role):
        return
    totals = [column for column in columns if column.says("total")]
    columns = totals or columns
    if len(columns) > 1:
        question = f"{table.name} has several columns that could be the {role}: {listing(columns)}."
        raise Doubt(question, [table.choice(role, [column]) for column in columns])
    table.offer(role, columns, BY_WORDS)


def _counts_rows(column: Column) -> bool:
    """Whether it only numbers the rows, as the _id of an open data portal does."""
    return column.holds_whole_numbers and column.values[0] <= 1 and bool((np.diff(column.values) == 1).all())


def find_id(table: Table) -> None:
    """Find the column that names the machines."""
    named = candidates.asset_ids(table.free)
    if (
        named
        and "asset" in table.roles
        and not table.is_chosen("asset")
        and _counts_rows(table.column("asset"))
    ):
        del table.roles["asset"]
    table.offer("asset", sorted(named, key=_counts_rows), "its heading names a machine or its id")
    plain_ids = [
        column
        for column in table.free
        if column.says_only("id", UNKNOWN)
        and candidates.could_name_assets(column)
        and not candidates.repeats(column)
    ]
    likely = [column for column in plain_ids if column.says("id") or column.place == 0]
    if (
        likely
        and "asset" in table.roles
        and not table.is_chosen("asset")
        and _counts_rows(table.column("asset"))
    ):
        likely = [column for column in likely if column.says("id") and not _counts_rows(column)]
        if likely:
            del table.roles["asset"]
    table.offer("asset", sorted(likely, key=_counts_rows), "it has a different name in nearly every row")


def _find_age(table: Table) -> None:
    """Find what tells a machine's age: an in-service date, a model year, or the age itself."""
    table.offer("in_service", candidates.in_service_dates(table.free), BY_WORDS)
    table.offer(
        "model_year", candidates.model_years(table.free), "it holds years, under a heading such as Year"
    )
    if not table.roles.keys() & {"in_service", "model_year"}:
        table.offer("age", candidates.ages(table.free), BY_WORDS)
    if not table.roles.keys() & {"in_service", "model_year", "age"}:
        dates = candidates.work_dates(table.free)
        if len(dates) != 1 or shapes.shape_of(table.columns) not in (shapes.ORDERS, shapes.UNKNOWN):
            raise table.lacks("in_service", [c for c in table.free if c.holds_dates], [shapes.REGISTER])
        table.give("in_service", dates, "it is the only column of dates")
        table.caution("only_dates", f"{table.name}: {dates[0]!r} is taken as the date of entering service.")


def _holds_fuels(column: Column) -> bool:
    return column.share_like(f"(?i)^({CELLS['fuel']})$") >= FUEL_SHARE


def find_class(table: Table) -> None:
    """Find the column of classes, or the description or model that can stand for it.

    Where there is a make, the model is only half a name, so a description that machines share is better.
    """
    if table.is_chosen("class"):
        return
    if "class" in table.roles and _holds_fuels(table.column("class")):
        del table.roles["class"]
    model = None
    if "class" in table.roles and table.column("class").says_only("model"):
        model = table.column("class")
        del table.roles["class"]

    def named(meaning: str) -> list[Column]:
        allowed = (meaning, "machine", "id", "description", "make", "model")
        found = [column for column in table.free if column.says(meaning) and column.says_only(*allowed)]
        filled = [column for column in found if len(column.filled)]
        return [column for column in filled if not column.holds_years and not _holds_fuels(column)]

    table.offer("class", named("class"), BY_WORDS)
    descriptions = named("description")
    has_make = bool(named("make"))
    shared = [
        column for column in descriptions if column.distinct <= SHARED_DESCRIPTIONS * len(column.filled)
    ]
    if has_make or model is None:
        table.offer("class", shared, "there is no class, and machines share descriptions")
    table.offer("class", named("model"), "there is no class, so the model stands for it")
    table.offer("class", descriptions, "there is no class, so the description stands for it")


def _find_money(table: Table) -> None:
    """Find the prices, and the costs of the last year and of the whole life."""
    if "price" in table.roles and table.column("price").says("start"):
        table.roles.setdefault("price_paid", table.roles.pop("price"))
        table.reasons.setdefault("price_paid", table.reasons["price"])
    not_prices = ("upkeep", "fuel", "worth", "sale", "gone", "cumulative", "last", *candidates.PARTS)
    one_of(table, "price", _amounts(table, "replacement", barred=(*not_prices, "year")))
    one_of(table, "price_paid", _amounts(table, "start", barred=not_prices))
    if not table.roles.keys() & {"price", "price_paid"} and not table.is_chosen("price"):
        plain = [
            column for column in _amounts(table, "money") if column.says_only("money", "price", "machine")
        ]
        one_of(table, "price_paid", plain)

    not_upkeep = ("fuel", "worth", "sale", "estimate", "start", "replacement", *candidates.PARTS)
    costs = _amounts(table, "cumulative", "life", barred=not_upkeep)
    one_of(table, "life_to_date_cost", [column for column in costs if "ytd" not in column.heading.lower()])
    yearly = _amounts(table, "upkeep", "last", barred=(*not_upkeep, "cumulative", "life"))
    if dated := candidates.period_columns(yearly):
        yearly = [max(dated, key=lambda item: item.start).column]
    else:
        yearly = [column for column in yearly if column.says("last", "year")]
    one_of(table, "last_year_cost", yearly)
    if not table.roles.keys() & {"life_to_date_cost", "last_year_cost"}:
        for column in _amounts(table, "upkeep", barred=(*not_upkeep, "cumulative")):
            if not table.is_chosen("life_to_date_cost") and not table.is_chosen("last_year_cost"):
                choices = [
                    table.choice(role, [column], role) for role in ("last_year_cost", "life_to_date_cost")
                ]
                choices.append(table.choice("last_year_cost", [], "Neither: leave it out"))
                raise Doubt(f"{table.name}: {column!r} could be a year's cost or the whole life's.", choices)


def _find_use(table: Table) -> None:
    """Find the meter's reading, and the use in the latest year."""
    meters = [column for column in candidates.meters(table.free) if not column.says("estimate")]
    readings = [column for column in meters if re.search(r"(?i)odo|reading|(?<!kilo)meter", column.heading)]
    by_year = candidates.period_columns([column for column in meters if column not in readings])
    of_a_year = [item.column for item in sorted(by_year, key=lambda item: item.start, reverse=True)]
    of_a_year += [
        column
        for column in table.free
        if column.says("meter", "hours") and column.says("year", "last") and column not in readings
        if column.says_only("meter", "hours", "year", "last", "rate", UNKNOWN) and column.holds_numbers
    ]
    table.offer("last_year_use", of_a_year, BY_WORDS)
    table.offer("meter", [column for column in meters if column not in of_a_year], BY_WORDS)


def _find_department(table: Table) -> None:
    """Find who owns each machine, or else where it is. A name is better than a code."""
    for meaning in ("department", "site"):
        allowed = (meaning, "attribute", "id", "description", "machine", "money", UNKNOWN)
        named = [column for column in table.free if column.says(meaning) and column.says_only(*allowed)]
        shared = [column for column in named if 1 < column.distinct < len(column.filled)]
        table.offer("department", sorted(shared, key=lambda column: column.holds_numbers), BY_WORDS)


def find_roles(table: Table) -> None:
    """Find the column of every role but the id, which `find_id` has found."""
    free = table.free
    planned = [column for column in free if column.says("replacement") and not column.says("money", "meter")]
    planned += [column for column in free if column.says("gone") and column.says("estimate")]
    dated = [
        column for column in planned if column.holds_dates or column.share_like(r"(19|20)\d\d") >= YEAR_SHARE
    ]
    table.offer("replacement_year", dated, BY_WORDS)
    _find_age(table)
    gone = [
        column
        for column in table.free
        if column.says("gone", "sale") and not column.says("money", "estimate")
    ]
    table.offer(
        "retired", [column for column in gone if column.says("date", "year") or column.holds_dates], BY_WORDS
    )
    find_class(table)
    _find_money(table)
    lives = [column for column in table.free if column.says("life") and column.holds_numbers]
    in_time = [
        column
        for column in lives
        if column.says_only("life", "year", "month", "estimate", "replacement", "upkeep")
    ]
    credible = [
        column for column in in_time if column.values.max() <= LONGEST_LIFE_YEARS or column.says("month")
    ]
    table.offer("life_years", credible, BY_WORDS)
    _find_use(table)
    _find_department(table)
    states = [
        column for column in table.free if column.says("status", "gone") and not column.says("date", "money")
    ]
    allowed = ("status", "machine", "gone", "sale", UNKNOWN)
    table.offer(
        "status",
        [column for column in states if column.says_only(*allowed) and column.distinct < TOO_MANY_STATUSES],
        BY_WORDS,
    )
