"""The axes around a drawn tree, and the room that they leave for names.

Names are measured in pixels and the tree in its own lengths, so much of this is a wish in `layout.meta`,
which the player (or `fixed_size`) meets once it knows the figure's size.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from rgather.figures.base.theme import Theme, Trace
from rgather.figures.base.words import plain, text_width
from rgather.figures.drawing.geometry import Layout

# The most room for a name, in multiples of the type's size: after a row, and along a spoke.
_WIDEST_NAME = 22
_WIDEST_SPOKE_NAME = 9
# Pixels.
_USUAL_WIDTH = 700
_USUAL_HEIGHT = 520
_NAME_PADDING = 16
_PITCH = 15
_PITCH_WITH_INNER_NAMES = 21


class Extent(NamedTuple):
    """The rectangle around some points."""

    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def of(cls, points: Sequence[tuple[float, float]]) -> "Extent":
        """The smallest that holds them."""
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), max(xs), min(ys), max(ys))

    @property
    def width(self) -> float:
        """From left to right."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """From bottom to top."""
        return self.top - self.bottom


def tidy_axes(layout: Layout, theme: Theme, extent: Extent, root_room: float) -> dict[str, Any]:
    """Depth along the bottom. `root_room` is the share of the tree's width to leave left of the root."""
    width = extent.width or 1.0
    if layout.roomy:
        across = [extent.left - root_room * width, extent.right + 0.14 * width]
        rim = max(0.8, extent.height * 0.13)
        # So that the top row's names are not pushed down among other vertices.
        headroom = 0.4 * theme.size**2
        up = [extent.bottom - rim, extent.top + rim + headroom]
    else:
        across = [extent.left - 0.02 * width, extent.right + 0.03 * width]
        up = [-layout.rows, 1]
    # With few ticks, none falls into the room left of the root. 0 leaves their number to Plotly.
    ticks: dict[str, Any] = {"nticks": 6 if layout.roomy else 0}
    if not extent.width:
        ticks = {"tickvals": [extent.left]}
    return {
        "xaxis": theme.axis("Distance from the root", range=across, **ticks),
        "yaxis": {"visible": False, "range": up},
    }


def plane_axes(layout: Layout, theme: Theme, extent: Extent, data: Sequence[Trace]) -> dict[str, Any]:
    """Unseen axes with one scale, for a radial drawing or a map."""
    size = max(extent.width, extent.height) or 1.0
    if layout.roomy:
        rim = 0.08 * size
    elif layout.spoked:
        rim = 0.02 * size
        widest = _WIDEST_NAME if theme.wording.whole_names else _WIDEST_SPOKE_NAME
        extent = _with_spoke_names(extent, data, widest)
    else:
        rim = 0.04 * size
    return {
        "xaxis": {"visible": False, "range": [extent.left - rim, extent.right + rim]},
        "yaxis": {"visible": False, "range": [extent.bottom - rim, extent.top + rim], "scaleanchor": "x"},
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
    }


def room_for_root(layout: Layout, theme: Theme, marker: float, is_named: bool) -> float:
    """A share of the tree's width. Where edges fan out from the root, its name fits only to the left."""
    least, most = 0.09, 0.2
    fans_out = layout.parent[1:].count(0) > 1
    if not (fans_out and is_named):
        return least
    pixels = text_width(plain(layout.vertices[0].name), 14 * theme.size) + marker
    return max(least, min(most, 1.4 * pixels / _USUAL_WIDTH))


def row_sizes(layout: Layout, theme: Theme, unit: float, nameless: Collection[int]) -> dict[str, float]:
    """How many rows a list has, the pixels that each needs, and the largest size of a user's marker."""
    inner_names = len(layout) - len(layout.tips.union(nameless))
    many_inner_names = not layout.folds and 3 * inner_names > len(layout.tips)
    pitch = _PITCH_WITH_INNER_NAMES if many_inner_names else _PITCH
    # Users along the branches, as at a railway's stations, would run together at the full size.
    inhabited = sum(1 for vertex in layout.vertices if vertex.users)
    marker = 6.5 if inhabited > 2 * len(layout.tips) else 10
    return {"count": layout.rows, "pitch": pitch * theme.size, "unit": unit, "marker": marker}


