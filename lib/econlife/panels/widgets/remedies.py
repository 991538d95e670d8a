"""Each caution that a setting would settle, with that setting's control beside it."""

import json
import re
from functools import partial

import ipywidgets as widgets

from econlife.display.cautions import in_brief
from econlife.display.text import html_of, say
from econlife.panels.widgets.form import Apply, Field
from econlife.panels.widgets.labels import Declared, Words, named_in
from econlife.panels.widgets.panel import button
from econlife.settings import SettingValues

# Such as: To count them, set drop_rows to {"Status": []}.
SPELT_OUT = re.compile(r"(?:To (?P<aim>[^.,]+), )?[Ss]et (?P<name>\w+) to (?P<value>\{.*\})\.?$")


def _spelt_out(caution: str, declared: Declared) -> tuple[str, SettingValues] | None:
    """What the remedy does and its setting, where the caution gives exactly one."""
    found = SPELT_OUT.search(caution)
    if not found or found["name"] not in declared:
        return None
    try:
        return found["aim"] or "use that", {found["name"]: json.loads(found["value"])}
    except ValueError:
        return None


def _row(
    caution: str, declared: Declared, values: SettingValues, apply: Apply, offered: set[str]
) -> widgets.Widget | None:
    """A remedy that is spelt out gets a button, and any other the fields that are not yet `offered`."""
    if spelt_out := _spelt_out(caution, declared):
        aim, setting = spelt_out
        words = caution if aim == "use that" else in_brief(caution, declared)
        controls = [button(aim.capitalize(), partial(apply, setting), layout={"width": "auto"})]
    else:
        words = getattr(caution, "brief", "") or caution
        controls = []
        for parameter in named_in(caution, declared):
            if parameter.kind != "file" and parameter.name not in offered:
                offered.add(parameter.name)
                field = Field(parameter, lambda field: apply({field.parameter.name: field.value}), declared)
                field.show(values.get(parameter.name))
                controls.append(field.view.remove_class(f"setting-{parameter.name}"))
    if not controls:
        return None
    return widgets.VBox([Words(declared, html_of(say(words))), *controls]).add_class("remedy")


def remedies(
    cautions: list[str], declared: Declared, values: SettingValues, apply: Apply
) -> list[widgets.Widget]:
    offered: set[str] = set()
    rows = [row for each in cautions if (row := _row(each, declared, values, apply, offered)) is not None]
    return [widgets.HTML("<strong>Doubts that you can settle</strong>"), *rows] if rows else []
