"""Figures in words, and blocks of prose. Everything given is escaped, so users' text stays text."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Protocol, TypeAlias

BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GOLD = "#E69F00"
GREY = "#6B7680"
SCALES = {"thousand": 1e3, "million": 1e6, "billion": 1e9}  # as in "million USD"
NO_CURRENCY = "cu"  # currency units: whatever money the inputs are in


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
    place: str = "top"  # in a panel: the "top", the "body" under that, or "aside", below its picture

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


def money(value: float, currency: str) -> str:
    if currency in ("$", "£", "€", "¥", "₦", "₹"):
        sign = "−" if value < 0 else ""
        return f"{sign}{currency}{number(abs(value))}"
    scale, _, unit = currency.partition(" ")
    if scale in SCALES and unit and 0 < abs(value) < 1:
        return money(float(f"{value * SCALES[scale]:.4g}"), unit)
    return f"{number(value)} {currency}"


def about(value: float, currency: str) -> str:
    """Money to three significant figures, for an estimate."""
    return money(float(f"{value:.3g}"), currency)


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


def _paragraphs(paragraphs: Iterable[str]) -> str:
    return "".join(f'<p style="margin:.55em 0">{escape(text)}</p>' for text in paragraphs if text)


def html_of(*blocks: Displayable | None) -> str:
    return "".join(block._repr_html_() for block in blocks if block is not None)


def say(*paragraphs: str) -> Block:
    return Block(_paragraphs(paragraphs), " ".join(filter(None, paragraphs)))


def folded(title: str, blocks: Iterable[Displayable]) -> Block:
    """Under a line that opens it."""
    inside = html_of(*blocks).replace('class="answer"', "")
    return Block(f"<details><summary>{escape(title)}</summary>{inside}</details>", title, place="aside")


def heading(text: str) -> Block:
    return Block(f"<h2>{escape(text)}</h2>", text)


def _box(kind: str, colour: str, content: str) -> str:
    style = (
        f"border-left:5px solid {colour};background:{colour}14;"
        "padding:.5em 1em;margin:.8em 0;break-inside:avoid"
    )
    return f'<div class="{kind}" style="{style}">{content}</div>'


def answer(headline: str, *details: str) -> Block:
    """The sentence a manager can act on, and what supports it."""
    style = "font-size:1.2em;font-weight:600;line-height:1.35;margin:.4em 0"
    lead = f'<p class="answer" style="{style}">{escape(headline)}</p>'
    return Block(
        _box("verdict", BLUE, lead + _paragraphs(details)), "\n".join(filter(None, [headline, *details]))
    )


def warning(*paragraphs: str) -> Block | None:
    """The first paragraph is bold. None if there is nothing to say."""
    said = [text for text in paragraphs if text]
    if not said:
        return None
    content = f"<strong>{_paragraphs(said[:1])}</strong>{_paragraphs(said[1:])}"
    return Block(_box("cautions", GOLD, content), " ".join(said))


def notes(title: str, items: Iterable[str]) -> Block | None:
    said = [item for item in dict.fromkeys(items) if item]
    if not said:
        return None
    points = "".join(f"<li>{escape(item)}</li>" for item in said)
    html = (
        f'<div style="font-size:.92em"><strong>{escape(title)}</strong>'
        f'<ul style="margin:.2em 0 .8em">{points}</ul></div>'
    )
    return Block(html, "\n- ".join([f"{title}:", *said]), place="aside")
