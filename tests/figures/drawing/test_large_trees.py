import random
from itertools import combinations, groupby, pairwise

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.outline import Window
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.layout import MOST_DRAWN, closer, lay_out
from rgather.figures.plan.clusters import clusters_figure, plan_layout, tree_figure
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.plan.loads import loads_figure
from rgather.generate import SHAPES, generate
from rgather.model.naming import clades, cluster_names
from rgather.model.rooted import rooted_form
from tests.figures.drawing.test_layout import cross, with_zero_edges
from tests.figures.phylogeny import phylogeny

THEME = Theme()


@pytest.fixture(scope="module")
def plan():
    return solve(phylogeny(90), 6, "min-sum")


def labels(figure):
    traces = (trace for trace in figure["data"] if trace.get("meta", {}).get("labels"))
    return [text for trace in traces for text in trace["text"] if text]


def legend(figure):
    return [trace["name"] for trace in figure["data"] if trace["showlegend"]]


def segments(layout):
    curves = [*map(layout.curve, range(1, len(layout))), *map(layout.shape, layout.folds)]
    return [pair for curve in (*curves, *map(layout.stem, layout.folds)) for pair in pairwise(curve)]


@pytest.mark.parametrize("shape", SHAPES)
def test_branches_are_square_and_do_not_cross(shape):
    layout = lay_out(with_zero_edges(generate(shape, 70, seed=3)))
    assert all(x0 == x1 or y0 == y1 for (x0, y0), (x1, y1) in segments(layout))
    assert not any(cross(*pair) for pair in combinations(segments(layout), 2))
    assert len(set(layout.points)) == 70


@pytest.mark.parametrize("seed", range(5))
def test_a_cluster_around_another_keeps_its_leaves_together(seed):
    """Each cluster is a subtree less at most one smaller subtree, so an order without gaps exists."""
    rooted = rooted_form(tree := phylogeny(80, seed))
    rng, tops = random.Random(seed), [0]
    while below := [v for v in rooted.children[tops[-1]] for v in rooted.children[v] if rooted.size[v] > 1]:
        tops.append(rng.choice(below))
    leaves = [v for v in range(len(rooted)) if rooted.users[v]]
    cluster_at = {v: str(max(top for top in tops if top <= v < top + rooted.size[top])) for v in leaves}
    layout = lay_out(tree, cluster_at=cluster_at)
    runs = [key for key, _ in groupby(sorted(leaves, key=layout.row.__getitem__), cluster_at.__getitem__)]
    assert len(runs) == len(set(runs)) == len(tops) > 1


def test_every_leaf_ends_a_row_and_no_made_up_id_is_a_label(plan):
    figure = clusters_figure(plan.problem, plan.solution, THEME)
    names = {vertex.name for vertex in plan.problem.tree.vertices if vertex.users}
    shown = {text.removeprefix("<b>").removesuffix("</b>") for text in labels(figure)}
    assert figure["layout"]["meta"]["rows"]["count"] == len(names)
    assert names <= shown
    assert shown - names == set(cluster_names(plan.problem.tree, plan.solution).values()) - names


def test_only_a_clade_gets_a_wedge():
    result = solve(phylogeny(90), 6, method="exact", must_close=[f"n{i}" for i in range(2, 91)])
    tree = result.problem.tree
    emphasis = Emphasis(folded=frozenset(result.open))
    layout = plan_layout(result.problem, result.solution, emphasis=emphasis)
    roots = clades(tree, result.solution)
    assert 0 < len(roots) < len(layout.folds)
    assert {fold.cluster: layout.vertices[fold.top].id for fold in layout.folds if fold.is_clade} == roots
    figure = clusters_figure(result.problem, result.solution, THEME, layout, emphasis=emphasis)
    filled = [trace for trace in figure["data"] if "fill" in trace]
    assert sum(trace["x"].count(None) for trace in filled) == len(roots)


def test_folded_clusters_are_rows_that_count_their_users(plan):
    problem, solution = plan.problem, plan.solution
    emphasis = Emphasis(folded=frozenset(plan.open))
    layout = plan_layout(problem, solution, emphasis=emphasis)
    assert layout.rows == len(layout.folds) == len(plan.open)
    assert not any(cross(*pair) for pair in combinations(segments(layout), 2))
    counts = [int(text.split(" · ")[1]) for text in labels(clusters_figure(problem, solution, THEME, layout))]
    assert sorted(counts) == sorted(solution.loads.values())


