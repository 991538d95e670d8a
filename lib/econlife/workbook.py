"""Where a workbook's files are, and how its TOML files are opened."""

import os
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from econlife.errors import InputError, unknown

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the notebooks and data inside the package; a checkout has them beside lib/.
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
ROOT_VARIABLE = "ECONLIFE_WORKBOOK"
HOME_VARIABLE = "ECONLIFE_HOME"
CASES = (
    "conveyor_belt",
    "packing_machine",
    "drilling_machine",
    "bucket_wheel_excavator",
    "multicriteria",
    "synthetic",
)
EXAMPLES = {
    "work_orders": "synthetic/synthetic_work_orders.csv",
    "fleet_orders": "synthetic/synthetic_fleet_orders.csv",
    "fleet_register": "synthetic/synthetic_fleet_register.csv",
}


def root_of(folder: Path) -> Path:
    """The workbook that a folder belongs to."""
    return folder.parent if folder.name in ("notebooks", "reports", "scenarios") else folder


def root() -> Path:
    return Path(os.environ.get(ROOT_VARIABLE) or root_of(Path.cwd()))


def home_of(notebook_folder: Path) -> Path:
    """Where a notebook's relative paths start: above its `notebooks` folder, or else beside it."""
    for folder in (notebook_folder, *notebook_folder.parents):
        if folder.name == "notebooks":
            return folder.parent
    return notebook_folder


def home() -> Path:
    """The running notebook's. A runner says it; JupyterLab starts a kernel in the notebook's folder."""
    return Path(os.environ.setdefault(HOME_VARIABLE, str(home_of(Path.cwd()))))


def data(name: str) -> Path:
    """A case's file: the workbook's own copy where there is one, else the bundled one."""
    own = root() / "data" / name
    return own if own.exists() else BUNDLED / "data" / name


def example(name: str) -> Path:
    """The path of a bundled table to try things on. The work orders and the fleet are synthetic.

    name  "work_orders", "fleet_orders" or "fleet_register"

    >>> el.example("work_orders").name
    'synthetic_work_orders.csv'
    """
    if name not in EXAMPLES:
        raise unknown("example", name, EXAMPLES)
    return data(EXAMPLES[name])


def example_of(notebook: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The files that a notebook runs on when it is given none, and the parameters that describe them."""
    if notebook == "my_asset":
        return {"work_orders": example("work_orders")}, {"asset": "Loader 1", "price": 400_000}
    return {}, {}


def read_toml(path: Path, version: int = 1) -> dict[str, Any]:
    """A TOML file's contents, less its checked `version`."""
    try:
        raw = path.read_bytes()
        contents = tomllib.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path.name} is not valid TOML: {error}. Put text in quotes, and Windows paths in single quotes."
        ) from None
    found = contents.pop("version", None)
    if found is None:
        raise InputError(f"{path.name} has no version. Start it with the line: version = {version}")
    if found != version:
        raise InputError(
            f"{path.name} has version {found!r}; this econlife reads {version}. Upgrade econlife."
        )
    return contents


def paper(case: str) -> dict[str, Any]:
    """A published case: its source, its inputs and the results it prints."""
    return read_toml(data(f"{case}/paper.toml"))


def lay_out(folder: Path) -> tuple[int, int]:
    """Copy the notebooks, data and jobs file.

    Returns how many files were written, and how many were there.
    """
    sources = [*BUNDLED.glob("notebooks/*.ipynb"), BUNDLED / "reports" / "jobs.toml"]
    sources += [path for name in CASES for path in (BUNDLED / "data" / name).iterdir() if path.is_file()]
    written = 0
    for source in sources:
        target = folder / source.relative_to(BUNDLED)
        target.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError), target.open("xb") as file:
            file.write(source.read_bytes())
            written += 1
    return written, len(sources) - written
