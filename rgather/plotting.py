"""The app's pictures as ordinary Plotly figures."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from rgather.errors import InputError
from rgather.formats.graphs.networkx_graph import is_networkx
from rgather.model.network import Network
from rgather.model.problem import as_graph
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.solvers.dispatch import given_graph

if TYPE_CHECKING:
    import networkx as nx
    import plotly.graph_objects as go

__all__ = ["plot"]

_VIEWS = ("clusters", "search", "rounding")
_LEAST_SIDE = 200


def plot(
    what: Result | Sequence[Result] | Tree | Network | nx.Graph,
    view: Literal["clusters", "search", "rounding"] | None = None,
    *,
    drawing: Literal["tidy", "radial", "map"] | None = None,
    fold: bool | Collection[str] = False,
    probe: int = -1,
    width: int = 900,
    height: int | None = None,
    whole_names: bool = False,
    underscores: bool = True,
    words: Mapping[str, str] | None = None,
) -> go.Figure:
    """A Plotly figure of a tree, a network, or a result's "clusters" (the default), "search" or "rounding".

    `drawing` is "tidy" (distance from the root along one axis), "radial" or "map". The default is "tidy", or
    "map" if all vertices have coordinates, and those are in a known system or over 30. `fold` draws all
    clusters, or those of these facilities, in one row each: a wedge for a clade, and else a dotted line.
    `probe` is the place in `result.trace` of the rounding to show. A list of two results is drawn side by
    side, in matching colours. A network is always a map, and its search and rounding are those of
    `result.on_tree`.

    `whole_names` cuts no name short, `underscores=False` writes spaces in their place, and `words` replaces
    "user", "users", "facility" or "facilities", as in `{"users": "taxa", "facility": "representative"}`.

    Names are placed for `width` and `height`, in pixels, so set the size here and not afterwards. By default
    a tidy tree is as tall as it takes to name every leaf. Above 2,400 vertices an outline is drawn.
    Raises `InputError` if the result has no such view.

    >>> import rgather
    >>> result = rgather.solve(rgather.sample("valley"), r=100)
    >>> figure = rgather.plot(result, "clusters")
    >>> figure.layout.width
    900

    A notebook shows the figure by itself. Elsewhere, use `figure.show()` or `figure.write_html(path)`.
    """
    import plotly.graph_objects as go

    from rgather.figures import views
    from rgather.figures.base.fixed_size import at_size, pair_at_size

    _check_side("width", width)
    if height is not None:
        _check_side("height", height)
    if view not in (None, *_VIEWS):
        raise InputError(f"There is no view {view!r}. Choose {', '.join(map(repr, _VIEWS))}.")
    theme = views.themed(words, whole_names, underscores)

    if isinstance(what, list | tuple):
        if len(what) != 2 or not all(isinstance(each, Result) for each in what):
            raise InputError("To draw plans side by side, give a list of two results.")
        if fold or view not in (None, "clusters"):
            raise InputError("Two plans are drawn only as clusters, and not folded.")
        left, right = views.pair_view(what[0], what[1], drawing, theme)
        height = height or max(views.natural_height(side, view) for side in (left, right))
        return go.Figure(pair_at_size(left, right, width, height))

    if not isinstance(what, Result):
        graph = given_graph(what, network=True) if is_networkx(what) else as_graph(what, "a Result, a Tree")
        if view or fold:
            raise InputError(f"A {graph.kind} alone has no {view or 'clusters'}. Plot the result of solve.")
        figure, title = views.tree_view(graph, drawing, theme)
    elif view in (None, "clusters"):
        figure, title = views.clusters_view(what, drawing, fold, theme)
    elif fold or drawing not in (None, "tidy"):
        raise InputError(f"drawing and fold are for the clusters, not for the {view}.")
    elif view == "search":
        figure, title = views.search_view(what)
    else:
        figure, title = views.rounding_view(what, probe, theme)
    return go.Figure(at_size(figure, width, height or views.natural_height(figure, view), title))


def _check_side(name: str, pixels: object) -> None:
    if not isinstance(pixels, int) or pixels < _LEAST_SIDE:
        raise InputError(f"{name} must be a whole number of pixels, {_LEAST_SIDE} or more, not {pixels!r}.")
