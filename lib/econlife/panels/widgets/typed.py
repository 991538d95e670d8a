"""Figures and small tables as people type them, and as they are shown back."""

import re
from collections.abc import Mapping
from contextlib import suppress

from econlife.errors import InputError
from econlife.settings import FLAGS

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


def _entry_from(text: str, like: object) -> object:
    """Of the same type as `like`. With nothing to go by, it is a figure if it reads as one."""
    items = [item.strip() for item in text.split(";") if item.strip()]
    if isinstance(like, list) or len(items) > 1:
        return items
    if isinstance(like, bool):
        if text.lower() not in FLAGS:
            raise InputError(f"{text!r} is neither yes nor no.")
        return FLAGS[text.lower()]
    if isinstance(like, int | float):
        return figure_from(text)
    if like is None:
        with suppress(InputError):
            return figure_from(text)
    return text


def entries_from(text: str, example: Mapping[str, object]) -> dict[str, object]:
    """A line for each entry, as "Status = COMP; CLOSE"."""
    entries = {}
    for line in filter(str.strip, text.splitlines()):
        name, equals, value = line.partition("=")
        if not equals:
            raise InputError(f"{line!r} has no equals sign. Write each line as: name = value")
        entries[name.strip()] = _entry_from(value.strip(), next(iter(example.values()), None))
    return entries


def entries_text(entries: Mapping[str, object]) -> str:
    def as_text(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "; ".join(map(str, value)) if isinstance(value, list) else str(value)

    return "\n".join(f"{name} = {as_text(value)}" for name, value in entries.items())
