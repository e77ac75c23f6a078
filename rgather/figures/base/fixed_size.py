"""A figure finished for one size, so that it reads well in plain Plotly.

This does what player/view.js does for each zoom in the app, once and for the whole figure.
"""

import copy
import math
from typing import Any

import numpy as np

from rgather.errors import InputError
from rgather.figures.base.fixed_labels import UNNAMED_PITCH, names_on_spokes, place_labels
from rgather.figures.base.pixels import PlotArea
from rgather.figures.base.theme import Figure, Trace
from rgather.figures.base.words import text_width

# Pixels.
_LEGEND_ROW = 26
_LEGEND_SYMBOL = 45
_TITLE_ROW = 30
_FURTHER_TITLE_ROW = 19
_PADDING = 8
_SMALLEST_ROW_MARKER = 3.5
# Grid lines that are closer than this fade. Rows that are further apart have room for every detail.
_CLEAR_SPACING = 8

_MOST_VERTICES_IN_DETAIL = 300
# Markers shrink to this share at most, and lose their numbers below the next.
_LEAST_SCALE = 0.45
_LEAST_SCALE_WITH_TEXT = 0.65
# The shares of the width that names may take.
_NAMES_BESIDE_ROWS = 0.55
_NAMES_ELSEWHERE = 1 / 3
_WHOLE_NAMES = 0.85


def needed_height(figure: Figure) -> float | None:
    """The height at which a list of rows has room for every name. Other figures have none."""
    rows = figure["layout"]["meta"].get("rows")
    if not rows:
        return None
    around = figure["layout"]["margin"]["b"] + 4 * _LEGEND_ROW
    return float((rows["count"] + 1) * rows["pitch"] + around)


def at_size(figure: Figure, width: int, height: int, title: str = "") -> Figure:
    """A copy of the figure at this size, with its markers sized and its labels placed."""
    data = copy.deepcopy(_not_empty(figure["data"]))
    layout = copy.deepcopy(figure["layout"]) | {"width": width, "height": height, "template": "none"}
    heading = " ".join(filter(None, [title, layout["meta"].get("note")]))
    _make_heading(layout, data, heading)
    if layout["margin"]["t"] + layout["margin"]["b"] >= height:
        raise InputError("The title and the legend leave no room for the picture. Give more width or height.")
    if all("range" in layout.get(axis, {}) for axis in ("xaxis", "yaxis")):
        _fit_ranges(layout)
        area = PlotArea(layout)
        data = _fitted_traces(data, area, layout["meta"].get("rows"))
        if turned := names_on_spokes(data, area, whole=layout["meta"].get("whole_names", False)):
            layout["annotations"] = turned
        else:
            _keep_notes_inside(layout, area)
        place_labels(data, area)
    for trace in data:
        trace.pop("meta", None)
    _escape_dollars([*data, *layout.get("annotations", ())])
    layout["meta"] = {"description": layout["meta"]["description"]}
    return {"data": _not_empty(data), "layout": layout}


def _not_empty(data: list[Trace]) -> list[Trace]:
    return [trace for trace in data if "x" not in trace or len(trace["x"])]


def _escape_dollars(labelled: list[dict[str, Any]]) -> None:
    """Where MathJax is loaded, as in a notebook, Plotly takes a text with two $ signs for mathematics."""
    for item in labelled:
        text = item.get("text")
        if isinstance(text, str):
            item["text"] = text.replace("$", "&#36;")
        elif text:
            item["text"] = [each.replace("$", "&#36;") for each in text]


