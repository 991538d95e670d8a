"""The orders that say they are for an accident or for damage, which does not come of age."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife.inputs import vocabulary
from econlife.inputs.formats.cells import TextColumn
from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import Column
from econlife.inputs.tables.table import Table
from econlife.inputs.values.numbers import matches


def _say(texts: TextColumn, pattern: str) -> np.ndarray:
    """Flags for the texts that have the pattern, other than as in "not accident related"."""
    texts = pc.utf8_lower(texts)
    found = matches(texts, pattern).copy()
    undenied = pc.replace_substring_regex(texts.filter(found), vocabulary.CELLS["denial"], "-")
    found[found] = matches(undenied, pattern)
    return found


def names_causes(column: Column) -> bool:
    """Whether it holds a few labels of which some say accident or damage, as "Reason for repair" may.

    Or it says yes or no under such a heading.
    A column of faults may have "damage" for what wear did, so that word counts only under a reason or a type.
    """
    heading = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column.heading)
    if _say(pa.array([heading]), f"{vocabulary.CELLS['accident']}|^damage.?$")[0] and candidates.yeses(
        column
    ):
        return True
    if not candidates.has_few_labels(column) or column.share_like(r"\pL{3}") == 0:
        return False
    is_reason = column.has_mark("reason") or column.says("class")
    words = vocabulary.CELLS["accident"] + (f"|{vocabulary.CELLS['damage']}" if is_reason else "")
    return bool(_say(pc.unique(column.cells), words).any())


def read_causes(table: Table) -> pd.Series:
    """Each order's cause. In a column of flags, yes is an accident."""
    causes = table.text("cause")
    if yeses := candidates.yeses(table.column("cause")):
        return causes.isin(yeses).map({True: "accident", False: ""}).astype("str")
    if table.is_chosen("cause") and not marked_as_accidents(pd.DataFrame({"cause": causes})).any():
        doubt = f"{table.where('cause')} marks no order as an accident, so it changes nothing."
        table.caution("no_causes", doubt, 'Write "accident" there for those that were.')
    return causes


def marked_as_accidents(orders: pd.DataFrame) -> np.ndarray:
    """Flags. In a description, "damage" alone may be wear, so there it must come with its cause."""
    accident = vocabulary.CELLS["accident"]
    patterns = {"type": f"{accident}|{vocabulary.CELLS['damage']}", "description": accident}
    patterns["cause"] = patterns["type"]
    is_marked = np.zeros(len(orders), bool)
    for role in orders.columns.intersection(list(patterns)):
        codes, texts = pd.factorize(orders[role], use_na_sentinel=False)
        is_marked |= _say(pa.array(list(map(str, texts)), pa.string()), patterns[role])[codes]
    return is_marked
