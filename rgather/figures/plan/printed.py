"""A plan's picture for a sheet of paper, where nobody can zoom or point to find a site."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rgather.figures.base.fixed_size import at_size, needed_height
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import Wording, is_bold
from rgather.figures.drawing.geometry import Layout
from rgather.figures.drawing.streets import has_map
from rgather.figures.plan.clusters import clusters_figure, plan_layout
from rgather.model.result import Result

# Pixels, at 96 to the inch: an A4 page within its margins, and under the report's heading.
_WIDTH = 680
_TALLEST = 690
_LOWEST = 380
_LEGEND = 50
_THEME = Theme(size=0.92, wording=Wording(facility="site", facilities="sites"))


class PrintedPlan(NamedTuple):
    """Where `is_numbered`, the picture calls the sites by their places in the list, from 1."""

    figure: Figure
    caption: str
    is_numbered: bool


def printed_plan(result: Result, sites: Sequence[str]) -> PrintedPlan:
    """The map, if there is one. The open `sites` get numbers if their names do not all fit."""
    drawing = "map" if has_map(result.problem.graph) else "tidy"
    layout = plan_layout(result.problem, result.solution, drawing)
    figure = _finished(result, layout)
    is_numbered = layout.drawing == "map" and not _names_every_site(figure, layout, sites)
    if is_numbered:
        numbers = {site: str(place) for place, site in enumerate(sites, start=1)}
        figure = _finished(result, replace(layout, derived_names={**layout.derived_names, **numbers}))

    said = ["Users and their routes have the colour of their site."]
    if is_numbered:
        said.append("The numbers are those in the table of sites.")
    if layout.drawing == "map" and not has_map(result.problem.graph):
        said.append("The data has no coordinates, so this is a sketch, and not to scale.")
    if layout.left_out and not layout.every_street:
        said.append("The tree is too large to draw whole, so this is an outline.")
    return PrintedPlan(figure, " ".join(said), is_numbered)


def _finished(result: Result, layout: Layout) -> Figure:
    figure = clusters_figure(result.problem, result.solution, _THEME, layout)
    figure["layout"]["meta"].pop("note", None)
    height = needed_height(figure) or _TALLEST
    if layout.drawing == "map":
        left, right = figure["layout"]["xaxis"]["range"]
        bottom, top = figure["layout"]["yaxis"]["range"]
        height = _LEGEND + _WIDTH * (top - bottom) / (right - left)
    elif not layout.large:
        height = _LOWEST
    finished = at_size(figure, _WIDTH, round(min(_TALLEST, max(_LOWEST, height))))
    # Paper has no tooltips, and a file of results should not carry the homes' names unseen.
    finished["data"] = [trace for trace in finished["data"] if "hovertext" not in trace]
    return finished


def _names_every_site(figure: Figure, layout: Layout, sites: Sequence[str]) -> bool:
    named = set[tuple[float, float]]()
    for trace in figure["data"]:
        labels = zip(trace["x"], trace["y"], trace.get("text", ()), strict=False)
        named.update((x, y) for x, y, text in labels if is_bold(text))
    point_of = {vertex.id: point for vertex, point in zip(layout.vertices, layout.points, strict=True)}
    return all(point_of.get(site) in named for site in sites)
