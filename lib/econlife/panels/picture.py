"""A panel's figure of the baseline and the scenario."""

import io
from dataclasses import dataclass

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from econlife.display.figures import Chart, label_axes, styled, whole_ticks, year_ticks
from econlife.display.text import BLUE, GREY, ORANGE
from econlife.display.verdict import Curve

# For the axes. All of these are set by judgement.
Y_PADDING = 0.03  # the room above and below the curves, as a share of their range
X_PADDING = 0.02  # the same at each side
FIRST_CALENDAR_YEAR = 1900  # an axis that starts above this shows calendar years, not ages


@dataclass(frozen=True)
class _Frame:
    """Everything in the picture but the scenario."""

    baseline: Curve
    x_limits: tuple[float, float]
    y_ticks: tuple[float, ...]

    def holds(self, other: "_Frame") -> bool:
        is_alike = self.baseline is other.baseline and self.x_limits == other.x_limits
        return is_alike and self.y_ticks[0] <= other.y_ticks[0] and other.y_ticks[-1] <= self.y_ticks[-1]


class Picture:
    """The baseline and the scenario in one figure. While the axes stay put, only the scenario is redrawn."""

    @styled
    def __init__(self) -> None:
        self.figure = Figure((6.6, 3.1), dpi=100)
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0.17, 0.15, 0.8, 0.75))
        self.lines = [
            self.axes.plot([], [], color=GREY, ls="--", label="Baseline")[0],
            self.axes.plot([], [], color=BLUE, label="Scenario")[0],
        ]
        self.points = [self.axes.plot([], [], "o", color=colour, ms=8)[0] for colour in (GREY, ORANGE)]
        self.figure.legend(loc="upper right", ncols=2, borderaxespad=0.1)
        whole_ticks(self.axes.xaxis)
        self.frame: _Frame | None = None
        self.background: object = None  # the pixels of `frame`, as the canvas copied them

    def _place(self, baseline: Curve, scenario: Curve) -> _Frame:
        """Give the lines and points their data, and work out the axes that hold them."""
        is_comparable = baseline.labels == scenario.labels  # else they are of different quantities
        both = (baseline if is_comparable else scenario, scenario)
        for curve, line, point in zip(both, self.lines, self.points, strict=True):
            line.set(data=(curve.x, curve.y), marker="o" if curve.dots else "", markersize=4)
            point.set_data(*np.reshape(curve.point or [], (2, -1)))
        heights = np.concatenate([curve.y_range or curve.y for curve in both]).astype(float)
        heights = heights[np.isfinite(heights)] if np.isfinite(heights).any() else np.zeros(1)
        pad = Y_PADDING * np.ptp(heights) or 1
        bottom = 0 if heights.min() == 0 else heights.min() - pad
        ticks = tuple(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(bottom, heights.max() + pad))
        across = np.concatenate([curve.x for curve in both])
        margin = X_PADDING * np.ptp(across) or 1
        x_limits = (across.min() - margin, across.max() + margin)
        return _Frame(both[0], x_limits, ticks)

    def _set_axes(self, frame: _Frame, labels: tuple[str, str] = ("", "")) -> None:
        ticks = frame.y_ticks
        label_axes(self.axes, *labels)
        if frame.x_limits[0] > FIRST_CALENDAR_YEAR:
            year_ticks(self.axes.xaxis)
        self.axes.set(xlim=frame.x_limits, yticks=ticks, ylim=(ticks[0], ticks[-1]))
        # As shares of the figure: room for the labels, and for each character of the longest tick.
        margin = 0.075 if any(labels) else 0
        left = margin + 0.025 + 0.014 * max(len(f"{round(tick, 10):,.12g}") for tick in ticks)
        self.axes.set_position((left, 0.075 + margin, 0.97 - left, 0.825 - margin))

    @styled
    def png(self, baseline: Curve, scenario: Curve, is_moving: bool = False) -> bytes:
        """The picture with no labels. The page sets those, since a browser has every script's letters.

        While a slider `is_moving` the axes only grow, as drawing them takes most of the time.
        """
        frame = self._place(baseline, scenario)
        if is_moving and self.frame and self.frame.holds(frame):
            frame = self.frame
        moving = (self.lines[1], self.points[1])
        if frame != self.frame:
            self._set_axes(frame)
            for artist in moving:
                artist.set_animated(True)
            self.canvas.draw()
            self.frame = frame
            self.background = self.canvas.copy_from_bbox(self.figure.bbox)
        self.canvas.restore_region(self.background)
        for artist in moving:
            self.axes.draw_artist(artist)
        content = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")
        pixels.save(content, "png", compress_level=1)
        return content.getvalue()

    @styled
    def still(self, baseline: Curve, scenario: Curve) -> Chart:
        """The picture with its labels, for a report."""
        self._set_axes(self._place(baseline, scenario), scenario.labels)
        return Chart(self.figure, "The baseline and the scenario")