def room_for_last_column(layout: Layout, theme: Theme, deepest: float) -> dict[str, Any]:
    """In a roomy drawing, three or more leaves in a column can only be named to their right."""
    placed = zip(layout.vertices, layout.points, strict=True)
    letters = [len(vertex.name) for vertex, (x, _) in placed if x > 0.95 * deepest]
    if len(letters) < 3:
        return {}
    marker_and_gap = 52
    per_letter = 7
    return {"room": {"x": deepest, "pixels": theme.size * (marker_and_gap + per_letter * max(letters))}}


def room_for_row_names(data: Sequence[Trace], theme: Theme, deepest: float) -> dict[str, Any]:
    """The pixels to keep free beyond some depths, for the names that end rows and those in the margin.

    Rows too close together to be named need only the `margin`.
    """
    needs = [(deepest, 0.0)]
    margin = 0.0
    widest = math.inf if theme.wording.whole_names else _WIDEST_NAME
    for trace in data:
        meta = trace.get("meta", {})
        if meta.get("margin"):
            margin = max((text_width(text, trace["textfont"]["size"]) for text in trace["text"]), default=0)
        elif "tips" in meta:
            size = trace["textfont"]["size"]
            for x, text, is_tip in zip(trace["x"], trace["text"], meta["tips"], strict=False):
                if is_tip:
                    needs.append((x, min(text_width(text, size), widest * size)))
    median_depth, _ = sorted(needs)[len(needs) // 2]
    if median_depth > 0.9 * deepest:
        # Where names line up, as in a dated tree, those of the clusters need a column of their own.
        needs = [(x, pixels + margin) for x, pixels in needs]
    else:
        needs.append((deepest, margin))
    # A name matters only if it is wider than every deeper one.
    binding: list[tuple[float, float]] = []
    for x, pixels in sorted(needs, reverse=True):
        if not binding or pixels > binding[-1][1]:
            binding.append((x, pixels))
    return {
        "room": {"x": [x for x, _ in binding], "pixels": [round(p + _NAME_PADDING) for _, p in binding]},
        "margin": {"x": deepest, "pixels": round(margin + _NAME_PADDING)},
    }


class _SpokeName(NamedTuple):
    """A name for the point `at`. It starts at least `least_radius` pixels from the hub."""

    at: complex
    least_radius: float
    width: float

    def end(self, per_pixel: float) -> tuple[float, float]:
        start = max(abs(self.at), self.least_radius * per_pixel)
        end = self.at / abs(self.at) * (start + self.width * per_pixel)
        return end.real, end.imag


def _spoke_names(trace: Trace, widest: float) -> list[_SpokeName]:
    """The tips' names if there is room for them, and otherwise the clusters'."""
    meta = trace["meta"]
    size = trace["textfont"]["size"]
    # At this radius, neighbouring spokes are a line of text apart.
    least_radius = meta["wheel"]["spokes"] * size / math.tau
    if least_radius < _USUAL_HEIGHT / 3:
        written = meta.get("tips", ())
    else:
        written = [meta.get("margin")] * len(trace["x"])
        least_radius = 0
    names = []
    for x, y, text, is_written in zip(trace["x"], trace["y"], trace["text"], written, strict=False):
        if is_written and (x, y) != (0, 0):
            width = min(text_width(text, size) + size, widest * size)
            names.append(_SpokeName(complex(x, y), least_radius, width))
    return names


def _with_spoke_names(wheel: Extent, data: Sequence[Trace], widest: float) -> Extent:
    names = [
        name for trace in data if "wheel" in trace.get("meta", {}) for name in _spoke_names(trace, widest)
    ]
    corners = [(wheel.left, wheel.bottom), (wheel.right, wheel.top)]
    extent = wheel
    # The names' room shrinks the wheel, which makes them need more. A few rounds settle it.
    for _ in range(8):
        per_pixel = max(extent.width / _USUAL_WIDTH, extent.height / _USUAL_HEIGHT)
        extent = Extent.of([*corners, *(name.end(per_pixel) for name in names)])
    return extent
