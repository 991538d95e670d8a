"""The rows of an export that are not upkeep, each with the reason.

A row is left out where that is plain, and gets a caution where it is not. Once the user names a column in
`keep_rows` or `drop_rows`, their word alone decides for that column.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife import checks
from econlife.errors import Choice, InputError, Phrase, listing, spaced, unknown
from econlife.inputs import vocabulary
from econlife.inputs.orders import repeated_totals
from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import BLANKS, Column
from econlife.inputs.tables.table import Table, lines_named
from econlife.inputs.tables.words import UNKNOWN, meanings_of
from econlife.inputs.values.months import plain
from econlife.inputs.values.numbers import flags

# The settings may name these as they would a column. The last two hold "yes" or "no".
LINE, HIDDEN, REPEATED = "line", "hidden", "repeated"

NOT_SPENT = ("not carried out", "only drafted or quoted")  # among the vocabulary's order_states
OWN_STATUS = ("status", "order", "upkeep", "id", "attribute", "description")  # its heading may mean these

# All of these are set by judgement.
MOST_TRIED = 600  # labels of a column are looked up, where the sample missed how many there are
NOTABLE_SHARE = 0.02  # of the cost; doubtful rows that come to less get no caution
NOTABLE_REPEATED_SHARE = 0.1  # the same for lines that may be like parts on one order
PURCHASE_MULTIPLE = 10  # A machine's own purchase or sale is at least this many times the median order.
MEDIAN_SAMPLE = 20_000  # orders, from which that median is taken
UNNAMED_PURCHASE_SHARE = 0.4  # A first order with this share of its machine's cost may be its purchase.


@dataclass(frozen=True, eq=False)
class Suspects:
    """Rows that are not upkeep, or may not be."""

    rows: np.ndarray  # a flag for each row of the table
    what: str  # they are, or may be
    column: str  # the name by which the settings decide about them,
    values: list[str] | list[int]  # and its values in those rows
    is_plain: bool
    notable_share: float = 0
    evidence: str = ""

    @property
    def reason(self) -> str:
        return spaced(self.what, self.evidence)

    @property
    def kind(self) -> str:
        return f"{self.what}, by {self.column}"


def _by_label(cells: list[str], vocabulary_table: str) -> dict[str, list[str]]:
    """The cells under the name of the pattern that each matches, whatever code leads, as in "99-Void"."""
    found: dict[str, list[str]] = {}
    for cell in cells:
        name = vocabulary.first_match(vocabulary_table, re.sub(r"^\d+\W+(?=\w)", "", cell))
        found.setdefault(name, []).append(cell)
    return found


def _labelled(column: Column, cells: list[str], what: str, is_plain: bool) -> Suspects:
    rows = flags(pc.is_in(column.cells, pa.array(cells)))
    evidence = f"({column.heading} is {listing(cells, 4)})"
    is_plain = is_plain and not rows.all()
    return Suspects(rows, what, column.heading, cells, is_plain, 0 if is_plain else NOTABLE_SHARE, evidence)


def _has_few_labels(column: Column) -> bool:
    """A machine's own status or fuel says nothing of an order."""
    return not column.says("date", "machine", "fuel") and candidates.has_few_labels(column)


def _commonest(column: Column) -> str:
    return pd.Series(column.sample).mode()[0]


def _by_status(table: Table) -> Iterator[Suspects]:
    """The status of a claim or an inspection is not the order's, and counts only where the order has none."""
    named = table.columns.saying("status").where(_has_few_labels)
    own = named.saying_only(*OWN_STATUS)
    by_column = {column: _by_label(column.labels[:MOST_TRIED], "order_states") for column in own or named}
    is_settled = any("done" in states and "" not in states for states in by_column.values())
    for column, states in by_column.items():
        for state in NOT_SPENT:
            if state in states:
                yield _labelled(column, states[state], state, is_plain=bool(own))
        if "not begun" in states:  # with nothing marked as done, APPR may be an approved invoice
            yield _labelled(column, states["not begun"], "not begun", is_plain=bool(own) and "done" in states)
        unknown_states = states.get("", []) if own and not is_settled else []  # as by SAP's system status
        if unknown_states and "done" not in states:  # the commonest is then taken to mean done
            commonest = _commonest(column)
            unknown_states = [cell for cell in unknown_states if cell != commonest]
        if unknown_states:
            yield _labelled(column, unknown_states, "of a status that may not mean spent", is_plain=False)


