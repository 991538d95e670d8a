"""Which columns hold the cost of an order, and the cost that they give."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from econlife.errors import Choice, Doubt, InputError, Phrase, listing
from econlife.inputs.orders import repeated_totals, row_kinds
from econlife.inputs.orders.products import add_products
from econlife.inputs.tables import candidates, shapes
from econlife.inputs.tables.candidates import MOST_TAX, NOT_AMOUNTS, PARTS, may_be_added
from econlife.inputs.tables.columns import Column, Columns
from econlife.inputs.tables.table import Table
from econlife.inputs.tables.words import UNKNOWN
from econlife.inputs.values.numbers import parse_numbers

# For comparing columns of money. All of these are set by judgement.
FAR_BELOW = 0.8  # a total under this share of its parts is not their total
LARGER = 1.01  # a column is larger than the cost at this many times it; less is rounding

ROUNDING = 0.011  # amounts in a row agree if they differ by no more than a cent
TOTALS_ROUNDING = 0.5  # a totals row may be rounded to whole units of money
AGREEING_SHARE = 0.9  # a column is the sum of others if it is so in this share of the rows
MATERIAL = 0.1  # other kinds of work that come to more than this share of the cost are asked about
NOTABLE_SHORTFALL = 0.02  # totals that fall short of their parts by more than this share get a caution
MOST_HOURS = 24  # a column of labour whose median is below this may hold hours, not money

BESIDE_PARTS = "t[iy]re|suppl|consum"  # materials that a column of parts does not hold
THOUSANDS = r"(?i)(?<![\d,.])000s?\b|thousand|million|\bk ?[$€£]|[$€£] ?[km]\b|\b[kt](eur|usd)\b"


def _total(*columns: Column) -> float:
    """The sum of these columns over all rows, without its sign."""
    return abs(float(sum(column.values.sum() for column in columns)))


def _choice(table: Table, columns: Sequence[Column]) -> Choice:
    """The choice of these columns as the cost, labelled with what they come to."""
    names = " + ".join(column.heading for column in columns)
    return table.choice("cost", columns, f"{names} ({_total(*columns):,.0f})")


def _with_totals(columns: Sequence[Column]) -> str:
    """Columns as a message names them, each with what it comes to."""
    return listing(f"{column!r} ({_total(column):,.0f})" for column in columns)


def _is_sum_of(total: Column, parts: Sequence[Column]) -> bool:
    if len(parts) < 2:
        return False
    summed = sum(part.values for part in parts)
    agrees = np.abs(total.values - summed) <= ROUNDING
    return bool(total.values.any() and agrees.mean() >= AGREEING_SHARE)


def _names_the_whole(column: Column) -> bool:
    """Whether the heading names a whole cost, as "Invoice amount" does and "Tyre cost" does not."""
    if column.says("fuel", *PARTS) or (column.says("tax") and not column.says("total")):
        return False
    return column.says("total") or column.says_only(
        "money", "price", "upkeep", "order", "begun", "last", "year"
    )


def _parts(table: Table) -> Columns:
    return table.columns_of(*PARTS)


def _find_total(table: Table, others: Columns) -> None:
    """Find the total among `others`, the columns of money whose headings are no usual name."""
    everything = [*_parts(table), *others]
    sums = [
        total for total in others if _is_sum_of(total, [part for part in everything if part is not total])
    ]
    totals = sums or others.where(_names_the_whole)
    reason = (
        "it is the sum of the other amounts" if sums else "its heading names a cost, and it holds amounts"
    )
    if not totals and not _parts(table):
        totals = [
            column for column in others if not column.says("fuel", "tax") or column.has_mark("gross", "net")
        ]
    for total in totals:
        if (by_line := repeated_totals.line_costs(table, total)) in totals:
            totals = [by_line]
    if len(totals) > 1 and max(map(_total, totals)) > LARGER * min(map(_total, totals)):
        choices = [_choice(table, [column]) for column in totals]
        if may_be_added(*totals):
            choices.append(_choice(table, [*_parts(table), *totals]))
        raise Doubt(
            f"{table.name} has several columns that could be the cost: {_with_totals(totals)}.", choices
        )
    table.offer("cost", totals, reason)


def _doubt_what_is_left(table: Table, left: Columns) -> None:
    """Stop over money that is not counted, if it is more than what is."""
    has_total = "cost" in table.roles
    parts = _parts(table)
    used = cost_columns(table)
    for column in used:
        table.refuse_uncalculated(column.place)
    if has_total and parts and _total(*used) < FAR_BELOW * _total(*parts):
        question = (
            f"{table.name}: {used[0]!r} comes to {_total(*used):,.0f}, but its parts come to "
            f"{_total(*parts):,.0f}: {_with_totals(parts)}."
        )
        raise Doubt(question, [_choice(table, parts), _choice(table, used)])
    for column in left:
        if not column.holds_numbers:
            question = (
                f"{table.name}: {column!r} seems to hold money, but values such as "
                f"{column.sample[0].as_py()!r} cannot be read. Mend them and count it, or leave it out."
            )
            counted = [*used, column]
            raise Doubt(question, [table.choice("cost", used), table.choice("cost", counted)])
    larger = [
        column
        for column in left.not_saying("fuel")
        if _total(column) > _total(*used) * (MOST_TAX if column.says("tax") else LARGER)
    ]
    if larger:
        question = (
            f"{table.name}: the cost would be {_with_totals(used)}, "
            f"but more is left out: {_with_totals(larger)}."
        )
        raise Doubt(question, [_choice(table, way) for way in candidates.ways_to_count(used, larger)])
    names_one_kind = has_total and used[0].says("upkeep") and not used[0].says("total")
    if names_one_kind and (other_kinds := left.saying("upkeep")):
        both = [*used, *other_kinds]
        if _total(*other_kinds) > MATERIAL * _total(*used) and may_be_added(*both):
            question = f"{table.name} has costs of several kinds of work: {_with_totals(both)}."
            raise Doubt(question, [_choice(table, both), _choice(table, used)])
    if not has_total:
        _doubt_rates(table, used)


def _doubt_rates(table: Table, used: list[Column]) -> None:
    """Stop with a question if a column holds a rate. With no total, the cost may be a quantity times that."""
    may_be_hours = (
        "labour" in table.roles
        and not table.column("labour").says("money")
        and np.median(table.column("labour").values) < MOST_HOURS
    )
    for column in table.free.saying("rate").not_saying("tax").with_numbers:
        is_uncounted = column.says("money") and not column.says(*table.roles)
        if is_uncounted or may_be_hours:
            question = (
                f"{table.name}: {column!r} is a rate, and is not multiplied by any quantity. "
                "Add a column with each row's total, unless the other amounts are the whole cost."
            )
            raise Doubt(question, [_choice(table, used)])


def _find_parts(table: Table) -> None:
    """Find the columns of each part of the cost. One may have several, as internal and external labour."""
    for role in PARTS:
        named = candidates.upkeep(table.free.saying(role)).not_saying("fuel", "tax", UNKNOWN).with_numbers
        known = table.columns_of(role)
        if known.saying("total") or named.saying("total"):
            named = Columns() if known else Columns(named.saying("total")[:1])
        elif known and known[0].says_only(role, "money", "begun"):  # "Labour" is all labour
            named = named.matching(BESIDE_PARTS)
        if named:
            table.give(role, known + named, "its heading names this part of a cost, and it holds amounts")


def _take_total_over_part(table: Table) -> None:
    """A usual name for the cost, such as "Repair cost", may head only a part of another column's sum."""
    others = candidates.upkeep(table.free).with_numbers
    for total in others:
        parts = [table.column("cost"), *others.other_than([total])]
        is_sum = _is_sum_of(total, parts) or _is_sum_of(total, [*parts, *_parts(table)])
        if is_sum and _total(total) > _total(parts[0]) and may_be_added(*parts):
            table.give("cost", [total], "it is the sum of the other amounts")
            return


