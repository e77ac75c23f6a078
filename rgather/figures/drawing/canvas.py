"""The pieces that every picture of a tree is made from."""

import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rgather.figures.base.scene import Outline
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.base.words import count, plain, text_width
from rgather.figures.drawing.geometry import Layout, Point, coordinates
from rgather.figures.drawing.layout import closer
from rgather.model.naming import is_unnamed
from rgather.model.parts import Vertex
from rgather.model.tree import Tree

_UNCROWDED = 250
# A longer name is given no more room, and is cut where it meets the figure's edge.
_WIDEST_EMS = 22
# A wheel leaves room for names of this length in a plot of this usual size, in pixels.
_SPOKE_EMS, _USUAL_WIDTH, _USUAL_HEIGHT = 9, 700, 520


@dataclass(frozen=True)
class Canvas:
    """A layout and a theme. Its methods take vertices by their place in the layout."""

    layout: Layout
    theme: Theme
    # For a picture whose text speaks of forks by their made-up ids.
    shows_ids: bool = False

    @property
    def unit(self) -> float:
        """The size of a user's marker, in pixels."""
        layout = self.layout
        if layout.roomy:
            return self.theme.size * 24
        return self.theme.size * (
            4 if len(layout) > _UNCROWDED else 10 if layout.listed or len(layout) < 100 else 6.5
        )

    @property
    def stroke(self) -> float:
        """The width of a route, in pixels."""
        return max(self.theme.size * (2 if len(self.layout) <= _UNCROWDED else 1.5), self.unit / 6)

    def places(self, numbers: Iterable[int]) -> list[int]:
        """The places of those of these vertices, by `Rooted` number, that are drawn."""
        return [self.layout.place[v] for v in numbers if v in self.layout.place]

    def lines(self, curves: Iterable[Sequence[Point]], colour: str, width: float, **line: Any) -> Trace:
        """Any number of lines, as one trace."""
        points = [point for curve in curves for point in (*curve, (None, None))]
        return {
            "mode": "lines",
            **coordinates(points),
            "line": {"color": colour, "width": width, "simplify": False, **line},
        }

    def edges(self, places: Iterable[int], colour: str, width: float, **line: Any) -> Trace:
        """The edges above these vertices."""
        return self.lines((self.layout.curve(place) for place in places if place), colour, width, **line)

    def skeleton(self) -> Trace:
        """Every edge, in grey. Labels keep off it."""
        layout = self.layout
        curves = [*map(layout.curve, range(1, len(layout))), *map(layout.stem, layout.wedges)]
        return self.lines(curves, self.theme.colour("edge"), max(1, self.stroke * 0.4)) | {
            "meta": {"avoid": True}
        }

    def markers(self, places: Sequence[int], scale: float, **marker: Any) -> Trace:
        """Markers, `scale` times the size of a user's. The player fits their size to the room there is."""
        return {
            "mode": "markers",
            **coordinates(self.layout.points[place] for place in places),
            "marker": {"size": self.unit * scale, "opacity": 1, **marker},
            "meta": {"avoid": True, "resize": True},
        }

    def details(self, places: Sequence[int], scale: float, **marker: Any) -> Trace:
        """Markers in one style that the player leaves out until few enough vertices are in view."""
        trace = self.markers(places, scale, **marker)
        trace["meta"]["detail"] = True
        return trace

    def outline(self, colour: str | list[str], scale: float = 1.0) -> dict[str, Any]:
        """A marker's outline. One in the paper's colour would only speckle a crowded picture."""
        if colour == self.theme.colour("paper") and len(self.layout) > _UNCROWDED:
            return {"width": 0}
        return {"color": colour, "width": scale * max(0.6, self.unit / 14)}

    def targets(self, notes: Mapping[int, str] | None = None) -> Trace:
        """Unseen points that give each vertex a tooltip, and report a click as ("vertex", id)."""
        vertices, notes = self.layout.vertices, notes or {}
        return self.markers(range(len(vertices)), 1) | {
            # A line without width is one element for the browser, where markers would be thousands.
            "mode": "lines",
            "line": {"width": 0},
            "meta": {"spacing": self.unit * 1.35 if self.layout.roomy else 0},
            "hoverinfo": "text",
            "hovertext": [_tooltip(v, p in self.nameless) + notes.get(p, "") for p, v in enumerate(vertices)],
            "customdata": [["vertex", vertex.id] for vertex in vertices],
        }

    def labels(
        self,
        texts: Mapping[int, str],
        scale: float | None = None,
        large: Container[int] = (),
        insist: int = 0,
    ) -> Trace:
        """Labels, most important first. The player moves or hides those that would collide.

        They keep clear of markers of this `scale`: by default each vertex's own, and more if it is `large`.
        The first `insist` of them are shown even across edges and markers, if few are in view.
        An id that a reader made up for a fork is left blank.
        """
        layout = self.layout

        def own(place: int) -> float:
            vertex = layout.vertices[place]
            return 1.6 if place in large else 0.4 + 0.6 * bool(vertex.users) + 0.3 * vertex.facility

        shown = [
            "" if p in self.nameless and text == layout.vertices[p].id else text for p, text in texts.items()
        ]
        tips = {"tips": [int(place in layout.tips) for place in texts]} if layout.tips else {}
        trace = self.labels_at([layout.points[place] for place in texts], shown, insist=insist, **tips)
        trace["marker"]["size"] = [self.unit * (scale or own(place)) for place in texts]
        return trace

    def labels_at(self, points: Sequence[Point], texts: Sequence[str], **meta: Any) -> Trace:
        """Labels at any points. `tips` says which end a row, and `margin` that all lie beyond the rows."""
        if (layout := self.layout).spoked:
            meta["wheel"] = {"spokes": layout.rows, "radius": math.hypot(*layout.project(layout.deepest, 0))}
        return self.markers([], 1, size=[self.unit * 0.6] * len(texts), opacity=0) | {
            **coordinates(points),
            "mode": "markers+text",
            "text": list(texts),
            "textposition": "top center",
            "textfont": self.theme.font(14 if self.layout.roomy else 12),
            "meta": {"labels": True, "resize": True, **meta},
        }

    @cached_property
    def nameless(self) -> set[int]:
        """Places without users that have only a made-up id. Where users too are called so, none is."""
        vertices = self.layout.vertices
        alike = all(is_unnamed(vertex) for vertex in vertices if vertex.users) and not self.layout.wedges
        if alike or self.shows_ids:
            return set()
        return {place for place, vertex in enumerate(vertices) if not vertex.users and is_unnamed(vertex)}

    def names(self) -> dict[int, str]:
        """A label for every vertex: those with users first."""
        vertices = self.layout.vertices
        longest = 56 if self.layout.listed else 28
        order = sorted(range(len(vertices)), key=lambda place: -vertices[place].users)
        return {place: plain(vertices[place].name, longest) for place in order}

    def key(self, name: str, **style: Any) -> Trace:
        """An entry of the legend. Give it a `marker` or a `line`."""
        mode = "markers" if "marker" in style else "lines"
        return {"x": [None], "y": [None], "mode": mode, "name": name, "showlegend": True, **style}

    def figure(self, data: list[Trace], description: str) -> Figure:
        """The traces on axes that fit the layout. Empty traces are kept, so that positions can be patched."""
        layout, theme = self.layout, self.theme
        xs, ys = zip(
            *layout.points, *(p for wedge in layout.wedges for p in layout.shape(wedge)), strict=True
        )
        width = max(xs) - min(xs)
        height = max(ys) - min(ys)
        if layout.drawing == "tidy":
            # With few ticks, none falls into the room left of the root.
            ticks: Trace = {"nticks": 6 * layout.roomy} if width else {"tickvals": [xs[0]]}
            width = width or 1.0
            rim = max(0.8, height * 0.13)
            left, right = (self._room_for_root(), 0.14) if layout.roomy else (0.02, 0.03)
            # So that the top row's names are not pushed down among other vertices.
            up = [min(ys) - rim, max(ys) + rim + 0.4 * theme.size**2] if layout.roomy else [-layout.rows, 1]
            across = [min(xs) - left * width, max(xs) + right * width]
            axes = {
                "xaxis": theme.axis("Distance from the root", range=across, **ticks),
                "yaxis": {"visible": False, "range": up},
            }
        else:
            if layout.spoked:
                xs, ys = _with_spoke_names(data, xs, ys)
            rim = (max(width, height) or 1.0) * (0.08 if layout.roomy else 0.02 if layout.spoked else 0.04)
            axes = {
                "xaxis": {"visible": False, "range": [min(xs) - rim, max(xs) + rim]},
                "yaxis": {"visible": False, "range": [min(ys) - rim, max(ys) + rim], "scaleanchor": "x"},
                "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
            }
        figure = theme.figure(data, description, **axes)
        whole = len(layout) + layout.left_out
        figure["layout"]["uirevision"] = f"{layout.drawing} {layout.vertices[0].id} {whole} {width}"
        meta = figure["layout"]["meta"]
        meta |= {"zoom": True, "large": layout.large and (layout.listed or layout.drawing != "tidy")}
        if layout.listed:
            meta |= {"rows": self._rows(), **_room_for_tips(data, layout.deepest)}
        elif layout.drawing == "tidy":
            meta |= self._room_for_names(max(xs))
        if layout.left_out:
            meta["note"] = f"An outline: {len(layout):,} of {whole:,} vertices are drawn."
        return figure

    def with_detail(self, tree: Tree, draw: Callable[["Canvas"], Figure]) -> Figure:
        """`draw(self)`. An outline keeps `draw`, to be drawn again with the vertices in a zoomed view."""
        if not self.layout.left_out:
            return draw(self)
        return Outline(
            draw(self), lambda window: draw(replace(self, layout=closer(tree, self.layout, window)))
        )

    def _rows(self) -> dict[str, float]:
        """How many rows there are, and the pixels that each needs. Names between the rows need more."""
        layout = self.layout
        between = len(layout) - len(layout.tips | self.nameless)
        pitch = 21 if not layout.wedges and 3 * between > len(layout.tips) else 15
        # Users along the branches, as at a railway's stations, would run together at the full size.
        marker = 6.5 if sum(bool(vertex.users) for vertex in layout.vertices) > 2 * len(layout.tips) else 10
        return {"count": layout.rows, "pitch": pitch * self.theme.size, "unit": self.unit, "marker": marker}

    def _room_for_root(self) -> float:
        """A share of the tree's width. Where edges fan out from the root, its name fits only to the left."""
        fans = sum(above == 0 for above in self.layout.parent[1:]) > 1 and 0 not in self.nameless
        pixels = text_width(plain(self.layout.vertices[0].name, 28), 14 * self.theme.size) + self.unit
        return max(0.09, min(0.2, 1.4 * pixels / _USUAL_WIDTH) * fans)

    def _room_for_names(self, deepest: float) -> dict[str, Any]:
        """Leaves in a column can only be named to their right, so the player keeps these pixels free."""
        placed = zip(self.layout.vertices, self.layout.points, strict=True)
        letters = [len(vertex.name) for vertex, (x, _) in placed if x > 0.95 * deepest]
        if len(letters) < 3:
            return {}
        return {"room": {"x": deepest, "pixels": self.theme.size * (52 + 7 * max(letters))}}


