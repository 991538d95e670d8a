"""A job is one report to make. A jobs file lists them, and is checked whole before any runs."""

import hashlib
import json
import math
import re
import sys
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

from econlife import __version__, checks, workbook
from econlife.errors import InputError
from econlife.reporting.catalogue import Notebook, find_notebook
from econlife.reporting.files import MANIFEST, OUTPUTS, as_json, digest, library_digest, read_json, slug
from econlife.reporting.parameters import check_all

TIMEOUT = 1800  # seconds
MAX_JOBS = 10_000


@cache
def _software() -> dict[str, Any]:
    versions = {name: version(name) for name in ("numpy", "scipy", "pandas", "matplotlib", "papermill")}
    return {
        "library": library_digest(),
        "versions": {"python": sys.version.split()[0], "econlife": __version__, **versions},
    }


@dataclass(frozen=True)
class Job:
    name: str
    notebook: Notebook
    parameters: dict[str, Any]
    base: Path  # the working directory of its kernel
    timeout: float = TIMEOUT

    @property
    def recipe(self) -> dict[str, Any]:
        """Everything but the input files that decides what the report says."""
        defaults = {name: parameter.default for name, parameter in self.notebook.parameters.items()}
        return {
            "notebook": self.notebook.name,
            "notebook_sha256": hashlib.sha256(self.notebook.source.encode()).hexdigest(),
            "parameters": defaults | self.parameters,
            "workbook": str(workbook.root_of(self.base)),
            **_software(),
        }

    def reasons_to_run(self, folder: Path) -> list[str]:
        """What has changed since the report in `folder` was made. Empty if it is up to date."""
        made = read_json(folder / MANIFEST)
        if not made.keys() >= {"parameters", "inputs", "outputs"}:
            return ["there was no report"]
        recipe = self.recipe
        now = json.loads(as_json(recipe["parameters"]))
        before = made["parameters"]
        reasons = [
            f"the parameter {name} changed" for name in now | before if now.get(name) != before.get(name)
        ]
        reasons += [
            f"the input file changed ({Path(path).name})"
            for path, sha in made["inputs"].items()
            if digest(Path(path)) != sha
        ]
        causes = {
            "notebook_sha256": "the notebook changed",
            "library": "the library changed",
            "versions": "a package was upgraded",
            "workbook": "the workbook moved",
        }
        reasons += [cause for key, cause in causes.items() if made.get(key) != recipe[key]]
        return reasons + [
            f"{name} was missing or altered"
            for name in OUTPUTS
            if digest(folder / name) != made["outputs"].get(name)
        ]


def _expand(name: str, entry: Any, base: Path, nested: bool = False) -> list[Job]:
    entry = checks.keys(
        "its table", entry, ("notebook", "scenario", "parameters", "for_each", "timeout", "saved")
    )
    if not re.fullmatch(r"\w[\w-]*", name):
        raise InputError("a job's name is its folder's, so use only letters, digits, - and _.")
    if ("notebook" in entry) == ("scenario" in entry) or (nested and "scenario" in entry):
        raise InputError('give either notebook = "name" or scenario = "file".')
    if "scenario" in entry:
        saved = read_jobs(base / str(entry["scenario"]), nested=True)
        if len(saved) != 1:
            raise InputError(f"{entry['scenario']} holds {len(saved)} jobs; a scenario has one.")
        notebook = saved[0].notebook
        parameters = saved[0].parameters
    else:
        notebook = find_notebook(str(entry["notebook"]), base)
        parameters = {}
    given = entry.get("parameters", {})
    lists = entry.get("for_each", {})
    if not isinstance(given, dict):
        raise InputError("write parameters as a table, such as { start_age = 2 }.")
    if not isinstance(lists, dict) or not all(
        isinstance(values, list) and values for values in lists.values()
    ):
        raise InputError('write for_each as lists of values, such as { asset = ["A", "B"] }.')
    checks.whole("The number of reports", math.prod(map(len, lists.values())), 1, MAX_JOBS)
    timeout = checks.positive("timeout", entry.get("timeout", TIMEOUT))
    jobs = []
    for values in product(*lists.values()):
        folder = "-".join([name, *(slug(str(value)) for value in values)])
        varied = dict(zip(lists, values, strict=True))
        checked = check_all(notebook.parameters, given | varied, base)
        jobs.append(Job(folder, notebook, parameters | checked, base, timeout))
    return jobs


def read_jobs(path: Path, nested: bool = False) -> list[Job]:
    """Every job in the file, or one error that lists every fault. Paths are relative to the file."""
    path = path.resolve()
    entries = checks.keys(path.name, workbook.read_toml(path), (), ["jobs"])["jobs"]
    if not isinstance(entries, dict) or not entries:
        raise InputError(f"{path.name} has no jobs. Add a table such as [jobs.belts].")
    jobs: dict[str, Job] = {}
    faults = []
    for name, entry in entries.items():
        try:
            for job in _expand(name, entry, path.parent, nested):
                if jobs.setdefault(job.name.casefold(), job) is not job:
                    raise InputError(f"another job also writes the folder {job.name!r}. Rename one.")
        except InputError as error:
            faults.append(f"{path.name}, job {name!r}: {error}")
    if faults:
        raise InputError("\n".join(faults))
    return list(jobs.values())
