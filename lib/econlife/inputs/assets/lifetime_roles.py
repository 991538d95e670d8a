"""Which columns of a list of lifetimes hold what, and the unit of its ages."""

import re

from econlife.errors import Doubt, listing
from econlife.inputs import vocabulary
from econlife.inputs.assets.register_roles import BY_WORDS
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.headings import REGISTER
from econlife.inputs.tables.table import Table

# A register's headings serve here too.
HEADINGS = {
    role: [*(REGISTER[role] if role in ("in_service", "retired", "asset", "class") else ()), *names]
    for role, names in vocabulary.HEADINGS["lifetimes"].items()
}
DATES = ("in_service", "failed_on", "retired", "observed_from")
# How a heading names each unit.
UNITS = {
    "years": r"years?|yrs?",
    "months": r"months?",
    "weeks": r"weeks?",
    "days": r"days?",
    "hours": r"hours?|hrs?|h|smu",
    "km": r"kms?|kilomet(re|er)s?",
    "miles": r"miles|mileage|mi",
    "cycles": r"cycles?|operations|starts",
}


def unit_of(heading: str) -> str | None:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", heading)
    return next((unit for unit, named in UNITS.items() if re.search(rf"(?i)\b({named})\b", words)), None)


def _matching(table: Table, pattern: str) -> list[Column]:
    return [column for column in table.free if re.search(f"(?i){pattern}", column.heading)]


def _is_dated(column: Column) -> bool:
    """Numbers such as 2010 are calendar years, unless the heading counts hours or the like."""
    if unit_of(column.heading) not in (None, "years") and column.holds_numbers:
        return False
    return column.holds_dates or column.holds_years


def _drop_guesses(table: Table, roles: tuple[str, ...]) -> None:
    for role in roles:
        if not table.is_chosen(role):
            table.roles.pop(role, None)


def _find_dates(table: Table) -> None:
    """A heading such as "Failed" or "Retired" may stand over dates, or over yes and no."""
    if "status" in table.roles and _is_dated(table.column("status")):
        _drop_guesses(table, ("status",))
    for role in DATES:
        if role in table.roles and len(table.column(role).filled) and not _is_dated(table.column(role)):
            _drop_guesses(table, (role,))
    actual = [
        column for column in table.free if _is_dated(column) and not column.says("estimate", "clerical")
    ]
    table.offer("failed_on", [column for column in actual if "fail" in column.heading.lower()], BY_WORDS)
    table.offer("in_service", candidates.in_service_dates(table.free), BY_WORDS)
    table.offer(
        "in_service", candidates.model_years([each for each in table.free if each.says("built")]), BY_WORDS
    )
    gone = [column for column in table.free if column.says("gone")] + _matching(
        table, r"remov|replaced|\bout\b"
    )
    table.offer("retired", [column for column in gone if column in actual], BY_WORDS)


def _find_status(table: Table) -> None:
    named = [column for column in table.free if column.says("event", "status")]
    named += _matching(table, r"susp|outcome|reason|result|in.?service|running|\bF ?(/|or) ?S\b")
    few = [each for each in named if 0 < each.distinct <= shapes.MOST_STATUSES and not _is_dated(each)]
    table.offer("status", few, BY_WORDS)


def _find_age(table: Table) -> None:
    entries = [
        column
        for column in _matching(table, r"entry|entered|truncat|age.*(start|began)")
        if column.holds_numbers
    ]
    table.offer("entry_age", entries, BY_WORDS)
    if "age" in table.roles:
        return
    numbers = [column for column in table.free if column.holds_numbers and not column.says("money", "id")]
    ages = [
        column
        for column in numbers
        if not _is_dated(column)
        and (
            column.says("age", "life", "meter") or unit_of(column.heading) or "time" in column.heading.lower()
        )
    ]
    if len(ages) > 1:
        question = f"{table.name} has several columns that could be the age: {listing(ages)}."
        question += " If it is the difference between two of them, add a column for that."
        raise Doubt(question, [table.choice("age", [column]) for column in ages])
    table.offer("age", ages, BY_WORDS)
    if "age" not in table.roles:
        raise table.lacks("age", numbers, [shapes.LIFETIMES, shapes.REGISTER])


def find_roles(table: Table) -> None:
    """Dates in and out come before a column of ages, which may be of today and not of the day a unit left."""
    _find_dates(table)
    _find_status(table)
    has_dates = "in_service" in table.roles and table.roles.keys() & {"failed_on", "retired"}
    if has_dates and not table.is_chosen("age"):
        _drop_guesses(table, ("age", "entry_age"))
    else:
        _drop_guesses(table, DATES)
        _find_age(table)
    if (
        "asset" in table.roles
        and table.column("asset").share_like(f"(?i)^({'|'.join(UNITS.values())})$") == 1
    ):
        table.give("age_unit", [table.column("asset")], "it holds units of age")  # under the heading "unit"
        del table.roles["asset"]
    table.offer("asset", candidates.asset_ids(table.free), "its heading names a unit or its id")
    classes = [column for column in table.free if column.says("class") and not column.says("event", "order")]
    table.offer("class", classes, BY_WORDS)
