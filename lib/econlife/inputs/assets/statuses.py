"""What the words in a list of lifetimes say of each unit: it failed, it was removed, or it is in service."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from econlife import checks
from econlife.errors import Choice, Doubt, Phrase
from econlife.inputs import vocabulary
from econlife.inputs.tables.table import Table

FAILED, REMOVED, IN_SERVICE = STATES = ("failed", "removed", "in service")
SUSPENDED = "suspended"  # it has not failed, and may or may not be in service

YES = ("1", "1.0", "1.00", "true", "yes", "y", "x")
NO = ("0", "0.0", "0.00", "false", "no", "n")
# Under such a heading, yes means that the unit has not failed.
OF_SURVIVAL = r"(?i)cens|susp|surviv|in.?service|running|operating|working|active|alive"


def _flag_states(table: Table, words: list[str]) -> dict[str, str]:
    """What yes and no mean in this column."""
    column = table.column("status")
    is_of_survival = bool(re.search(OF_SURVIVAL, column.heading))
    yes, no = (SUSPENDED, FAILED) if is_of_survival else (FAILED, SUSPENDED)
    flags = dict.fromkeys(YES, yes) | dict.fromkeys(NO, no)
    is_plain = column.says("event") or re.search("(?i)censor|susp|surviv", column.heading)
    if not is_plain and (failing := [word for word in words if flags.get(word) == FAILED]):
        doubt = f"{table.where('status')}: {failing[0]!r} is taken to mean failed."
        table.caution("flag_means_failed", doubt, Phrase("Set {statuses} if it does not."))
    return flags


def read_statuses(table: Table, stated: Mapping[str, str] | None) -> pd.Series:
    """One of STATES or SUSPENDED for each row, or "" for a blank cell. `stated` has the user's words."""
    if not isinstance(stated or {}, Mapping):
        raise checks.refusal("statuses", 'must be a table, such as {"worn": "failed"}.')
    given = {
        str(word).casefold(): checks.choice("statuses", state, STATES)
        for word, state in (stated or {}).items()
    }
    places, spellings = table.text("status").mask(table.blank("status"), "").factorize()
    words = list(spellings.str.casefold())
    flags = _flag_states(table, [word for word in words if word not in given])
    states = [
        given.get(word) or flags.get(word) or vocabulary.first_match("unit_states", word) for word in words
    ]
    if unknown := [place for place, word in enumerate(words) if word and not states[place]]:
        word = words[unknown[0]]
        line = table.lines[np.argmax(places == unknown[0])]
        choices = [Choice(state.capitalize(), "statuses", given | {word: state}) for state in STATES]
        question = f"{table.where('status')}, line {line}: what does {word[:40]!r} mean?"
        raise Doubt(question, choices)
    return pd.Series(states).take(places).reset_index(drop=True)
