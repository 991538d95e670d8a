"""The error a user can mend, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input, described in the user's terms with its remedy. It is a ValueError.

    >>> el.economic_life(price=-1, cost=[1])
    Traceback (most recent call last):
    econlife.errors.InputError: price must be at least 0, not -1.
    """

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [f"Cannot continue: {self}"]


def listing(items: Iterable[object], most: int = 12) -> str:
    """The first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one."""
    known = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(str(name).lower(), known, n=1, cutoff=0.5)
    if nearest:
        hint = f"Did you mean {known[nearest[0]]!r}?"
    elif known:
        hint = f"Choose from: {listing(known.values(), 30)}."
    else:
        hint = "There is none to choose from."
    return InputError(f"Unknown {what} {name!r}. {hint}")
