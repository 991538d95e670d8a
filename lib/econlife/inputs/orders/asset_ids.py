"""Which column names the assets in a table of costs."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from econlife.errors import Doubt, Phrase, listing
from econlife.inputs.tables import candidates, machines
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.subheadings import OF_MACHINES, SUBHEADING
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN, meanings_of
from econlife.inputs.vocabulary import CELLS

ONE_ASSET = "the machine"
MEASURES = f"(?i)^({CELLS['measure']})$"

# Both are set by judgement.
MORE_IDS = 1.1  # another column with this many times as many different ids may be the right one
GROUPED_BLANK_SHARE = 0.4  # with more of its ids blank than this, a table may name each asset only once


def _doubt_other_id_columns(table: Table) -> None:
    """Stop with a question if another column of ids tells more machines apart than the one taken."""
    taken = table.column("asset")
    if table.is_chosen("asset") or (taken.says("id") and "asset" in table.named_outright):
        return
    rivals = [
        column
        for column in candidates.asset_ids(table.free).saying("id")
        if candidates.repeats(column) and column.distinct > MORE_IDS * taken.distinct
    ]
    if rivals:
        counts = listing(f"{column!r} ({column.distinct:,} different)" for column in [*rivals, taken])
        question = f"{table.name} has several columns that could name the assets: {counts}."
        raise table.ask(question, "asset", [*rivals, taken])


def _doubt_one_asset(table: Table, has_row_for_each: bool) -> None:
    """With no asset column, ask about any that could be one, lest many machines' costs be taken for one's."""
    possible: list[Column] = table.free.where(candidates.could_name_assets)
    first = table.columns[0]
    if has_row_for_each and first in table.free and first not in possible and first.distinct > 1:
        is_cost_parts = any(meanings_of(cell) & set(candidates.PARTS) for cell in first.sample.to_pylist())
        possible = possible if is_cost_parts or first.holds_years else [first, *possible]
    if not has_row_for_each:
        possible = [column for column in possible if candidates.repeats(column) or column.says("machine")]
    likely = [column for column in possible if has_row_for_each or candidates.looks_like_asset_id(column)]
    likely += table.free.where(lambda column: column.heading == SUBHEADING).other_than(likely)
    if likely and all(column.heading for column in likely):
        shown = listing(
            f"{column!r} ({column.distinct:,} different, such as {column.sample[0].as_py()})"
            for column in likely
        )
        labels = table.free.saying("class", "description").other_than(likely)
        codes = labels.where(candidates.repeats).where(candidates.looks_like_asset_id)
        choices = [table.choice("asset", [column]) for column in likely + codes]
        choices.append(table.choice("asset", [], "None: every row is for one machine"))
        question = f"{table.name} has no column named as the asset, but this may be one: {shown}."
        raise Doubt(f'{question} An asset of "" means that all rows are for one machine.', choices)
    if likely:
        table.give("asset", likely[:1], "it has no heading, and holds codes")
    elif possible:
        table.caution(
            "one_asset",
            f"Every row counts for one machine, though {listing(possible, 4)} may tell machines apart.",
            table.choice("asset", possible[:1], "tell them apart"),
        )


def _fill_down(table: Table) -> None:
    """Fill blank ids from above, where a grouped report or a merged cell names each asset only once."""
    column = table.column("asset")
    if len(column.filled) == len(column.cells):
        return
    is_blank = table.blank("asset")
    if is_blank.mean() > GROUPED_BLANK_SHARE and not is_blank[0] and column.distinct == len(column.filled):
        table.cells.columns[column.place] = pc.fill_null_forward(pc.if_else(is_blank, None, column.cells))
        table.caution(
            "filled_down", f"{column!r} names each asset once, so a blank is taken as the asset above it."
        )


def _fill_from_components(table: Table) -> None:
    """Where the column names each component's parent, a row with no parent is for the component itself."""
    parent = table.column("asset")
    if len(parent.filled) == len(parent.cells):
        return
    is_blank = table.blank("asset")
    named = table.columns_of("component")
    for column in named or table.free.saying_only("machine", "id", "attribute", UNKNOWN):
        if table.blank(column.place)[is_blank].any():
            continue
        names_parents = pc.any(pc.is_in(pc.unique(parent.filled), column.cells.filter(is_blank))).as_py()
        if named or names_parents or (parent.has_mark("parent") and column.says("machine")):
            table.cells.columns[parent.place] = pc.if_else(is_blank, column.cells, parent.cells)
            table.give("component", [column], f"it names the asset where {parent!r} is blank")
            return


def read_assets(table: Table, days: np.ndarray, has_row_for_each: bool = False) -> pd.Series | str:
    """Each row's machine. Call it once the other roles have their columns. `days` are NaT if undated."""
    if table.is_guessed("asset") and table.column("asset").share_like(MEASURES) == 1:
        measure = table.column("asset")
        if measure.has_mark("unit") and len(measure.sample[0].as_py()) > 1:
            table.roles["unit of measure"] = table.roles.pop("asset")
            table.reasons["unit of measure"] = "it holds units such as EA, not machines"
    ids = [column for column in candidates.asset_ids(table.free) if column.share_like(MEASURES) < 1]
    titles = table.free.where(lambda column: column.heading == OF_MACHINES)
    table.offer("asset", titles, "a title over each group of rows names a machine")
    table.offer("asset", ids, "its heading names a machine or its id")
    if "asset" in table.roles:
        _doubt_other_id_columns(table)
    elif not table.is_chosen("asset"):
        _doubt_one_asset(table, has_row_for_each)
    if "asset" not in table.roles:
        table.notes.append(
            Phrase(
                "No asset column was found, so every order counts for one asset. "
                "If there is one, name it in {columns}."
            )
        )
        return ONE_ASSET

    _fill_from_components(table)
    _fill_down(table)
    assets = table.ids("asset")
    names = pd.Series(assets.unique())
    alike = names[names.str.casefold().duplicated(keep=False)]
    if len(alike):
        first_spelling = dict(zip(names.str.casefold()[::-1], names[::-1], strict=True))
        assets = assets.str.casefold().map(first_spelling)
        table.notes.append(f"Names that differ only in letter case count as one asset: {listing(alike)}.")
        names = pd.Series(assets.unique())
    if wholes := machines.wholes_of_parts(table, names.tolist()):
        assets = assets.map(wholes).fillna(assets).astype("str")
    return machines.apart_by_site(table, assets, days)
