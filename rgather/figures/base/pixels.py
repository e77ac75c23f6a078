"""A plot's pixels: where a point of the data falls, and which parts are already drawn on."""

import math
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rgather.figures.base.theme import Trace

# What is drawn is recorded on a grid of squares with this side, in pixels.
_CELL = 3


class Ink(IntEnum):
    """What covers a cell, from the least to the most harm in writing over it. Each is one bit."""

    LINE = 1
    MARKER = 2
    TEXT = 4


class Box(NamedTuple):
    """A rectangle, in pixels from the plot's top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, x: float, y: float, across: float, down: float) -> "Box":
        """The box that reaches so far to either side of a point, and so far above and below it."""
        return cls(x - across, y - down, x + across, y + down)

    def grown(self, across: float, down: float) -> "Box":
        """The box with a border."""
        return Box(self.left - across, self.top - down, self.right + across, self.bottom + down)


class PlotArea:
    """The part of a figure inside its margins.

    `x` and `y` are the layout's own ranges, so changing them changes the figure. `pitch` is the pixels from
    row to row in a list of rows, and otherwise 0.
    """

    def __init__(self, layout: dict[str, Any]) -> None:
        margin = layout["margin"]
        self.width = layout["width"] - margin["l"] - margin["r"]
        self.height = layout["height"] - margin["t"] - margin["b"]
        self.x = layout["xaxis"]["range"]
        self.y = layout["yaxis"]["range"]
        self.pitch = self.height / self.y_span if "rows" in layout["meta"] else 0.0
        self._cells = np.zeros((math.ceil(self.height / _CELL), math.ceil(self.width / _CELL)), np.uint8)

    @property
    def x_span(self) -> float:
        """The width, in the data's units."""
        return float(self.x[1] - self.x[0])

    @property
    def y_span(self) -> float:
        """The height, in the data's units."""
        return float(self.y[1] - self.y[0])

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        """Where a point of the data falls."""
        return (x - self.x[0]) / self.x_span * self.width, (self.y[1] - y) / self.y_span * self.height

    def point(self, across: float, down: float) -> tuple[float, float]:
        """The point of the data at a pixel."""
        return self.x[0] + across / self.width * self.x_span, self.y[1] - down / self.height * self.y_span

    def fill(self, box: Box, ink: Ink) -> None:
        """Record that something is drawn in the box."""
        self._cells_under(box)[...] |= ink.value

    def draw(self, trace: Trace) -> None:
        """Record a trace's markers or lines."""
        points = zip(trace["x"], trace["y"], strict=True)
        pixels = [None if x is None else self.pixel(x, y) for x, y in points]
        if trace["mode"] == "lines":
            for start, end in pairwise(pixels):
                if start and end:
                    self._draw_line(start, end)
        else:
            half = trace["marker"]["size"] / 2 - 0.5
            for x, y in filter(None, pixels):
                self.fill(Box.around(x, y, half, half), Ink.MARKER)

    def cost(self, box: Box, forbidden: Ink) -> float:
        """How much a label would cover. It is infinite outside the plot, or on `forbidden` ink or worse."""
        cells = self._cells_under(box)
        inside = box.left >= 0 and box.top >= 0 and box.right <= self.width and box.bottom <= self.height
        if not inside or (cells >= forbidden.value).any():
            return math.inf
        return float(cells.sum())

    def _draw_line(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        """A level or upright line is one box. A slanting one is a chain of small boxes."""
        slanting = start[0] != end[0] and start[1] != end[1]
        stops = 2 + int(math.dist(start, end) / _CELL) if slanting else 2
        for (x0, y0), (x1, y1) in pairwise(np.linspace(start, end, stops).tolist()):
            self.fill(Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)), Ink.LINE)

    def _cells_under(self, box: Box) -> Any:
        left, top, right, bottom = (math.floor(side / _CELL) for side in box)
        return self._cells[max(0, top) : max(0, bottom + 1), max(0, left) : max(0, right + 1)]
