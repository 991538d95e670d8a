"""Which columns of a list of lifetimes hold what, and the unit of its ages."""

import re

from econlife.inputs import vocabulary
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.headings import REGISTER
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN

# A register's headings serve here too.
HEADINGS = {
    role: [*(REGISTER[role] if role in ("in_service", "retired", "asset", "class") else ()), *names]
    for role, names in vocabulary.HEADINGS["lifetimes"].items()
}
DATES = ("in_service", "failed_on", "retired", "observed_from")
OF_FITTING = r"(?i)(?<![a-z])(laid(?!.?(up|off))|fitted|constructed|erected)"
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


def _is_dated(column: Column) -> bool:
    """Numbers such as 2010 are calendar years, unless the heading counts hours or the like."""
    if unit_of(column.heading) not in (None, "years") and column.holds_numbers:
        return False
    return column.holds_dates or column.holds_years


def _could_be_age(column: Column) -> bool:
    heading = column.heading
    is_named = column.says("age", "life", "meter") or unit_of(heading) or re.search(shapes.OF_USE, heading)
    return bool(is_named) and column.holds_numbers and not _is_dated(column)


def _drop_guesses(table: Table, *roles: str) -> None:
    for role in filter(table.is_guessed, roles):
        del table.roles[role]


def _find_dates(table: Table) -> None:
    """A heading such as "Failed" or "Retired" may stand over dates, or over yes and no."""
    if "status" in table.roles and _is_dated(table.column("status")):
        _drop_guesses(table, "status")
    for role in DATES:
        if role in table.roles and len(table.column(role).filled) and not _is_dated(table.column(role)):
            _drop_guesses(table, role)
    actual = table.free.where(_is_dated).not_saying("estimate", "clerical")
    table.offer("failed_on", actual.matching(shapes.OF_FAILURE))
    table.offer("in_service", candidates.in_service_dates(table.free))
    table.offer("in_service", candidates.model_years(table.free.saying("built")))
    table.offer("in_service", [each for each in table.free.matching(OF_FITTING) if each in actual])
    gone = table.free.saying("gone") + table.free.matching(r"remov|replaced|\bout\b")
    table.offer("retired", [column for column in gone if column in actual])


def _find_status(table: Table) -> None:
    named = table.free.saying("event", "status")
    named += table.free.where(shapes.tells_of_failure) + table.free.matching(
        r"susp|outcome|reason|result|in.?service|running|\bF ?(/|or) ?S\b"
    )
    few = [each for each in named if 0 < each.distinct <= shapes.MOST_STATUSES and not _is_dated(each)]
    table.offer("status", [each for each in few if not _could_be_age(each) or shapes.tells_of_failure(each)])


def _ask_for_start(table: Table) -> None:
    """With dates out and no ages, a column of dates or years that is left over may be the date in."""
    if "age" in table.roles or "in_service" in table.roles or not table.columns_of("failed_on", "retired"):
        return
    dated = table.free.not_saying("money", "id").where(lambda each: each.heading and _is_dated(each))
    if dated and not table.free.not_saying("money", "id").where(_could_be_age):
        raise table.lacks("in_service", dated, [shapes.LIFETIMES, shapes.REGISTER])


def _find_age(table: Table) -> None:
    table.offer("entry_age", table.free.matching(r"entry|entered|truncat|age.*(start|began)").with_numbers)
    if "age" in table.roles:
        return
    numbers = table.free.not_saying("money", "id").with_numbers
    ages = numbers.where(_could_be_age)
    if len(ages) > 1:
        raise table.ask_which(
            "age", ages, "If it is the difference between two of them, add a column for that."
        )
    table.offer("age", ages)
    if "age" not in table.roles:
        raise table.lacks(
            "age", numbers.where(lambda each: not _is_dated(each)), [shapes.LIFETIMES, shapes.REGISTER]
        )


def find_roles(table: Table) -> None:
    """Dates in and out come before a column of ages, which may be of today and not of the day a unit left."""
    _find_dates(table)
    _find_status(table)
    has_dates = "in_service" in table.roles and table.columns_of("failed_on", "retired")
    if has_dates and not table.is_chosen("age"):
        _drop_guesses(table, "age", "entry_age")
    else:
        _ask_for_start(table)
        _drop_guesses(table, *DATES)
        _find_age(table)
    if (
        "asset" in table.roles
        and table.column("asset").share_like(f"(?i)^({'|'.join(UNITS.values())})$") == 1
    ):
        table.give("age_unit", table.columns_of("asset"), "it holds units of age")  # under the heading "unit"
        del table.roles["asset"]
    table.offer("asset", candidates.asset_ids(table.free), "its heading names a unit or its id")
    table.offer("asset", table.free.saying("id").saying_only("id", UNKNOWN), "its heading names an id")
    table.offer("class", table.free.saying("class").not_saying("event", "order"))
