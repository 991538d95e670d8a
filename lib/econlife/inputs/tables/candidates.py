"""The columns that could fill a role, by the words of their headings and confirmed by their cells.

Each function gives the likeliest first.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from econlife.inputs import vocabulary
from econlife.inputs.tables.columns import MOSTLY, READABLE_SHARE, Column, Columns
from econlife.inputs.tables.words import UNKNOWN, meanings_of
from econlife.inputs.values.dates import parse_dates, share_of_dates
from econlife.inputs.values.numbers import CODES, matches
from econlife.inputs.values.periods import parse_months, periods_in

PARTS = ("labour", "materials", "services", "tools", "other")
NOT_AMOUNTS = (
    "id",
    "class",
    "description",
    "date",
    "hours",
    "quantity",
    "rate",
    "meter",
    "status",
    "coordinate",
)
NOT_UPKEEP = ("start", "gone", "sale", "worth", "replacement", "estimate", "cumulative", "age", "life")
# What systems write where there is no date, or none yet.
NO_DATE = (
    r"(^|\D)(9999|2999|4712|1753|0001)|^(29584\d\d|[0 ./:-]+)$|^(?i:active|current|in service|tbd|unknown)$"
)
FLAG = r"(?i)^([01ynxtf]|yes|no|true|false)$"

# What a column's cells must show to fill a role. All of these are set by judgement.
NEARLY_AS_FULL = 0.95  # a column of dates with less than this share of the fullest one's cells ranks lower
MOST_DISTINCT_SHARE = 0.8  # a column repeats if its different values are at most this share of its cells
MOST_LABELS = 60  # different values in a column of statuses or types
LONGEST_NAME = 60  # characters in a machine's name
SHORTEST_NUMBERED_ID = 3  # digits; a shorter whole number is more likely a count
MOST_ID_LENGTHS = 2  # different lengths among ids that are whole numbers
MOST_TAX = 1.3  # a column of up to this many times another may be the same with its tax,
TAX_ROUNDING = 0.01  # if their ratio varies by less than this
CURRENCY_SHARE = 0.9  # of the cells in a column of currencies are known codes
FEWEST_MONTH_COLUMNS = 3  # headed by months' names, in a table with a column for each month
SHORTEST_SUBJECT_WORD = 3  # letters; a shorter word in a heading, such as FY or Q, is part of its period


def has_few_labels(column: Column) -> bool:
    """Whether it holds a few different words or codes, as a status or a type does."""
    return 0 < len(pc.unique(column.sample)) <= MOST_LABELS and not column.holds_dates


def yeses(column: Column) -> list[str]:
    """The labels that say yes, in a column that says only yes or no."""
    if column.share_like(f"(?i)^({vocabulary.CELLS['yes']}|{vocabulary.CELLS['no']})$") < 1:
        return []
    return [label for label in column.labels if re.fullmatch(vocabulary.CELLS["yes"], label.lower())]


def holds_some_dates(column: Column) -> bool:
    """Whether it holds dates, but for the cells that stand for none, as 31.12.9999 does."""
    if column.share_like(NO_DATE) == 0:
        return column.holds_dates
    return replace(column, cells=column.cells.filter(~matches(column.cells, NO_DATE))).holds_dates


def work_dates(columns: Columns) -> Columns:
    """The day on which work was done: its start, else its end, else any other."""
    barred = ("start", "gone", "sale", "replacement", "built", "last", "clerical")
    named = columns.where(lambda column: column.says("date") or not column.says("id", "machine", "money"))
    found = named.not_saying(*barred).with_dates
    fullest = max((len(column.filled) for column in found), default=0)
    return found.sorted_by(
        lambda column: (
            column.says("estimate"),
            column.distinct == 1,
            len(column.filled) < NEARLY_AS_FULL * fullest,
            not column.says("date", "begun", "ended"),
            not column.says("begun", "upkeep"),
            not column.says("ended"),
        ),
    )


def periods(columns: Columns) -> Columns:
    """Calendar months, quarters or years, the shortest first."""
    barred = (
        "start",
        "gone",
        "sale",
        "replacement",
        "built",
        "model",
        "machine",
        "money",
        "meter",
        "hours",
        "id",
    )
    lengths = {}
    for column in columns.not_saying(*barred):
        is_named = column.says("year", "month", "period", "date")
        if (is_named or not column.holds_numbers) and column.periods:
            lengths[column] = column.periods.months
    return Columns(lengths).sorted_by(lengths.get)


def months_of_year(columns: Columns) -> Columns:
    named = columns.saying("month").saying_only("month", "id", "year")
    return named.where(lambda column: len(column.sample) and parse_months(column.sample).mean() >= 1)


def in_service_dates(columns: Columns) -> Columns:
    """Entering service comes before buying. A year will do where there is no date."""
    named = columns.saying("start").not_saying("money", "clerical", "id", "gone")
    found = named.where(lambda column: column.holds_dates or column.periods)
    return found.sorted_by(
        lambda column: (not column.holds_dates, not re.search("(?i)serv|commis", column.heading))
    )


def model_years(columns: Columns) -> Columns:
    named = columns.saying("built", "year").saying_only("year", "built", "model", "make", "machine", "date")
    has_make = columns.saying("make", "model")
    return named.where(
        lambda column: (
            column.holds_years or column.holds_dates or (has_make and column.share_like(r"^\d\d$") >= MOSTLY)
        )
    )


def ages(columns: Columns) -> Columns:
    return columns.saying("age").not_saying("money", "replacement").with_numbers


def asset_ids(columns: Columns) -> Columns:
    """Columns whose heading names a machine, alone or with a word for an id, as truck_id does."""

    def is_id(column: Column) -> bool:
        allowed = ("machine", "id", UNKNOWN) if column.says("id") else ("machine",)
        if not column.says_only(*allowed) or (column.says(UNKNOWN) and column.share_like(FLAG) == 1):
            return False
        return len(column.filled) > 0 and not column.holds_dates

    found = columns.saying("machine").where(is_id)
    return found.sorted_by(lambda column: (column.says(UNKNOWN), -len(column.filled), not column.says("id")))


def repeats(column: Column) -> bool:
    """Whether its values recur, as machines' ids do in a list of orders."""
    return 2 <= column.distinct <= MOST_DISTINCT_SHARE * len(column.filled)