def _take_cost_by_line(table: Table) -> None:
    """Where each line repeats its order's total, the column that adds up to that total is the cost."""
    total = table.column("cost")
    if by_line := repeated_totals.line_costs(table, total):
        table.give("cost", [by_line], f"it adds up, for each order, to {total!r}")
        table.give("order total", [total], "it is repeated on each line of an order")


def _take_fuel_out(table: Table, money: Sequence[Column]) -> None:
    """A total that adds up fuel, insurance or the like with other amounts is not upkeep. The others are."""
    total = table.column("cost")
    free = table.free.where(lambda column: column in money or column.says("fuel", "overhead"))
    parts = Columns(_parts(table) + free.not_saying(*NOT_AMOUNTS).with_numbers)
    upkeep = parts.not_saying("fuel", "overhead")
    if 0 < len(upkeep) < len(parts) and _is_sum_of(total, parts) and not _is_sum_of(total, upkeep):
        for role in PARTS:
            table.roles.pop(role, None)
        table.give("cost", upkeep, f"{total!r} includes fuel or other costs that are not upkeep")
        table.give("total of all costs", [total], "it is the sum of the other amounts")


def _tell_what_is_left(table: Table, left: Columns) -> None:
    """Name the money that is not counted. Only what could be a further part of the cost gets a caution."""
    used = cost_columns(table)
    left = left.where(_total)
    if len(used) > 1 and table.is_chosen("cost") and not may_be_added(*used):
        table.caution(
            "added_wrongly",
            f"You have added {_with_totals(used)}. That looks like a total with its own parts, tax or fuel.",
        )
    taxes = table.free.saying("tax").other_than(left).with_numbers
    before_tax = _parts(table) + left.not_saying("tax")
    if len(used) == 1 and any(
        _is_sum_of(used[0], [*_parts(table), *left, *more]) for more in (Columns(), taxes)
    ):
        if not table.is_chosen("cost") and _total(*before_tax) < _total(*used) / LARGER:
            net = table.choice("cost", before_tax, "leave out tax that you can claim back")
            table.caution("with_tax", f"{used[0]!r} includes tax.", net)
        return
    if len(used) == 1 and used.saying("upkeep").not_saying("total") and not table.is_chosen("cost"):
        left += _parts(table)  # the cost of tyres may or may not be in that of repairs
    is_whole = len(used) == 1 and used[0].says("total") and not used[0].has_mark("gross", "net")
    further = [
        column for column in left if (may_be_added(column) if is_whole else may_be_added(*used, column))
    ]
    if others := left.other_than(further):
        table.notes.append(f"Not counted, as fuel, tax or another form of the cost: {_with_totals(others)}.")
    if further:
        count_it = table.choice(
            "cost", [*used, *further], f"count that, if it is not in {listing(used)} already"
        )
        table.caution("uncounted_money", f"Not counted as cost: {_with_totals(further)}.", count_it)


