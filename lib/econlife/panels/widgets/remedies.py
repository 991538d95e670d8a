"""Each caution that a setting would settle, with that setting's control beside it."""

from collections.abc import Sequence
from functools import partial

import ipywidgets as widgets

from econlife.display.text import html_of, say
from econlife.errors import Caution, Choice, Phrase
from econlife.panels.state import State
from econlife.panels.widgets.form import Apply, Field
from econlife.panels.widgets.panel import button


def _controls(remedy: str | Choice, state: State, apply: Apply, offered: set[str]) -> list[widgets.Widget]:
    """A `Choice` gets a button, and a `Phrase` the fields that are not yet `offered`."""
    if isinstance(remedy, Choice) and remedy.parameter in state.declared:
        settle = partial(apply, {remedy.parameter: remedy.value})
        return [button(remedy.label[:1].upper() + remedy.label[1:], settle, layout={"width": "auto"})]
    fields = []
    for name in remedy.settings if isinstance(remedy, Phrase) else ():
        if name in state.declared and state.declared[name].kind != "file" and name not in offered:
            offered.add(name)
            field = Field(state.declared[name], lambda field: apply({field.parameter.name: field.value}))
            field.show(state.given.get(name))
            fields.append(field.view.remove_class(f"setting-{name}"))
    return fields


def remedies(cautions: Sequence[Caution], state: State, apply: Apply) -> list[widgets.Widget]:
    offered: set[str] = set()
    rows = []
    for caution in cautions:
        if controls := _controls(caution.remedy, state, apply, offered):
            words = say(caution.doubt if isinstance(caution.remedy, Choice) else caution)
            row = widgets.VBox([widgets.HTML(html_of(words, labels=state.labels)), *controls])
            rows.append(row.add_class("remedy"))
    return [widgets.HTML("<strong>Doubts that you can settle</strong>"), *rows] if rows else []
