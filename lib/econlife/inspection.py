"""What `econlife inspect` says of a file. It loads no figures and starts no kernel, so that it is quick."""

import json
import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from econlife.display.text import count, money
from econlife.errors import MOST_SHOWN, Doubt, InputError, listing
from econlife.file_settings import FileSettings
from econlife.inputs.ages import age_tables
from econlife.inputs.assets.lifetimes import read_lifetimes
from econlife.inputs.assets.recurring import count_units
from econlife.inputs.assets.register import read_register
from econlife.inputs.assets.sales import read_sales
from econlife.inputs.orders.totals import last_day
from econlife.inputs.orders.work_orders import WANTED, read_work_orders
from econlife.inputs.tables import shapes
from econlife.inputs.tables.headings import REGISTER, SALES, WORK_ORDERS
from econlife.inputs.tables.opening import open_table
from econlife.inputs.tables.reading import Reading

LINE = "  {:<9}{}"
NO_DOUBTS = ("None.",)


def for_shell(value: object) -> str:
    """A value as one word of a command, in the shell of this system."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    if os.name != "nt" and sys.platform != "win32":
        return shlex.quote(text)
    # cmd and PowerShell disagree about a double quote inside others, so a table is written with single ones.
    # The signs that either would expand are written by their codes.
    if isinstance(value, Mapping):
        text = re.sub(r"""\\"|['%$`!]""", lambda sign: f"\\u{ord(sign[0][-1]):04x}", text).replace('"', "'")
    return text if re.fullmatch(r"[\w.:/\\-]+", text) else f'"{text}"'


@dataclass
class Inspection:
    """What is said of one file, and whether a run on it would stop."""

    path: Path
    settings: dict[str, Any]  # for reading the file, as the user gave them
    said: list[tuple[str, str]] = field(default_factory=list)  # each sentence with its label
    would_stop: bool = False

    def say(self, label: str, *sentences: str) -> None:
        self.said += [(label, sentence) for sentence in sentences]

    def __str__(self) -> str:
        lines = [str(self.path)]
        previous = None
        for label, sentence in self.said:
            lines.append(LINE.format("" if label == previous else label, sentence))
            previous = label
        return "\n".join(lines)

    def command(self, start: str, settings: Mapping[str, object], prefix: str = "") -> str:
        """A command to copy: `start`, this file's path, and a -p for each setting."""
        words = [start, for_shell(str(self.path))]
        for name, value in settings.items():
            words += ["-p", name if name == "skip_unreadable" else prefix + name, for_shell(value)]
        return " ".join(["econlife", *words])

    def describe(self, found: Reading, contents: str) -> None:
        self.say("Shape", f"{found.shape.capitalize()}.")
        for role, headings in found.headings.items():
            self.say("Columns", f"{role}: {listing(headings, 6)} ({found.reasons[role]})")
        self.report(found, contents)

    def report(self, found: Reading | age_tables.AgeTable, contents: str) -> None:
        self.say("Holds", contents)
        self.say("Notes", *(note for note in found.notes if note not in found.cautions))
        self.say("Doubts", *found.cautions or NO_DOUBTS)


def _describe_costs(inspection: Inspection) -> None:
    settings = inspection.settings
    found = read_work_orders(inspection.path, FileSettings(**settings))
    orders = found.orders
    assets = sorted(orders.asset.unique())
    is_dated = orders.date.notna().any()
    dates_covered = (
        f"{orders.date.min().date()} to {last_day(orders).max().date()}" if is_dated else "no dates"
    )
    inspection.describe(
        found,
        f"{count(len(orders), 'cost')}; {count(len(assets), 'asset')} ({listing(assets, 5)}); "
        f"{dates_covered}; {money(round(orders.cost.sum(), 2), found.currency)} in all.",
    )
    if len(found.left_out):
        for label, rows, amount in found.reconciliation.itertuples():
            inspection.say("Total", f"{label}: {count(abs(rows), 'row')}, {abs(amount):,.2f}")
    more = {"asset": assets[0]} if len(assets) > 1 else {}
    more["price"] = "PRICE_OF_A_NEW_ONE"
    if not is_dated:
        more["use_per_year"] = "USE_IN_A_YEAR"
    inspection.say("Next", inspection.command("run my_asset -p work_orders", settings | more))
    if len(assets) > 1 and is_dated:
        more = {"register": "YOUR_REGISTER"}
        inspection.say("Next", inspection.command("run fleet -p work_orders", settings | more))


def _describe_register(inspection: Inspection) -> None:
    found = read_register(inspection.path, FileSettings(**inspection.settings))
    assets = found.assets
    prices = money(round(assets.price.sum()), found.currency)
    inspection.describe(
        found,
        f"{count(len(assets), 'asset')} in {count(assets['class'].nunique(), 'class')}; in service from "
        f"{assets.in_service.min().date()} to {assets.in_service.max().date()}; "
        + (f"prices of {prices} in all." if assets.price.notna().any() else "no prices."),
    )
    command = inspection.command("run fleet -p register", inspection.settings, "register_")
    if set(assets).isdisjoint({"replacement_year", "life_years", "last_year_cost", "life_to_date_cost"}):
        command += " -p usual_life YEARS"
    if assets.price.isna().any():
        command += " -p classes TABLE_OF_PRICES"
    inspection.say("Next", command)
    if assets.retired.notna().any():
        inspection.say("Next", _failure_command(inspection))


