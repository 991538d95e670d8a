"""What a notebook tells its panel: the controls, and the outcome of a setting. Also the outcome's picture."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from econlife.errors import InputError
from econlife.views.figures import Chart, label_axes, whole_ticks
from econlife.views.tables import Table, table
from econlife.views.text import BLUE, GREY, ORANGE, decimals_for, number, say


@dataclass(frozen=True)
class Control:
    """One notebook parameter as a slider, a list, a tick box or an upload.

    A name such as "weights.cost" is a table's entry. A control that `rebases` changes the subject or the
    axes, so the baseline follows it, and the parameters in `resets` return to None.
    """

    name: str
    label: str
    span: tuple[float, float, float] | None = None  # lowest, highest and step, as shown
    scale: float = 1  # shown value over the parameter's value: 100 for a percentage
    options: dict[str, Any] | None = None
    upload: bool = False
    typed: bool = False  # a box beside the slider takes any figure, and stretches the slider to it
    value: Any = None  # shown while the parameter has none of its own, or holds a list
    rebases: bool = False
    resets: tuple[str, ...] = ()


def amount(name: str, label: str, typical: float, times: float = 3, value: Any = None) -> Control:
    """A slider from 0 to some times a typical amount, in round steps."""
    step = 10.0 ** np.floor(np.log10((typical or 1) * times / 150))
    return Control(
        name, label, (0, float(np.ceil((typical or 1) * times / step) * step), float(step)), value=value
    )


DISCOUNT_RATE = Control("discount_rate", "Discount rate (% a year)", (0, 30, 0.5), 100)


@dataclass(frozen=True, eq=False)
class Outcome:
    """`figures` maps a key of results.json to its label, with the unit, and its value."""

    sentence: str
    figures: dict[str, tuple[str, float | None]]
    x: Any
    y: Any
    labels: tuple[str, str]
    point: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    dots: bool = False  # the curve has values at whole numbers only
    extra: Table | None = None
    refine: Callable[[], "Outcome"] | None = field(default=None, repr=False)  # slow work that completes it

    @property
    def results(self) -> dict[str, float | None]:
        return {key: value for key, (_, value) in self.figures.items()}


Evaluate = Callable[[SimpleNamespace], Outcome]


def difference(baseline: Outcome, scenario: Outcome) -> Table:
    rows = [
        (label, baseline.figures.get(key, ("", None))[1], value)
        for key, (label, value) in scenario.figures.items()
    ]
    columns: dict[str, list[str]] = {"": [], "Baseline": [], "Scenario": [], "Difference": []}
    for label, old, new in rows:
        known = [value for value in (old, new) if value is not None]
        if not known:
            continue
        places = (
            0
            if all(float(value).is_integer() for value in known)
            else min(decimals_for(max(known, key=abs)), 3)
        )
        change = "–" if old is None or new is None else "+" * bool(new > old) + number(new - old, places)
        for column, cell in zip(
            columns.values(),
            [label, *("–" if v is None else number(v, places) for v in (old, new)), change],
            strict=True,
        ):
            column.append(cell)
    return table("Against the baseline", columns, decimals=dict.fromkeys(list(columns)[1:], 0))


class Picture:
    """The baseline and the scenario in one figure. While the axes stay put, only the scenario is redrawn."""

    def __init__(self) -> None:
        self.figure = Figure((6.6, 3.4), dpi=100)
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0.17, 0.15, 0.8, 0.75))
        styles: list[dict[str, Any]] = [
            {"color": GREY, "ls": "--", "label": "Baseline"},
            {"color": BLUE, "label": "Scenario"},
        ]
        self.lines = [self.axes.plot([], [], **style)[0] for style in styles]
        self.points = [self.axes.plot([], [], "o", color=colour, ms=8)[0] for colour in (GREY, ORANGE)]
        self.figure.legend(loc="upper right", ncols=2, borderaxespad=0.1)
        whole_ticks(self.axes.xaxis)
        self.frame: Any = None
        self.background: Any = None

    def _place(self, baseline: Outcome, scenario: Outcome) -> tuple[Any, ...]:
        both = (baseline, scenario)
        for outcome, line, point in zip(both, self.lines, self.points, strict=True):
            line.set(data=(outcome.x, outcome.y), marker="o" if outcome.dots else "", markersize=4)
            point.set_data(*np.reshape(outcome.point or [], (2, -1)))
        heights = np.concatenate([outcome.y_range or outcome.y for outcome in both]).astype(float)
        heights = heights[np.isfinite(heights)] if np.isfinite(heights).any() else np.zeros(1)
        pad = 0.03 * np.ptp(heights) or 1
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(
            heights.min() - pad * (heights.min() != 0), heights.max() + pad
        )
        across = np.concatenate([outcome.x for outcome in both])
        margin = 0.02 * np.ptp(across) or 1
        return baseline, scenario.labels, (across.min() - margin, across.max() + margin), tuple(ticks)

    def _set_axes(self, frame: tuple[Any, ...]) -> None:
        _, labels, across, ticks = frame
        label_axes(self.axes, *labels).set(xlim=across, yticks=ticks, ylim=(ticks[0], ticks[-1]))
        left = 0.1 + 0.014 * max(len(f"{round(tick, 10):,.12g}") for tick in ticks)
        self.axes.set_position((left, 0.15, 0.97 - left, 0.75))

    def png(self, baseline: Outcome, scenario: Outcome) -> bytes:
        frame, moving = self._place(baseline, scenario), (self.lines[1], self.points[1])
        if frame != self.frame:
            self._set_axes(frame)
            for artist in moving:
                artist.set_animated(True)
            self.canvas.draw()
            self.frame, self.background = frame, self.canvas.copy_from_bbox(self.figure.bbox)
        self.canvas.restore_region(self.background)
        for artist in moving:
            self.axes.draw_artist(artist)
        content = io.BytesIO()
        Image.fromarray(np.asarray(self.canvas.buffer_rgba())).save(content, "png", compress_level=1)
        return content.getvalue()

    def still(self, baseline: Outcome, scenario: Outcome) -> Chart:
        self._set_axes(self._place(baseline, scenario))
        return Chart(self.figure, "The baseline and the scenario")


def applied(parameters: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(parameters)
    for name, value in changes.items():
        parameter, _, entry = name.partition(".")
        merged[parameter] = {**(merged[parameter] or {}), entry: value} if entry else value
    return merged


def what_if(
    report: Any,
    controls: Callable[[SimpleNamespace], list[Control]],
    evaluate: Evaluate,
    example: dict[str, Any],
) -> None:
    """Show the panel, or in a report the `example` scenario as a still figure."""
    if not report.headless:
        from econlife.views.panel import Panel  # ipywidgets is slow to load, and a report has no use for it

        report.panel = Panel(report, controls, evaluate)
        report.show(report.panel.view)
        return
    labelled = {control.name: control for control in controls(report.parameters)}
    changed = "; ".join(
        f"{labelled[name].label}: {number(value * labelled[name].scale)}" for name, value in example.items()
    )
    hint = f"To try other settings, open the notebook in JupyterLab or run: econlife dashboard {report.name}"
    try:
        outcomes = [
            evaluate(SimpleNamespace(**applied(vars(report.parameters), changes)))
            for changes in ({}, example)
        ]
        baseline, scenario = (outcome.refine() if outcome.refine else outcome for outcome in outcomes)
    except InputError as error:
        report.show(say(f"One scenario. {changed}. {error}", hint))
        return
    report.show(
        say(f"One scenario. {changed}.", scenario.sentence),
        Picture().still(baseline, scenario),
        difference(baseline, scenario),
        say(hint),
    )
