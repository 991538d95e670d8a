"""An id that recurs in a list of lifetimes is one unit failing again, with gaps between its failures."""

import re

import numpy as np
import pandas as pd

from econlife.errors import Choice, no_effect
from econlife.inputs.assets.statuses import FAILED, REMOVED
from econlife.inputs.tables.table import Table

ONE_UNIT, NEW_UNITS, RENEWED, MENDED = REPEATED_IDS = ("one_unit", "new_units", "renewed", "mended")
# How a heading says that its ages are gaps, or that they count from one start.
OF_GAPS = r"(?i)between|(?<![a-z])m?[tdk]bf|since.?(the.)?(last|prev)"
OF_RUNNING_AGES = r"(?i)cumul|odomet|since.?new"
RUNNING_SHARE = 0.8  # Of the ids that recur, this share must have ages that run on. Set by judgement.


def unit_numbers(rows: pd.DataFrame) -> pd.Series:
    """Rows with the same id, class and date of fitting share a number. A row with no id has its own."""
    numbers = rows.groupby([name for name in ("asset", "class", "fitted") if name in rows]).ngroup()
    return numbers.mask(rows.asset == "", -rows.line)


def ages_run_on(rows: pd.DataFrame, unit: pd.Series) -> bool | None:
    """Whether each unit's ages count from one start: its entries say so, or its one survivor is its oldest.
    None where no unit shows either way. The order of the rows is no sign, since a list may be sorted."""
    rows = rows[unit.duplicated(keep=False)].sort_values(["age", "entry_age"])
    ages = rows.age.groupby(unit)
    goes_on = ~rows.status.isin([FAILED, REMOVED])
    survivors = goes_on.groupby(unit).sum()
    is_oldest = (goes_on & (rows.age == ages.transform("max"))).groupby(unit).any()
    carries_on = (rows.entry_age == ages.shift()).groupby(unit).sum() == ages.size() - 1
    entries = rows.entry_age.groupby(unit)
    entered_once = (entries.min() > 0) & (entries.min() == entries.max()) & (survivors <= 1)
    runs_on = carries_on | entered_once | ((survivors == 1) & is_oldest)
    shown = runs_on[runs_on | (survivors > 0)]
    return bool(shown.mean() >= RUNNING_SHARE) if len(shown) else None


def _gaps(rows: pd.DataFrame, unit: pd.Series) -> pd.DataFrame:
    """Each failure or removal starts a gap. Failures at one age are one.
    `began` is the unit's whole age at the start of the gap, which only a removal sets back to 0."""
    rows = rows.assign(unit=unit, ends=rows.status.isin([FAILED, REMOVED]))
    rows = rows.sort_values(["unit", "age", "ends", "status"], ascending=[True, True, False, True])
    rows = rows[~rows.duplicated(["unit", "age", "ends"])]

    def age_at_last(events: pd.Series) -> pd.Series:
        return rows.age.where(events).groupby(rows.unit).shift().groupby(rows.unit).ffill().fillna(0)

    began = age_at_last(rows.ends)
    rows["began"] = began - age_at_last(rows.status == REMOVED)
    seen_from = rows.entry_age.groupby([rows.unit, began]).transform("min")
    rows = rows.assign(age=rows.age - began, entry_age=np.maximum(seen_from - began, 0), is_gap=True)
    is_last = ~pd.concat([rows.unit, began], axis="columns").duplicated(keep="last")
    return rows[is_last].drop(columns=["unit", "ends"]).sort_values(["line"], kind="stable")


def count_units(lives: pd.DataFrame) -> int:
    """The gaps of one unit count once."""
    is_repeat = lives.is_gap & (lives.asset != "") & lives.duplicated(["asset", "class"])
    return len(lives) - int(is_repeat.sum())


def fail_again(rows: pd.DataFrame, unit: pd.Series) -> bool:
    """Whether any unit is on record after a failure."""
    return bool(((rows.status == FAILED) & (rows.age < rows.age.groupby(unit).transform("max"))).any())


def with_repeats_settled(table: Table, rows: pd.DataFrame, stated: str | None) -> pd.DataFrame:
    """The rows as lives, with the columns is_gap and began."""
    heading = table.column("age").heading if "age" in table.roles else ""
    says_gaps = bool(re.search(OF_GAPS, heading))
    rows = rows.assign(is_gap=says_gaps, began=0.0)
    if (
        not rows.asset[rows.asset != ""].duplicated().any()
        or not (unit := unit_numbers(rows)).duplicated().any()
    ):
        if stated:
            why = f"no id in {table.name} recurs with one start"
            table.cautions.append(no_effect("repeated_ids", "The meaning of a repeated id", why))
        return rows
    is_running: bool | None = not says_gaps
    if not (says_gaps or "fitted" in rows or re.search(OF_RUNNING_AGES, heading)):
        is_running = ages_run_on(rows, unit)
    is_one_unit = stated != NEW_UNITS if stated else is_running
    if is_one_unit:
        said = f"An id that recurs in {table.name} is taken as one unit failing again."
        other = Choice("take each row as a new unit", "repeated_ids", NEW_UNITS)
    else:
        said = f"Ids recur in {table.name}, but each row is taken as a life of its own, from new."
        other = Choice("count each id's ages from one start", "repeated_ids", ONE_UNIT)
    if stated or says_gaps:
        table.notes.append(said)
    elif is_running is None:
        said += (
            " Nothing shows whether an id's ages count from one start instead, which would change the answer."
        )
        table.caution("repeated_ids", said, other, np.inf)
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