def _failure_command(inspection: Inspection) -> str:
    costs = {"planned_cost": "COST_IF_PLANNED", "failure_cost": "COST_AFTER_A_FAILURE"}
    return inspection.command("run failure_risk -p lifetimes", inspection.settings | costs)


def _describe_lifetimes(inspection: Inspection) -> None:
    found = read_lifetimes(inspection.path, FileSettings(**inspection.settings))
    units = found.units
    by_status = listing(f"{total:,} {status}" for status, total in units.status.value_counts().items())
    held = count(count_units(units), "unit")
    if count_units(units) < len(units):
        held += f", with {len(units):,} spells of service"
    oldest = (units.age + units.began).max()
    inspection.describe(found, f"{held} ({by_status}), at ages up to {oldest:,.1f} {found.unit}.")
    inspection.say("Next", _failure_command(inspection))


def _describe_sales(inspection: Inspection) -> None:
    found = read_sales(inspection.path, FileSettings(**inspection.settings))
    ages = found.sales.age_years
    total = money(round(found.sales.price.sum(), 2), found.currency)
    inspection.describe(
        found, f"{count(len(ages), 'sale')} at ages {ages.min():.1f} to {ages.max():.1f}; {total} in all."
    )
    more = {"work_orders": "YOUR_EXPORT", "price": "PRICE_OF_A_NEW_ONE"}
    inspection.say("Next", inspection.command("run my_asset -p resale_decline", more))


def _describe_by_age(inspection: Inspection) -> None:
    """Describe a table by age as the first of the papers' notebooks that suits it would read it."""
    readers: dict[str, Callable[..., age_tables.AgeTable]] = {
        "drilling_machine": age_tables.read_monthly_costs,
        "conveyor_belt": age_tables.read_age_table,
        "bucket_wheel_excavator": partial(age_tables.read_yearly_costs, with_extras=True),
    }
    for notebook, read in readers.items():
        try:
            found = read(inspection.path, FileSettings(**inspection.settings))
        except InputError:
            if notebook == "bucket_wheel_excavator":
                raise
            continue
        heading = found.mapping[found.rows.columns[0]].lower()
        if notebook == "drilling_machine" and "month" not in heading:
            continue
        if notebook == "conveyor_belt" and "year" in heading and "revenue" not in found.rows:
            continue
        inspection.say("Shape", f"{shapes.BY_AGE.name.capitalize()}.")
        inspection.say("Columns", *(f"{role}: {heading}" for role, heading in found.mapping.items()))
        ages = found.rows.iloc[:, 0]
        inspection.report(found, f"{count(len(ages), 'row')}, for ages {ages.min()} to {ages.max()}.")
        settings = inspection.settings | {"price": "PRICE_OF_A_NEW_ONE"}
        inspection.say("Next", inspection.command(f"run {notebook} -p data_file", settings))
        return


def _shape(inspection: Inspection) -> shapes.Shape:
    """The kind of table. A role that the user names tells which kind they take it for."""
    roles = set(inspection.settings.get("columns", {}))
    if roles & {"date", "cost"} and roles <= WORK_ORDERS.keys():
        return shapes.ORDERS
    options = replace(FileSettings(**inspection.settings), columns=None)
    table = open_table(inspection.path, {}, [["none"]], options, WANTED)
    shape = shapes.shape_of(table.columns)
    if shape is shapes.UNKNOWN and roles - WORK_ORDERS.keys():
        return (
            shapes.REGISTER if roles <= REGISTER.keys() else shapes.SALES if roles <= SALES.keys() else shape
        )
    return shape


def _describe(inspection: Inspection) -> None:
    """Most files hold costs, and a large one is read only once if that is tried first."""
    try:
        return _describe_costs(inspection)
    except InputError:
        shape = _shape(inspection)
        others = {
            shapes.REGISTER: _describe_register,
            shapes.SALES: _describe_sales,
            shapes.LIFETIMES: _describe_lifetimes,
            shapes.BY_AGE: _describe_by_age,
        }
        if shape not in others:
            if shape is not shapes.UNKNOWN:
                inspection.say("Shape", f"{shape.name.capitalize()}.")
            raise
    others[shape](inspection)


def inspect(path: Path, settings: Mapping[str, object]) -> Inspection:
    """Read a file with these settings, and say what it holds or why a run would stop."""
    inspection = Inspection(path, {name: value for name, value in settings.items() if value is not None})
    try:
        _describe(inspection)
    except Doubt as doubt:
        inspection.would_stop = True
        inspection.say("Stops", doubt.question)
        for choice in doubt.choices[:MOST_SHOWN]:
            settled = inspection.settings | {choice.parameter: choice.value}
            inspection.say("Next", inspection.command("inspect", settled))
    except InputError as error:
        inspection.would_stop = True
        inspection.say("Stops", str(error))
    return inspection
