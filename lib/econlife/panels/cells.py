"""Between a page's state and a notebook's parameters cell, in which a user may have typed settings too."""

from dataclasses import replace

from econlife import workbook
from econlife.display.calls import is_same
from econlife.errors import InputError
from econlife.panels.state import State
from econlife.reporting.catalogue import Notebook
from econlife.reporting.recording import Report
from econlife.settings import NOT_SET, Settings, SettingValues


def typed_in(notebook: Notebook) -> SettingValues:
    """The values in its cell, as a run would have them. The run itself refuses a bad one."""
    typed = {}
    for name, setting in notebook.parameters.items():
        try:
            typed[name] = setting.check(setting.default, notebook.home(workbook.root()))
        except InputError:
            typed[name] = setting.default
    return typed


def initial_state(notebook: Notebook) -> State:
    """A value in the cell is given, unless it is the declared default or the example's.

    The bundled notebook cannot tell, since in a checkout it is the one that the user edits.
    """
    example = notebook.example
    declared = {
        name: replace(
            setting, default=example.defaults.get(name, example.settings.get(name, setting).default)
        )
        for name, setting in notebook.parameters.items()
    }
    of_example = {name: value for name, value in example.values.items() if name not in example.blank_in_cell}
    typed = typed_in(notebook)
    given = {
        name: typed[name]
        for name, setting in notebook.parameters.items()
        if typed[name] is not None
        and not is_same(setting.default, of_example.get(name, declared[name].default))
    }
    return State(declared, example, given)


def given_in_cells(report: Report, state: State) -> SettingValues:
    """The same for the cells as they were run, saved or not. What is used with a caution counts too."""
    given = {}
    for name, value in vars(report.parameters).items():
        if name not in state.declared or value is None:
            continue
        is_default = is_same(value, state.declared[name].default)
        if name in report.assumed:
            if name in report.cautions:
                given[name] = value
        elif not is_default or name in state.example.asked:
            given[name] = value
    return given


def as_parameters(state: State, notebook: Notebook, left_in_cell: Settings) -> SettingValues:
    """The settings given, and what takes away each value in the cell that no longer is."""
    typed = typed_in(notebook)
    in_cell = initial_state(notebook).given
    parameters = {
        name: value
        for name, value in state.given.items()
        if not (name in left_in_cell and is_same(value, typed.get(name)))
    }
    if state.own_records(parameters):  # beside a runner's records, nothing of the example's counts as given
        parameters = dict(state.given)
    for name in in_cell.keys() - state.given.keys():
        default = None if name in state.example.values else state.declared[name].default
        parameters[name] = NOT_SET if default is None else default
    return parameters
