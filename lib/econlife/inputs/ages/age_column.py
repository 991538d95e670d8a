"""The column of ages in a table by age. Calendar years or months in its place are converted."""

import re

import numpy as np

from econlife import checks
from econlife.errors import InputError
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table
from econlife.inputs.values.periods import NAMES, parse_months, parse_periods

OLDEST_YEARS = 200  # a greater age in a table by year is refused as a slip; set by judgement
NOTEBOOK_FOR_UNIT = {"month": "drilling_machine", "year": "bucket_wheel_excavator"}


def _unit(index: str) -> str:
    return "month" if index == "month" else "year"


def _wrong_unit(table: Table, index: str, found: str) -> InputError:
    wanted = _unit(index)
    elsewhere = f", or give it to {NOTEBOOK_FOR_UNIT[found]}" if found in NOTEBOOK_FOR_UNIT else ""
    return InputError(
        f"{table.name} goes by {found}, and this table must go by {wanted}. "
        f"Give it a row for each {wanted}{elsewhere}."
    )


def _names_an_age(column: Column) -> bool:
    """Whether the heading names an age, as "Year of service" does and "Maintenance per year" does not."""
    if column.says("money", "worth", "sale", "rate", "fuel") or re.search("(?i)maint|repair", column.heading):
        return False
    return column.says("age", "year", "month", "period")


def find_age(table: Table, index: str) -> None:
    """Give the role `index` its column. An age is better than a calendar year or month."""
    unit = _unit(index)
    counts = table.free.with_numbers.where(lambda column: not column.periods)
    ages = counts.where(_names_an_age)
    # A plain "age" may be in either.
    fitting = (
        ages.saying("month") + ages.not_saying("month", "year")
        if unit == "month"
        else ages.not_saying("month")
    )
    calendar = candidates.periods(table.free) + candidates.work_dates(table.free)
    years = [column for column in calendar if column.holds_years]
    if table.is_guessed(index):
        if table.column(index).periods and (named := [column for column in fitting if column.says("age")]):
            table.give(index, named[:1], "it holds ages")
        elif unit == "month" and table.column(index).distinct <= 12 and years:
            table.give("year", years[:1], "it holds the years")
    ids = candidates.asset_ids(table.free)
    if any(column.distinct != 1 for column in ids):
        shape = shapes.shape_of(table.columns)
        if shape not in (shapes.BY_AGE, shapes.UNKNOWN):
            raise shape.refusal(table.name)
        raise InputError(f"{table.name} has several machines, in {ids[0]!r}. Give the rows of one.")
    table.offer(index, fitting, "it holds ages")
    table.offer(
        index, [column for column in calendar if column.distinct == len(column.filled)], "it holds dates"
    )
    if index not in table.roles and ages:
        raise _wrong_unit(table, index, "year" if unit == "month" else "month")
    if index not in table.roles:
        raise table.lacks(index, counts, [shapes.BY_AGE])


def _calendar_months(table: Table, index: str) -> tuple[np.ndarray, int] | None:
    """Each row's calendar month, as a number, and the months in a row's period. None for ages."""
    column = table.column(index)
    if index == "month" and "year" in table.roles:
        years = parse_periods(table.raw("year")).starts.astype("datetime64[M]")
        del table.roles["year"]
        starts = years + parse_months(column.cells) - 1
        return np.where(parse_months(column.cells) > 0, starts, np.datetime64("NaT")), 1
    if column.holds_dates:
        starts = table.read_dates(index).astype("datetime64[M]")
        steps = np.diff(np.sort(starts[~np.isnat(starts)])).astype(int)
        if len(steps) and steps.min() == 0:
            raise shapes.ORDERS.refusal(table.name)
        return starts, int(steps.min()) if len(steps) else 1
    if column.periods:
        found = parse_periods(column.cells)
        return found.starts.astype("datetime64[M]"), found.months
    return None


def read_ages(table: Table, index: str, whole: bool = True) -> np.ndarray:
    """Each row's age. Calendar periods count from 1, the first being taken as the first of service."""
    unit = _unit(index)
    if calendar := _calendar_months(table, index):
        starts, months = calendar
        fits = months % 12 == 0 if unit == "year" else months == 1
        if not fits:
            raise _wrong_unit(table, index, NAMES.get(months, f"{months} months"))
        table.flag(np.isnat(starts), index, f"a {unit}")
        first = starts[~np.isnat(starts)].min()
        first_period = first if unit == "month" else str(first)[:4]
        table.caution(
            "calendar_periods",
            f"{table.column(index)!r} holds calendar {unit}s, "
            f"so {first_period} is taken as the machine's first {unit}. "
            f"If it was older, number the {unit}s by its age.",
        )
        elapsed = np.where(np.isnat(starts), np.nan, (starts - first).astype(float))
        return 1 + (elapsed if unit == "month" else elapsed // 12)
    ages = table.numbers(index)
    oldest = checks.MAX_PERIODS if index != "year" else OLDEST_YEARS
    table.flag((ages < 0) | (ages > oldest), index, f"an age from 0 to {oldest:,}")
    if whole:
        table.flag(ages % 1 > 0, index, "a whole number")
    if index != "age" and np.nanmin(ages, initial=1) == 0:
        table.notes.append(
            f"The table has a {unit} 0, which is taken as the first of service and numbered 1."
        )
        return ages + 1
    return ages
