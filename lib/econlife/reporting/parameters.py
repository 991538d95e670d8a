"""A notebook's parameters, read from its parameters cell.

The library declares those of its own notebooks. Any other is declared by its comment:

    price = 9500  # [amount] Price of a new machine. More help. None: what stands in for it

The word in brackets is the kind. Without one, the default's type decides.
"""

import ast
import io
import re
import tokenize
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from econlife.settings import LISTS, NUMBERS, OTHERS, Setting

BY_TYPE = {bool: "flag", int: "number", float: "number", str: "text", dict: "table"}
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
