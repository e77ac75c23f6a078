"""A figure finished for one size, so that it reads well in plain Plotly.

This does what player/view.js and player/labels.js do for each zoom in the app, once and for the whole figure.
"""

import cmath
import copy
import html
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from rgather.figures.base.theme import Figure, Trace
from rgather.figures.base.words import cluster_label, text_width

_CELL = 3
_UNCROWDED, _MOST_IN_CROWD, _MOST_TRIED, _MOST_IN_DETAIL = 80, 30, 400, 300
_MOST_LINE_CELLS = 5
_MOST_INSISTED = 35
_UNNAMED_PITCH = 4
_LINE, _MARKER, _TEXT = 1, 2, 4
_SPOTS = {
    "middle right": (1, 0),
    "top center": (0, -1),
    "bottom center": (0, 1),
    "top left": (-1, -1),
    "bottom left": (-1, 1),
    "top right": (1, -1),
    "bottom right": (1, 1),
    "middle left": (-1, 0),
}
_LEGEND_ROW = 26

Box = tuple[float, float, float, float]


class _View:
    """The plot's pixels, and what has been drawn on them."""

    def __init__(self, layout: dict[str, Any]) -> None:
        margin = layout["margin"]
        self.width = layout["width"] - margin["l"] - margin["r"]
        self.height = layout["height"] - margin["t"] - margin["b"]
        self.x, self.y = layout["xaxis"]["range"], layout["yaxis"]["range"]
        self.pitch = self.height / (self.y[1] - self.y[0]) if "rows" in layout["meta"] else 0.0
        self._cells = np.zeros((math.ceil(self.height / _CELL), math.ceil(self.width / _CELL)), np.uint8)

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        left, right = self.x
        bottom, top = self.y
        return (x - left) / (right - left) * self.width, (top - y) / (top - bottom) * self.height

    def _under(self, box: Box) -> Any:
        left, top, right, bottom = (math.floor(side / _CELL) for side in box)
        return self._cells[max(0, top) : max(0, bottom + 1), max(0, left) : max(0, right + 1)]

    def fill(self, box: Box, kind: int) -> None:
        self._under(box)[...] |= kind

    def draw(self, trace: Trace) -> None:
        points = [
            None if x is None else self.pixel(x, y) for x, y in zip(trace["x"], trace["y"], strict=True)
        ]
        if trace["mode"] != "lines":
            half = trace["marker"]["size"] / 2 - 0.5
            for x, y in filter(None, points):
                self.fill((x - half, y - half, x + half, y + half), _MARKER)
            return
        for start, end in pairwise(points):
            if start and end:
                straight = start[0] == end[0] or start[1] == end[1]
                steps = np.linspace(start, end, 2 if straight else 2 + int(math.dist(start, end) / _CELL))
                for (x0, y0), (x1, y1) in pairwise(steps.tolist()):
                    self.fill((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)), _LINE)

    def cost(self, box: Box, across_markers: bool) -> float:
        cells = self._under(box)
        inside = box[0] >= 0 and box[1] >= 0 and box[2] <= self.width and box[3] <= self.height
        if not inside or (cells >= (_TEXT if across_markers else _MARKER)).any():
            return math.inf
        return float(cells.sum())


class _Label(NamedTuple):
    turn: int
    trace: int
    place: int
    spots: tuple[str, ...]


def needed_height(figure: Figure) -> float | None:
    """The height at which a list of rows has room for every name. Other figures have none."""
    rows = figure["layout"]["meta"].get("rows")
    around = figure["layout"]["margin"]["b"] + 4 * _LEGEND_ROW
    return (rows["count"] + 1) * rows["pitch"] + around if rows else None


def still(figure: Figure, width: int, height: int, title: str = "") -> Figure:
    """A copy of the figure at this size, with its markers sized and its labels placed."""
    data = [copy.deepcopy(trace) for trace in figure["data"] if len(trace.get("x", [0]))]
    layout = copy.deepcopy(figure["layout"]) | {"width": width, "height": height, "template": "none"}
    _make_heading(layout, data, " ".join(filter(None, [title, layout["meta"].get("note")])))
    if all("range" in layout.get(axis, {}) for axis in ("xaxis", "yaxis")):
        _fit_ranges(layout)
        view = _View(layout)
        data = list(_sized(data, view, layout["meta"].get("rows")))
        if turned := list(_names_on_spokes(data, view)):
            layout["annotations"] = turned
        _place_labels(data, view)
    for trace in data:
        trace.pop("meta", None)
    _escape_dollars([*data, *layout.get("annotations", ())])
    layout["meta"] = {"description": layout["meta"]["description"]}
    return {"data": [trace for trace in data if len(trace.get("x", [0]))], "layout": layout}


def _escape_dollars(labelled: list[dict[str, Any]]) -> None:
    """Where MathJax is loaded, as in a notebook, Plotly takes a text with two $ signs for mathematics."""
    for item in labelled:
        if isinstance(text := item.get("text"), str):
            item["text"] = text.replace("$", "&#36;")
        elif text:
            item["text"] = [each.replace("$", "&#36;") for each in text]


