"""The figure and the title behind each view of `rgather.plot`."""

from collections.abc import Collection, Mapping

from rgather.errors import InputError
from rgather.figures.base.fixed_size import needed_height
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import Wording, cost_words, count, number, plain, proof
from rgather.figures.drawing.layout import DRAWINGS, best_drawing, drawings_of, lay_out
from rgather.figures.plan.clusters import clusters_figure, plan_layout, tree_figure
from rgather.figures.plan.compare import pair_figures
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.search.bracket import bracket_figure
from rgather.figures.search.no_search import has_rounding, has_search, why_no_search
from rgather.figures.search.rounding import rounding_scene
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.traces.search_plans import on_its_tree

_Titled = tuple[Figure, str]
_SINGULAR_AND_PLURAL = (("user", "users"), ("facility", "facilities"))
# Heights in pixels.
_SEARCH_HEIGHT = 380
_USUAL_HEIGHT = 520
_LARGE_HEIGHT = 760
# A tree that needs more than this to name every row is drawn in one screen, with the names that fit.
_TALLEST = 20_000


def natural_height(figure: Figure, view: str | None) -> int:
    """The height for a figure whose caller names none."""
    needed = needed_height(figure)
    if needed and needed <= _TALLEST:
        return max(_USUAL_HEIGHT, round(needed))
    if view == "search":
        return _SEARCH_HEIGHT
    return _LARGE_HEIGHT if figure["layout"]["meta"].get("large") else _USUAL_HEIGHT


def _drawing(graph: Tree | Network, drawing: str | None) -> str:
    if drawing is None:
        return best_drawing(graph)
    if drawing not in list(DRAWINGS):
        raise InputError(f"There is no drawing {drawing!r}. Choose {', '.join(map(repr, DRAWINGS))}.")
    if graph.loops and drawing != "map":
        raise InputError(f"A network with cycles has no drawing {drawing!r}, only 'map'.")
    if drawing not in drawings_of(graph):
        raise InputError("A map needs x and y on every vertex.")
    return drawing


def themed(words: Mapping[str, str] | None, whole_names: bool, underscores: bool) -> Theme:
    """The theme with the caller's words. A singular or plural that is left out follows from the other."""
    if words is None:
        words = {}
    known = [word for pair in _SINGULAR_AND_PLURAL for word in pair]
    if not isinstance(words, Mapping):
        raise InputError(f"words must be a dictionary such as {{'users': 'taxa'}}, not {words!r}.")
    for ours, theirs in words.items():
        if ours not in known:
            raise InputError(f"words cannot replace {ours!r}. Choose from {', '.join(map(repr, known))}.")
        if not isinstance(theirs, str) or not theirs.strip():
            raise InputError(f"words needs some text for {ours!r}, not {theirs!r}.")
    chosen = dict(words)
    for singular, plural in _SINGULAR_AND_PLURAL:
        if singular in words:
            chosen.setdefault(plural, f"{words[singular]}s")
        elif plural in words:
            chosen[singular] = words[plural].removesuffix("s")
    return Theme(wording=Wording(**chosen, whole_names=whole_names, underscores=underscores))


def tree_view(graph: Tree | Network, drawing: str | None, theme: Theme) -> _Titled:
    """The tree or network with no solution."""
    figure = tree_figure(graph, theme, lay_out(graph, _drawing(graph, drawing)))
    return figure, figure["layout"]["meta"]["description"]


def pair_view(left: Result, right: Result, drawing: str | None, theme: Theme) -> tuple[Figure, Figure]:
    """Two plans in matching colours, each titled with what tells it from the other."""
    _drawing(right.problem.graph, drawing)
    figures = pair_figures(
        left, right, _plan_names(left, right), theme, _drawing(left.problem.graph, drawing)
    )
    for figure, result in zip(figures.values(), (left, right), strict=True):
        note = figure["layout"]["meta"].pop("note", "")
        figure["layout"]["title"]["text"] += f". {proof(result)}. {note}".rstrip()
    return figures["left"], figures["right"]


def _plan_names(left: Result, right: Result) -> tuple[str, str]:
    """The first of a few facts in which the two differ."""

    def facts(result: Result) -> list[str]:
        problem = result.problem
        return [
            problem.graph.name,
            f"r = {problem.r:,}",
            problem.variant,
            count(problem.outliers, "outlier"),
            count(len(result.open), "cluster"),
        ]

    for first, second in zip(facts(left), facts(right), strict=True):
        if first and second and first != second:
            return first, second
    return "First plan", "Second plan"


def clusters_view(result: Result, drawing: str | None, fold: bool | Collection[str], theme: Theme) -> _Titled:
    """The solution, with all clusters or those of some facilities folded."""
    problem, solution = result.problem, result.solution
    if not isinstance(fold, Collection):
        fold = result.open if fold else ()
    folded = [fold] if isinstance(fold, str) else list(fold)
    if closed := [facility for facility in folded if facility not in result.open]:
        raise InputError(f"fold names {closed[0]!r}, which is not the id of an open facility.")
    if folded and (drawing == "map" or problem.network):
        raise InputError("Clusters cannot be folded on a map.")
    emphasis = Emphasis(folded=frozenset(folded))
    if folded and drawing is None:
        drawing = "tidy"
    layout = plan_layout(problem, solution, _drawing(problem.graph, drawing), emphasis=emphasis)
    cost = f"{'total cost' if problem.is_sum else 'longest trip'} {plain(cost_words(result, result.cost))}"
    title = f"{count(len(result.open), 'cluster')} with r = {problem.r:,}: {cost}. {proof(result)}."
    return clusters_figure(problem, solution, theme, layout, emphasis=emphasis), title


def _lead(result: Result) -> str:
    return "On the spanning tree behind the best plan. " if result.on_tree else ""


def search_view(result: Result) -> _Titled:
    """The range that holds the optimum, after each probe."""
    lead = _lead(result)
    result = on_its_tree(result)
    if result.start is None or not has_search(result):
        raise InputError(f"This result has no search. {why_no_search(result)}")
    probes = len(result.trace)
    figure = bracket_figure(result, result.start, Theme(), probes, probes, ended=True)
    figure["layout"]["xaxis"]["title"]["text"] = "Longest trip"
    figure["layout"]["margin"] |= {"l": 70, "b": 48}
    return figure, f"{lead}The bars hold the optimum, through {count(probes, 'probe')}. {proof(result)}."


def rounding_view(result: Result, probe: int, theme: Theme) -> _Titled:
    """The tree on the grid of `result.trace[probe]`."""
    lead = _lead(result)
    result = on_its_tree(result)
    if not has_rounding(result):
        raise InputError(f"This result has no rounding. {why_no_search(result)}")
    probes = len(result.trace)
    if not isinstance(probe, int) or not -probes <= probe < probes:
        raise InputError(f"probe must be a place in result.trace, from 0 to {probes - 1}, not {probe!r}.")
    index = probe % probes
    b = number(result.trace[index].b)
    t = number(result.trace[index].t)
    title = f"{lead}Probe {index + 1} of {probes}, at b = {b}: each vertex slides to a grid of step t = {t}."
    return rounding_scene(result, index, theme).figures["rounded"], title
