"""Places a figure's labels where they touch nothing, once and for one size.

player/labels.js does the same for each zoom in the app. `Canvas.labels_at` describes the traces' `meta`.
"""

import cmath
import html
import math
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from rgather.figures.base.pixels import Box, Ink, PlotArea
from rgather.figures.base.theme import Trace
from rgather.figures.base.words import cluster_label, is_bold, text_width, without_markup

# Beside rows that are fewer pixels apart, a name could be anyone's.
UNNAMED_PITCH = 4
# Every row is named if the rows are this share of the type's size apart.
_LEAST_PITCH = 0.85
# With more optional labels than this, only a few are shown, and only on blank paper.
_UNCROWDED = 80
_MOST_IN_CROWD = 30
_MOST_TRIED = 400
# More insisted names than this would bury the picture, unless they are only numbers.
_MOST_INSISTED = 35
# Enough for an edge to clip a label's corner. A bold name is better across an edge than missing.
_MOST_LINE_CELLS = 5
_MOST_LINE_CELLS_IF_BOLD = 20
_SHORTEST_CUT_NAME = 12
# Plotly's text positions, the best first, each with its direction (across, down) from the point.
_POSITIONS = {
    "middle right": (1, 0),
    "top center": (0, -1),
    "bottom center": (0, 1),
    "top left": (-1, -1),
    "bottom left": (-1, 1),
    "top right": (1, -1),
    "bottom right": (1, 1),
    "middle left": (-1, 0),
}


class _Kind(IntEnum):
    """The kinds of label, in the order in which they choose their places."""

    ROW_END = auto()
    INSISTED = auto()
    MARGIN = auto()
    OPTIONAL = auto()


# The pixels kept blank around a label. Names in a list may touch.
_CLEARANCE = {_Kind.ROW_END: -2, _Kind.INSISTED: 1, _Kind.MARGIN: 2, _Kind.OPTIONAL: 1}
_CLEARANCE_IN_CROWD = 5
_SPACE_BESIDE = 5


class _Label(NamedTuple):
    """Point number `point` of trace number `trace`, and the positions that its text may take."""

    kind: _Kind
    trace: int
    point: int
    positions: tuple[str, ...]


class _Placed(NamedTuple):
    position: str
    needs_halo: bool


def place_labels(data: list[Trace], area: PlotArea) -> None:
    """Give each label a position, and take from its trace any that finds none."""
    waiting = list[_Label]()
    placed = dict[int, dict[int, _Placed]]()
    for number, trace in enumerate(data):
        meta = trace.get("meta", {})
        if meta.get("avoid"):
            area.draw(trace)
        if meta.get("margin"):
            trace["x"] = [area.x[1]] * len(trace["x"])
        if meta.get("labels"):
            placed[number] = {}
            waiting += _labels_of(trace, number, area)
    required = sorted(label for label in waiting if label.kind is not _Kind.OPTIONAL)
    optional = [label for label in waiting if label.kind is _Kind.OPTIONAL]
    crowded = len(optional) > _UNCROWDED

    # A cluster offers several rows for its name in the margin, and takes the first that is free.
    in_margin = set[str]()
    optional_shown = 0
    for label in [*required, *optional[:_MOST_TRIED]]:
        trace = data[label.trace]
        text = trace["text"][label.point]
        if crowded and optional_shown == _MOST_IN_CROWD:
            break
        if label.kind is _Kind.MARGIN and text in in_margin:
            continue
        place = _place(label, trace, area, crowded)
        if place is None:
            continue
        placed[label.trace][label.point] = place
        if label.kind is _Kind.MARGIN:
            in_margin.add(text)
        elif label.kind is _Kind.OPTIONAL:
            optional_shown += 1
    for number, places in placed.items():
        _keep_only(data[number], places)


def _labels_of(trace: Trace, number: int, area: PlotArea) -> Iterator[_Label]:
    meta = trace["meta"]
    every_row_named = area.pitch >= _LEAST_PITCH * trace["textfont"]["size"]
    insisted = meta.get("insist", 0)
    are_numbers = all(without_markup(text).isdigit() for text in trace["text"][:insisted])
    if insisted > _MOST_INSISTED and not are_numbers:
        insisted = 1
    row_ends = {point for point, is_tip in enumerate(meta.get("tips", ())) if is_tip and area.pitch}
    for point, text in enumerate(trace["text"]):
        if not text:
            continue
        kind = _Kind.INSISTED if point < insisted else _Kind.OPTIONAL
        if point in row_ends and every_row_named:
            yield _Label(_Kind.ROW_END, number, point, ("middle right",))
        elif point in row_ends and not is_bold(text):
            if area.pitch >= UNNAMED_PITCH:
                yield _Label(kind, number, point, ("middle right",))
        elif meta.get("margin"):
            yield _Label(_Kind.MARGIN, number, point, ("middle left",))
        else:
            yield _Label(kind, number, point, tuple(_POSITIONS))


def _place(label: _Label, trace: Trace, area: PlotArea, crowded: bool) -> _Placed | None:
    """Take the label's best position, if that is good enough for its kind."""
    forbidden = Ink.TEXT if label.kind is _Kind.INSISTED else Ink.MARKER
    boxes = {position: _text_box(trace, label.point, position, area) for position in label.positions}
    costs = {position: area.cost(box, forbidden) for position, box in boxes.items()}
    best = min(costs, key=costs.__getitem__)
    if not _is_acceptable(label.kind, costs[best], trace["text"][label.point], crowded):
        return None
    clearance = _CLEARANCE_IN_CROWD if crowded and label.kind is _Kind.OPTIONAL else _CLEARANCE[label.kind]
    area.fill(boxes[best].grown(_SPACE_BESIDE + clearance, clearance), Ink.TEXT)
    crosses_ink = label.kind is not _Kind.ROW_END and costs[best] > 0
    return _Placed(best, needs_halo=crosses_ink or "halo" in trace["meta"])


