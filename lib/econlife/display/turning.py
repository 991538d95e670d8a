"""The value of one assumption at which the advice would change, found by trying it."""

from collections.abc import Callable

from econlife.display.verdict import NO_TURN
from econlife.errors import InputError

# These were set by judgement.
HALVINGS = 8  # of the range, which leaves a doubt of well under 1% of it
PRICE_FACTOR = 4  # Prices are tried from the price over this, to the price times it.
RATES = (0, 0.3)


def turning_value(
    advice_at: Callable[[float], object], advice: object, value: float, ends: tuple[float, float]
) -> float | None:
    """The nearest figure, up to either end, that gives other advice. None if both ends give the same."""

    def turns(figure: float) -> bool:
        try:
            return advice_at(figure) != advice
        except InputError:  # such as a price below the offer for the old machine
            return False

    found = []
    for end in ends:
        if end == value or not turns(end):
            continue
        same, other = value, end
        for _ in range(HALVINGS):
            middle = (same + other) / 2
            same, other = (same, middle) if turns(middle) else (middle, other)
        found.append((same + other) / 2)
    return min(found, key=lambda figure: abs(figure - value), default=None)


def turning_words(turn: float | None, value: float, shown: Callable[[float], str]) -> str:
    return NO_TURN if turn is None else f"{'Above' if turn > value else 'Below'} {shown(turn)}"