def find_cost(table: Table) -> None:
    """Give the roles of the cost and its parts to columns, or stop with the doubt."""
    is_settled = table.is_chosen("cost", *PARTS)
    if not is_settled and "cost" not in table.roles:
        add_products(table)
    money = candidates.upkeep(table.free) + table.columns_of("cost")
    if not is_settled:
        _find_parts(table)
        if "cost" not in table.roles:
            _find_total(table, candidates.upkeep(table.free).with_numbers)
        if "cost" in table.roles:
            _take_total_over_part(table)
            _take_cost_by_line(table)
            _take_fuel_out(table, money)
    if not cost_columns(table):
        table.offer(
            "cost", candidates.running_totals(table.free), "it is a running total, so its steps are taken"
        )
    if not cost_columns(table):
        barred = ("id", "date", "coordinate", "meter", "hours", "quantity", "year", "order", "tax")
        numbers = table.free.not_saying(*barred).with_numbers
        raise table.lacks(
            "cost", sorted(numbers, key=lambda column: column.holds_whole_numbers), shapes.COSTS
        )
    if "cost" in table.roles and table.column("cost").heading.lower().startswith("debit"):
        credits = [column for column in table.free if column.heading.lower().startswith("credit")]
        table.offer("credit", credits, "its amounts are taken off the debits")
    left = table.free.where(lambda column: column in money)
    if "cost" in table.roles:  # a copy of the cost, as a gross with no tax is, leaves nothing out
        left = left.where(lambda column: not np.array_equal(column.values, table.column("cost").values))
    if not is_settled:
        _doubt_what_is_left(table, left)
    _tell_what_is_left(table, left)


