"""Writes each setting's comment in the notebooks' parameters cells, from its declaration: `make comments`."""

import json
import re
from pathlib import Path

from econlife.examples import example_of
from econlife.reporting.catalogue import short_name

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("0[1-9]*.ipynb"))
ASSIGNMENT = re.compile(r"^(?P<code>(?P<name>\w+) = .*?)(  # .*)?$", re.MULTILINE)


def with_comments(path):
    """The notebook's text as it should be."""
    settings = example_of(short_name(path)).settings
    notebook = json.loads(path.read_text(encoding="utf-8"))
    (cell,) = (cell for cell in notebook["cells"] if "parameters" in cell["metadata"].get("tags", []))
    source = "".join(cell["source"])
    source = ASSIGNMENT.sub(lambda line: f"{line['code']}  # {settings[line['name']].comment}", source)
    cell["source"] = source.splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    for path in NOTEBOOKS:
        path.write_text(with_comments(path), encoding="utf-8")
