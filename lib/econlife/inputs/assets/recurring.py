"""An id that recurs in a list of lifetimes is one unit failing again, whose lives are the gaps between."""

import numpy as np
import pandas as pd

from econlife.errors import Choice, no_effect
from econlife.inputs.assets.statuses import FAILED, REMOVED
from econlife.inputs.tables.table import Table

ONE_UNIT, NEW_UNITS = REPEATED_IDS = ("one_unit", "new_units")
RUNNING_SHARE = 0.8  # Of the ids that recur, this share must have ages that run on. Set by judgement.


def unit_numbers(rows: pd.DataFrame) -> pd.Series:
    """Rows with the same id, class and date of fitting share a number. A row with no id has its own."""
    numbers = rows.groupby([name for name in ("asset", "class", "fitted") if name in rows]).ngroup()
    return numbers.mask(rows.asset == "", -rows.line)


def ages_run_on(rows: pd.DataFrame, unit: pd.Series) -> bool:
    """Whether each unit's ages count from one start: its entries say so, its one survivor is its oldest,
    or its ages only rise."""
    rows = rows[unit.duplicated(keep=False)]
    ages = rows.age.groupby(unit)
    goes_on = ~rows.status.isin([FAILED, REMOVED])
    survivors = goes_on.groupby(unit).sum()
    is_oldest = (goes_on & (rows.age == ages.transform("max"))).groupby(unit).any()
    rises = ~(ages.diff() < 0).groupby(unit).any()
    carries_on = (rows.entry_age == ages.shift()).groupby(unit).sum() == ages.size() - 1
    entries = rows.entry_age.groupby(unit)
    entered_once = (entries.min() > 0) & (entries.min() == entries.max()) & (survivors <= 1)
    runs_on = carries_on | entered_once | ((survivors == 1) & is_oldest) | ((survivors == 0) & rises)
    return bool(runs_on.mean() >= RUNNING_SHARE)


def _gaps(rows: pd.DataFrame, unit: pd.Series) -> pd.DataFrame:
    """Each failure or removal starts a new life. Failures at one age are one."""
    rows = rows.assign(unit=unit, ends=rows.status.isin([FAILED, REMOVED]))
    rows = rows.sort_values(["unit", "age", "ends", "status"], ascending=[True, True, False, True])
    rows = rows[~rows.duplicated(["unit", "age", "ends"])]
    began = rows.age.where(rows.ends).groupby(rows.unit).shift().groupby(rows.unit).ffill().fillna(0)
    seen_from = rows.entry_age.groupby([rows.unit, began]).transform("min")
    rows = rows.assign(age=rows.age - began, entry_age=np.maximum(seen_from - began, 0), is_gap=True)
    is_last = ~pd.concat([rows.unit, began], axis="columns").duplicated(keep="last")
    return rows[is_last].drop(columns=["unit", "ends"]).sort_values(["line"], kind="stable")


def fail_again(rows: pd.DataFrame, unit: pd.Series) -> bool:
    """Whether any unit is on record after a failure."""
    return bool(((rows.status == FAILED) & (rows.age < rows.age.groupby(unit).transform("max"))).any())


def with_repeats_settled(table: Table, rows: pd.DataFrame, stated: str | None) -> pd.DataFrame:
    """The rows as lives, with the column is_gap."""
    rows = rows.assign(is_gap=False)
    if (
        not rows.asset[rows.asset != ""].duplicated().any()
        or not (unit := unit_numbers(rows)).duplicated().any()
    ):
        if stated:
            why = f"no id in {table.name} recurs with one start"
            table.cautions.append(no_effect("repeated_ids", "The meaning of a repeated id", why))
        return rows
    is_running = "fitted" in rows or ages_run_on(rows, unit)
    is_one_unit = stated == ONE_UNIT if stated else is_running
    if is_one_unit:
        said = f"An id that recurs in {table.name} is taken as one unit failing again, "
        said += "and the gaps between its failures as its lives."
        other = Choice("take each row as a new unit", "repeated_ids", NEW_UNITS)
    else:
        said = f"Ids recur in {table.name}, but each row is taken as a life of its own, from new."
        other = Choice("count each id's ages from one start", "repeated_ids", ONE_UNIT)
    if stated:
        table.notes.append(said)
    else:
        table.caution("repeated_ids", said, other)
    if not is_one_unit:
        return rows
    if at_once := int(pd.concat([unit, rows.age], axis="columns")[rows.status == FAILED].duplicated().sum()):
        table.notes.append(f"Failures of one unit at one age count once, which leaves out {at_once:,}.")
    if ended := unit.nunique() - unit[rows.status != FAILED].nunique():
        table.caution(
            "ends_at_failure",
            f"For {ended:,} of the ids, the records end at a failure, so those units are taken to have gone.",
            "If they work on, add a row for each with its age today.",
        )
    return _gaps(rows, unit)
