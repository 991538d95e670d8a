"""Tables with one row for each age: yearly figures, monthly costs, or a price index by year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import InputError
from econlife.inputs import shapes
from econlife.inputs.cells import Source
from econlife.inputs.headings import key
from econlife.inputs.opening import open_table
from econlife.inputs.table import Options

AGE = ["age", "aget", "t", "ageyears", "ageinyears", "agetyrs", "year", "years", "period"]
MAINTENANCE = ["maintenance", "maintenancecost", "maintenancecosts"]
OPERATING = ["operating", "operatingcost", "operatingcosts", "runningcost"]
PARTS = {"operating": OPERATING, "maintenance": MAINTENANCE}


@dataclass(frozen=True, eq=False)
class AgeTable:
    name: str
    rows: pd.DataFrame
    notes: list[str]
    currency: str
    mapping: dict[str, str]


def _read(
    source: Source,
    aliases: Mapping[str, Sequence[str]],
    required: Sequence[str],
    options: Options | None,
    may_be_blank: Sequence[str] = (),
) -> AgeTable:
    """The first required column holds whole numbers, each once. Rows come back in its order."""
    groups = [[role, *PARTS] if role == "cost" else [role] for role in required]
    table = open_table(source, aliases, groups, options)
    for group in groups:
        if not table.roles.keys() & set(group):
            numbers = [column for column in table.free if column.holds_numbers]
            raise table.lacks(group[0], numbers, [shapes.BY_AGE])
    index = required[0]
    table.set_aside_others(table.roles[index][0])
    if "cost" in aliases:  # a total counts once; without one, its parts are summed
        parts = [place for role in PARTS for place in table.roles.pop(role, [])]
        table.roles.setdefault("cost", parts)
    columns = {
        role: np.sum([table.numbers(place, required=role not in may_be_blank) for place in places], axis=0)
        for role, places in table.roles.items()
    }
    ages = columns[index]
    table.flag(
        (ages < 0) | (ages % 1 > 0) | (ages > checks.MAX_PERIODS),
        index,
        f"a whole number from 0 to {checks.MAX_PERIODS:,}",
    )
    table.flag(pd.Series(ages).duplicated().to_numpy(), index, f"a new {index}: it is listed above")
    for role in columns.keys() - {"salvage"}:
        if not (columns[role] > 0).any():  # among positive amounts, a negative one is a credit
            table.flag(columns[role] < 0, role, "an amount of 0 or more: give costs without a minus sign")
    table.finish()
    notes = table.notes
    if table.unused or len(table.roles.get("cost", [])) > 1:
        notes.append(
            f"Columns used: {', '.join(table.mapping.values())}. Not used: "
            f"{', '.join(table.unused) or 'none'}."
        )
    units = {table.units[places[0]] for role, places in table.roles.items() if role != index} - {""}
    if len(units) > 1:
        raise InputError(f"{table.name} mixes {' and '.join(sorted(units))}. Convert it to one of them.")
    rows = (
        pd.DataFrame(columns)[[role for role in aliases if role in columns]]
        .astype({index: int})
        .sort_values(index, ignore_index=True)
    )
    return AgeTable(
        table.name,
        rows,
        notes,
        "".join(units),
        table.mapping,
    )


def read_age_table(source: Source, options: Options | None = None) -> AgeTable:
    """age from 0, revenue (optional), cost and salvage. The last row may give a salvage value alone."""
    aliases = {
        "age": AGE,
        "revenue": ["revenue", "revenues", "income"],
        "cost": ["cost", "costs", "totalcost", "annualcost"],
        **PARTS,
        "salvage": ["salvage", "salvagevalue", "resale", "resalevalue", "residualvalue", "marketvalue"],
    }
    table = _read(source, aliases, ["age", "cost", "salvage"], options, ["revenue", "cost", "salvage"])
    rows = table.rows
    gaps = sorted(set(range(rows.age.max() + 1)) - set(rows.age))
    if gaps:
        raise InputError(
            f"{table.name} has no row for age {gaps[0]}. List every age from 0, which is a new machine."
        )
    if "revenue" in rows and rows.revenue.isna().all():
        del rows["revenue"]
    flows = rows.filter(["revenue", "cost"])
    blank = (
        flows.iloc[: len(rows) - int(flows.iloc[-1].isna().all())]
        .isna()
        .join(rows.salvage.iloc[1:].isna(), how="outer")
    )
    for column in blank:
        if (missing := blank[column].eq(True)).any():
            raise InputError(
                f"{table.name}: the {column} at age {missing.idxmax()} is blank. Give it, "
                "with 0 if there is none."
            )
    return table


def read_monthly_costs(source: Source, options: Options | None = None) -> AgeTable:
    """month of age, maintenance and operating."""
    aliases = {
        "month": ["month", "months", "agemonths", "period"],
        "maintenance": MAINTENANCE,
        "operating": OPERATING,
    }
    return _read(source, aliases, list(aliases), options)


def read_columns(source: Source, names: Sequence[str]) -> pd.DataFrame:
    """Number columns by their exact names, in the order of the first."""
    return _read(source, {name: [key(name)] for name in names}, names, None).rows


def read_yearly_costs(source: Source, options: Options | None = None) -> AgeTable:
    """year of age, and cost."""
    table = _read(
        source,
        {"year": [*AGE, "n"], "cost": ["cost", "costs", "annualcost", "hn"], **PARTS},
        ["year", "cost"],
        options,
    )
    if table.rows.year.max() > 200:
        raise InputError(
            f"{table.name}: year {table.rows.year.max()} is a calendar year. Number the years of age from 1."
        )
    if table.rows.year.min() == 0:
        table.notes.append(
            "The table has a year 0. The first year of service is read as year 1, so check its numbering."
        )
    return table


def read_price_index(source: Source) -> pd.Series:
    """A price index by calendar year."""
    table = _read(
        source,
        {"year": ["year"], "index": ["index", "priceindex", "cpi", "ppi", "value"]},
        ["year", "index"],
        None,
    )
    if not table.rows["index"].all():
        raise InputError(f"{table.name}: an index of 0 cannot deflate a cost. Mend it.")
    index = table.rows.set_index("year")["index"]
    if (falls := index.pct_change() < -0.25).any():
        raise InputError(
            f"{table.name}: the index falls by over a quarter in {falls.idxmax()}, so these look like "
            "rates of inflation. Give the level of prices in each year, such as 100, 102.1 and 105.2."
        )
    return index
