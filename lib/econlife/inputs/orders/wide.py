"""Costs with a column for each year or month, as a row for each."""

import numpy as np
import pandas as pd

from econlife.errors import Doubt, listing
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.candidates import NOT_AMOUNTS, NOT_UPKEEP, PARTS, PeriodColumn
from econlife.inputs.tables.columns import MOSTLY, Column
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import meanings_of
from econlife.inputs.values.periods import parse_periods

MOST_LABELS = 5  # in a column that may say what each row holds; set by judgement


def _cost_series(table: Table) -> list[PeriodColumn]:
    """The columns of costs, in a table that may also have the budget or the miles of each year."""
    found = candidates.period_columns(table.columns)
    if table.is_chosen("cost"):
        return [item for item in found if item.column.place in table.roles.get("cost", [])]
    series: dict[frozenset[str], list[PeriodColumn]] = {}
    for item in found:
        if item.subject.isdisjoint((*NOT_AMOUNTS, *NOT_UPKEEP)):
            series.setdefault(item.subject, []).append(item)
    everything = [item for items in series.values() for item in items]
    totals = [items for subject, items in series.items() if "total" in subject and subject.isdisjoint(PARTS)]
    if len(totals) == 1:
        return totals[0]
    is_one_series = len({item.start for item in everything}) == len(everything)
    if is_one_series or all(subject & set(PARTS) for subject in series):
        return everything
    options = [[item.column for item in items] for items in series.values()]
    if len(options) == 1:
        options = []
    firsts = [item.column for item in everything if item.start == everything[0].start]
    question = f"{table.name} has several amounts for each period, such as {listing(firsts)}."
    options.append([item.column for item in everything])
    raise Doubt(question, [table.choice("cost", columns) for columns in options])


def find_period_columns(table: Table) -> tuple[dict[int, np.ndarray], int]:
    """For each column of costs, the start of its period in every row; and the months in a period."""
    rows = len(table.lines)
    if months := candidates.month_columns(table.columns):
        table.offer("date", candidates.periods(table.free), "it holds the year of each row's months")
    if months and "date" in table.roles:
        years = parse_periods(table.raw("date")).starts.astype("datetime64[M]")
        table.flag(np.isnat(years), "date", "a year")
        table.give("cost", list(months), "their headings name months")
        return {column.place: years + (month - 1) for column, month in months.items()}, 1
    series = _cost_series(table)
    if not series:
        raise table.lacks("cost", [], shapes.COSTS)
    table.give("cost", [item.column for item in series], "their headings name periods, and they hold amounts")
    return {item.column.place: np.full(rows, item.start) for item in series}, series[0].months


def _shows_money(column: Column) -> bool:
    return column.shows_currency or column.share_like(r"\d[.,]\d\d$") >= MOSTLY


def doubt_whether_money(table: Table) -> None:
    """A column for each year may as well hold output or miles."""
    costs = table.columns_of("cost")
    if table.is_chosen("cost") or costs.where(_shows_money) or "currency" in table.roles:
        return
    titles = [table.name, *(cell for row in table.cells.titles for cell in row)]
    labels = [cell for column in table.free if column.distinct <= MOST_LABELS for cell in column.labels]
    headings = [column.heading for column in costs + table.free.not_saying(*NOT_UPKEEP)]
    if not any(
        meanings_of(text) & {"money", "upkeep", "labour", "materials"} for text in titles + headings + labels
    ):
        table.caution(
            "not_known_as_money",
            f"Nothing in {table.name} says that its columns {listing(costs, 3)} hold money. "
            "They are taken as the costs of upkeep.",
            table.choice("cost", costs, "confirm that"),
        )


def unfold(table: Table, rows: pd.DataFrame, starts: dict[int, np.ndarray]) -> pd.DataFrame:
    """A row for each cell of cost that is not blank, with its date and the other fields of its row."""
    pieces = [
        rows.assign(date=start.astype("datetime64[s]"), cost=table.numbers(place, required=False))
        for place, start in starts.items()
    ]
    return pd.concat(pieces).dropna(subset="cost").sort_values(["date", "line"], ignore_index=True)
