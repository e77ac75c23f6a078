"""The pieces that every picture of a tree is made from."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rgather.figures.layout import Layout, Point
from rgather.figures.theme import Figure, Theme, Trace
from rgather.figures.words import count, plain
from rgather.model.parts import Vertex

_UNCROWDED = 250


@dataclass(frozen=True)
class Canvas:
    """A layout and a theme. Its methods take vertices by their place in the layout."""

    layout: Layout
    theme: Theme

    @property
    def unit(self) -> float:
        """The size of a user's marker, in pixels."""
        vertices = len(self.layout)
        return self.theme.size * (24 if self.layout.roomy else 10 if vertices <= _UNCROWDED else 4)

    @property
    def stroke(self) -> float:
        """The width of a route, in pixels."""
        return max(1.3 * self.theme.size, self.unit / 6)

    def places(self, numbers: Iterable[int]) -> list[int]:
        """The places of those of these vertices, by `Rooted` number, that are drawn."""
        return [self.layout.place[v] for v in numbers if v in self.layout.place]

    def lines(self, curves: Iterable[Sequence[Point]], colour: str, width: float, **line: Any) -> Trace:
        """Any number of lines, as one trace."""
        points = [point for curve in curves for point in (*curve, (None, None))]
        return {
            "mode": "lines",
            "x": [x for x, _ in points],
            "y": [y for _, y in points],
            "line": {"color": colour, "width": width, "simplify": False, **line},
        }

    def edges(self, places: Iterable[int], colour: str, width: float, **line: Any) -> Trace:
        """The edges above these vertices."""
        return self.lines((self.layout.curve(place) for place in places if place), colour, width, **line)

    def skeleton(self) -> Trace:
        """Every edge, in grey. Labels keep off it."""
        trace = self.edges(range(len(self.layout)), self.theme.colour("edge"), max(0.8, self.stroke * 0.4))
        return trace | {"meta": {"avoid": True}}

    def markers(self, places: Sequence[int], scale: float, **marker: Any) -> Trace:
        """Markers, `scale` times the size of a user's. The player fits their size to the room there is."""
        points = [self.layout.points[place] for place in places]
        return {
            "mode": "markers",
            "x": [x for x, _ in points],
            "y": [y for _, y in points],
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
            "hovertext": [_tooltip(vertex) + notes.get(place, "") for place, vertex in enumerate(vertices)],
            "customdata": [["vertex", vertex.id] for vertex in vertices],
        }

    def labels(
        self, texts: Mapping[int, str], scale: float | None = None, large: Container[int] = ()
    ) -> Trace:
        """Labels, most important first. The player moves or hides those that would collide.

        They keep clear of markers of this `scale`: by default each vertex's own, and more if it is `large`.
        """

        def own(place: int) -> float:
            vertex = self.layout.vertices[place]
            return 1.5 if place in large else 0.4 + 0.6 * bool(vertex.users) + 0.3 * vertex.facility

        sizes = [self.unit * (scale or own(place)) for place in texts]
        return self.markers(list(texts), 1, size=sizes, opacity=0) | {
            "mode": "markers+text",
            "text": list(texts.values()),
            "textposition": "top center",
            "textfont": self.theme.font(14 if self.layout.roomy else 12),
            "meta": {"labels": True, "resize": True},
        }

    def names(self) -> dict[int, str]:
        """A label for every vertex: those with users first."""
        vertices = self.layout.vertices
        order = sorted(range(len(vertices)), key=lambda place: -vertices[place].users)
        return {place: plain(vertices[place].name) for place in order}

    def key(self, name: str, **style: Any) -> Trace:
        """An entry of the legend. Give it a `marker` or a `line`."""
        mode = "markers" if "marker" in style else "lines"
        return {"x": [None], "y": [None], "mode": mode, "name": name, "showlegend": True, **style}

    def figure(self, data: list[Trace], description: str) -> Figure:
        """The traces on axes that fit the layout. Empty traces are kept, so that positions can be patched."""
        layout, theme = self.layout, self.theme
        xs, ys = zip(*layout.points, strict=True)
        width, height = max(xs) - min(xs), max(ys) - min(ys)
        if layout.drawing == "tidy":
            ticks = {} if width else {"tickvals": [xs[0]]}
            width, rim = width or 1.0, max(0.8, height * (0.13 if layout.roomy else 0.02))
            left, right = (0.09, 0.14) if layout.roomy else (0.02, 0.06)
            # So that the top row's names are not pushed down among other vertices.
            headroom = 0.4 * theme.size**2 * layout.roomy
            across = [min(xs) - left * width, max(xs) + right * width]
            axes = {
                "xaxis": theme.axis("Distance from the root", range=across, **ticks),
                "yaxis": {"visible": False, "range": [min(ys) - rim, max(ys) + rim + headroom]},
            }
        else:
            rim = (max(width, height) or 1.0) * (0.08 if layout.roomy else 0.02)
            axes = {
                "xaxis": {"visible": False, "range": [min(xs) - rim, max(xs) + rim]},
                "yaxis": {"visible": False, "range": [min(ys) - rim, max(ys) + rim], "scaleanchor": "x"},
                "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
            }
        figure = theme.figure(data, description, **axes)
        figure["layout"]["uirevision"] = f"{layout.drawing} {layout.vertices[0].id} {len(layout)} {width}"
        figure["layout"]["meta"]["zoom"] = True
        if layout.roomy and layout.drawing == "tidy":
            figure["layout"]["meta"] |= self._room_for_names(max(xs))
        if layout.left_out:
            figure["layout"]["meta"]["note"] = (
                f"An outline: {len(layout):,} of {len(layout) + layout.left_out:,} vertices are drawn."
            )
        return figure

    def _room_for_names(self, deepest: float) -> dict[str, Any]:
        """Leaves in a column can only be named to their right, so the player keeps these pixels free."""
        placed = zip(self.layout.vertices, self.layout.points, strict=True)
        letters = [len(vertex.name) for vertex, (x, _) in placed if x > 0.95 * deepest]
        if len(letters) < 3:
            return {}
        return {"room": {"x": deepest, "pixels": self.theme.size * (52 + 7 * max(letters))}}


def _tooltip(vertex: Vertex) -> str:
    parts = [f"<b>{plain(vertex.name, 80)}</b>"]
    if vertex.users:
        parts.append(count(vertex.users, "user"))
    if vertex.facility:
        parts.append(
            "candidate facility" + (f", opening cost {vertex.open_cost:g}" if vertex.open_cost else "")
        )
    return "<br>".join(parts)
