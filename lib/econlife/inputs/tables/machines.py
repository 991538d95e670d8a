"""What is one machine: an id that continues another names a part of it, and one id may serve at two sites.

Each decision is a caution, with the role in `columns` that reverses it: "component" or "site".
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import Caution, Choice, listing
from econlife.inputs.tables.columns import MOSTLY, Column, Columns
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN

SEPARATOR = re.compile(r"(?<=\w)\s*[-_./:\\>|]+\s*(?=\w)|(?<=\d) +(?=[^\W\d])")
SERIES = re.compile(r"([^\W\d_]+)[-_ ]?(\d+)")  # as LD01, whose letters LD02 shares
GUESSES = ("parts_rolled_up", "split_by_site")  # the kinds of caution that say an id was changed

# What shows that an id is at two sites at once, and has not moved. All of these are set by judgement.
FEWEST_RETURNS = 3  # to a site that it had left
SHARE_OF_CHANCE = 1 / 3  # its orders change site at least this often, against orders shuffled at random
SMALLEST_SHARE = 0.1  # of its orders are away from its main site; fewer may be visits to another workshop
ROWS_TRIED = 20_000  # of a column that can only raise a doubt

DEAREST_PART = 0.5  # of its machine's price; set by judgement


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _most(flags: Iterable[bool]) -> bool:
    return bool(np.mean(list(flags)) > 0.5)


def _form(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def heads_of(name: str) -> list[str]:
    """The ids that it continues, the longest first."""
    return [name[: separator.start()] for separator in SEPARATOR.finditer(name)][::-1]


class _Hierarchy:
    """Ids, and the heads that they continue: SITE-LD01-ENG has the heads SITE and SITE-LD01."""

    def __init__(self, ids: Collection[str]) -> None:
        self.ids = set(ids)
        self.tails: dict[str, dict[str, str]] = defaultdict(dict)  # by head, then by id
        for name in ids:
            for separator in SEPARATOR.finditer(name):
                self.tails[name[: separator.start()]][name] = name[separator.end() :]
        self.listed = [head for head in self.tails if head in self.ids]

    def is_place(self, head: str) -> bool:
        """Whether what continues it is numbered as machines are: under SITE, 1071 or the year 07."""
        tails = self.tails[head]
        if not _most(map(_has_digit, tails.values())):
            return False
        numbers = defaultdict(set)
        for tail in tails.values():
            for letters, number in SERIES.findall(tail)[:1]:
                numbers[letters].add(number)
        is_series = _most(
            any(len(numbers[letters]) > 1 for letters, _ in SERIES.findall(tail)) for tail in tails.values()
        )
        is_over_all = len(tails) == len(self.ids) - 1 and len(self.listed) > 2
        return not _has_digit(head) or is_series or is_over_all or not self._is_usually_listed(head)

    @cached_property
    def _share_listed(self) -> pd.Series:
        heads = pd.Series(list(self.tails))
        return heads.isin(self.ids).groupby(heads.map(_form)).mean()

    def _is_usually_listed(self, head: str) -> bool:
        return self._share_listed[_form(head)] >= 0.5

    def wholes(self, has_parts: bool) -> dict[str, str]:
        """Each part's machine. `has_parts` takes every id for a part that could be one."""
        machines = {head for head in self.listed if has_parts or not self.is_place(head)}
        forms = set(map(_form, machines))
        known = {tail for head in machines for tail in self.tails[head].values() if not _has_digit(tail)}
        heads_with = Counter(tail for tails in self.tails.values() for tail in tails.values())
        for head, tails in self.tails.items():  # a machine may have orders only on its parts
            if head in self.ids or not head[-1].isdigit():
                continue
            words = [tail for tail in tails.values() if len(tail) > 1 and not _has_digit(tail)]
            is_like_others = _form(head) in forms and not known.isdisjoint(words)
            has_usual_parts = sum(heads_with[word] > 1 for word in words) > max(1, len(tails) / 2)
            if is_like_others or (has_parts and has_usual_parts):
                machines.add(head)
        return {part: head for head in sorted(machines, key=len, reverse=True) for part in self.tails[head]}


def _examples(wholes: dict[str, str]) -> str:
    return listing((f"{part} of {whole}" for part, whole in sorted(wholes.items())), 3)


def _without_machines(wholes: dict[str, str], prices: Mapping[str, float]) -> dict[str, str]:
    """A row priced like the machine whose id it continues is another, and may have its own parts."""
    machines = {part for part, whole in wholes.items() if prices[part] > DEAREST_PART * prices[whole]}
    return {
        part: next((head for head in heads_of(part) if head in machines), whole)
        for part, whole in wholes.items()
        if part not in machines
    }


