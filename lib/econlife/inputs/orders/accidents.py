"""The orders that say they are for an accident or for damage, which does not come of age."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from econlife.inputs import vocabulary
from econlife.inputs.values.numbers import matches


def marked_as_accidents(orders: pd.DataFrame) -> np.ndarray:
    """Flags. In a description, "damage" alone may be wear, so there it must come with its cause."""
    accident = vocabulary.CELLS["accident"]
    patterns = {"type": f"{accident}|{vocabulary.CELLS['damage']}", "description": accident}
    is_marked = np.zeros(len(orders), bool)
    for role in orders.columns.intersection(list(patterns)):
        codes, texts = pd.factorize(orders[role], use_na_sentinel=False)
        is_marked |= matches(pc.utf8_lower(pa.array(list(map(str, texts)), pa.string())), patterns[role])[
            codes
        ]
    return is_marked
