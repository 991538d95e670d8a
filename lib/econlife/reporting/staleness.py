"""In a live notebook, a banner over every cell whose output no longer follows from today's values."""

import ast
from collections.abc import Iterable
from html import escape
from itertools import count
from uuid import uuid4

from IPython.display import display

from econlife.reporting.recording import READING

BANNER = (
    '<div style="border-left:5px solid #D55E00;background:#D55E0022;padding:.5em 1em">'
    "<strong>Out of date.</strong> {}</div>"
)
Basis = dict[str, int]  # each name that a value was worked out from, and the version that it then had


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that a statement reads, and those that it sets."""
    names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
    local = {
        name.id
        for loop in ast.walk(statement)
        if isinstance(loop, ast.comprehension)
        for name in ast.walk(loop.target)
        if isinstance(name, ast.Name)
    }
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    for node in ast.walk(statement):
        match node:  # these read settings without naming them
            case ast.Call(func=ast.Attribute(attr="reading"), args=[ast.Constant(value=str(file))]):
                read |= {f"{file}_{name}" for name in READING} | {"skip_unreadable"}
            case ast.Call(func=ast.Attribute(attr="reading")):
                read |= set(READING)
    if isinstance(statement, ast.AugAssign | ast.FunctionDef):
        return {name.id for name in names} - local, set()
    return read - local, {name.id for name in names if isinstance(name.ctx, ast.Store)} - local


class Staleness:
    """Follows which names each cell reads and sets. A change made in place is not seen."""

    def __init__(self) -> None:
        self.versions: dict[str, int] = {}
        self.bases: dict[str, Basis] = {}
        # By display id: the cell's basis, and the words shown.
        self.banners: dict[str, tuple[Basis, str]] = {}
        self.running: str | None = None
        self.clock = count(1)

    def changed(self, names: Iterable[str]) -> None:
        """Give each of these names a new version."""
        for name in names:
            self.versions[name] = next(self.clock)

    def before_cell(self, statements: list[ast.stmt]) -> None:
        """Leave room for a banner, if the cell reads anything that could change."""
        self.running = None
        if any(_names(statement)[0] & self.versions.keys() for statement in statements):
            self.running = uuid4().hex
            display({"text/html": "", "text/plain": ""}, raw=True, display_id=self.running)

    def after_cell(self, statements: list[ast.stmt], parameters: Iterable[str]) -> None:
        """Note what the cell's values were worked out from, and mark the cells that are now out of date.

        The `parameters` get a new version only through `changed`, when their values differ.
        """
        of_cell: Basis = {}
        set_here: set[str] = set()
        for statement in statements:
            read, written = _names(statement)
            basis = {name: self.versions[name] for name in read if name in self.versions}
            for name in read:
                for source, version in self.bases.get(name, {}).items():
                    basis[source] = min(version, basis.get(source, version))
            written -= set(parameters)
            if basis or written & self.versions.keys():
                self.changed(written)
                for name in written:
                    self.bases[name] = {
                        source: version for source, version in basis.items() if source != name
                    }
            of_cell |= basis
            set_here |= written
        if self.running:
            from_earlier_cells = {name: version for name, version in of_cell.items() if name not in set_here}
            self.banners[self.running] = (from_earlier_cells, "")
        self._update_banners()

    def _update_banners(self) -> None:
        for display_id, (basis, shown) in self.banners.items():
            outdated = [name for name, version in basis.items() if self.versions[name] != version]
            # A name that was only worked out again from another is not the cause.
            causes = [name for name in outdated if not self.bases.get(name, {}).keys() & set(outdated)]
            causes = causes or outdated
            if not causes:
                continue
            words = (
                f"This rests on an earlier value of {' and '.join(sorted(causes))}. "
                "Run the cells again, from the first one marked like this."
            )
            if words != shown:
                content = {"text/html": BANNER.format(escape(words)), "text/plain": f"Out of date. {words}"}
                display(content, raw=True, display_id=display_id, update=True)
                self.banners[display_id] = (basis, words)