def wholes_of_parts(
    table: Table, ids: Collection[str], prices: Mapping[str, float] | None = None
) -> dict[str, str]:
    """The machine of each id that names a part. A register gives its `prices`, and must list the machine."""
    if "asset" not in table.roles or (table.is_chosen("component") and "component" not in table.roles):
        return {}
    hierarchy = _Hierarchy(ids)

    def found(has_parts: bool) -> dict[str, str]:
        wholes = hierarchy.wholes(has_parts)
        return {part: whole for part, whole in wholes.items() if whole in hierarchy.ids or prices is None}

    wholes = found(has_parts=table.is_chosen("component"))
    if table.is_chosen("component"):
        return wholes
    if prices is not None:
        wholes = _without_machines(wholes, prices)
    if wholes:
        table.caution(
            "parts_rolled_up",
            f"An id that continues another is taken as a part of that machine, and its money is added: "
            f"{_examples(wholes)}.",
            table.choice("component", [], "take each as a machine"),
        )
    if doubtful := {part: whole for part, whole in found(has_parts=True).items() if part not in wholes}:
        heading = table.column("asset").heading
        columns = {**(table.options.columns or {}), "asset": heading, "component": heading}
        table.caution(
            "perhaps_parts",
            f"Taken as machines, though they may be parts: {_examples(doubtful)}.",
            Choice("take them as parts", f"{table.prefix}columns", columns),
        )
    return wholes


def sites(table: Table) -> Columns:
    """The columns that say where a machine belongs, first those within which a system numbers its assets."""
    if table.is_chosen("site"):
        return table.columns_of("site")
    columns = table.columns.other_than(table.columns_of("asset"))
    named = columns.saying("site").saying_only("site", "attribute", "id", "description", "upkeep", UNKNOWN)
    full = named.where(lambda column: not column.has_mark("workshop") and len(pc.unique(column.sample)) > 1)
    full = full.where(lambda column: len(column.filled) >= MOSTLY * len(column.cells))
    return full.sorted_by(lambda column: not column.has_mark("numbering"))


def site_names(table: Table, site: Column) -> pd.Series:
    """Each row's site, in the first of the spellings that differ only in letter case."""
    names = table.text(site.place)
    first = {label.casefold(): label for label in reversed(names.unique())}
    return names if len(first) == names.nunique() else names.str.casefold().map(first)


def named_with_site(table: Table, ids: pd.Series, site: Column, is_shared: pd.Series) -> pd.Series:
    """The ids, with the site after those that `is_shared` flags, as "11430 (NASHUA)"."""
    if not is_shared.any():
        return ids
    if not table.is_chosen("site"):
        table.give("site", [site], "some ids are at several sites at once")
        table.caution(
            "split_by_site",
            f"An id that is at several sites at once, by {site!r}, is taken as a machine at each: "
            f"{listing(ids[is_shared].unique(), 4)}.",
            table.choice("site", [], "take each as one machine"),
        )
    return ids.mask(is_shared, ids + " (" + site_names(table, site) + ")")


def _moves(visits: pd.DataFrame) -> pd.DataFrame:
    """For each id that is at several sites: whether it goes back and forth, and does so as two would."""
    visits = visits[visits.groupby("id").site.transform("nunique") > 1].sort_values(["id", "day", "site"])
    by_id = visits.groupby("id")
    changes = (visits.site != by_id.site.shift()).groupby(visits.id).sum() - 1
    shares = by_id.site.value_counts(normalize=True)
    by_chance = by_id.size() * (1 - (shares**2).groupby("id").sum())
    is_undated = by_id.day.count() == 0
    returns = changes - (by_id.site.nunique() - 1) >= FEWEST_RETURNS
    is_even = (changes >= SHARE_OF_CHANCE * by_chance) & (shares.groupby("id").max() <= 1 - SMALLEST_SHARE)
    return pd.DataFrame({"returns": returns | is_undated, "is_two": (returns & is_even) | is_undated})


def apart_by_site(table: Table, ids: pd.Series, days: np.ndarray) -> pd.Series:
    """Each order's machine. Orders that interleave at two sites are for two; one that moved stays one."""
    for site in sites(table):
        decides = site.has_mark("numbering") or table.is_chosen("site")
        tried = slice(None if decides else ROWS_TRIED)
        pairs = pa.table({"id": pa.array(ids[tried]), "site": site.cells[tried]}).group_by(["id", "site"])
        if pairs.aggregate([])["id"].to_pandas().is_unique:  # each id has one site, as in most exports
            continue
        visits = pd.DataFrame({"id": ids, "site": site_names(table, site), "day": days})
        has_site = ~table.blank(site.place)
        moves = _moves(visits[tried][has_site[tried]])
        shared = moves.index[moves.is_two | table.is_chosen("site")] if decides else moves.index[:0]
        doubtful = moves.index[moves.returns if decides else moves.is_two].difference(shared)
        if len(doubtful):
            table.caution(
                "perhaps_two_sites",
                f"Taken as one machine, though its orders go back and forth in {site!r}: "
                f"{listing(doubtful, 4)}.",
                table.choice("site", [site], "take it as a machine at each site"),
            )
        if decides and len(moved := moves.index.difference(shared).difference(doubtful)):
            apart = table.choice("site", [site], "take it as a machine at each")
            said = f"Taken as one machine that moved from site to site, by {site!r}: {listing(moved, 4)}."
            table.notes.append(Caution(said, apart, kind="moved"))
        if len(shared) or len(doubtful):
            return named_with_site(table, ids, site, ids.isin(shared) & has_site)
    return ids
