"""Records in JSON: a list of them, perhaps inside other objects, or one on each line."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from econlife.inputs.formats.cells import Row, cell_text
from econlife.inputs.formats.markup import Tables


def _fields(record: dict[str, Any], path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each value with the keys that lead to it. A list stays as text, so that no amount in it is misread."""
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, (*path, name))
        else:
            yield (*path, name), json.dumps(value) if isinstance(value, list) else cell_text(value)


def _rows(records: list[dict[str, Any]]) -> list[Row]:
    """The header is row 0, so that a record's line is its number."""
    fields = [dict(_fields(record)) for record in records]
    paths = list(dict.fromkeys(path for record in fields for path in record))
    # A key that holds most of the fields, as "attributes" does in a map service's answer, is no part of a
    # name.
    first_keys = Counter(path[0] for path in paths if len(path) > 1)
    wrappers = {name for name, count in first_keys.items() if count > max(len(paths) / 2, 2)}
    header = [" ".join(path[path[0] in wrappers :]) for path in paths]
    return list(enumerate([header, *([record.get(path, "") for path in paths] for record in fields)]))


def _lists_of_records(value: object, name: str) -> Iterator[tuple[str, list[Row]]]:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        yield name, _rows(value)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _lists_of_records(inner, key)


def json_tables(text: str) -> Tables:
    try:
        whole = json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        whole = [json.loads(line) for line in text.splitlines() if line.strip()]
    tables = dict(_lists_of_records(whole, "records"))
    if not tables:
        raise ValueError("it holds no list of records")
    return tables
