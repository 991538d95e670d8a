"""A notebook's parameters, read from its parameters cell.

The library declares those of its own notebooks. Any other is declared by its comment:

    price = 9500  # [amount] Price of a new machine. More help. None: what stands in for it

The word in brackets is the kind. Without one, the default's type decides.
"""

import ast
import io
import re
import tokenize
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from econlife.settings import LISTS, NUMBERS, OTHERS, Setting

FEWEST_SETTINGS = 12  # in a parameters cell of ours; the shortest has 17
BY_TYPE = {bool: "flag", int: "number", float: "number", str: "text", dict: "table"}
INJECTED = "# Parameters\n"  # papermill begins its own cell so
KIND_IN_A_LINE = re.compile(r"^\w+ *[:=].*# *\[[\w|-]+\]", re.MULTILINE)
MARKED = re.compile(r"\[([\w|-]+)\]\s*(.*)")


def _by_comment(name: str, default: object, comment: str, ours: Setting | None) -> Setting:
    """A comment that names a kind overrides the library's words for the setting, but not its slider."""
    marked = MARKED.match(comment)
    if marked and ("|" in marked[1] or marked[1] in (*NUMBERS, *LISTS, *OTHERS)):
        kind, comment = marked.groups()
    elif ours:
        return ours
    else:
        kind = BY_TYPE.get(type(default), "any")
    described, _, if_not_set = comment.partition(". None: ")
    label, _, more = described.partition(". ")
    label = label or name.replace("_", " ").capitalize()
    setting = ours or Setting(name, kind, label)
    return replace(setting, kind=kind, label=label, unit="", help=more, if_not_set=if_not_set)


def declared(source: str, ours: Mapping[str, Setting] | None = None) -> dict[str, Setting]:
    """The parameters that a cell assigns, given those that the library declares. The cell is never run."""
    tree = ast.parse(source)
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {
        token.start[0]: token.string[1:].strip() for token in tokens if token.type == tokenize.COMMENT
    }
    first_paragraph = len(source.partition("\n\n")[0].splitlines())
    found = {}
    for node in tree.body:
        match node:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                default = None
                with suppress(ValueError):
                    default = ast.literal_eval(value)
                # A formatter may wrap a long line in brackets, which moves its comment up.
                comment = comments.get(node.end_lineno or 0) or comments.get(value.end_lineno or 0, "")
                setting = _by_comment(name, default, comment, (ours or {}).get(name))
                found[name] = replace(setting, default=default, comes_first=node.lineno <= first_paragraph)
    return found


def assigned_in(cell: str) -> set[str]:
    return set(re.findall(r"^(\w+) *(?::[^=\n]+)?=(?!=)", cell, re.MULTILINE))


def as_last_run(
    cells: Sequence[str], ours: Mapping[str, Setting]
) -> tuple[dict[str, Setting], Sequence[str]]:
    """Among the cells that a kernel has run: the parameters as last edited, and the cells run since.

    A kernel sees no tags, so it knows that cell by a kind in a comment, or by the many settings that it sets.
    """
    for place, cell in reversed(list(enumerate(cells))):
        sets_ours = len(assigned_in(cell) & ours.keys()) >= FEWEST_SETTINGS and not cell.startswith(INJECTED)
        if sets_ours or KIND_IN_A_LINE.search(cell):
            with suppress(SyntaxError):
                return declared(cell, ours), cells[place + 1 :]
    return {}, cells
