"""A multicriteria case file, with the sheets it names."""

import re
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from econlife import checks, workbook
from econlife.errors import InputError, unknown
from econlife.file_settings import FileSettings
from econlife.inputs.formats.cells import Source
from econlife.inputs.tables.headings import key
from econlife.inputs.tables.opening import open_table
from econlife.inputs.tables.table import Table
from econlife.inputs.values.numbers import matches

BUNDLED = ("centrifuge", "turbine")
SOURCES = ("formula", "history", "obsolescence")
CRITERION = (
    *SOURCES,
    "label",
    "column",
    "projections",
    "family",
    "capital_recovery",
    "ideal",
    "non_ideal",
    "is_cost",
    "limit",
)
READING = ("sheet", "decimal", "encoding")
# For each method of weighting, the keys it may have and those it must have.
METHODS = {
    "ranking": (READING, ("file", "most_important")),
    "ahp": (READING, ("file",)),
    "entropy": (READING, ("file",)),
    "churchman_ackoff": (("judgements",), ("values",)),
    "given": ((), ("values",)),
}
ROW_LABELS = (
    "",
    "expert",
    "experts",
    "name",
    "id",
    "no",
    "alternative",
    "criterion",
    "criteria",
    "judge",
    "rater",
)

Toml: TypeAlias = dict[str, Any]  # a case, or one of its tables, laid out as a case file has it


def _scores(table: Table, place: int) -> np.ndarray:
    """A column of numbers, in which a pairwise judgement may be written as 1/3."""
    inverted = matches(table.raw(place), r"^1 ?/ ?[1-9]")
    table.cells.columns[place] = pc.replace_substring_regex(table.raw(place), r"^1 ?/ ?([1-9])", r"\1")
    values = table.numbers(place)
    return np.divide(1, values, out=values, where=inverted)


def read_scores(
    path: Source, criteria: Toml, options: FileSettings, is_pairwise: bool = False, prefix: str = ""
) -> pd.DataFrame:
    """Scores with a column for each criterion, under its name. The first column may label the rows.

    A table that `is_pairwise` is an AHP matrix, whose rows are put in the order of its columns.
    """
    aliases = {}
    for name, given in criteria.items():
        accepted = [given["column"]] if "column" in given else [name, given.get("label", name)]
        aliases[name] = [key(str(heading)) for heading in accepted]
    table = open_table(path, aliases, [[name] for name in criteria], options, prefix=prefix)
    table.require(criteria, 'Rename one, or give that criterion a line column = "its heading".')
    table.set_aside_others(0)
    headings = [column.heading for column in table.columns]
    keys = [key(heading) for heading in headings]
    names = {places[0]: name for name, places in table.roles.items()}
    if len(names) < len(criteria):
        raise InputError(f"{table.name}: two criteria name the same column. Give each its own.")
    labelled = 0 not in names and (
        keys[0] in ROW_LABELS or not table.text(0).str.fullmatch(r"[\d.,/]+").all()
    )
    first_score = 1 if labelled else 0
    for place in range(first_score, len(keys)):
        # A column of numbers that the case does not use is a dropped criterion: it still holds its rank.
        numeric = table.text(place).str.fullmatch(r"[\d.,/ ]+").any()
        if place not in names and keys[place] not in (*ROW_LABELS, "total", "sum") and numeric:
            names[place] = f"{headings[place]} (dropped)"
    scores = pd.DataFrame({names[place]: _scores(table, place) for place in sorted(names)})
    table.finish()
    scores.index = pd.Index(table.text(0) if labelled else [str(row + 1) for row in range(len(scores))])
    if is_pairwise and labelled:
        order = [keys[place] for place in sorted(names)]
        row_keys = [key(label) for label in scores.index]
        if sorted(row_keys) != sorted(order):
            raise InputError(f"{table.name}: the rows of an AHP matrix must be named as its columns are.")
        scores = scores.iloc[[row_keys.index(name) for name in order]]
    return scores


def _judgement(text: object, where: str) -> tuple[str, str, list[str]]:
    """Split "cost > quality + efficacy" into the criterion, the relation and the others."""
    parts = re.split("([<>=])", str(text))
    if len(parts) != 3:
        raise InputError(
            f'{where}: cannot read the judgement {text!r}. Write it as "cost > quality + efficacy".'
        )
    name, relation, others = parts
    return name.strip(), relation, [other.strip() for other in others.split("+")]


def read_case(case: str | Path) -> Toml:
    """A bundled case by name, or a case file. Its sheets are read into it, relative to the file."""
    path = workbook.data(f"multicriteria/{case}.toml") if case in BUNDLED else Path(case)
    if not path.suffix and not path.exists():
        raise unknown("case", path.name, BUNDLED)
    found = checks.keys(
        path.name,
        workbook.read_toml(path),
        allowed=("panel", "aggregation", "synthetic"),
        required=("name", "interval", "weights", "criteria"),
    )
    if not isinstance(found["criteria"], dict) or not found["criteria"]:
        raise InputError(f"{path.name} has no criteria. Add a table such as [criteria.cost] for each.")
    for name, given in found["criteria"].items():
        where = f"{path.name}, criteria.{name}"
        checks.keys(where, given, CRITERION, ["goal"])
        if len(given.keys() & SOURCES) != 1:
            raise InputError(f"{where}: give exactly one of {', '.join(SOURCES)}.")
        for part in given.keys() & {"history", "projections"}:
            if isinstance(given[part], str):
                aliases = {"age": ["age", "t", "year"], "value": [key(name), "value"]}
                table = open_table(path.parent / given[part], aliases, [["age"], ["value"]])
                table.require(aliases, "Rename one, or add it.")
                table.set_aside_others("age")
                given[part] = np.column_stack([table.numbers("age"), table.numbers("value")]).tolist()
                table.finish()
            elif not isinstance(given[part], list):
                raise InputError(f"{where}: {part} is a file's name or a list of [age, value] pairs.")
    where = f"{path.name}, weights"
    weights = found["weights"]
    every_key = [name for optional, required in METHODS.values() for name in (*optional, *required)]
    checks.keys(where, weights, every_key, ["method"])
    method = checks.choice("method of weighting", weights["method"], METHODS)
    if method == "ranking" and weights.get("most_important") not in ("highest", "lowest"):
        raise InputError(
            f'{where}: say how to read the scores, with most_important = "highest", '
            'or "lowest" if 1 is the most important.',
            settings=["most_important"],
        )
    optional, required = METHODS[method]
    checks.keys(where, weights, ["method", *optional], required)
    if "file" in weights:
        options = FileSettings(**{name: weights[name] for name in READING if name in weights})
        scores_file = path.parent / str(weights["file"])
        weights["table"] = read_scores(scores_file, found["criteria"], options, is_pairwise=method == "ahp")
    elif not isinstance(weights["values"], dict):
        raise InputError(f"{where}: write values as a table, such as {{ cost = 0.6, quality = 0.4 }}.")
    weights["judgements"] = [_judgement(text, where) for text in weights.get("judgements", [])]
    if "panel" in found:
        checks.keys(f"{path.name}, panel", found["panel"], ("confidence", "k"), ("error", "precision"))
    return found | {"file": path.name}