def currency_of(table: Table, columns: Columns) -> str:
    """The one currency of these columns, which must already have been read as numbers. Empty if none."""
    units = {table.units[column.place] for column in columns} - {""}
    if len(units) > 1:
        raise InputError(f"{table.name}: the costs mix {' and '.join(sorted(units))}. Convert them to one.")
    table.offer("currency", candidates.currencies(table.free), "it holds currencies' codes")
    if "currency" in table.roles:
        named = sorted(set(table.text("currency").str.upper().unique()) - {""})
        if len(named) > 1:
            raise InputError(
                f"{table.where('currency')} mixes {listing(named)}. Convert the costs to one currency."
            )
        units = set(named) or units
    return "".join(units)


def cost_columns(table: Table) -> Columns:
    """The columns that add up to the cost."""
    return table.columns_of("cost") or _parts(table)


def _parts_beside_total(table: Table, cost: np.ndarray) -> dict[int, np.ndarray]:
    """Read the parts and compare them with the total. An unreadable part does not make its row unreadable."""
    problems = dict(table.problems)
    parts = {part.place: table.numbers(part.place, required=False) for part in _parts(table)}
    table.problems = problems
    summed = np.nansum(list(parts.values()), axis=0)
    note = f"Cost is {table.mapping['cost']!r}; its parts are not added again."
    if differ := int((np.abs(summed - cost) > ROUNDING).sum()):
        note += f" In {differ:,} rows the parts do not add up to it."
    table.notes.append(note)
    missing = np.nansum(np.maximum(np.abs(summed) - np.abs(cost), 0))
    if missing > NOTABLE_SHORTFALL * np.abs(summed).sum():
        table.caution(
            "total_below_parts",
            f"In some rows {table.mapping['cost']!r} is less than its parts, by {missing:,.0f} in all.",
            Phrase("To count the parts instead, list them as the cost in {columns}."),
        )
    return parts


def read_costs(table: Table) -> dict[str, np.ndarray]:
    """The cost, which is the total where the file has one and else the sum of the parts, and those parts."""
    summed = [column.place for column in cost_columns(table)]
    has_credits = "credit" in table.roles
    read = {place: table.numbers(place, required=len(summed) == 1 and not has_credits) for place in summed}
    values = np.array(list(read.values()))
    if has_credits:
        values = np.vstack([values, -np.abs(table.numbers("credit", required=False))])
        table.flag(np.isnan(values).all(axis=0), summed[0], "a number")
    is_unread = np.isnan(values).all(axis=0)
    cost = values[0] if len(values) == 1 else np.where(is_unread, np.nan, np.nansum(values, axis=0))
    if len(summed) > 1:
        table.flag(is_unread, summed[0], "a number, and the other parts of the cost are blank too")
        note = f"Cost is the sum of {listing(table.heading(place) for place in summed)}."
        if blanks := sum(int(table.blank(place).sum()) for place in summed):
            note += f" {blanks:,} blank parts beside a filled one count as nothing."
        table.notes.append(note)
    if "cost" in table.roles and _parts(table):
        read |= _parts_beside_total(table, cost)
    found = {"cost": row_kinds.with_credits(table, cost)}
    for role in PARTS:
        if places := table.roles.get(role):
            found[role] = (
                read[places[0]] if len(places) == 1 else np.nansum([read[p] for p in places], axis=0)
            )
    heading = table.heading(summed[0])
    if re.search(r"(?i)(?<![a-z])cents", heading):
        table.notes.append(f"{heading!r} is in cents, and was divided by 100.")
        found = {role: amounts / 100 for role, amounts in found.items()}
    elif re.search(THOUSANDS, heading):
        table.caution(
            "scaled_money", f"{heading!r} is not in single units of money. Give the price in the same unit."
        )

    return found


def check_totals_row(table: Table, total: float, left_out: float) -> None:
    """Compare the orders with the file's own last totals row, which may or may not count those left out."""
    line, row = table.totals[-1]
    cells = pa.array(
        [row[column.place] for column in cost_columns(table) if column.place < len(row)], pa.string()
    )
    stated = [parse_numbers(cells, table.name, mark, None).values for mark in ".,"]
    if np.isnan(stated).all():
        return
    misses = [np.nansum(values) - total for values in stated]
    agrees = any(min(abs(miss), abs(miss - left_out)) <= TOTALS_ROUNDING for miss in misses)
    verdict = "agrees with" if agrees else "does not agree with"
    message = f"The totals row on line {line} {verdict} the orders read, which add up to {total:,.2f}."
    if agrees:
        table.notes.append(message)
    else:
        table.caution("totals_row_differs", message)
