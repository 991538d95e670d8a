"""Figures as people type them, and as they are shown back."""

import re

from econlife.errors import InputError

FIGURE = re.compile(r"-?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[-+]?\d{1,2})?")


def figure_from(text: str) -> float:
    """Thousands may be set apart by commas or spaces. A comma anywhere else could be a decimal mark."""
    bare = re.sub(r"[\s_'$£€¥₦₹%]", "", text.replace("−", "-").lower())
    if not FIGURE.fullmatch(bare) or not re.match(r"-?\.?\d", bare) or re.match(r"-?0\d*,", bare):
        raise InputError(f"{text.strip()!r} is not a figure. Write it as 650,000 or 7.5.")
    return tidy(float(bare.replace(",", "")))


def figures_from(text: str, may_be_several: bool) -> list[float]:
    """None in an empty box. Those of a list are set apart by semicolons, or by commas with a space after."""
    if not text.strip():
        return []
    pieces = re.split(r";|,\s+", text.strip("[] ")) if may_be_several else [text]
    return [figure_from(piece) for piece in pieces]


def tidy(value: float) -> float:
    """The value without the rounding error that a slider or a percentage leaves in its last digits."""
    value = float(f"{value:.14g}")
    return int(value) if value.is_integer() else value


def shown(value: float) -> str:
    return f"{value:,.14g}"