def _room_for_tips(data: Sequence[Trace], deepest: float) -> dict[str, Any]:
    """The pixels to keep free beyond some depths, for the names that end rows and those in the margin.

    Rows too close together to be named need only the `margin`.
    """
    needs, margin = [(deepest, 0.0)], 0.0
    for trace in data:
        meta = trace.get("meta", {})
        if meta.get("margin"):
            margin = max((text_width(text, trace["textfont"]["size"]) for text in trace["text"]), default=0)
        elif "tips" in meta:
            size = trace["textfont"]["size"]
            ends = zip(trace["x"], trace["text"], meta["tips"], strict=False)
            needs += [(x, min(text_width(text, size), _WIDEST_EMS * size)) for x, text, tip in ends if tip]
    # Where names line up, as in a dated tree, those of the clusters need a column of their own.
    aligned = sorted(needs)[len(needs) // 2][0] > 0.9 * deepest
    front: list[tuple[float, float]] = []
    for x, pixels in sorted([*needs, (deepest, margin * (not aligned))], reverse=True):
        if not front or pixels > front[-1][1]:
            front.append((x, pixels))
    room = {"x": [x for x, _ in front], "pixels": [round(need + 16 + margin * aligned) for _, need in front]}
    return {"room": room, "margin": {"x": deepest, "pixels": round(margin + 16)}}


def _with_spoke_names(
    data: Sequence[Trace], xs: tuple[float, ...], ys: tuple[float, ...]
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The coordinates of a wheel, and of where the names along its spokes will end."""
    names = []
    for trace in (trace for trace in data if "wheel" in trace.get("meta", {})):
        meta, size = trace["meta"], trace["textfont"]["size"]
        apart = meta["wheel"]["spokes"] * size / math.tau
        named = apart < _USUAL_HEIGHT / 3
        ends = meta.get("tips", ()) if named else [meta.get("margin")] * len(trace["x"])
        for x, y, text, end in zip(trace["x"], trace["y"], trace["text"], ends, strict=False):
            if end and (x or y):
                width = min(text_width(text, size) + size, _SPOKE_EMS * size)
                names.append((complex(x, y), apart * named, width))
    across, up = xs, ys
    # The names' room shrinks the wheel, which makes them need more. A few rounds settle it.
    for _ in range(8):
        pixel = max((max(across) - min(across)) / _USUAL_WIDTH, (max(up) - min(up)) / _USUAL_HEIGHT)
        far = [at / abs(at) * (max(abs(at), start * pixel) + width * pixel) for at, start, width in names]
        across = (*xs, *(at.real for at in far))
        up = (*ys, *(at.imag for at in far))
    return across, up


def _tooltip(vertex: Vertex, nameless: bool) -> str:
    parts = [f"Fork {vertex.id}" if nameless else f"<b>{plain(vertex.name, 48)}</b>"]
    if vertex.users:
        parts.append(count(vertex.users, "user"))
    if vertex.facility:
        parts.append(
            "candidate facility" + (f", opening cost {vertex.open_cost:g}" if vertex.open_cost else "")
        )
    return "<br>".join(parts)
