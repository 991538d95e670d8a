"""Figures in words, and blocks of prose. Everything given is escaped, so users' text stays text."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from econlife.errors import Labels, spaced, worded
from econlife.markup import as_html

BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GOLD = "#E69F00"
GREY = "#6B7680"
SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9}  # as in "million USD"


class Displayable(Protocol):
    """A sentence, a table or a figure."""

    def _repr_html_(self) -> str: ...


# What a result shows. Lists may nest, and None shows nothing.
Shown: TypeAlias = Displayable | None | Sequence["Shown"]


@dataclass(frozen=True)
class Block:
    """Safe HTML, with its plain words."""

    html: str
    words: str

    def _repr_html_(self) -> str:
        # The classes stop Jupyter from reading two $ amounts as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{self.html}</div>'

    def __repr__(self) -> str:
        return self.words


def decimals_for(size: float) -> int:
    """Whole units from 1,000 up, two decimals from 10, and four significant figures below that."""
    if not size or not math.isfinite(size) or abs(size) >= 1000:
        return 0
    if abs(size) >= 10:
        return 2
    return min(3 - math.floor(math.log10(abs(size))), 8)


def number(value: float, decimals: int | None = None) -> str:
    if decimals is None:
        decimals = 0 if abs(value - round(value)) < 1e-8 else decimals_for(value)
    return f"{round(value, decimals) + 0:,.{decimals}f}".replace("-", "−")


def money(value: float, currency: str = "") -> str:
    """Money of no known currency is a bare number."""
    if currency in ("$", "£", "€", "¥", "₦", "₹"):
        sign = "−" if value < 0 else ""
        return f"{sign}{currency}{number(abs(value))}"
    scale, _, unit = currency.partition(" ")
    if scale in SCALES and unit and 0 < abs(value) < 1:
        return money(float(f"{value * SCALES[scale]:.4g}"), unit)
    return spaced(number(value), currency)


def about(value: float, currency: str = "") -> str:
    """Money to three significant figures, for an estimate."""
    return money(float(f"{value:.3g}"), currency)


def money_label(label: str, currency: str = "", per: str = "") -> str:
    """An axis's or a column's label, such as "Cost (USD a year)", "Cost (a year)" or "Cost"."""
    unit = spaced(currency, per)
    return f"{label} ({unit})" if unit else label


def in_currency(currency: str) -> str:
    """For the note under a table of amounts."""
    return f"In {currency or 'the money of the inputs'}"


def percent(share: float, decimals: int | None = None) -> str:
    return f"{100 * share:.4g}%" if decimals is None else f"{number(100 * share, decimals)}%"


def plural(noun: str, amount: float) -> str:
    if amount == 1:
        return noun
    return f"{noun}es" if noun.endswith("ss") else f"{noun}s"


def count(amount: float, noun: str) -> str:
    return f"{amount:,.10g} {plural(noun, amount)}"


def many(total: int) -> str:
    """A count that may have hundreds of digits."""
    return f"{total:,}" if total < 10**12 else f"Over 10^{len(str(total)) - 1}"


def joined(items: Iterable[object], most: int = 12) -> str:
    names = [str(item) for item in items]
    if len(names) > most + 1:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


@dataclass(frozen=True, repr=False)
class Prose:
    """Paragraphs. They become HTML only when shown, since a page words a setting by its label."""

    sentences: Sequence[str]

    def layout(self, escaped: list[str]) -> str:
        return "".join(f'<p style="margin:.55em 0">{text}</p>' for text in escaped)

    def html(self, labels: Labels) -> str:
        escaped = [as_html(worded(sentence, labels)) for sentence in self.sentences]
        return Block(self.layout(escaped), "")._repr_html_()

    def _repr_html_(self) -> str:
        return self.html({})

    def __repr__(self) -> str:
        return " ".join(self.sentences)


class Lead(Prose):
    """The sentence that a manager can act on, and what supports it."""

    def layout(self, escaped: list[str]) -> str:
        style = "font-size:1.2em;font-weight:600;line-height:1.35;margin:.4em 0"
        headline = f'<p class="answer" style="{style}">{escaped[0]}</p>'
        return _box("verdict", BLUE, headline + super().layout(escaped[1:]))

    def __repr__(self) -> str:
        return "\n".join(self.sentences)


class Cautions(Prose):
    """The first is bold."""

    def layout(self, escaped: list[str]) -> str:
        first = f"<strong>{super().layout(escaped[:1])}</strong>"
        return _box("cautions", GOLD, first + super().layout(escaped[1:]))


class Notes(Prose):
    """A title, and a list of points."""

    def layout(self, escaped: list[str]) -> str:
        points = "".join(f"<li>{point}</li>" for point in escaped[1:])
        return (
            f'<div style="font-size:.92em"><strong>{escaped[0]}</strong>'
            f'<ul style="margin:.2em 0 .8em">{points}</ul></div>'
        )

    def __repr__(self) -> str:
        title, *points = self.sentences
        return "\n- ".join([f"{title}:", *points])


def _box(kind: str, colour: str, content: str) -> str:
    style = (
        f"border-left:5px solid {colour};background:{colour}14;"
        "padding:.5em 1em;margin:.8em 0;break-inside:avoid"
    )
    return f'<div class="{kind}" style="{style}">{content}</div>'


def _each_once(sentences: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, sentences)))


def say(*paragraphs: str) -> Prose:
    return Prose(_each_once(paragraphs))


def answer(headline: str, *details: str) -> Lead:
    return Lead([headline, *_each_once(details)])


def warning(*paragraphs: str) -> Cautions | None:
    """None if there is nothing to say."""
    return Cautions(_each_once(paragraphs)) if any(paragraphs) else None


def notes(title: str, items: Iterable[str]) -> Notes | None:
    points = _each_once(items)
    return Notes([title, *points]) if points else None


def heading(text: str) -> Block:
    return Block(f"<h2>{as_html(text)}</h2>", text)


def flat(*items: Shown) -> list[Displayable]:
    """Without the nesting, and without None."""
    found = []
    for item in items:
        if isinstance(item, Sequence):
            found += flat(*item)
        elif item is not None:
            found.append(item)
    return found


def html_of(*items: Shown, labels: Labels | None = None) -> str:
    return "".join(
        block.html(labels or {}) if isinstance(block, Prose) else block._repr_html_()
        for block in flat(*items)
    )