def test_a_found_vertex_is_unfolded_named_and_gone_to(plan):
    trip = plan.solution.longest_trip
    emphasis = Emphasis(trip.vertex, folded=frozenset(plan.open))
    layout = plan_layout(plan.problem, plan.solution, emphasis=emphasis)
    figure = clusters_figure(plan.problem, plan.solution, THEME, layout, emphasis=emphasis)
    assert layout.folded == {*plan.open} - {trip.facility}
    assert f"<b>{trip.vertex}</b>" in labels(figure)
    at = layout.points[layout.place[rooted_form(plan.problem.tree).number[trip.vertex]]]
    assert figure["layout"]["meta"]["goto"]["at"] == at
    assert f"From {trip.vertex}" in legend(figure)


def test_the_view_comes_back_when_the_marks_go_and_a_pin_keeps_its_name():
    result = solve(phylogeny(90), 6, "min-sum", must_close=["Species 7"])
    plain, marked = (
        clusters_figure(result.problem, result.solution, THEME, emphasis=emphasis)
        for emphasis in (Emphasis(), Emphasis("Species 1", ("Species 1",)))
    )
    assert plain["layout"]["uirevision"] != marked["layout"]["uirevision"]
    assert "<b>Species 7</b>" in labels(plain)


def test_a_dozen_loads_are_named(plan):
    assert len(loads_figure(plan.problem, plan.solution, THEME)["layout"]["yaxis"]["ticktext"]) > 10


def test_pins_and_marked_vertices_are_drawn_and_explained():
    tree = phylogeny(6)
    kept, closed, marked = [vertex.id for vertex in tree.vertices if vertex.users][:3]
    result = solve(tree, 2, "min-sum", must_open=[kept], must_close=[closed])
    figure = clusters_figure(
        result.problem, result.solution, THEME, emphasis=Emphasis(None, (marked,), "<Few>")
    )
    assert {"Must open", "Must stay closed", "&lt;Few&gt;"} <= {*legend(figure)}
    drawn = [trace for trace in figure["data"] if "marker" in trace and trace["x"] not in ([], [None])]
    spots = {trace["marker"].get("symbol"): (*trace["x"], *trace["y"]) for trace in drawn}
    for symbol, vertex in {"square-open": kept, "square-x-open": closed, "circle-open": marked}.items():
        assert spots[symbol] == lay_out(tree).points[rooted_form(tree).number[vertex]]


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
@pytest.mark.parametrize("shape", ["path", "star", "random"])
def test_a_closer_look_has_every_vertex_in_view_and_moves_none(shape, drawing):
    tree = generate(shape, 3000)
    outline = lay_out(tree, drawing)
    points = outline.whole.points
    (x, y), (width, height) = points[1501], outline.whole.positions.std(axis=0) / 20 + 0.5
    window = Window(x - width, x + width, y - height, y + height)
    near = closer(tree, outline, window)
    seen = {v for v, (u, w) in enumerate(points) if abs(u - x) < width and abs(w - y) < height}
    assert not seen <= {*outline.numbers}
    assert seen | {*outline.numbers} <= {*near.numbers}
    assert len(near) < len(points)
    assert near.points == [points[v] for v in near.numbers]


def test_an_outline_gives_the_names_of_the_rows_in_view():
    tree = phylogeny(MOST_DRAWN)
    figure, whole = tree_figure(tree, THEME), lay_out(tree).whole
    wanted = {whole.vertices[place].name for place in whole.tips if 1000 <= whole.row[place] < 1030}
    assert not wanted <= {*labels(figure)}
    assert wanted <= {*labels(figure.detail(Window(0, whole.deepest, -1030, -1000)))}


def test_a_very_long_name_is_cut_everywhere():
    name = "x" * 5000
    tree = Tree([Vertex("a", 1, True, label=name), Vertex("b", 1, label=name)], [Edge("a", "b")])
    result = solve(tree, 2)
    figure = clusters_figure(result.problem, result.solution, THEME, emphasis=Emphasis("b"))
    assert "x" * 20 in str(figure)
    assert "x" * 81 not in str(figure)