def _legend_height(layout: dict[str, Any], data: list[Trace], width: float) -> float:
    size = layout["legend"]["font"]["size"]
    entries = [text_width(trace["name"], size) + _LEGEND_SYMBOL for trace in data if trace.get("showlegend")]
    if not entries:
        return 0
    if sum(entries) <= width:
        return _LEGEND_ROW
    # A legend that wraps has columns as wide as its widest entry.
    columns = max(1, width // max(entries))
    return _LEGEND_ROW * math.ceil(len(entries) / columns)


def _make_heading(layout: dict[str, Any], data: list[Trace], title: str) -> None:
    """Room for the title and the legend, which Plotly would otherwise take from the plot."""
    margin = layout["margin"]
    legend = _legend_height(layout, data, layout["width"] - margin["l"] - margin["r"])
    margin["b"] += _PADDING
    margin["t"] = max(margin["t"], legend + _PADDING)
    if title:
        lines = _wrapped(title, layout["font"]["size"], layout["width"] - 2 * _PADDING)
        margin["t"] += _TITLE_ROW + _FURTHER_TITLE_ROW * (len(lines) - 1)
        corner = {"x": 0, "y": 1, "yref": "container", "yanchor": "top", "pad": {"t": 10, "l": _PADDING}}
        if len(lines) > 1:
            # Plotly anchors a title of several lines by its first baseline.
            corner["pad"] = {"t": 10 + layout["font"]["size"], "l": _PADDING}
        layout["title"] = {"text": "<br>".join(lines), "font": layout["font"], **corner}


def _wrapped(text: str, size: float, width: float) -> list[str]:
    first, *words = text.split(" ")
    lines = [first]
    for word in words:
        if text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _keep_notes_inside(layout: dict[str, Any], area: PlotArea) -> None:
    """Shorten or move the annotations that Plotly would cut at the figure's edge, as player/notes.js does."""
    for note in layout.get("annotations", ()):
        anchor = area.pixel(note["x"], 0)[0] + note.get("xshift", 0)
        ends_at_anchor = note["xanchor"] == "right"
        room = anchor if ends_at_anchor else area.width - anchor
        size = note["font"]["size"]
        if text_width(note["text"], size) > room:
            note["text"] = layout["meta"].get("shorter", {}).get(note["text"], note["text"])
        room += layout["margin"]["l" if ends_at_anchor else "r"]
        excess = max(0, text_width(note["text"], size) - room)
        note["xshift"] = note.get("xshift", 0) + (excess if ends_at_anchor else -excess)


def pair_at_size(left: Figure, right: Figure, width: int, height: int) -> Figure:
    """Two figures with titles, as the halves of one of this size, under one legend."""
    keys = {trace["name"]: trace for trace in (*left["data"], *right["data"]) if trace["showlegend"]}
    legend_height = _legend_height(left["layout"], list(keys.values()), width - 2 * _PADDING) + _PADDING
    size = left["layout"]["font"]["size"]
    titles = [
        _wrapped(side["layout"]["title"]["text"], size, width / 2 - 2 * _PADDING) for side in (left, right)
    ]
    top = legend_height + _PADDING + _FURTHER_TITLE_ROW * max(map(len, titles))
    bottom = max(side["layout"]["margin"]["b"] for side in (left, right))
    margin = {"l": _PADDING, "r": _PADDING, "t": top, "b": bottom}

    halves = []
    for side in (left, right):
        drawn = [trace for trace in side["data"] if not trace["showlegend"]]
        halves.append(
            at_size({"data": drawn, "layout": side["layout"] | {"margin": margin}}, width // 2, height)
        )
    gap = _PADDING / (width - 2 * _PADDING)
    layout = halves[0]["layout"] | {"width": width, "title": None, "annotations": []}
    layout["legend"] = layout["legend"] | {"yref": "container", "y": 1, "yanchor": "top"}
    layout["meta"] = {"description": " ".join(half["layout"]["meta"]["description"] for half in halves)}
    data = list(keys.values())
    for half, title, suffix, domain in zip(
        halves, titles, ("", "2"), ([0, 0.5 - gap], [0.5 + gap, 1]), strict=True
    ):
        x_axis = f"x{suffix}"
        y_axis = f"y{suffix}"
        layout[f"xaxis{suffix}"] = half["layout"]["xaxis"] | {"domain": domain, "anchor": y_axis}
        layout[f"yaxis{suffix}"] = half["layout"]["yaxis"] | {"anchor": x_axis}
        if "scaleanchor" in half["layout"]["yaxis"]:
            layout[f"yaxis{suffix}"]["scaleanchor"] = x_axis
        data += [trace | {"xaxis": x_axis, "yaxis": y_axis} for trace in half["data"]]
        for note in half["layout"].get("annotations", ()):
            layout["annotations"].append(note | {"xref": x_axis, "yref": y_axis})
        corner = {
            "x": domain[0],
            "y": 1,
            "xref": "paper",
            "yref": "paper",
            "xanchor": "left",
            "yanchor": "bottom",
        }
        layout["annotations"].append(
            corner | {"text": "<br>".join(title), "align": "left", "showarrow": False}
        )
    _escape_dollars(layout["annotations"])
    return {"data": data, "layout": layout}


def _fit_ranges(layout: dict[str, Any]) -> None:
    """Room at the right for names, and on a map one scale for both axes."""
    area = PlotArea(layout)
    rows_are_unnamed = 0 < area.pitch < UNNAMED_PITCH
    room = layout["meta"].get("margin" if rows_are_unnamed else "room")
    if room:
        left = area.x[0]
        most = _NAMES_BESIDE_ROWS if area.pitch else _NAMES_ELSEWHERE
        if layout["meta"].get("whole_names"):
            most = _WHOLE_NAMES
        for x, pixels in zip(np.ravel(room["x"]).tolist(), np.ravel(room["pixels"]).tolist(), strict=True):
            share = min(most, pixels / area.width)
            area.x[1] = max(area.x[1], left + (x - left) / (1 - share))
    if "scaleanchor" in layout["yaxis"]:
        per_pixel = max(area.x_span / area.width, area.y_span / area.height)
        for ends, pixels in ((area.x, area.width), (area.y, area.height)):
            middle = sum(ends) / 2
            half = per_pixel * pixels / 2
            ends[:] = [middle - half, middle + half]


def _fitted_traces(data: list[Trace], area: PlotArea, rows: dict[str, float] | None) -> list[Trace]:
    """The traces with markers sized and the grid faded, and without details if there is no room for them."""
    vertices = next((trace for trace in data if "spacing" in trace.get("meta", {})), None)
    scale = _marker_scale(vertices, area, rows)
    for trace in data:
        meta = trace.get("meta", {})
        if "grid" in meta:
            trace["opacity"] = min(1, meta["grid"] / area.x_span * area.width / _CLEAR_SPACING)
        if meta.get("resize"):
            _resize(trace, scale)
    if vertices and len(vertices["x"]) > _MOST_VERTICES_IN_DETAIL and area.pitch <= _CLEAR_SPACING:
        return [trace for trace in data if not trace.get("meta", {}).get("detail")]
    return data


def _marker_scale(vertices: Trace | None, area: PlotArea, rows: dict[str, float] | None) -> float:
    """Markers fit between a list's rows. Large ones shrink once a sixth of the vertices are too close."""
    if rows:
        fitting = max(_SMALLEST_ROW_MARKER, 0.55 * area.pitch)
        return min(rows["marker"], fitting) / rows["unit"]
    if not vertices or not vertices["meta"]["spacing"] or len(vertices["x"]) < 2:
        return 1.0
    pixels = np.array([area.pixel(x, y) for x, y in zip(vertices["x"], vertices["y"], strict=True)])
    distances = np.linalg.norm(pixels[:, None] - pixels, axis=2)
    to_neighbour = np.sort(distances)[:, 1]
    tight = np.sort(to_neighbour)[len(pixels) // 6]
    return float(np.clip(tight / vertices["meta"]["spacing"], _LEAST_SCALE, 1))


def _resize(trace: Trace, scale: float) -> None:
    trace["marker"]["size"] = np.multiply(trace["marker"]["size"], scale).tolist()
    has_number_inside = "text" in trace and not trace["meta"].get("labels")
    if has_number_inside:
        trace["textfont"]["size"] = np.multiply(trace["textfont"]["size"], scale).tolist()
        if scale < _LEAST_SCALE_WITH_TEXT:
            trace["mode"] = "markers"