def _by_cells(table: Table) -> Iterator[Suspects]:
    """Under a heading that says nothing, labels such as Cancelled or Fuel are still a doubt."""
    for column in table.free.saying_only("id", "order", "upkeep", "attribute", UNKNOWN).where(
        _has_few_labels
    ):
        if column.share_like(r"\pL{2}") == 0 or column.has_mark("account", "cancelled"):
            continue
        labels = column.labels[:MOST_TRIED]
        states = _by_label(labels, "order_states")
        for state in (*NOT_SPENT, "not begun"):
            if state in states and ("done" in states or state == "not carried out"):
                yield _labelled(column, states[state], f"perhaps {state}", is_plain=False)
        kinds = _by_label(labels, "spending")
        is_of_work = any(vocabulary.first_match("work_kinds", label) for label in labels)
        if is_of_work and (cells := kinds.get("not upkeep", []) + kinds.get("perhaps not upkeep", [])):
            yield _labelled(column, cells, "perhaps not upkeep", is_plain=False)


def unfinished(table: Table) -> np.ndarray:
    """Flags for orders whose status does not say done, or that lack the date of finishing which most have.

    A status that is not known is taken to mean done if it is the commonest.
    """
    is_open = np.zeros(len(table.lines), bool)
    for column in table.columns.saying("status").where(_has_few_labels).saying_only(*OWN_STATUS):
        states = _by_label(column.labels[:MOST_TRIED], "order_states")
        labels = states.get("under way", []) + states.get("only drafted or quoted", [])
        labels += states.get("not begun", []) if "done" in states else []
        commonest = _commonest(column)
        labels += [cell for cell in states.get("", []) + states.get("not begun", []) if cell != commonest]
        is_open |= flags(pc.is_in(column.cells, pa.array(labels, pa.string())))
    for column in table.free.saying("ended").not_saying("estimate", "machine").with_dates:
        if len(column.filled) > len(column.cells) / 2:
            is_open |= flags(pc.is_in(column.cells, BLANKS))
    return is_open


def _by_flag(table: Table) -> Iterator[Suspects]:
    """A column such as Cancelled or Void date is filled in, or says yes. One such as Recharged is a doubt."""
    for column in table.free.not_saying("money", "quantity"):
        if column.has_mark("cancelled"):
            cells = [cell for cell in column.labels if not re.fullmatch(vocabulary.CELLS["no"], cell.lower())]
            if cells:
                yield _labelled(column, cells, "not carried out", is_plain=True)
        elif column.has_mark("recovered") and (cells := candidates.yeses(column)):
            yield _labelled(column, cells, "perhaps paid by someone else", is_plain=False)


def _by_type(table: Table) -> Iterator[Suspects]:
    """A type or an account says what the money was for. A description only suggests it."""
    for column in table.columns:
        is_type = (column.says("class") or column.has_mark("account")) and _has_few_labels(column)
        if not is_type and not column.says("description"):
            continue
        cells = column.labels[:MOST_TRIED] if is_type else pc.unique(column.sample).to_pylist()
        kinds = _by_label(cells, "spending")
        if column.share_like(f"(?i)^({vocabulary.CELLS['fuel']})$") == 1 or "owned" in map(str.lower, cells):
            continue  # it describes the machines
        if "not upkeep" in kinds:
            is_plain = is_type and "of the machine" not in kinds
            yield _labelled(
                column, kinds["not upkeep"], "not upkeep" if is_plain else "perhaps not upkeep", is_plain
            )
        if not is_type:
            continue
        if "perhaps not upkeep" in kinds:
            yield _labelled(column, kinds["perhaps not upkeep"], "perhaps not upkeep", is_plain=False)
        states = _by_label(cells, "order_states")
        for state in NOT_SPENT:
            if state in states:
                yield _labelled(column, states[state], state, is_plain=True)


