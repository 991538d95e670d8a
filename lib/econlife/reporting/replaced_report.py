"""A report on one machine is not lost when a report on another takes its folder."""

from pathlib import Path

from econlife.reporting.files import MANIFEST, OUTPUTS, publish, read_json, slug
from econlife.reporting.jobs import Job
from econlife.settings import SHARE_OR_FILE, SettingValues


def _subject(notebook: str, parameters: SettingValues, files: list[str]) -> str:
    """What a report is about, in words. A new price for the same machine is the same subject."""
    named = [parameters.get("asset"), parameters.get("machine")]
    named += [Path(str(parameters[name])).name for name in files if isinstance(parameters.get(name), str)]
    return f"{notebook} on {', '.join(str(name) for name in named if name) or 'the example'}"


def keep_if_another(job: Job, folder: Path) -> str:
    """Copy aside the report in `folder` if it has another subject. Gives the words that say so."""
    manifest = read_json(folder / MANIFEST)
    if not isinstance(manifest.get("parameters"), dict):
        return ""
    first = [each for each in job.notebook.parameters.values() if each.comes_first]
    files = [each.name for each in first if each.is_file and each.kind != SHARE_OR_FILE]
    subject = _subject(str(manifest.get("notebook")), manifest["parameters"], files)
    if subject == _subject(job.notebook.name, job.shown_parameters, files):
        return ""
    store = folder.resolve().with_name(f"{folder.resolve().name}.earlier")
    store.mkdir(mode=folder.stat().st_mode, exist_ok=True)
    names = [name for name in (*OUTPUTS, MANIFEST) if (folder / name).is_file()]
    publish(store / slug(subject), {name: (folder / name).read_bytes() for name in names})
    return f"{folder} held the report of {subject}. That is kept in {store / slug(subject)}."
