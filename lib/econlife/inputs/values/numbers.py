"""A column of numbers as people write them. The form is decided for the column, never cell by cell."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.errors import InputError
from econlife.inputs.formats.cells import STORED_NUMBER, TextColumn

CODES = (
    "USD|EUR|GBP|AUD|CAD|NZD|CHF|SEK|NOK|DKK|PLN|CZK|HUF|RUB|RSD|TRY|"
    "ZAR|NGN|INR|CNY|JPY|KRW|BRL|MXN|COP|CLP|SGD|AED"
)
CURRENCY = rf"[A-Z]{{0,2}}\p{{Sc}}|(?i:{CODES}|kr\.?|zł|Kč|Rs\.?|R|cu|円|元|원|руб\.?|Ft|lei)"
UNIT = rf"{CURRENCY}|(?i:km|miles|mi|hours|hrs?|h|years?|yrs?|months?)"
PLAIN = r"^-?\d+(\.\d+)?$"
# A whole number, or one that a workbook or a DataFrame held as a number: no decimal mark is in doubt.
BEYOND_DOUBT = rf"^(-?\d+|{STORED_NUMBER}-?\d+(\.\d+)?([eE][-+]?\d+)?)$"
_GROUPED = r"(\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}})"
FORMS = {
    mark: rf"^({_GROUPED.format(group=group)}({point}\d*)?|{point}\d+)([eE][-+]?\d+)?$"
    for mark, point, group in ((".", r"\.", "[, ']"), (",", ",", "[. ']"))
}


@dataclass
class Numbers:
    values: np.ndarray  # NaN where blank or unreadable
    unit: str = ""
    decimal: str | None = None  # the decimal mark, where the column itself shows it
    doubtful: int | None = None  # a row such as 1,234 that reads either way and that nothing settles


def flags(mask: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """An Arrow column of true and false as a NumPy array."""
    return mask.to_numpy(zero_copy_only=False)


def matches(cells: TextColumn, pattern: str) -> np.ndarray:
    """Flags for the cells in which a regular expression is found."""
    return flags(pc.match_substring_regex(cells, pattern))


def currency_in(text: str) -> str:
    """The text, if it is a currency's sign or code."""
    return text.strip() if pc.match_substring_regex(text.strip(), f"^(?:{CURRENCY})$").as_py() else ""


def _cast(text: TextColumn, usable: np.ndarray) -> np.ndarray:
    """The `usable` cells as floats, and NaN for the others."""
    values = np.asarray((text if usable.all() else pc.if_else(usable, text, "nan")).cast(pa.float64()))
    return np.where(np.isinf(values), np.nan, values)


def parse_numbers(text: TextColumn, where: str, decimal: str | None, presume: str | None) -> Numbers:
    """Read a column of numbers. `where` names it in messages.

    `decimal` is the user's choice of mark. `presume` is used only when the column does not show one.
    """
    is_blank = flags(pc.equal(text, ""))
    if (decimal or presume) == ".":
        plain = matches(text, PLAIN)
        if (plain | is_blank).all():
            return Numbers(_cast(text, plain))
    beyond_doubt = matches(text, BEYOND_DOUBT)
    if (beyond_doubt | is_blank).all():
        return Numbers(_cast(pc.replace_substring(text, STORED_NUMBER, ""), beyond_doubt) + 0.0)
    stored = matches(text, rf"^{STORED_NUMBER}-?\d+(\.\d+)?([eE][-+]?\d+)?( \D+)?$")
    # An export puts an apostrophe before a minus sign, lest a spreadsheet take the cell for a formula.
    text = pc.utf8_ltrim(text, f"'{STORED_NUMBER}")
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.replace_substring_regex(pc.utf8_normalize(text, "NFKC"), "[−–—]", "-")
        text = pc.replace_substring(text, "’", "'")
    units = pc.extract_regex(
        text, rf"^[-+( ]*(?P<before>{UNIT})[-+( ]*[-\d.,]|[\d.,][) ]*(?P<after>{UNIT})[-) ]*$"
    )
    found = sorted(
        {
            unit
            for part in ("before", "after")
            for unit in pc.struct_field(units, part).unique().to_pylist()
            if unit
        }
    )
    if len({unit.lower() for unit in found}) > 1:
        raise InputError(f"{where} mixes the units {' and '.join(found)}. Convert it to one of them.")
    if found:
        text = pc.replace_substring_regex(
            text, f" *(?:{'|'.join(map(re.escape, found))}) *", "", max_replacements=1
        )
        # A spreadsheet's accounting format shows zero as "$ -".
        text = pc.replace_substring_regex(text, "^-$", "0")
    negative = matches(text, r"^-|-$|^\(.*\)$|CR$")
    digits = pc.replace_substring_regex(text, r"^(?:[-+] ?(.*)|\( *(.*?) *\)|(.*?) ?(?:-|CR))$", r"\1\2\3")
    fits = {mark: matches(digits, form) & ~stored for mark, form in FORMS.items()}
    votes = {".": int((fits["."] & ~fits[","]).sum()), ",": int((fits[","] & ~fits["."]).sum())}
    shown = max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None
    either = fits["."] & fits[","] & matches(digits, "[.,]")
    mark = decimal or shown or presume or "."
    bare = pc.replace_substring(
        pc.replace_substring_regex(digits, "[, ']" if mark == "." else "[. ']", ""), ",", "."
    )
    values = _cast(pc.if_else(stored, digits, bare), fits[mark] | stored)
    doubtful = int(either.argmax()) if either.any() and not (decimal or shown) else None
    return Numbers(np.where(negative, -values, values) + 0.0, found[0] if found else "", shown, doubtful)