def could_name_assets(column: Column) -> bool:
    """Short names that nearly every row has, under a heading that does not say what else they are."""
    is_explained = not column.says_only("id", "machine", UNKNOWN)
    if column.says("machine"):
        is_explained = not column.says_only("id", "machine", "description", "class", "make", "model", UNKNOWN)
    if is_explained or column.share_like(rf"^.{{1,{LONGEST_NAME}}}$") < MOSTLY:
        return False
    is_amount = (
        column.holds_numbers and not column.holds_whole_numbers and column.share_like(r"^\pL") < MOSTLY
    )
    is_time = column.share_like(r"^\d\d?:\d\d") >= MOSTLY or column.holds_dates or column.holds_years
    is_full = len(column.filled) >= MOSTLY * len(column.cells)
    return is_full and column.distinct > 1 and not is_amount and not is_time


def looks_like_asset_id(column: Column) -> bool:
    """Whether its heading says that it names assets, or it holds codes such as T901 or 20417."""
    if column.says("id", "machine"):
        return True
    if column.holds_whole_numbers:
        lengths = {len(cell) for cell in column.sample.to_pylist()}
        has_id_lengths = min(lengths) >= SHORTEST_NUMBERED_ID and len(lengths) <= MOST_ID_LENGTHS
        return has_id_lengths and column.share_like("0$") < MOSTLY
    return column.share_like(r"^(\S+ ?){0,2}\S*\d\S*$") >= MOSTLY


def is_money(column: Column) -> bool:
    """Whether its heading or a currency shows it to be money. A heading such as Parts is enough."""
    if column.says(*NOT_AMOUNTS) or (column.says("attribute") and column.holds_whole_numbers):
        return False
    if column.says("money"):
        return True
    if column.says("year") and column.holds_years:
        return False
    may_be_code = re.search("(?i)vendor|contract", column.heading) and column.holds_whole_numbers
    is_explained = column.says(UNKNOWN, "attribute") or (column.says("order") and not column.says("total"))
    if column.says("total", "upkeep", "fuel", *PARTS) and not is_explained:
        return column.holds_numbers and not may_be_code
    return column.shows_currency


def upkeep(columns: Columns) -> Columns:
    """Money that could have been spent on a machine. It may yet prove unreadable."""
    named = columns.not_saying(*NOT_UPKEEP).where(is_money)
    return named.where(
        lambda column: column.share_like(r"\pN|\x{e001}") >= READABLE_SHARE and not column.holds_dates
    )


def may_be_added(*amounts: Column) -> bool:
    """Whether the amounts are parts of one cost, as labour and parts are, and net, tax and gross are not."""
    columns = Columns(amounts)
    if columns.saying("tax", "fuel", "overhead") or columns.saying("total").not_saying("upkeep", *PARTS):
        return False
    if any(column.has_mark("gross") != columns[0].has_mark("gross") for column in columns):
        return False
    for first, second in combinations(columns, 2):
        both = (first.values != 0) & (second.values != 0)
        ratios = first.values[both] / second.values[both]
        is_fixed_rate = len(set(first.values[both])) > 2 and np.ptp(ratios) < TAX_ROUNDING
        if (
            is_fixed_rate
            and 1 / MOST_TAX <= ratios.mean() <= MOST_TAX
            and not all(c.says(*PARTS) for c in (first, second))
        ):
            return False
    return True


