"""Laying out a workbook, and bringing its notebooks up to date."""

import hashlib
import json
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from econlife.examples import data_folders
from econlife.reporting.files import replace_file
from econlife.workbook import BUNDLED

# The fingerprints of the notebooks of earlier releases. A copy that has one of these is unedited.
RELEASED = {
    # 787beb5
    "bd136c55e4f28b6e",
    "22496b6d44fd43df",
    "fc9bbbff53e547d2",
    "9276c1fdac2e7937",
    "e757ecb9011d91a0",
    "d1e35198022df45d",
    "55f07c259ed8d1ea",
    # b4f4bd8
    "cd5e9d8da2e9e2d4",
    "f12f5ba214ef3d42",
    "400ae10273a60789",
    "253abda4a9006b7f",
    "5e50aabcf5c3a92d",
    "1539cc56652f8fac",
    "c087fea8e2b2a9b7",
    "76e64ef55a732bcd",
    "a0555a10535448de",
    # b3aaf8f
    "9a2e743e10278b93",
    "d5549f3915be875a",
    "db92b79312bfc2cd",
    "f0b07a3e2b577bd1",
    "05e18d535df5f833",
    "0c657725f90f4c7f",
    "475d8ba131aa67c9",
    "0a9c2e08fccf7839",
    "862ce766f5e5b67a",
    "29b7e03e60675de4",
}


@dataclass
class LaidOut:
    """What `lay_out` did with each file."""

    written: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    edited: dict[Path, Path] = field(default_factory=dict)  # each with the new version beside it
    outdated: bool = False  # an earlier release's notebook was kept


def fingerprint(notebook: Path, with_parameters: bool = True) -> str | None:
    """A hash of a notebook's cells, which running or saving it does not change. None if it is unreadable."""
    try:
        cells = [
            [cell["cell_type"], text, cell["metadata"].get("tags", [])]
            for cell in json.loads(notebook.read_bytes())["cells"]
            if (text := "".join(cell["source"]).strip())
            if with_parameters or "parameters" not in cell["metadata"].get("tags", [])
        ]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def _is_current(copy: Path, source: Path) -> bool:
    """Setting its parameters does not put a notebook out of date."""
    return fingerprint(copy, with_parameters=False) == fingerprint(source, with_parameters=False)


def _place_beside(edited: Path, current: str | None) -> Path:
    """Where an edited notebook's new version goes: a name that is free, or that holds an unedited copy."""
    for number in count(1):
        beside = edited.with_stem(f"{edited.stem}_new{number if number > 1 else ''}")
        if not beside.exists() or fingerprint(beside) in {current, *RELEASED}:
            break
    return beside


def lay_out(folder: Path, update: bool = False) -> LaidOut:
    """Copy the notebooks, data and jobs file that are missing. Only an unedited notebook is ever replaced."""
    sources = [*sorted(BUNDLED.glob("notebooks/*.ipynb")), BUNDLED / "reports" / "jobs.toml"]
    for name in data_folders():
        sources += [path for path in (BUNDLED / "data" / name).iterdir() if path.is_file()]
    done = LaidOut()
    for source in sources:
        target = folder / source.relative_to(BUNDLED)
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists():
            replace_file(target, source.read_bytes())
            done.written.append(target)
        elif source.suffix != ".ipynb" or _is_current(target, source):
            done.kept.append(target)
        elif not update:
            done.kept.append(target)
            done.outdated |= fingerprint(target) in RELEASED
        elif fingerprint(target) in RELEASED:
            replace_file(target, source.read_bytes())
            done.updated.append(target)
        else:
            done.edited[target] = _place_beside(target, fingerprint(source))
            replace_file(done.edited[target], source.read_bytes())
    return done
