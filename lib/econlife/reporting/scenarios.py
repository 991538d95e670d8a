"""Settings saved from a panel. Each is a jobs file with one job, so it reruns as it is."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from econlife import workbook
from econlife.errors import InputError, listing
from econlife.reporting.files import file_name, replace_file, slug
from econlife.settings import Setting, SettingValues


@dataclass(frozen=True)
class Scenarios:
    """One notebook's saved scenarios, and the uploaded files that they name."""

    folder: Path
    notebook: str
    declared: dict[str, Setting]

    def as_parameter(self, name: str, value: Any) -> Any:
        """A value as another process can take it: a DataFrame is written out, and its path given."""
        if not self.declared[name].is_file or isinstance(value, str | int | float | None):
            return value
        if not hasattr(value, "to_csv"):
            raise InputError(f"{name} cannot be kept as it is. Give it as a path or a DataFrame.")
        return self.keep_upload(f"{name}.csv", value.to_csv(index=False).encode())

    def _portable(self, name: str, value: Any) -> Any:
        """A file inside the workbook is named from the scenario, so the workbook can be moved."""
        value = self.as_parameter(name, value)
        if self.declared[name].names_a_file(value) and Path(value).is_relative_to(self.folder.parent):
            return Path(os.path.relpath(value, self.folder)).as_posix()
        return value

    def save(self, title: str, parameters: SettingValues, saved: dict[str, object]) -> Path:
        """`saved` is what the panel showed, kept for comparing scenarios."""
        if not title.strip():
            raise InputError("Type a name for the scenario first.")
        title = title.strip()
        if any(saved.get("title") == title for saved in self.saved()):
            raise InputError(f"There is already a scenario named {title!r}. Choose another name.")
        taken = {path.stem.casefold() for path in self.folder.glob("*.toml")}
        has_rival = f"{self.notebook}-{slug(title)}".casefold() in taken
        name = f"{self.notebook}-{slug(title, has_rival)}"
        given = {key: value for key, value in parameters.items() if value is not None}
        if undeclared := [key for key in given if key not in self.declared]:
            raise InputError(
                f"A scenario holds only parameters. Add {listing(undeclared)} to the parameters cell."
            )
        settings = {key: self._portable(key, value) for key, value in given.items()}
        job = {"notebook": self.notebook, "parameters": settings, "saved": {"title": title, **saved}}
        text = tomli_w.dumps({"version": 1, "jobs": {name: job}})
        path = self.folder / f"{name}.toml"
        self.folder.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise InputError(f"{path.name} is in the way. Choose another name for the scenario.")
        replace_file(path, text.encode())
        return path

    def saved(self) -> list[dict[str, Any]]:
        """What each of this notebook's scenarios set and showed. One that cannot be read says why."""
        found = []
        for path in sorted(self.folder.glob(f"{self.notebook}-*.toml")):
            try:
                jobs = workbook.read_toml(path)["jobs"].values()
                found += [{**job["saved"], "parameters": dict(job.get("parameters", {}))} for job in jobs]
            except (AttributeError, KeyError, TypeError, ValueError) as error:
                found.append({"title": path.stem, "answer": f"Cannot be read: {error}", "parameters": {}})
        return found

    def keep_upload(self, name: str, content: bytes) -> str:
        """Store an uploaded file where a saved scenario can find it again."""
        folder = self.folder / "uploads" / hashlib.sha256(content).hexdigest()[:16]
        path = folder / file_name(name)
        folder.mkdir(parents=True, exist_ok=True)
        replace_file(path, content)
        return str(path)
