"""How long units lasted: their ages, or their dates in and out, and whether they failed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import Doubt, InputError, Phrase, listing
from econlife.file_settings import FileSettings
from econlife.inputs.assets.lifetime_roles import HEADINGS, UNITS, find_roles, unit_of
from econlife.inputs.assets.recurring import (
    NEW_UNITS,
    REPEATED_IDS,
    ages_run_on,
    fail_again,
    unit_numbers,
    with_repeats_settled,
)
from econlife.inputs.assets.register import NO_CLASS, YEAR_DAYS, optional_dates
from econlife.inputs.assets.statuses import FAILED, IN_SERVICE, REMOVED, SUSPENDED, read_statuses
from econlife.inputs.formats.cells import Source
from econlife.inputs.orders.coverage import MAX_AGE_YEARS, Day, day
from econlife.inputs.tables import shapes
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.opening import open_table
from econlife.inputs.tables.reading import Reading, reading_of
from econlife.inputs.tables.table import Table, lines_named
from econlife.inputs.tables.unused import doubt_unused
from econlife.inputs.tables.words import UNKNOWN

# "In service" alone makes no row the header, since it is also a status.
REQUIRED = (("age", "in_service"), ("age", "status", "retired", "asset", "class"))
WANTED = (("age", "life", "hours", "meter", "start", "date"), ("event", "status", "gone"))
NO_UNIT = "units of age"
IN_THOUSANDS = r"(?i)(?<![\d.])(1[,. ]?)?000s?\b|thousand"  # as a heading says so

# These were set by judgement.
MOST_IN_A_ROW = 1_000_000  # units that one row may stand for
RECENT_DATES = 5  # The last date is a fair guess at today if this many lie within a year of it.


@dataclass(frozen=True)
class LifeSettings:
    """What a user can say of the lifetimes in a file. `fit_lifetimes` describes each."""

    unit: str | None = None
    statuses: Mapping[str, str] | None = None
    records_start: Day | None = None
    records_end: Day | None = None
    repeated_ids: str | None = None


@dataclass(frozen=True, eq=False)
class LifetimeRecords(Reading):
    units: pd.DataFrame = field(repr=False)  # line, asset, class, age, entry_age, status, is_gap, began
    unit: str  # of the ages
    today: pd.Timestamp | None = None  # where the list has dates


def _unit_in_file(table: Table) -> str | None:
    if "age_unit" not in table.roles:
        return unit_of(table.column("age").heading) or unit_of(table.units[table.roles["age"][0]])
    units = {unit_of(name) or name for name in table.text("age_unit").unique() if name}
    if len(units) > 1:
        raise InputError(
            f"{table.where('age_unit')} has {listing(sorted(units))}. Put every age in one unit."
        )
    return next(iter(units & UNITS.keys()), None)


def _ages(table: Table, role: str, required: bool) -> np.ndarray:
    ages = table.numbers(role, required)
    if not re.search(IN_THOUSANDS, table.column(role).heading):
        return ages
    table.notes.append(f"{table.where(role)} is taken to count in thousands.")
    return 1000 * ages


def _unit(table: Table, stated: str | None, ages: np.ndarray) -> str:
    named = _unit_in_file(table)
    if stated is not None:
        if named not in (None, checks.choice("unit", stated, UNITS)):
            table.caution(
                "unit_differs", f"{table.where('age')} is in {named} by the file, but is read as {stated}."
            )
        return stated
    if named:
        return named
    if np.nanmax(ages, initial=0) > MAX_AGE_YEARS:
        return NO_UNIT
    table.notes.append(
        Phrase(
            "{where} names no unit, so it is taken as years; {unit} changes that.", where=table.where("age")
        )
    )
    return "years"


Rows = tuple[pd.DataFrame, str, pd.Timestamp | None]  # with the unit of the ages, and any date taken as today


def _named(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    rows.insert(0, "line", table.lines)
    rows.insert(
        1, "asset", table.text("asset").mask(table.blank("asset"), "") if "asset" in table.roles else ""
    )
    rows.insert(2, "class", _classes(table))
    return rows


def _recurring_ids(table: Table, rows: pd.DataFrame) -> list[Column]:
    """A column that names units which fail again shows it by its cells, whatever its heading."""
    survivors = int((~rows.status.isin([FAILED, REMOVED])).sum())
    return [
        column
        for column in table.free.saying_only("id", "attribute", "site", UNKNOWN)
        if 2 < column.distinct == survivors < len(rows) and ages_run_on(rows, table.text(column.place))
    ][:1]


def _from_ages(table: Table, states: pd.Series, settings: LifeSettings) -> Rows:
    for name, value in {"records_start": settings.records_start, "records_end": settings.records_end}.items():
        if value is not None:
            raise InputError(
                f"{table.name} gives ages, not dates in and out,",
                Phrase("so {} cannot be used. Leave it out.", name),
            )
    if "status" in table.roles:
        table.flag(states == "", "status", "a status such as failed or in service")
    else:
        states = states.mask(states == "", FAILED)
        table.caution(
            "no_status",
            f"{table.name} has no status, so every row is taken as a failure. "
            "If other units are still working, add them, with a column of status: "
            "without them the life comes out too short.",
        )
    age = _ages(table, "age", required=True)
    table.flag(age < 0, "age", "an age of 0 or more")
    table.flag((age == 0) & (states == FAILED), "age", "an age above 0, which a failure needs")
    unit = _unit(table, settings.unit, age)
    if unit in ("years", NO_UNIT) and table.column("age").holds_years:
        raise InputError(
            f"{table.where('age')} holds calendar years, which are not ages.",
            Phrase(
                "Name it in {columns} as in_service, and not as age. "
                "If it counts hours or the like, set {unit}."
            ),
        )
    entry_age = np.zeros(len(age))
    if "entry_age" in table.roles:
        if unit_of(table.column("entry_age").heading) not in (None, unit):
            raise InputError(f"{table.where('entry_age')} is not in {unit}, as the ages are. Convert it.")
        entry_age = np.nan_to_num(_ages(table, "entry_age", required=False))
        table.flag(entry_age < 0, "entry_age", "an age of 0 or more")
        table.flag(age < entry_age, "age", "an age at or after that at which it came under observation")
    rows = _named(table, pd.DataFrame({"age": age, "entry_age": entry_age, "status": states}))
    if table.is_open("asset") and (ids := _recurring_ids(table, rows)):
        table.give("asset", ids, "each of its names has ages that run on, up to one that is no failure")
        rows["asset"] = table.text("asset")
    said = len(table.cautions)
    doubt_unused(table, HEADINGS)
    numbers = table.free.not_saying("money", "machine", "id").with_numbers
    if numbers and len(table.cautions) == said:
        table.caution(
            "unused_numbers",
            f"Numbers in {table.name} that are not used: {listing(numbers)}.",
            Phrase(
                "If one counts the units in a row, or is the age at which the records began, "
                "name it in {columns} as count or entry_age."
            ),
        )
    return rows, unit, None


def _states_by_date(table: Table, states: pd.Series, failed_on: pd.Series, out: pd.Series) -> pd.Series:
    """Where no status says otherwise, a unit with a date out failed then, and one with none is in service."""
    states = states.mask((states == "") & failed_on.notna(), FAILED)
    is_unexplained = (states == "") & out.notna()
    if "failed_on" in table.roles:
        states = states.mask(is_unexplained, REMOVED)
    elif is_unexplained.any():
        states = states.mask(is_unexplained, FAILED)
        table.caution(
            "retired_as_failed",
            f"Each retirement with no status in {table.name} is taken as a "
            'failure. A retirement by policy is not one: give those the status "removed".',
        )
    date_out = "failed_on" if "failed_on" in table.roles else "retired"
    table.flag((states == FAILED) & out.isna(), date_out, "the date on which it failed")
    table.flag((states == REMOVED) & out.isna(), date_out, "the date on which it was removed")
    if "status" in table.roles:
        is_at_odds = failed_on.notna() & (states == IN_SERVICE)
        table.flag(is_at_odds, "status", "that of a unit with a date of failure")
    states = states.mask(out.notna() & (states == SUSPENDED), REMOVED)
    return states.mask(states.isin(["", SUSPENDED]), IN_SERVICE)


def _assumed_start(table: Table, fitted: pd.Series, out: pd.Series, is_log: bool) -> pd.Timestamp | None:
    """Registers often drop the units that left before some date, and a log of failures starts at one."""
    if not (out.notna().any() and out.min() - fitted.min() > (out - fitted).median()):
        table.notes.append(
            Phrase("The list is taken to hold every unit ever fitted; {records_start} changes that.")
        )
        return None
    since = f"Units were in service from {fitted.min():%Y}, but none"
    if is_log:
        doubt = f"{since} failed before {out.min():%B %Y}, so the records are taken to begin then."
        table.caution("start_guessed", doubt, Phrase("Set {records_start} if they began earlier."))
        return out.min()
    table.caution(
        "early_units_missing",
        f"{since} left before {out.min():%B %Y}.",
        Phrase(
            "If earlier ones are missing, set {records_start} to the date from which the list is complete."
        ),
    )
    return None


def _with_time_since(
    table: Table, rows: pd.DataFrame, age_at_end: pd.Series, has_gone: pd.Series
) -> pd.DataFrame:
    """In a log of failures, each unit works on after its last one, until it is retired or until today."""
    unit = unit_numbers(rows)
    last = rows.age.sort_values(kind="stable").groupby(unit).tail(1).index
    last = last[(rows.status[last] == FAILED) & (age_at_end[last] >= rows.age[last])]
    since = rows.loc[last].assign(age=age_at_end[last], status=np.where(has_gone[last], REMOVED, IN_SERVICE))
    if (rows.status == FAILED).all():
        doubt = f"Every unit in {table.name} has failed, so the answer holds only for such units."
        if rows.entry_age.any():  # they are listed because they failed, which would look like wear-out
            is_first = rows.age == rows.age.groupby(unit).transform("min")
            rows = rows.assign(entry_age=rows.entry_age.mask(is_first, np.inf))
            doubt += " Each is followed from its first failure."
        table.caution("only_failed_units", doubt, "Add those that never have, with no date of failure.")
    return pd.concat([rows, since])


def _last_date(table: Table, dates: pd.Series) -> pd.Timestamp:
    """It stands for today. Where dates are few, the survivors may be years older than that makes them."""
    last = dates.max()
    if last > pd.Timestamp.today():
        raise InputError(
            f"{table.name} has a date in the future, {last.date()}.",
            Phrase("Mend it, or set {records_end} to today."),
        )
    said = f"Today is taken as the last date, {last.date()}"
    if (dates > last - pd.DateOffset(years=1)).sum() < RECENT_DATES:
        table.caution(
            "today_guessed",
            f"{said}.",
            Phrase("If units have run on since then, set {records_end}: they last longer."),
        )
    else:
        table.notes.append(Phrase("{said}; {records_end} changes that.", said=said))
    return last


def _from_dates(table: Table, states: pd.Series, settings: LifeSettings) -> Rows:
    if settings.unit not in (None, "years"):
        raise InputError(
            f"{table.name} is read by its dates, in years.",
            Phrase("Leave {unit} out, or name the age in {columns}."),
        )
    fitted = optional_dates(table, "in_service")
    failed_on = optional_dates(table, "failed_on")
    retired = optional_dates(table, "retired")
    out = failed_on.fillna(retired)
    states = _states_by_date(table, states, failed_on, out)
    table.flag(fitted.isna(), "in_service", "a date")
    is_backward = (out < fitted) | ((out == fitted) & (states == FAILED))
    table.flag(is_backward, "in_service", "a date before it left service")

    if settings.records_end is None:
        today = _last_date(table, pd.concat([fitted, out]))
    else:
        today = day("records_end", settings.records_end)
    seen_from = optional_dates(table, "observed_from")
    if "observed_from" in table.roles:
        table.flag(out < seen_from, "observed_from", "a date before it left service")

    def age_on(dates: pd.Series) -> pd.Series:
        return (dates - fitted).dt.days / YEAR_DAYS

    ages = age_on(out.where(out <= today, today))
    rows = _named(
        table, pd.DataFrame({"age": ages, "entry_age": 0.0, "status": states.mask(out > today, IN_SERVICE)})
    )
    rows["fitted"] = fitted
    is_log = (
        "failed_on" in table.roles
        and settings.repeated_ids != NEW_UNITS
        and fail_again(rows, unit_numbers(rows))
    )
    start = None if settings.records_start is None else day("records_start", settings.records_start)
    if start is None and "observed_from" not in table.roles:
        start = _assumed_start(table, fitted, out, is_log)
    if start is not None:
        seen_from = seen_from.where(seen_from > start, start)
    rows["entry_age"] = age_on(seen_from).fillna(0).clip(lower=0)
    doubt_unused(table, HEADINGS, fitted)
    if is_log:
        rows = _with_time_since(table, rows, age_on(retired.where(retired <= today, today)), retired <= today)
    return rows, "years", today


def _counts(table: Table) -> np.ndarray:
    """How many units each row stands for."""
    if "count" not in table.roles:
        return np.ones(len(table.lines), int)
    counts = table.numbers("count")
    is_whole = (counts >= 0) & (counts <= MOST_IN_A_ROW) & (np.nan_to_num(counts) % 1 == 0)
    table.flag(~is_whole, "count", "a number of units")
    return np.where(is_whole, counts, 0).astype(int)


def _classes(table: Table) -> pd.Series:
    """Names that differ only in case take the first spelling."""
    if "class" not in table.roles:
        return pd.Series("", range(len(table.lines)))
    names = table.text("class").mask(table.blank("class"), NO_CLASS)
    return names.groupby(names.str.casefold()).transform("first")


def _with_suspensions_settled(table: Table, states: pd.Series) -> pd.Series:
    """Beside units that are said to be in service, a suspended one is not."""
    if not (states == SUSPENDED).any():
        return states
    meaning = REMOVED if (states == IN_SERVICE).any() else IN_SERVICE
    table.notes.append(
        Phrase(
            "A unit that is only said not to have failed is taken as {meaning}; {statuses} changes that.",
            meaning=meaning,
        )
    )
    return states.mask(states == SUSPENDED, meaning)


def _ask_for_status(table: Table) -> None:
    """Without a status every row would be a failure, so the columns that are left over are asked about."""
    if shapes.shape_of(table.columns) not in (shapes.LIFETIMES, shapes.REGISTER, shapes.UNKNOWN):
        raise table.lacks("status", [], [])
    choices = [table.choice("status", [column]) for column in table.free if column.heading]
    choices.append(table.choice("status", [], "None: every unit failed"))
    raise Doubt(f"Which column of {table.name} says whether a unit failed?", choices)


def read_lifetimes(
    source: Source, options: FileSettings | None = None, settings: LifeSettings | None = None
) -> LifetimeRecords:
    settings = settings or LifeSettings()
    if settings.repeated_ids is not None:
        checks.choice("repeated_ids", settings.repeated_ids, REPEATED_IDS)
    table = open_table(source, HEADINGS, REQUIRED, options, WANTED)
    find_roles(table)
    if table.is_open("status") and "in_service" not in table.roles and table.unused:
        _ask_for_status(table)
    table.set_aside_others("age" if "age" in table.roles else "in_service")
    has_status = "status" in table.roles
    states = read_statuses(table, settings.statuses) if has_status else pd.Series("", range(len(table.lines)))
    read_rows = _from_ages if "age" in table.roles else _from_dates
    units, unit, today = read_rows(table, states, settings)
    counts = _counts(table) * table.finish(can_skip=True)
    units = units.iloc[np.arange(len(units)).repeat(counts[units.index])].reset_index(drop=True)
    if counts.max() > 1 and settings.repeated_ids is None:  # a row's units share its name
        units = units.assign(is_gap=False, began=0.0)
    else:
        units = with_repeats_settled(table, units, settings.repeated_ids)
    is_outside = units.age < units.entry_age
    if is_outside.any():
        table.notes.append(
            f"Left out as outside the records: {lines_named(units.line[is_outside].unique())}."
        )
    units = units[~is_outside].drop(columns="fitted", errors="ignore").reset_index(drop=True)
    units["status"] = _with_suspensions_settled(table, units.status)

    table.caution_of_skipped()
    if table.unused:
        table.notes.append(f"Columns of {table.name} not used: {listing(table.unused, 30)}.")
    return LifetimeRecords(
        **vars(reading_of(table, shapes.LIFETIMES, table.skipped(), "")), units=units, unit=unit, today=today
    )