def _is_acceptable(kind: _Kind, cost: float, text: str, crowded: bool) -> bool:
    if kind is _Kind.ROW_END:
        return True
    if kind is _Kind.INSISTED:
        return cost < math.inf
    if kind is _Kind.MARGIN or crowded:
        return cost == 0
    return cost <= (_MOST_LINE_CELLS_IF_BOLD if is_bold(text) else _MOST_LINE_CELLS)


def _keep_only(trace: Trace, places: dict[int, _Placed]) -> None:
    for key in ("x", "y", "text"):
        trace[key] = [trace[key][point] for point in places]
    trace["marker"]["size"] = [trace["marker"]["size"][point] for point in places]
    trace["textposition"] = [place.position for place in places.values()]
    trace["textfont"]["shadow"] = ["auto" if place.needs_halo else "none" for place in places.values()]


def _marker_gap(trace: Trace, point: int) -> float:
    """Plotly's own offset of a text from its point."""
    return float(trace["marker"]["size"][point] / 1.6 + 1)


def _text_box(trace: Trace, point: int, position: str, area: PlotArea) -> Box:
    size = trace["textfont"]["size"]
    gap = _marker_gap(trace, point)
    half_width = text_width(trace["text"][point], size) / 2
    half_line = size * 0.55
    half_letter = size * 0.42
    across, down = _POSITIONS[position]
    x, y = area.pixel(trace["x"][point], trace["y"][point])
    return Box.around(x + across * (gap + half_width), y + down * (gap + half_line), half_width, half_letter)


def names_on_spokes(data: list[Trace], area: PlotArea, whole: bool) -> list[dict[str, Any]]:
    """Annotations for the names of a wheel's tips, or if those are too many, of its clusters.

    The names are taken out of their traces, and cut short at the plot's edge unless they must be `whole`.
    Pixels are complex numbers here, which makes turning easy.
    """
    hub = complex(*area.pixel(0, 0))
    wheels = [trace for trace in data if trace.get("meta", {}).get("wheel", {}).get("radius")]
    has_cluster_names = any(trace["meta"].get("margin") for trace in wheels)
    annotations = []
    for trace in wheels:
        meta = trace["meta"]
        size = trace["textfont"]["size"]
        rim = meta["wheel"]["radius"] * (area.width / area.x_span)
        # At this radius, neighbouring spokes are a line of text apart.
        legible_radius = meta["wheel"]["spokes"] * size / math.tau
        tips_fit = legible_radius <= rim
        named = dict[str, complex]()
        for point, text in enumerate(trace["text"]):
            offset = complex(*area.pixel(trace["x"][point], trace["y"][point])) - hub
            radius = abs(offset) + _marker_gap(trace, point)
            if meta.get("margin"):
                is_free = text not in named and all(abs(offset - other) > size for other in named.values())
                shown = is_free and not tips_fit
                trace["text"][point] = ""
            elif "tips" in meta and meta["tips"][point]:
                shown = tips_fit
                radius = max(radius, legible_radius)
                if shown or (has_cluster_names and not is_bold(text)):
                    trace["text"][point] = ""
            else:
                continue
            if text and shown:
                named[text] = offset
                outward = cmath.rect(1, cmath.phase(offset))
                start = hub + radius * outward
                room = _room_ahead(start, outward, area)
                font = dict(trace["textfont"])
                if not whole:
                    text = _cut_to_fit(text, size, room)
                elif 0 < room < text_width(text, size):
                    font["size"] = max(1, size * room / text_width(text, size))
                annotations.append(_turned(text, font, start, outward, area))
    return annotations


def _room_ahead(start: complex, way: complex, area: PlotArea) -> float:
    """The pixels from `start` to the plot's edge, in the direction `way`."""
    rooms = []
    for at, step, length in ((start.real, way.real, area.width), (start.imag, way.imag, area.height)):
        if step > 0:
            rooms.append((length - at) / step)
        elif step < 0:
            rooms.append(at / -step)
    return float(min(rooms))


def _cut_to_fit(text: str, size: float, pixels: float) -> str:
    whole = without_markup(text)
    for letters in range(len(html.unescape(text)) - 1, _SHORTEST_CUT_NAME, -1):
        if text_width(text, size) <= pixels:
            break
        text = cluster_label(whole, letters)
    return text


def _turned(text: str, font: dict[str, Any], start: complex, way: complex, area: PlotArea) -> dict[str, Any]:
    """An annotation that runs from the pixel `start` in the direction `way`."""
    size = font["size"]
    for distance in np.linspace(0, text_width(text, size), 40):
        spot = start + distance * way
        area.fill(Box.around(spot.real, spot.imag, 3, 3), Ink.TEXT)
    # Plotly anchors the upright box around turned text, so this holds whatever the font's true widths.
    rightward = way.real >= 0
    downward = way.imag >= 0
    half_line = 0.65 * size
    x, y = area.point(start.real, start.imag)
    return {
        "text": text,
        "font": dict(font),
        "textangle": math.degrees(cmath.phase(way if rightward else -way)),
        "x": x,
        "y": y,
        "xanchor": "left" if rightward else "right",
        "yanchor": "top" if downward else "bottom",
        "xshift": (-half_line if rightward else half_line) * abs(way.imag),
        "yshift": (half_line if downward else -half_line) * abs(way.real),
        "borderpad": 0,
        "borderwidth": 0,
        "showarrow": False,
    }
