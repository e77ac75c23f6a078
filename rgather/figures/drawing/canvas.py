"""The pieces that every picture of a tree or a network is made from.

A trace's `meta` tells the player what to do with it: `avoid` keeps labels off it, `resize` fits its markers
to the zoom, `detail` hides it in a crowd, `labels` has its texts placed, and `spacing` marks the trace of all
vertices, with the pixels that they need between them. `scale` marks a map's scale bar, with its unit.
"""

import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rgather.figures.base.outline import Window
from rgather.figures.base.scene import Outline
from rgather.figures.base.theme import Figure, Theme, Trace
from rgather.figures.drawing import axes
from rgather.figures.drawing.geometry import Layout, Point, coordinates
from rgather.figures.drawing.layout import closer
from rgather.figures.drawing.scale_bar import scale_bar
from rgather.model.naming import has_machine_id, is_unnamed
from rgather.model.network import Network
from rgather.model.parts import Vertex
from rgather.model.tree import Tree

# With more vertices, markers are dots and lines are thin.
_CROWDED = 250
_SPARSE = 100
_FEW_SITES = 150
# With more streets, lines are hairs, and labels lie over them with a halo.
_DENSE = 10_000
_DENSE_STROKE = 0.9
# The pixels across a user's marker.
_ROOMY_MARKER = 24
_USUAL_MARKER = 10
_SMALL_MARKER = 6.5
_CROWDED_MARKER = 4


