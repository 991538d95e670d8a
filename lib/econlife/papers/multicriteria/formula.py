"""Arithmetic in t, parsed into a tree and worked with NumPy. Nothing is run as Python.

A case file gives a criterion as text, such as "900 + 35*t^2", where t is the age in years. This module has no
equation or source of its own.
"""

import ast
from functools import partial

import numpy as np

from econlife.core.cost_trend import Curve
from econlife.errors import InputError

MAX_LENGTH = 500  # characters
OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
FUNCTIONS: dict[str, np.ufunc] = {
    "exp": np.exp,
    "ln": np.log,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "atan": np.arctan,
    "tanh": np.tanh,
    "min": np.minimum,
    "max": np.maximum,
}
CONSTANTS = {"e": np.e, "pi": np.pi}
TYPOGRAPHY = str.maketrans({"^": "**", "−": "-", "×": "*", "·": "*", "²": "**2", "³": "**3", "\n": " "})


def _without_zeros(divisor: np.ndarray) -> np.ndarray:
    """NaN where a divisor crosses or touches 0 between the points worked, though none lands on it."""
    if np.size(divisor) < 3:
        return divisor
    size = np.abs(divisor)
    lower = np.minimum(size[:-2], size[2:])
    higher = np.maximum(size[:-2], size[2:])
    touches = np.pad((size[1:-1] <= lower) & (2 * size[1:-1] < higher), 1)
    crosses = np.append(divisor[:-1] * divisor[1:] < 0, False)
    return np.where(touches | crosses, np.nan, divisor)


def _work(node: ast.expr, t: np.ndarray) -> np.ndarray:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return np.array(float(value))
        case ast.Name(id="t"):
            return t
        case ast.Name(id=name) if name in CONSTANTS:
            return np.array(CONSTANTS[name])
        case ast.UnaryOp(op=op, operand=operand) if type(op) in OPERATORS:
            return OPERATORS[type(op)](_work(operand, t))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            first = _work(left, t)
            second = _work(right, t)
            if isinstance(op, ast.Div):
                second = _without_zeros(second)
            elif isinstance(op, ast.Pow) and np.all(second < 0):
                first = _without_zeros(first)
            return OPERATORS[type(op)](first, second)
        case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in FUNCTIONS:
            if len(args) == FUNCTIONS[name].nin:
                return FUNCTIONS[name](*(_work(arg, t) for arg in args))
    raise InputError(
        f"{ast.unparse(node)!r} is not allowed in a formula. "
        f"Use t, numbers with a decimal point, + - * / ^, brackets and {', '.join(FUNCTIONS)}."
    )


def _values(tree: ast.expr, t: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.broadcast_to(_work(tree, t), np.shape(t))


def parse_formula(text: object) -> Curve:
    """A function of a rising array t. It is NaN or infinite where the formula is undefined."""
    if not isinstance(text, str) or len(text) > MAX_LENGTH or "#" in text:
        raise InputError(f"A formula is text in quotes, of at most {MAX_LENGTH} characters, with no #.")

    try:
        tree = ast.parse(text.translate(TYPOGRAPHY).strip().lower(), mode="eval").body
        _values(tree, np.ones(1))
    except InputError:
        raise
    except (SyntaxError, ValueError, RecursionError, OverflowError):
        raise InputError(
            f"Cannot read the formula {text!r}. Write each product with *, as in 2*t + t^2."
        ) from None
    return partial(_values, tree)
