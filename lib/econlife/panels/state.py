"""A page's whole state: the settings that the user has given, and what each of them belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from econlife.display.calls import is_same
from econlife.examples import Example
from econlife.settings import FILE, MACHINE, NOT_SET, USER, Setting, Settings, SettingValues

CHOOSES_MACHINE = "asset"  # the setting that picks one machine out of a file


class Likeness(Enum):
    """Of a new file to the one before."""

    NONE = auto()
    SAME_HEADINGS = auto()
    SAME_MACHINE = auto()  # the headings too: it is another export of a machine that is known by its file


def applied(settings: Settings, changes: Settings) -> SettingValues:
    """None removes a key. A name such as "weights.cost" is a table's entry."""
    merged = dict(settings)
    for name, value in changes.items():
        setting, _, entry = name.partition(".")
        merged[setting] = (applied(merged.get(setting) or {}, {entry: value}) or None) if entry else value
    return {name: value for name, value in merged.items() if value is not None}


def differences(before: Settings, after: Settings) -> SettingValues:
    """What turns one set of settings into another, with None for each that goes."""
    return {
        name: after.get(name)
        for name in {**before, **after}
        if not is_same(before.get(name), after.get(name))
    }


@dataclass
class State:
    """`declared` has the defaults that stand in for whatever is not `given`."""

    declared: Mapping[str, Setting]
    example: Example
    given: SettingValues = field(default_factory=dict)
    put_away: dict[str, SettingValues] = field(default_factory=dict)  # by `machine`
    export: str = ""  # the first of the files with the present one's headings, whose ids are thus the same
    for_first_machine: SettingValues = field(default_factory=dict)  # given before any records were

    @property
    def labels(self) -> dict[str, str]:
        return {name: setting.label for name, setting in self.declared.items()}

    @property
    def record_settings(self) -> list[str]:
        """Those by which a user's own records replace the example."""
        files = [name for name, setting in self.declared.items() if setting.is_file and setting.comes_first]
        return [
            name
            for name in [*self.example.tables, *self.example.other_records] or files
            if name in self.declared
        ]

    def own_records(self, given: Settings) -> list[str]:
        return [
            name for name in self.record_settings if name in given and not self.declared[name].has_choices
        ]

    @property
    def is_example(self) -> bool:
        return not self.own_records(self.given)

    @cached_property
    def _of_example(self) -> SettingValues:
        """They are read from a paper's file, which is too slow for each move of a slider."""
        return self.example.values

    def values(self, given: Settings) -> SettingValues:
        """Every setting, as a run with these given would have it."""
        defaults = {name: setting.default for name, setting in self.declared.items()}
        of_example = dict.fromkeys(self._of_example) if self.own_records(given) else self._of_example
        cleared = {name: None for name, value in given.items() if is_same(value, NOT_SET)}
        return {**defaults, **of_example, **given, **cleared}

    def _machine(self, given: Settings) -> str:
        """Tells one machine from another. One with no id is known by its file."""
        values = self.values(given)
        records = next((name for name in self.record_settings if name in given), None)
        if records and not self.declared[records].is_file:
            return records  # it is known only by guesses
        if values.get(CHOOSES_MACHINE) is not None:
            return f"{values[CHOOSES_MACHINE]} in {self.export}"
        return _name_of(given[records]) if records else ""

    def _belonging_to(self, owner: str) -> SettingValues:
        known = {name: value for name, value in self.given.items() if name in self.declared}
        return {name: value for name, value in known.items() if self.declared[name].belongs_to == owner}

    def _is_main(self, file: str) -> bool:
        """Whether the settings that name no file of their own are this one's."""
        is_second = any(setting.describes == file for setting in self.declared.values())
        return file in self.record_settings and self.declared[file].belongs_to == USER and not is_second

    def _of_file(self, file: str) -> list[str]:
        described = [file, ""] if self._is_main(file) else [file]
        return [name for name in self._belonging_to(FILE) if self.declared[name].describes in described]

    def change(self, changes: Settings, likeness: Likeness = Likeness.NONE) -> list[str]:
        """Apply the user's changes, and give the names of the other settings that no longer hold."""
        before = self.given
        machine = self._machine(before)
        was_unchosen = not self.is_example and CHOOSES_MACHINE not in before
        of_machine = self._belonging_to(MACHINE)
        changed = differences(before, applied(before, changes))
        new_records = [name for name in changed if name in self.record_settings and name not in of_machine]

        dropped = []
        for name in changed:
            if name in self.declared and self.declared[name].is_file and likeness is Likeness.NONE:
                dropped += self._of_file(name)
                if self._is_main(name):
                    self.export = _name_of(changed[name])
        if self.is_example and new_records:
            dropped += self._belonging_to(FILE)
        given = applied(before, dict.fromkeys(dropped))

        new_machine = self._machine(applied(given, changes))
        is_another = new_machine != machine and likeness is not Likeness.SAME_MACHINE
        if is_another and (new_records or not was_unchosen):
            self.put_away[machine] = of_machine
            given = applied(given, dict.fromkeys(of_machine)) | self.put_away.pop(new_machine, {})
            if self.own_records(applied(given, changes)):
                given = self.for_first_machine | given
                self.for_first_machine = {}
        self.given = applied(given, changes)
        for name in self.example.blank_in_cell:  # once emptied, the example's figure must not stand in
            if self.is_example and name in changes and changes[name] is None:
                self.given[name] = NOT_SET
        return [name for name in differences(before, self.given) if name in before and name not in changed]

    def go_back_to(self, given: Settings) -> None:
        if self._machine(given) != self._machine(self.given):
            self.put_away[self._machine(self.given)] = self._belonging_to(MACHINE)
        self.given = dict(given)

    def missing(self) -> list[str]:
        """What the user has yet to give beside their own records, such as the price."""
        if self.is_example:
            return []
        names = list(self.example.asked)
        for given, more in self.example.also_asked_with.items():
            if given in self.given:
                names += more
        for given, needless in self.example.not_asked_with.items():
            if given in self.given:
                names = [name for name in names if name not in needless]
        return [name for name in dict.fromkeys(names) if name in self.declared and name not in self.given]


def _name_of(source: object) -> str:
    return source if isinstance(source, str) else ""
