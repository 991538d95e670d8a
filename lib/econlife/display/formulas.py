"""Spreadsheet formulas that carry their own value, so that a calculation is written once.

Arithmetic on a `Formula` gives both the text that a spreadsheet will calculate and the figure to store beside
it. A column is a NumPy array of them. Only numbers and our own words can enter a formula's text.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partialmethod
from typing import Any, TypeAlias

import numpy as np

Term: TypeAlias = Any  # a number, a Formula, or an array of either

COMPARISON, SUM, PRODUCT, POWER, WHOLE = range(5)  # how tightly a formula's last operator binds
OPERATORS: dict[str, tuple[Callable[[Any, Any], Any], int]] = {
    "=": (operator.eq, COMPARISON),
    ">": (operator.gt, COMPARISON),
    "+": (operator.add, SUM),
    "-": (operator.sub, SUM),
    "*": (operator.mul, PRODUCT),
    "/": (operator.truediv, PRODUCT),
    "^": (operator.pow, POWER),
}


class Formula:
    __slots__ = ("binding", "text", "value")

    def __init__(self, text: str, value: Any, binding: int = WHOLE) -> None:
        self.text = text
        self.value = value
        self.binding = binding

    def _text_within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def _combine(self, symbol: str, other: Term, is_reversed: bool = False) -> Term:
        if isinstance(other, np.ndarray):
            return NotImplemented  # NumPy then goes through the array
        left, right = (constant(other), self) if is_reversed else (self, constant(other))
        function, binding = OPERATORS[symbol]
        text = f"{left._text_within(binding)}{symbol}{right._text_within(binding + 1)}"
        return Formula(text, function(left.value, right.value), binding)

    equals = partialmethod(_combine, "=")
    __add__ = partialmethod(_combine, "+")
    __sub__ = partialmethod(_combine, "-")
    __mul__ = partialmethod(_combine, "*")
    __truediv__ = partialmethod(_combine, "/")
    __pow__ = partialmethod(_combine, "^")
    __gt__ = partialmethod(_combine, ">")
    __radd__ = partialmethod(_combine, "+", is_reversed=True)
    __rsub__ = partialmethod(_combine, "-", is_reversed=True)
    __rmul__ = partialmethod(_combine, "*", is_reversed=True)
    __rtruediv__ = partialmethod(_combine, "/", is_reversed=True)

    def __neg__(self) -> "Formula":
        return Formula(f"-{self._text_within(WHOLE)}", -self.value, SUM)


def constant(term: Term) -> Formula:
    """A number as a formula. A formula stays as it is."""
    if isinstance(term, Formula):
        return term
    return Formula(f"{term:.15G}", float(term), SUM if term < 0 else WHOLE)


def words(text: str) -> Formula:
    """Our own words, as a formula's result. Never give it a user's."""
    return Formula(f'"{text}"', text)


def _function(name: str, evaluate: Callable[..., Any]) -> Callable[..., Term]:
    """A spreadsheet's function of single figures, which goes through any columns given to it."""

    def of_cells(*terms: Term) -> Formula:
        formulas = [constant(term) for term in terms]
        text = f"{name}({','.join(formula.text for formula in formulas)})"
        return Formula(text, evaluate(*(formula.value for formula in formulas)))

    return lambda *terms: np.frompyfunc(of_cells, len(terms), 1)(*terms)


larger = _function("MAX", lambda *values: max(values))
smaller = _function("MIN", lambda *values: min(values))
size = _function("ABS", abs)
nearest = _function("ROUND", lambda value, digits: round(value, int(digits)))
logarithm = _function("LN", math.log)
choose = _function("IF", lambda is_true, if_true, if_false: if_true if is_true else if_false)


def _range(cells: Sequence[Formula]) -> Formula:
    """Of neighbouring cells in one column."""
    last_address = cells[-1].text.rpartition("!")[2]
    return Formula(f"{cells[0].text}:{last_address}", [cell.value for cell in cells])


def total(cells: Term) -> Term:
    return _function("SUM", sum)(_range(cells))


def lowest(cells: Term) -> Term:
    return _function("MIN", min)(_range(cells))


def highest(cells: Term) -> Term:
    return _function("MAX", max)(_range(cells))


def at_lowest(cells: Term, beside: Term) -> Term:
    """The entry of `beside` in the first row at which `cells` is lowest."""
    row = _function("MATCH", lambda value, among, _: among.index(value) + 1)(lowest(cells), _range(cells), 0)
    return entry(beside, row)


def entry(cells: Term, row: Term) -> Term:
    """Counting from 1."""
    return _function("INDEX", lambda values, place: values[int(place) - 1])(_range(cells), row)


def between(figure: Term, points: Term, values: Term) -> Term:
    """The value at a figure, on straight lines between rising points, and level past their ends."""
    along = smaller(larger((figure - points[:-1]) / np.diff(points), 0), 1)
    return values[0] + np.sum(np.diff(values) * along)


def total_where(keys: Term, key: Term, cells: Term) -> Term:
    def add_up(all_keys: list[float], wanted: float, values: list[float]) -> float:
        return sum(value for each, value in zip(all_keys, values, strict=True) if each == wanted)

    return _function("SUMIF", add_up)(_range(keys), key, _range(cells))