def ways_to_count(counted: Sequence[Column], larger: Sequence[Column]) -> list[Sequence[Column]]:
    """What the cost could be where larger amounts are left out: as it is, one of those, or all together."""
    ways = [counted, *([column] for column in larger)]
    if may_be_added(*counted, *larger):
        ways.append([*counted, *larger])
    return ways


def running_totals(columns: Columns) -> Columns:
    """Columns of cost to date. A year-to-date total starts again each year, so it is not one."""
    named = columns.saying("cumulative").not_saying("start", "worth", "estimate", "fuel", *PARTS)
    return named.where(is_money).with_numbers.other_than(columns.matching("ytd"))


def currencies(columns: Columns) -> Columns:
    return columns.where(
        lambda column: (
            column.share_like(f"^({CODES})$") >= CURRENCY_SHARE
            or (column.says("currency") and not column.holds_numbers)
        )
    )


def sale_prices(columns: Columns) -> Columns:
    named = columns.saying("sale").not_saying(*NOT_AMOUNTS, "tax", "year", "estimate", "age")
    return named.with_numbers or _prices_of_sales(columns)


def _prices_of_sales(columns: Columns) -> Columns:
    """A plain price is a sale's if it goes with a day of sale, or with nothing but a model year."""
    prices = columns.saying("price").saying_only("money", "price")
    if not prices or in_service_dates(columns) or not (model_years(columns) or ages(columns)):
        return Columns()
    is_sold = any(
        len(column.filled) >= NEARLY_AS_FULL * len(column.cells)
        for column in columns.saying("sale").with_dates
    )
    is_listed = not asset_ids(columns) and not work_dates(columns) and upkeep(columns) == prices
    return prices if is_sold or (is_listed and not columns.saying_only("id")) else Columns()


def meters(columns: Columns) -> Columns:
    """Columns of meter readings. Plain hours may be a mechanic's, so they come last."""
    barred = ("rate", "labour", "class", "date", "clerical", "life", "replacement", "quantity", "start")
    named = columns.saying("meter", "hours").not_saying(*barred)
    unpriced = named.where(lambda column: not column.says("money") or "value" in column.heading.lower())
    return unpriced.with_numbers.sorted_by(
        lambda column: (not column.says("meter"), not column.says("cumulative"))
    )


@dataclass(frozen=True)
class PeriodColumn:
    """A column whose heading names a period, as FY2020 or "Parts Jan 2021" do."""

    column: Column
    start: np.datetime64
    months: int
    subject: frozenset[str]  # the meanings of its other words


def _heading_dates(headings: list[str]) -> tuple[np.ndarray, int]:
    """Each heading's period, and the months in one, where a spreadsheet stored Jan-21 as a date."""
    days, _ = parse_dates(pa.array(headings, pa.string()), "The headings", None)
    starts = days.astype("datetime64[M]")
    steps = np.abs(np.diff(starts[~np.isnat(starts)])).astype(int)
    months = int(steps.min()) if len(steps) else 0
    if months not in (1, 3, 12):
        return np.full(len(headings), "NaT", "datetime64[D]"), 12
    first_month = starts - starts.astype(int) % months
    return first_month.astype("datetime64[D]"), months


def period_columns(columns: Columns) -> list[PeriodColumn]:
    """The columns of numbers whose headings name a year, a quarter or a month."""

    def period_part(heading: str) -> str:
        tokens = re.findall(r"[^\W\d_]+|[\W\d]", heading.replace("_", " "))
        return "".join(
            token
            for token in tokens
            if not token.isalpha() or meanings_of(token) == {UNKNOWN} or len(token) < SHORTEST_SUBJECT_WORD
        ).strip(" ()-$€£")

    numbered = columns.matching(r"\d\d").where(
        lambda column: column.holds_numbers or column.share_like(r"[^\x{e001}]") == 0
    )
    if not numbered:
        return []
    headings = [column.heading for column in numbered]
    starts, months = periods_in([period_part(heading) for heading in headings])
    if np.isnat(starts).all() and share_of_dates(pa.array(headings)) >= READABLE_SHARE:
        starts, months = _heading_dates(headings)
    return [
        PeriodColumn(
            column, start, months, meanings_of(column.heading) - {"year", "month", "period", UNKNOWN}
        )
        for column, start in zip(numbered, starts, strict=True)
        if not np.isnat(start)
    ]


def month_columns(columns: Columns) -> dict[Column, int]:
    """Columns headed Jan to Dec, and the month of each."""
    named = [column for column in columns if column.heading.isalpha() and column.holds_numbers]
    if len(named) < FEWEST_MONTH_COLUMNS:
        return {}
    months = parse_months(pa.array([column.heading for column in named]))
    found = {column: int(month) for column, month in zip(named, months, strict=True) if month}
    return found if len(found) >= FEWEST_MONTH_COLUMNS else {}
