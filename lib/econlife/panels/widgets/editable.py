"""Tables whose rows have boxes, each of which sets that row's entry in a setting."""

from html import escape

import ipywidgets as widgets
from traitlets import Bunch

from econlife.display.verdict import Editable, Row
from econlife.errors import InputError
from econlife.markup import as_html
from econlife.panels.state import State
from econlife.panels.widgets.controls import fault_line, with_tooltip
from econlife.panels.widgets.form import Apply
from econlife.panels.widgets.typed import figures_from

HINT = "A grey figure is the one in use. Type over it to change it, and empty the box to go back."


def _tick(setting: str, row: Row, state: State, apply: Apply) -> widgets.Widget:
    def ticked(change: Bunch) -> None:
        others = [name for name in state.given.get(setting, []) if name != row.name]
        apply({setting: [*others, row.name] if change.new else others or None})

    tick = widgets.Checkbox(row.name in state.given.get(setting, []), indent=False, layout={"width": "40px"})
    tick.observe(ticked, "value")
    return tick


def _box(setting: str, row: Row, state: State, apply: Apply, fault: widgets.HTML) -> widgets.Widget:
    def typed(change: Bunch) -> None:
        try:
            figures = figures_from(change.new, may_be_several=False)
        except InputError as error:
            fault.value = fault_line(str(error))
            return
        entries = {**state.given.get(setting, {}), row.name: figures[0] if figures else None}
        apply({setting: {name: figure for name, figure in entries.items() if figure is not None} or None})

    given = str(state.given.get(setting, {}).get(row.name, ""))
    box = widgets.Text(
        given, placeholder=row.in_use[setting], continuous_update=False, layout={"width": "105px"}
    )
    box.observe(typed, "value")
    return box.add_class("figure")


def table_with_boxes(table: Editable, state: State, apply: Apply) -> widgets.Widget:
    """A setting that the notebook lacks gets its figure, and no box."""
    fault = widgets.HTML()
    cells = [widgets.HTML()]
    cells += [widgets.HTML(f"<b>{with_tooltip(label, name)}</b>") for name, label in table.headings.items()]
    for row in table.rows:
        cells.append(widgets.HTML(f'{as_html(row.name)} <span class="about">{as_html(row.about)}</span>'))
        for setting in table.headings:
            if setting not in state.declared:
                cells.append(widgets.HTML(escape(row.in_use[setting])))
            elif state.declared[setting].kind == "names":
                cells.append(_tick(setting, row, state, apply).add_class(f"edit-{setting}"))
            else:
                cells.append(_box(setting, row, state, apply, fault).add_class(f"edit-{setting}"))
    columns = f"minmax(0, 1fr) repeat({len(table.headings)}, 112px)"
    grid = widgets.GridBox(cells, layout={"grid_template_columns": columns, "align_items": "center"})
    title = widgets.HTML(f'<strong>{escape(table.title)}</strong><div class="about">{HINT}</div>')
    return widgets.VBox([title, fault, grid]).add_class("editable")