def _make_heading(layout: dict[str, Any], data: list[Trace], title: str) -> None:
    """Room for the title and the legend, which Plotly would otherwise take from the plot."""
    size = layout["legend"]["font"]["size"]
    keys = [text_width(trace["name"], size) + 45 for trace in data if trace.get("showlegend")]
    across = layout["width"] - layout["margin"]["l"] - layout["margin"]["r"]
    # A legend that wraps has columns as wide as its widest entry.
    lines = bool(keys) if sum(keys) <= across else math.ceil(len(keys) / max(1, across // max(keys)))
    layout["margin"]["b"] += 8
    layout["margin"]["t"] = max(layout["margin"]["t"], _LEGEND_ROW * lines + 8) + 30 * bool(title)
    if title:
        corner = {"x": 0, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 10, "l": 8}}
        layout["title"] = {"text": title, "font": layout["font"], **corner}


def _fit_ranges(layout: dict[str, Any]) -> None:
    """Room at the right for names, and on a map one scale for both axes."""
    view = _View(layout)
    meta = layout["meta"]
    if room := meta.get("margin" if 0 < view.pitch < _UNNAMED_PITCH else "room"):
        low = view.x[0]
        most = 0.55 if view.pitch else 1 / 3
        for x, pixels in zip(np.ravel(room["x"]).tolist(), np.ravel(room["pixels"]).tolist(), strict=True):
            view.x[1] = max(view.x[1], low + (x - low) / (1 - min(most, pixels / view.width)))
    if "scaleanchor" in layout["yaxis"]:
        scale = max((view.x[1] - view.x[0]) / view.width, (view.y[1] - view.y[0]) / view.height)
        for sides, pixels in ((view.x, view.width), (view.y, view.height)):
            sides[:] = (sum(sides) - scale * pixels) / 2, (sum(sides) + scale * pixels) / 2


def _sized(data: list[Trace], view: _View, rows: dict[str, float] | None) -> Iterator[Trace]:
    vertices = next((trace for trace in data if "spacing" in trace.get("meta", {})), None)
    crowded = vertices is not None and len(vertices["x"]) > _MOST_IN_DETAIL and view.pitch <= 8
    scale = 1.0
    if rows:
        scale = min(rows["marker"], max(3.5, 0.55 * view.pitch)) / rows["unit"]
    elif vertices and vertices["meta"]["spacing"] and len(vertices["x"]) > 1:
        points = np.array([view.pixel(x, y) for x, y in zip(vertices["x"], vertices["y"], strict=True)])
        nearest = np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1]
        scale = min(1, max(0.45, float(np.sort(nearest)[len(points) // 6]) / vertices["meta"]["spacing"]))
    for trace in data:
        meta = trace.get("meta", {})
        if "grid" in meta:
            trace["opacity"] = min(1, meta["grid"] / (view.x[1] - view.x[0]) * view.width / 8)
        if meta.get("resize"):
            trace["marker"]["size"] = np.multiply(trace["marker"]["size"], scale).tolist()
            if "text" in trace and not meta.get("labels"):
                trace["textfont"]["size"] = np.multiply(trace["textfont"]["size"], scale).tolist()
                trace["mode"] = trace["mode"] if scale >= 0.65 else "markers"
        if not (crowded and meta.get("detail")):
            yield trace


def _names_on_spokes(data: list[Trace], view: _View) -> Iterator[dict[str, Any]]:
    """Takes from their traces the names of a wheel's tips, or if those are too many, of its clusters."""
    hub = complex(*view.pixel(0, 0))
    scale = view.width / (view.x[1] - view.x[0])
    wheels = [trace for trace in data if trace.get("meta", {}).get("wheel", {}).get("radius")]
    banded = any(trace["meta"].get("margin") for trace in wheels)
    for trace in wheels:
        meta = trace["meta"]
        size = trace["textfont"]["size"]
        done = dict[str, complex]()
        rim = meta["wheel"]["radius"] * scale
        apart = meta["wheel"]["spokes"] * size / math.tau
        for place, text in enumerate(trace["text"]):
            at = complex(*view.pixel(trace["x"][place], trace["y"][place])) - hub
            way = cmath.rect(1, cmath.phase(at))
            tip = "tips" in meta and meta["tips"][place]
            if meta.get("margin"):
                shown = apart > rim and text not in done and all(abs(at - o) > size for o in done.values())
            else:
                shown = tip and apart <= rim
            if meta.get("margin") or shown or (tip and banded and "<b>" not in text):
                trace["text"][place] = ""
            if text and shown:
                done[text] = at
                start = max(abs(at) + trace["marker"]["size"][place] / 1.6 + 1, apart * tip)
                yield _turned(text, trace["textfont"], hub + start * way, way, view)


def _turned(text: str, font: dict[str, Any], start: complex, way: complex, view: _View) -> dict[str, Any]:
    """An annotation that runs from the pixel `start` in the direction `way`, cut short at the plot's edge."""
    size = font["size"]
    longest = len(html.unescape(text))
    sides = (start.real, way.real, view.width), (start.imag, way.imag, view.height)
    room = min((end - at if step > 0 else at) / abs(step) for at, step, end in sides if step)
    whole = html.unescape(re.sub("</?b>", "", text))
    while text_width(text, size) > room and (longest := longest - 1) > 12:
        text = cluster_label(whole, longest)
    for share in np.linspace(0, text_width(text, size), 40):
        spot = start + share * way
        view.fill((spot.real - 3, spot.imag - 3, spot.real + 3, spot.imag + 3), _TEXT)
    # Plotly anchors the upright box around turned text, so this holds whatever the font's true widths.
    right, down = way.real >= 0, way.imag >= 0
    return {
        "text": text,
        "font": dict(font),
        "textangle": math.degrees(cmath.phase(way if right else -way)),
        "x": view.x[0] + start.real / view.width * (view.x[1] - view.x[0]),
        "y": view.y[1] - start.imag / view.height * (view.y[1] - view.y[0]),
        "xanchor": "left" if right else "right",
        "yanchor": "top" if down else "bottom",
        "xshift": 0.65 * size * abs(way.imag) * (-1 if right else 1),
        "yshift": 0.65 * size * abs(way.real) * (1 if down else -1),
        "borderpad": 0,
        "borderwidth": 0,
        "showarrow": False,
    }


def _place_labels(data: list[Trace], view: _View) -> None:
    """The names that end rows go first, then those that must be shown, those in the margin, and the rest."""
    tips, insisted, margin, others = range(4)
    waiting = []
    placed = dict[int, dict[int, tuple[str, bool]]]()
    for number, trace in enumerate(data):
        meta = trace.get("meta", {})
        if meta.get("avoid"):
            view.draw(trace)
        if not meta.get("labels"):
            continue
        placed[number], listed = {}, view.pitch >= 0.85 * trace["textfont"]["size"]
        insist = meta.get("insist", 0) if meta.get("insist", 0) <= _MOST_INSISTED else 1
        if meta.get("margin"):
            trace["x"] = [view.x[1]] * len(trace["x"])
        for place, text in enumerate(trace["text"]):
            tip = view.pitch and place < len(meta.get("tips", ())) and meta["tips"][place]
            turn = margin if meta.get("margin") else insisted if place < insist else others
            if text and not (tip and view.pitch < _UNNAMED_PITCH and "<b>" not in text):
                right = tip and (listed or "<b>" not in text)
                spots = ("middle right",) if right else ("middle left",) if turn == margin else (*_SPOTS,)
                waiting.append(_Label(tips if tip and listed else turn, number, place, spots))
    rest = [label for label in waiting if label.turn == others]
    crowded = len(rest) > _UNCROWDED
    shown = 0
    named = set()
    for turn, number, place, spots in [*sorted({*waiting} - {*rest}), *rest[:_MOST_TRIED]]:
        text = data[number]["text"][place]
        if (turn == margin and text in named) or (crowded and shown == _MOST_IN_CROWD):
            continue
        boxes = {spot: _box(data[number], place, spot, view) for spot in spots}
        costs = {spot: view.cost(box, turn == insisted) for spot, box in boxes.items()}
        spot = min(costs, key=costs.__getitem__)
        lines = 0 if crowded or turn == margin else _MOST_LINE_CELLS * (4 if "<b>" in text else 1)
        if turn == tips or costs[spot] <= lines or (turn == insisted and costs[spot] < math.inf):
            left, top, right, bottom = boxes[spot]
            rim = (-2, -1, 2, 5 if crowded else 1)[turn]
            view.fill((left - 5 - rim, top - rim, right + 5 + rim, bottom + rim), _TEXT)
            placed[number][place] = spot, turn != tips and costs[spot] > 0
            shown += turn == others
            if turn == margin:
                named.add(text)
    for number, kept in placed.items():
        trace = data[number]
        trace |= {key: [trace[key][place] for place in kept] for key in ("x", "y", "text")}
        trace["marker"]["size"] = [trace["marker"]["size"][place] for place in kept]
        trace["textposition"] = [spot for spot, _ in kept.values()]
        trace["textfont"]["shadow"] = ["auto" if halo else "none" for _, halo in kept.values()]


def _box(trace: Trace, place: int, spot: str, view: _View) -> Box:
    size = trace["textfont"]["size"]
    gap = trace["marker"]["size"][place] / 1.6 + 1
    half = text_width(trace["text"][place], size) / 2
    across, down = _SPOTS[spot]
    x, y = view.pixel(trace["x"][place], trace["y"][place])
    x = x + across * (gap + half)
    y = y + down * (gap + size * 0.55)
    return x - half, y - size * 0.42, x + half, y + size * 0.42
