"""The orders that say they are for an accident or for damage, which does not come of age."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife.inputs import vocabulary
from econlife.inputs.tables import candidates
from econlife.inputs.tables.columns import Column
from econlife.inputs.values.numbers import matches


def names_causes(column: Column) -> bool:
    """Whether it holds a few labels of which some say accident or damage, as "Reason for repair" may.

    A column of faults may have "damage" for what wear did, so that word counts only under a reason or a type.
    """
    if not candidates.has_few_labels(column) or column.share_like(r"\pL{3}") == 0:
        return False
    is_reason = column.has_mark("reason") or column.says("class")
    words = vocabulary.CELLS["accident"] + (f"|{vocabulary.CELLS['damage']}" if is_reason else "")
    return bool(matches(pc.unique(column.cells), f"(?i){words}").any())


def marked_as_accidents(orders: pd.DataFrame) -> np.ndarray:
    """Flags. In a description, "damage" alone may be wear, so there it must come with its cause."""
    accident = vocabulary.CELLS["accident"]
    patterns = {"type": f"{accident}|{vocabulary.CELLS['damage']}", "description": accident}
    patterns["cause"] = patterns["type"]
    is_marked = np.zeros(len(orders), bool)
    for role in orders.columns.intersection(list(patterns)):
        codes, texts = pd.factorize(orders[role], use_na_sentinel=False)
        is_marked |= matches(pc.utf8_lower(pa.array(list(map(str, texts)), pa.string())), patterns[role])[
            codes
        ]
    return is_marked