@dataclass(frozen=True)
class Canvas:
    """A layout and a theme. Its methods take vertices by their place in the layout."""

    layout: Layout
    theme: Theme
    # For a picture whose text speaks of any fork, so that nameless ones need labels too.
    shows_ids: bool = False

    @property
    def unit(self) -> float:
        """The size of a user's marker, in pixels."""
        pixels: float
        if self.layout.roomy:
            pixels = _ROOMY_MARKER
        elif self._is_crowded:
            pixels = _CROWDED_MARKER
        elif self.layout.listed or len(self.layout) < _SPARSE:
            pixels = _USUAL_MARKER
        else:
            pixels = _SMALL_MARKER
        return self.theme.size * pixels

    @property
    def stroke(self) -> float:
        """The width of a route, in pixels."""
        if self._is_dense:
            return self.theme.size * _DENSE_STROKE
        thinnest = 1.5 if self._is_crowded else 2
        return max(self.theme.size * thinnest, self.unit / 6)

    @property
    def _is_crowded(self) -> bool:
        unmarked = self.layout.left_out if self.layout.every_street else 0
        return len(self.layout) + unmarked > _CROWDED

    @property
    def _is_dense(self) -> bool:
        layout = self.layout
        if not (layout.streets and layout.every_street):
            return False
        drawn = layout.streets.links.edge if layout.near_links is None else layout.near_links
        return len(drawn) > _DENSE

    @cached_property
    def has_few_sites_among_roads(self) -> bool:
        """Whether this is a map of many roads, with room to make every candidate stand out."""
        layout = self.layout
        if layout.roomy or not (layout.streets and layout.streets.is_road_map):
            return False
        return sum(vertex.facility for vertex in (layout.whole or layout).vertices) <= _FEW_SITES

    @cached_property
    def shows_candidates(self) -> bool:
        """Whether closed candidates get a square. In a large tree of only candidates it would say nothing."""
        layout = self.layout
        vertices = layout.whole.vertices if layout.whole and layout.every_street else layout.vertices
        return not layout.large or not all(vertex.facility for vertex in vertices)

    def at_least(self, scale: float, pixels: float) -> float:
        """This scale for a marker, or a larger one if the marker would have fewer pixels across."""
        return max(scale, pixels * self.theme.size / self.unit)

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

    def curves(self, links: Iterable[int], is_dashed: bool = False) -> list[list[Point]]:
        """The lines of those of these edges, by their numbers in `Links`, that are drawn."""
        layout = self.layout
        if not (layout.streets and layout.every_street):
            return [layout.curve(place) for place in self.places(links) if place]
        if layout.near_links is not None:
            links = layout.near_links.intersection(links)
        return list(layout.streets.strokes(links, retrace=not is_dashed))

    def links(self, links: Iterable[int], colour: str, width: float, **line: Any) -> Trace:
        """These edges, by their numbers in `Links`."""
        is_dashed = line.get("dash", "solid") != "solid"
        return self.lines(self.curves(links, is_dashed), colour, width, **line)

    def grey_edges(self) -> Trace:
        """Every edge, in grey. Labels keep off it."""
        layout = self.layout
        if layout.near_links is not None:
            curves = self.curves(layout.near_links)
        elif layout.streets and layout.every_street:
            curves = layout.streets.every_stroke
        else:
            curves = [*map(layout.curve, range(1, len(layout))), *map(layout.stem, layout.folds)]
        width = self.stroke / 2 if self._is_dense else max(1, self.stroke * 0.4)
        trace = self.lines(curves, self.theme.colour("edge"), width)
        return trace | {"meta": {"avoid": not self._is_dense}}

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
        if colour == self.theme.colour("paper") and self._is_crowded:
            return {"width": 0}
        return {"color": colour, "width": scale * max(0.6, self.unit / 14)}

    def targets(self, notes: Mapping[int, str] | None = None) -> Trace:
        """Unseen points that give each vertex a tooltip, and report a click as ("vertex", id)."""
        vertices = self.layout.vertices
        notes = notes or {}
        return self.markers(range(len(vertices)), 1) | {
            # A line without width is one element for the browser, where markers would be thousands.
            "mode": "lines",
            "line": {"width": 0},
            "meta": {"spacing": self.unit * 1.35 if self.layout.roomy else 0},
            "hoverinfo": "text",
            "hovertext": [self._tooltip(place) + notes.get(place, "") for place in range(len(vertices))],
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
        A nameless fork is left blank, unless its text is more than what `names` calls it.
        """
        layout = self.layout
        points = []
        shown = []
        gaps = []
        for place, text in texts.items():
            is_made_up = place in self.nameless and text == self._label(place)
            points.append(layout.points[place])
            shown.append("" if is_made_up else text)
            gaps.append(self.unit * (scale or self._marker_scale(place, large)))
        trace = self.labels_at(points, shown, insist=insist)
        trace["marker"]["size"] = gaps
        if layout.tips:
            trace["meta"]["tips"] = [int(place in layout.tips) for place in texts]
        return trace

    def _marker_scale(self, place: int, large: Container[int]) -> float:
        if place in large:
            return 1.6
        vertex = self.layout.vertices[place]
        scale = 1.0 if vertex.users else 0.4
        return scale + 0.3 if vertex.facility else scale

    def labels_at(self, points: Sequence[Point], texts: Sequence[str], **meta: Any) -> Trace:
        """Labels at any points. `tips` says which end a row, and `margin` that all lie beyond the rows."""
        layout = self.layout
        if self._is_dense:
            meta["halo"] = True
        if layout.spoked:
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
        """Places without users that have only a made-up id. Where users too are called so, none is.

        On a map of roads, they are the places whose names would be clutter.
        """
        vertices = self.layout.vertices
        if self.layout.streets and self.layout.streets.is_road_map and not self.shows_ids:
            return {place for place, vertex in enumerate(vertices) if not self._is_named_among_roads(vertex)}
        alike = all(is_unnamed(vertex) for vertex in vertices if vertex.users) and not self.layout.folds
        if alike or self.shows_ids:
            return set()
        return {place for place, vertex in enumerate(vertices) if not vertex.users and is_unnamed(vertex)}

    def _is_named_among_roads(self, vertex: Vertex) -> bool:
        if not self.layout.large:
            return not has_machine_id(vertex)
        is_numbered = not vertex.label and any(letter.isdigit() for letter in vertex.id)
        # Among very many, closed candidates have no mark that a name could belong to.
        is_marked = self.layout.roomy or self.has_few_sites_among_roads or not self.shows_candidates
        return vertex.facility and is_marked and not is_numbered

    def names(self) -> dict[int, str]:
        """A label for every vertex: those with users first."""
        vertices = self.layout.vertices
        order = sorted(range(len(vertices)), key=lambda place: -vertices[place].users)
        return {place: self._label(place) for place in order}

    def _label(self, place: int) -> str:
        return self.theme.wording.name(self.layout.name(place), 56 if self.layout.listed else 28)

    def key(self, name: str, **style: Any) -> Trace:
        """An entry of the legend. Give it a `marker` or a `line`."""
        mode = "markers" if "marker" in style else "lines"
        return {"x": [None], "y": [None], "mode": mode, "name": name, "showlegend": True, **style}

    def figure(self, data: list[Trace], description: str) -> Figure:
        """The traces on axes that fit the layout. Empty traces are kept, so that positions can be patched."""
        layout = self.layout
        theme = self.theme
        extent = self._extent()
        if layout.streets and layout.streets.unit is not None:
            bar = scale_bar(extent, layout.streets.unit, theme)
            data = [*data, bar]
            extent = extent._replace(bottom=bar["y"][0])
        if layout.drawing == "tidy":
            root_room = axes.room_for_root(layout, theme, self.unit, is_named=0 not in self.nameless)
            figure = theme.figure(data, description, **axes.tidy_axes(layout, theme, extent, root_room))
        else:
            figure = theme.figure(data, description, **axes.plane_axes(layout, theme, extent, data))
        whole = len(layout) + layout.left_out
        # The player keeps its zoom for as long as this stays the same.
        identity = f"{layout.drawing} {layout.vertices[0].id} {whole} {extent.width or 1.0}"
        figure["layout"]["uirevision"] = identity
        meta = figure["layout"]["meta"]
        meta["zoom"] = True
        meta["whole_names"] = theme.wording.whole_names
        meta["large"] = layout.large and (layout.listed or layout.drawing != "tidy")
        if layout.listed:
            meta["rows"] = axes.row_sizes(layout, theme, self.unit, self.nameless)
            meta |= axes.room_for_row_names(data, theme, layout.deepest)
        elif layout.drawing == "tidy":
            meta |= axes.room_for_last_column(layout, theme, extent.right)
        if layout.left_out and layout.every_street:
            meta["note"] = f"Every edge is drawn, and {len(layout):,} of {whole:,} vertices are marked."
        elif layout.left_out:
            meta["note"] = f"An outline: {len(layout):,} of {whole:,} vertices are drawn."
        return figure

    def _extent(self) -> axes.Extent:
        layout = self.layout
        points = [*layout.points, *(point for fold in layout.folds for point in layout.shape(fold))]
        if layout.streets and layout.every_street:
            points += layout.streets.corners
        return axes.Extent.of(points)

    def with_detail(self, graph: Tree | Network, draw: Callable[["Canvas"], Figure]) -> Figure:
        """`draw(self)`. An outline keeps `draw`, to be drawn again with the vertices in a zoomed view."""
        if not self.layout.left_out:
            return draw(self)

        def draw_closer(window: Window) -> Figure:
            return draw(replace(self, layout=closer(graph, self.layout, window)))

        return Outline(draw(self), draw_closer)

    def _tooltip(self, place: int) -> str:
        vertex = self.layout.vertices[place]
        wording = self.theme.wording
        lines = [f"<b>{wording.name(self.layout.name(place), 48)}</b>"]
        if vertex.users:
            lines.append(wording.count_users(vertex.users))
        if vertex.facility:
            cost = f", opening cost {vertex.open_cost:g}" if vertex.open_cost else ""
            lines.append(wording.say("candidate {facility}") + cost)
        return "<br>".join(lines)
