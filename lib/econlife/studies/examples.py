"""The bundled tables, and the published cases that the notebooks run on when they are given no file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from econlife import workbook
from econlife.errors import unknown

FILES = {
    "work_orders": "synthetic/synthetic_work_orders.csv",
    "fleet_orders": "synthetic/synthetic_fleet_orders.csv",
    "fleet_register": "synthetic/synthetic_fleet_register.csv",
    "drilling_orders": "synthetic/synthetic_drilling_orders.csv",
    "drilling_operating": "synthetic/synthetic_drilling_operating.csv",
    "conveyor_belt": "conveyor_belt/ages.csv",
    "packing_machine": "packing_machine/ages.csv",
    "bucket_wheel_excavator": "bucket_wheel_excavator/table1.csv",
}
# What a panel asks for beside a user's own records, where a script could borrow the paper's or go without.
ALWAYS_ASKED = {
    "conveyor_belt": ("price", "start_age", "horizon"),
    "packing_machine": ("price", "start_age", "horizon"),
    "drilling_machine": ("price", "first_day_value", "scrap_value", "planned_life", "discount_rate"),
    "bucket_wheel_excavator": ("price", "discount_rate"),
    "repair_or_replace": ("price", "quote", "value_as_is"),
}
DRILLING_MACHINE = "Drilling machine in a Swedish mine"


def example(name: str) -> Path:
    """The path of a bundled table to try things on.

    name  synthetic: "work_orders", "fleet_orders", "fleet_register", "drilling_orders", "drilling_operating"
          from the papers: "conveyor_belt", "packing_machine", "bucket_wheel_excavator"

    >>> el.example("work_orders").name
    'synthetic_work_orders.csv'
    """
    if name not in FILES:
        raise unknown("example", name, FILES)
    return workbook.data(FILES[name])


def is_example(source: Any, name: str) -> bool:
    return isinstance(source, str | Path) and Path(source).resolve() == example(name).resolve()


def example_of(notebook: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The files that a notebook runs on when it is given none, and the parameters that describe them.

    Among the files, None stands for another way of giving one's own records.
    """
    files: dict[str, Any]
    if notebook == "my_asset":
        return {"work_orders": example("work_orders")}, {"asset": "Loader 1", "price": 400_000}
    if notebook == "repair_or_replace":
        values = {"asset": "Loader 2", "price": 400_000, "quote": 60_000, "value_as_is": 8_000}
        return {"work_orders": example("work_orders"), "data_file": None, "last_year_cost": None}, values
    if notebook == "fleet":
        files = {"register": example("fleet_register"), "work_orders": example("fleet_orders")}
        return files, {"budget": 400_000}
    if notebook == "drilling_machine":
        files = {"data_file": example("drilling_orders"), "operating_file": example("drilling_operating")}
        return files, {"machine": DRILLING_MACHINE, **workbook.paper(notebook)["defaults"]}
    if notebook in FILES:
        paper = workbook.paper(notebook)
        return {"data_file": example(notebook)}, paper["defaults"] | growth_rates(paper)
    return {}, {}


def growth_rates(paper: Mapping[str, Any]) -> dict[str, float]:
    rules = paper.get("rules", {})
    return {
        f"{name}_growth": rules[name]["growth"] for name in ("revenue", "cost", "salvage") if name in rules
    }


def matches(settings: Mapping[str, Any], inputs: Mapping[str, Any]) -> bool:
    """Whether each setting has the paper's value, or one of them where the paper has several."""
    return all(
        settings[name] in (value if isinstance(value, list) else [value]) for name, value in inputs.items()
    )
