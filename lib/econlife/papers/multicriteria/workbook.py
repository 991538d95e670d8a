"""The weighing of several criteria, as a spreadsheet's formulas."""

import operator
from functools import reduce

import numpy as np

from econlife.display.calculation import DECIMAL, FACTOR, Calculation
from econlife.display.formulas import at_lowest, larger, lowest
from econlife.papers.multicriteria.indicator import Indicator

EVERY = 20  # of the search's ages, one in so many is listed
LIMITS = (
    "Each criterion's figure at each age is a value from the report. "
    "The best age is the best of those listed."
)
NO_LIFE = " The report gives no age, as its best lies at the edge of the search."


def calculation(found: Indicator) -> Calculation:
    book = Calculation("each criterion's own unit", 10, LIMITS + NO_LIFE if found.at_boundary else LIMITS)
    sheet = book.new_sheet(
        "By age", "A shortfall is 0 at a criterion's ideal point and 1 at its non-ideal one."
    )
    allowed = found.t[: found.limited[0]]
    listed = np.unique(np.r_[allowed[::EVERY], allowed[-1], found.life])
    ages = sheet.add("Age (years)", listed, DECIMAL)
    weights = []
    shortfalls = []
    for number, criterion in enumerate(found.criteria, 1):
        assert criterion.ideal is not None and criterion.non_ideal is not None
        label = f"{number}. {criterion.label}"
        weights.append(
            book.assume(f"weight_{number}", f"{label}: weight", found.weights[criterion.name], FACTOR)
        )
        ideal = book.assume(f"ideal_{number}", f"{label}: ideal point", criterion.ideal)
        non_ideal = book.assume(f"non_ideal_{number}", f"{label}: non-ideal point", criterion.non_ideal)
        values = sheet.add(label, criterion.curve(listed))
        shortfalls.append(sheet.add(f"{label}: shortfall", (values - ideal) / (non_ideal - ideal), FACTOR))

    all_weights = reduce(operator.add, weights)
    pairs = list(zip(weights, shortfalls, strict=True))
    if found.aggregation == "sum":
        indicator = reduce(operator.add, (weight * shortfall for weight, shortfall in pairs)) / all_weights
    else:
        merits = (larger(1 - shortfall, 1e-300) ** (weight / all_weights) for weight, shortfall in pairs)
        indicator = 1 - reduce(operator.mul, merits)
    indicator = sheet.add("Indicator", indicator, FACTOR)
    book.conclude("life", "Best age, in years", at_lowest(indicator, ages), DECIMAL)
    book.conclude("indicator", "The indicator at that age", lowest(indicator), FACTOR)
    return book
