"""A notebook's parameters, read from its parameters cell, and the checking of values given for them.

    price = 9500  # [amount] Price of a new machine

The word in brackets is the kind. Without one, the default's type decides. Any parameter may be given as
None, which means its default.
"""

import ast
import io
import json
import re
import tokenize
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

from econlife import checks
from econlife.errors import InputError, unknown

ParameterValues: TypeAlias = dict[str, Any]  # by name; the user may have given anything

STEEPEST_FALL = -0.5  # the lowest yearly growth that is accepted; set by judgement
LARGEST_SEED = 2**53  # a float holds every whole number up to this exactly

NUMBERS: dict[str, Callable[[str, object], float]] = {
    "number": checks.number,
    "amount": lambda name, value: checks.number(name, value, 0),
    "rate": checks.rate,
    "growth": lambda name, value: checks.rate(name, value, STEEPEST_FALL),
    "share": lambda name, value: checks.number(name, value, 0, 1),
    "whole": checks.whole,
    "count": lambda name, value: checks.whole(name, value, 1),
    "seed": lambda name, value: checks.whole(name, value, 0, LARGEST_SEED),
}
LISTS = {"amounts": "amount", "rates": "rate"}  # one number, or a list of them
SHARE_OR_FILE = "share|file"  # it may also be a rule's name, a list or a function

OTHERS = ("flag", "text", "date", "file", "names", "table", "any")
FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
BY_TYPE = {bool: "flag", int: "number", float: "number", str: "text", dict: "table"}
EXPECTED = {
    "date": "a date such as 2019-03-31",
    "flag": "true or false",
    "file": "a file's path",
    "text": "text",
    "table": 'a table such as {"name": "value"}',
}


def is_rule(value: object) -> bool:
    """Whether it has the form of a rule's name, such as straight_line, and not that of a file's."""
    return isinstance(value, str) and bool(re.fullmatch(r"[a-z]+(_[a-z]+)+", value))


def _parsed(text: str) -> object:
    """What a command line's text stands for, in JSON or TOML; else the text itself."""
    with suppress(ValueError):
        return int(text) if re.fullmatch(r"\s*[-+]?\d+\s*", text) else float(text)
    with suppress(ValueError):
        return json.loads(text)
    with suppress(ValueError):
        return tomllib.loads(f"value = {text}")["value"]
    if text.lstrip().startswith("{"):  # in single quotes, which Windows' shells pass on as they are
        with suppress(ValueError, SyntaxError, TypeError, RecursionError):
            return ast.literal_eval(text.strip())
    return text


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    kind: str
    help: str
    comes_first: bool = False  # it is among the few above the cell's first blank line

    @property
    def label(self) -> str:
        """The start of its help, by which a panel speaks of it."""
        return re.split(r"[.,](?: |$)", self.help)[0] or self.name.replace("_", " ").capitalize()

    @property
    def is_file(self) -> bool:
        return "file" in self.kind.split("|")

    @property
    def has_choices(self) -> bool:
        """Whether it takes one of some listed words. It may take a file as well."""
        return "|" in self.kind and self.kind != SHARE_OR_FILE

    def names_a_file(self, value: object) -> bool:
        """Whether this value is a file's path, and not a figure or one of the listed words."""
        if not (self.is_file and isinstance(value, str | Path)):
            return False
        if self.kind == SHARE_OR_FILE:
            return not isinstance(_parsed(str(value)), int | float | list) and not is_rule(value)
        return self.kind == "file" or value not in self.kind.split("|")

    def check(self, value: Any, base: Path) -> Any:
        """The value in its proper type. A file's path is made absolute from `base`."""
        name = self.name
        kind = self.kind
        if value is None or (isinstance(value, str) and value in ("None", "none", "null", "")):
            return None
        if self.is_file and (hasattr(value, "columns") or hasattr(value, "read") or hasattr(value, "notes")):
            return value  # a DataFrame, an open file or a reader's result
        if kind in (SHARE_OR_FILE, *LISTS) and (callable(value) or len(getattr(value, "shape", ())) > 0):
            return value  # a function of age, an array or a Series
        if self.names_a_file(value):
            if kind == SHARE_OR_FILE and not re.search(r"\.[A-Za-z]\w*$", str(value)):
                raise InputError(
                    f"{name} must be a fraction such as 0.3, a rule such as straight_line, "
                    f"or a file's path, not {value!r}.",
                    settings=[name],
                )
            if "|" in kind and not Path(value).suffix:
                raise unknown(name, value, [choice for choice in kind.split("|") if choice != "file"])
            return str((base / Path(value).expanduser()).resolve())
        if kind == SHARE_OR_FILE:
            if is_rule(value):
                return value
            is_listed = isinstance(_parsed(value) if isinstance(value, str) else value, list | tuple)
            kind = "amounts" if is_listed else "share"
        if "|" in kind:
            return checks.choice(name, value, kind.split("|"))
        if kind == "date":
            with suppress(ValueError):
                return date.fromisoformat(str(value)).isoformat()
        elif kind == "text":
            if isinstance(value, str | int) and not isinstance(value, bool):
                return str(value)
        elif kind == "flag":
            if str(value).lower() in FLAGS:
                return FLAGS[str(value).lower()]
        else:
            given = value
            if isinstance(given, str):
                value = _parsed(given)
            if kind in NUMBERS:
                number = NUMBERS[kind](name, value)
                return value if type(value) is int else number
            if kind in LISTS:
                if isinstance(value, list | tuple) and value:
                    return [NUMBERS[LISTS[kind]](name, item) for item in value]
                if not isinstance(value, str):
                    return NUMBERS[LISTS[kind]](name, value)
            elif kind == "names":
                names = value if isinstance(value, list | tuple) else str(given).split(",")
                return [str(item).strip() for item in names]
            elif kind == "any":
                return given if re.fullmatch(r"0\d+", str(given)) else value  # 007 is an id
            elif kind == "table" and isinstance(value, Mapping):
                return value
        expected = EXPECTED.get(
            kind, "a number with no separators, or a list in brackets such as [0.04, 0.06]"
        )
        raise InputError(f"{name} must be {expected}, not {value!r}.", settings=[name])


def declared(source: str) -> dict[str, Parameter]:
    """The parameters that a cell assigns. The cell is parsed, never run."""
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
                is_first = node.lineno <= first_paragraph
                marked = re.match(r"\[([\w|-]+)\]\s*(.*)", comment)
                if marked and ("|" in marked[1] or marked[1] in (*NUMBERS, *LISTS, *OTHERS)):
                    found[name] = Parameter(name, default, marked[1], marked[2], is_first)
                else:
                    found[name] = Parameter(
                        name, default, BY_TYPE.get(type(default), "any"), comment, is_first
                    )
    return found


def check_all(
    parameters: Mapping[str, Parameter], given: Mapping[str, object], base: Path
) -> ParameterValues:
    """The given values in their proper types. A name that is not a parameter is refused."""
    for name in given:
        if name not in parameters:
            raise unknown("parameter", name, parameters)
    return {
        name: parameter.check(given[name], base) for name, parameter in parameters.items() if name in given
    }
