"""One look for every figure, in the colour-blind-safe palette of Okabe and Ito."""

import base64
import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from typing import Any, cast

import matplotlib as mpl
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, MaxNLocator

from econlife.display.text import BLUE, GOLD, GREEN, GREY, ORANGE, PURPLE, SKY

WIDTH, HEIGHT = 8.6, 3.7  # inches
COLOURS = [BLUE, ORANGE, GREEN, PURPLE, GOLD, SKY, GREY]
STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6eaee",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "lines.linewidth": 2,
    "svg.fonttype": "none",
    "svg.hashsalt": "econlife",
    "text.parse_math": False,  # a user's $ stays a $
}
_drawing = threading.RLock()  # the style is global, and a panel draws from two threads
# Text in an SVG is drawn by the browser, which has the letters that matplotlib's font lacks.
warnings.filterwarnings("ignore", "Glyph .* missing from font")


@contextmanager
def _in_style() -> Iterator[None]:
    """Put back only the settings that the style changed.

    `matplotlib.rc_context` puts back all of them. A kernel's first figure turns `interactive` on, and
    with that undone no later figure would show.
    """
    with _drawing:
        before = {name: mpl.rcParams[name] for name in STYLE}
        mpl.rcParams.update(STYLE)
        try:
            yield
        finally:
            mpl.rcParams.update(before)


# Decorates whatever draws, so that the analyst's own figures keep their own look.
styled = _in_style()


def _tick(value: float, _: int | None = None) -> str:
    return f"{round(value, 10) + 0:,.12g}".replace("-", "−")


def label_axes(axes: Axes, x: str, y: str, title: str = "") -> Axes:
    axes.set(xlabel=x, ylabel=textwrap.fill(y, 38), title=title)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(_tick))
    return axes


def whole_ticks(*axes: Axis) -> None:
    for axis in axes:
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def year_ticks(axis: Axis) -> None:
    whole_ticks(axis)
    axis.set_major_formatter("{x:.0f}")


def short(text: str, width: int = 32) -> str:
    """A user's name as a label: printable, of bounded length, and not hidden for starting with _."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    head = width // 2  # Long names often differ only at their ends.
    label = text if len(text) <= width else f"{text[:head]}…{text[head + 1 - width :]}"
    return f"\u200b{label}" if text.startswith("_") else label


@dataclass(frozen=True)
class Chart:
    figure: Figure
    title: str
    axes: Any = None  # set when it was drawn on axes that the caller gave

    def _repr_html_(self) -> str:
        content = base64.b64encode(self.svg().encode()).decode()
        source = f"data:image/svg+xml;base64,{content}"
        return f'<figure style="margin:1em 0"><img alt="{escape(self.title)}" src="{source}"></figure>'

    def _ipython_display_(self) -> None:
        display({"image/svg+xml": self.svg(), "text/plain": self.title}, raw=True)

    @styled
    def svg(self) -> str:
        text = io.StringIO()
        self.figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
        document = text.getvalue()
        return document[document.index("<svg") :]

    def __repr__(self) -> str:
        return self.title

    def with_legend(self, columns: int = 4) -> "Chart":
        """One legend under the axes, where it covers nothing."""
        if self.axes is not None and not isinstance(self.figure, _NotebookFigure):
            self.axes.legend()  # the figure is the caller's, and so is the room around the axes
            return self
        found = {
            label: handle
            for axes in self.figure.axes
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        self.figure.legend(found.values(), found, loc="outside lower center", ncols=columns)
        return self

    def with_legend_beside(self) -> "Chart":
        """For a low figure."""
        self.figure.legend(loc="outside right center")
        return self


class _NotebookFigure(Figure):
    """Shown as SVG, whose text the browser draws, with the same bytes for the same data."""

    def _ipython_display_(self) -> None:
        display(Chart(self, self.axes[0].get_title() if self.axes else ""))


@styled
def axes_for(ax: Axes | None) -> Axes:
    """The caller's axes, or else those of a new figure that a notebook shows and `pyplot.show` opens."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(WIDTH, HEIGHT), layout="constrained", FigureClass=_NotebookFigure)
    return figure.subplots()


def chart(
    title: str,
    x: str | list[str],
    y: str,
    height: float = HEIGHT,
    share: bool = False,
    ax: Axes | None = None,
) -> tuple[Chart, Any]:
    """A figure and its axes: `ax` if given, or a list of them, side by side, when `x` is a list of labels."""
    if ax is not None:  # the title is that of the axes, so that the caller's `set_title` replaces it
        width = 85 if isinstance(ax.figure, _NotebookFigure) else 60
        return Chart(cast(Figure, ax.figure), title, ax), label_axes(
            ax, str(x), y, textwrap.fill(title, width)
        )
    figure = Figure((WIDTH, height), layout="constrained")
    figure.suptitle(textwrap.fill(title, 85), x=0.01, ha="left", fontsize=11, fontweight="bold")
    if isinstance(x, str):
        return Chart(figure, title), label_axes(figure.subplots(), x, y)
    panels = figure.subplots(1, len(x), sharey=share, squeeze=False)[0]
    for index, axes in enumerate(panels):
        label_axes(axes, x[index], y if index == 0 else "")
    return Chart(figure, title), list(panels)