@lru_cache(maxsize=1000)
def _names_the_machine(text: str, pattern: str, is_first: bool) -> bool:
    """Whether it tells of buying or selling the machine itself, as "Purchase of tyres" does not."""
    if not re.search(pattern, plain(text)):
        return False
    meanings = meanings_of(text)
    is_of_parts = bool(meanings & {"materials", "tools", "fuel", "upkeep", "order"})
    return not is_of_parts and (
        is_first or meanings <= {"start", "sale", "gone", "machine", "money", "price", "replacement"}
    )


def _purchases_and_sales(table: Table, rows: pd.DataFrame) -> Iterator[Suspects]:
    """A machine's dearest row may be its own purchase, and its largest credit its sale."""
    cost = np.nan_to_num(rows.cost.to_numpy())
    if "period_months" in rows or not (cost > 0).any():
        return
    spent = cost[cost > 0]
    is_large = np.abs(cost) >= PURCHASE_MULTIPLE * np.median(spent[:: len(spent) // MEDIAN_SAMPLE + 1])
    if not is_large.any():
        return
    machine, names = pd.factorize(rows.asset)
    days = rows.date.to_numpy("datetime64[s]").view(np.int64)
    first_day = np.full(len(names), days.max())
    np.minimum.at(first_day, machine, days)
    total = np.bincount(machine, cost)
    texts = table.columns_of("description", "type")

    found: dict[tuple[str, bool], list[int]] = {}
    for sign, word in ((1, "purchase"), (-1, "sale")):
        large = np.flatnonzero(is_large & (sign * cost > 0))
        extremes = pd.Series(sign * cost[large], large).groupby(machine[large]).idxmax().to_numpy(int)
        cells = [column.cells.take(extremes).to_pylist() for column in texts]
        for place, *words in zip(extremes, *cells, strict=True):
            is_first = days[place] == first_day[machine[place]]
            if any(_names_the_machine(text, vocabulary.CELLS[word], is_first) for text in words):
                found.setdefault((f"the machine's own {word}", True), []).append(place)
            elif is_first and cost[place] > UNNAMED_PURCHASE_SHARE * total[machine[place]] > 0:
                found.setdefault(("perhaps the machine's own purchase", False), []).append(place)
    for (reason, is_plain), places in found.items():
        flagged = np.isin(np.arange(len(rows)), places)
        yield Suspects(flagged, reason, LINE, table.lines[flagged].tolist(), is_plain)


def _suspects(table: Table, rows: pd.DataFrame, yes_or_no: dict[str, np.ndarray]) -> Iterator[Suspects]:
    """`rows` has no cost where a row is already left out, and is brought up to date between suspects."""
    if yes_or_no[HIDDEN].any():
        reason = "hidden by a filter" if table.cells.is_filtered else "hidden in the sheet"
        yield Suspects(yes_or_no[HIDDEN], reason, HIDDEN, ["yes"], table.cells.is_filtered)
    yield from _by_status(table)
    yield from _by_flag(table)
    yield from _by_type(table)
    yield from _by_cells(table)
    is_repeat, is_plain = repeated_totals.repeats(table, rows)

    reason = "an order's total, repeated on its further lines" if is_plain else "repeats of an earlier line"
    yield Suspects(is_repeat, reason, REPEATED, ["yes"], is_plain, 0 if is_plain else NOTABLE_REPEATED_SHARE)
    yield from _purchases_and_sales(table, rows)


def _stated(table: Table, setting: str) -> dict[str, list[str]]:
    """A setting, with each column under its heading in the file, and its values as a list of text."""
    given = getattr(table.options, setting) or {}
    if not isinstance(given, Mapping):
        raise checks.refusal(setting, 'must be a table, such as {"Status": ["CAN"]}.')
    known = [LINE, HIDDEN, REPEATED, *(column.heading for column in table.columns)]
    names = {name.casefold(): name for name in known} | {name: name for name in known}
    stated = {}
    for name, values in given.items():
        heading = names.get(name) or names.get(" ".join(str(name).split()).casefold())
        if heading is None:
            raise InputError(Phrase("{}:", setting), str(unknown(f"column of {table.name}", name, known)))
        listed = values if isinstance(values, list | tuple | set | range) else [values]
        stated[heading] = ["" if value is None else str(value) for value in listed]
    return stated


def _having(
    table: Table, setting: str, name: str, values: list[str], yes_or_no: dict[str, np.ndarray]
) -> np.ndarray:
    """Flags for the rows that have one of the values. Case does not matter."""
    places = {column.heading: column.place for column in table.columns}
    if name in places:
        cells = table.text(places[name])
    elif name == LINE:
        cells = pd.Series(table.lines).astype(str)
    else:
        cells = pd.Series(np.where(yes_or_no[name], "yes", "no"))
    present = {cell: cell.casefold() for cell in cells.unique()}
    wanted = {value.strip().casefold() for value in values}
    if absent := sorted(wanted - set(present.values()) - {"yes", "no"}):
        table.caution(
            f"{setting} {name}",
            f"Rows were chosen by {listing(map(repr, absent), 4)} for {name!r}, which no row has.",
            Phrase("Check {}. The rows have: {present}.", setting, present=listing(present, 8)),
        )
    return cells.isin([cell for cell, folded in present.items() if folded in wanted]).to_numpy()


def reasons_to_leave_out(table: Table, rows: pd.DataFrame) -> pd.Series:
    """By line, for the rows that are left out. `rows` has a row for each of the table's, with its cost."""
    keep, drop = _stated(table, "keep_rows"), _stated(table, "drop_rows")
    rows = rows[["asset", "date", "cost", *rows.columns.intersection(["period_months"])]].assign(
        cost=rows.cost.copy()
    )
    total = abs(rows.cost.sum())
    reasons: dict[str, np.ndarray] = {}
    is_out = np.zeros(len(rows), bool)
    yes_or_no = {HIDDEN: np.isin(table.lines, table.cells.hidden_lines)}
    if REPEATED in keep or REPEATED in drop:
        yes_or_no[REPEATED] = repeated_totals.repeats(table, rows, always=True)[0]

    def leave_out(flagged: np.ndarray, reason: str) -> None:
        reasons[reason] = flagged & ~is_out
        is_out[flagged] = True
        rows.loc[flagged, "cost"] = np.nan

    for name, values in keep.items():
        kept = _having(table, "keep_rows", name, values, yes_or_no)
        leave_out(~kept, f"not kept by your setting ({name} is not {listing(values, 4)})")
    for name, values in drop.items():
        dropped = _having(table, "drop_rows", name, values, yes_or_no)
        leave_out(dropped, f"dropped by your setting ({name} is {listing(values, 4)})")

    # A remedy must name these too, since it then decides for their column.
    already_out: dict[str, list[Any]] = {}
    for suspects in _suspects(table, rows, yes_or_no):
        flagged = suspects.rows & ~is_out
        name = suspects.column
        if not flagged.any() or name in keep or drop.get(name) == []:
            continue
        amount = rows.cost[flagged].sum()
        how_many = f"{flagged.sum():,} {'row' if flagged.sum() == 1 else 'rows'}"
        what = f"{how_many} for {amount:,.0f}: {suspects.reason}."
        lines = lines_named(table.lines[flagged])
        if suspects.is_plain and (name not in drop or name == LINE):
            leave_out(flagged, suspects.reason)
            if name != LINE:
                already_out.setdefault(name, []).extend(suspects.values)
            if amount:
                count_them = Choice(f"count them ({lines})", "drop_rows", drop | {name: []})
                table.caution(suspects.kind, f"Left out {what}", count_them, abs(amount))
        elif abs(amount) > suspects.notable_share * total:
            dropped_too = [*drop.get(name, []), *already_out.get(name, []), *suspects.values]
            leave_them = Choice(f"leave them out ({lines})", "drop_rows", drop | {name: dropped_too})
            table.caution(suspects.kind, f"Counted as upkeep {what}", leave_them, abs(amount))

    by_line = [pd.Series(reason, table.lines[flagged], object) for reason, flagged in reasons.items()]
    return pd.concat(by_line) if by_line else pd.Series(dtype=object)
