"""What a page asks before it can answer: a doubt to settle, a setting to mend, or what is still missing."""

from collections.abc import Callable, Collection
from html import escape

import ipywidgets as widgets

from econlife import workbook
from econlife.display.text import html_of, warning
from econlife.errors import Doubt, InputError, worded
from econlife.inputs.tables.shapes import WrongTable
from econlife.panels.page_files import for_another_page
from econlife.panels.state import State, applied
from econlife.panels.widgets import form
from econlife.panels.widgets.panel import button
from econlife.reporting.catalogue import Notebook, find_notebook
from econlife.settings import Settings

ASK_FOR_OWN = "Give these for your own machine. The example's are not used."
ASK_FOR_THE_REST = (
    "That figure is yours, but the machine on this page was a made-up example. "
    "For advice on your own, choose its file, or fill these in. Guesses will do for the last two."
)

AddressOf = Callable[[Notebook], str]  # empty where the other notebooks are not served


def _starting_values(state: State, used_before: Settings) -> Settings:
    """A box that must be filled starts with the last machine's figure, to confirm. No other box does."""
    return applied(used_before, dict.fromkeys(state.example.optional)) | state.given


def whose_machine(
    state: State, used_before: Settings, apply: form.Apply, try_on_example: Callable[[], None]
) -> widgets.Widget:
    """For a figure of the user's own machine, typed beside the example's records."""
    values = _starting_values(state, used_before)
    example = state.example
    own = form.ask_for(ASK_FOR_THE_REST, example.asked_alone, values, apply, state.declared, example.optional)
    label = "No, try my figure on the example"
    return widgets.VBox([own, button(label, try_on_example, layout={"width": "auto"})])


def _elsewhere(error: WrongTable, address_of: AddressOf) -> widgets.Widget:
    items = ""
    for name in error.notebooks:
        notebook = find_notebook(name, workbook.root())
        title = escape(notebook.title)
        if address := address_of(notebook):
            items += f'<li><a href="{escape(address)}">{title}</a></li>'
        else:
            items += f"<li>{title}: run <kbd>econlife dashboard {name}</kbd></li>"
    said = warning(str(error.sentences[0]), "That kind of table is for:")
    return widgets.VBox([widgets.HTML(f"{html_of(said)}<ul>{items}</ul>")])


def question_for(
    error: InputError | None,
    state: State,
    used_before: Settings,
    with_boxes: Collection[str],
    apply: form.Apply,
    address_of: AddressOf,
) -> widgets.Widget | None:
    """None if there is no need. `with_boxes` are the settings that can be typed."""
    if isinstance(error, Doubt) and error.choices[0].parameter in state.declared:
        choices = form.ask_to_choose(error, apply)
        for file in state.own_records(state.given)[:1] if "columns" in error.settings else ():
            if other := for_another_page(file, state.values(state.given), state.example.notebook):
                return widgets.VBox([_elsewhere(other, address_of), choices])
        return choices
    if isinstance(error, WrongTable) and error.notebooks:
        return _elsewhere(error, address_of)
    values = _starting_values(state, used_before)
    missing = state.missing()
    if error is not None:
        at_fault = [name for name in error.settings if name in with_boxes]
        if not set(at_fault) & set(missing):
            return form.ask_for(worded(error, state.labels), at_fault, state.given, apply, state.declared)
    if not missing:
        return None
    optional = [name for name in state.example.optional if name in state.declared]
    return form.ask_for(ASK_FOR_OWN, missing, values, apply, state.declared, optional)
