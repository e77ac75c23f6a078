import re
from itertools import combinations
from math import atan2, radians, sin

import plotly.graph_objects as go
import pytest

import rgather
from rgather import Edge, InputError, Tree, Vertex, sample, solve
from rgather.generate import generate
from rgather.model.naming import cluster_names
from rgather.plotting import plot
from tests.figures.phylogeny import phylogeny


@pytest.fixture(scope="module")
def valley():
    return solve(sample("valley"), 100)


def texts(figure):
    return [re.sub("</?b>", "", text) for trace in figure.data if trace.textposition for text in trace.text]


def test_each_view_of_a_sample_is_a_labelled_figure(valley):
    names = {vertex.name for vertex in valley.problem.tree.vertices}
    for figure in (plot(valley.problem.tree), plot(valley), plot(valley, "rounding", probe=0)):
        assert isinstance(figure, go.Figure)
        assert {text.split(" (")[0] for text in texts(figure)} == names
    search = plot(valley, "search")
    said = " ".join(note.text for note in search.layout.annotations)
    assert said.count("YES") == sum(probe.feasible for probe in valley.trace)
    assert said.count("NO") == sum(not probe.feasible for probe in valley.trace)


def test_a_large_tree_names_every_leaf_or_as_many_as_fit():
    tree = phylogeny(150)
    assert sorted(texts(plot(tree))) == sorted(vertex.name for vertex in tree.vertices if vertex.users)
    squeezed = plot(tree, height=900)
    rows = next(trace.y for trace in squeezed.data if trace.textposition)
    assert 20 < len(rows) < 150
    assert all(abs(one - other) * 900 / 150 > 10 for one, other in combinations(rows, 2))


def test_a_wheel_names_every_leaf_along_its_spoke_or_else_the_clusters():
    few, many = (solve(phylogeny(leaves), leaves // 8, "min-sum") for leaves in (70, 300))
    turned = plot(few, drawing="radial").layout.annotations
    assert {re.sub("</?b>", "", name.text) for name in turned} == {f"Species {i}" for i in range(70)}
    assert all(abs(sin(atan2(name.y, name.x) + radians(name.textangle))) < 1e-3 for name in turned)
    rim = [name.text for name in plot(many, drawing="radial").layout.annotations]
    assert sorted(rim) == sorted(cluster_names(many.problem.tree, many.solution).values())


def test_folding_leaves_a_name_for_each_cluster():
    result = solve(phylogeny(60), 6, "min-sum")
    assert len(texts(plot(result, fold=True))) == len(result.open)
    assert sum(" · " in text for text in texts(plot(result, fold=result.open[:2]))) == 2


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
def test_a_single_vertex_is_named_and_an_outline_says_that_it_is_one(drawing):
    assert texts(plot(rgather.Tree([rgather.Vertex("only", 1, True)], []), drawing=drawing)) == ["only"]
    assert "outline" in plot(generate("random", 2500), drawing=drawing).layout.title.text


@pytest.mark.parametrize(
    ("options", "view", "words"),
    [
        ({"variant": "min-sum"}, "search", "no search.* cross each edge"),
        ({"variant": "proximity-max"}, "rounding", "no rounding.* nearest open facility"),
        ({"method": "exact"}, "rounding", "no rounding. The exact method"),
    ],
)
def test_a_view_that_the_method_lacks_is_refused_with_the_reason(options, view, words):
    with pytest.raises(InputError, match=words):
        plot(solve(sample("valley"), 100, **options), view)


def test_dollar_signs_in_a_name_are_not_mathematics():
    assert texts(plot(rgather.Tree([rgather.Vertex("$5 to $9", 1, True)], []))) == ["&#36;5 to &#36;9"]


def test_bad_arguments_are_named(valley):
    calls = {
        "not a str": lambda: plot("valley"),
        "no view 'table'": lambda: plot(valley, "table"),
        "tree alone has no search": lambda: plot(valley.problem.tree, "search"),
        "no drawing 'spiral'": lambda: plot(valley, drawing="spiral"),
        "needs x and y": lambda: plot(phylogeny(3), drawing="map"),
        "fold names 'tarn'": lambda: plot(valley, fold=["tarn"]),
        "probe must be": lambda: plot(valley, "rounding", probe=99),
        "list of two results": lambda: plot([valley]),
        "only as clusters": lambda: plot([valley, valley], "search"),
        "cannot replace 'sites'": lambda: plot(valley, words={"sites": "schools"}),
        "width must be": lambda: plot(valley, width=0),
    }
    for words, call in calls.items():
        with pytest.raises(InputError, match=words):
            call()


def test_names_can_be_whole_and_without_underscores_and_words_the_users_own():
    names = [f"Examplia_longissima_subspecies_with_a_name_that_goes_on_and_on_{i}" for i in range(3)]
    vertices = [Vertex("n0"), *(Vertex(name, 1, True) for name in names)]
    result = solve(Tree(vertices, [Edge("n0", name) for name in names]), 3)
    assert all(text.endswith("…") for text in texts(plot(result)))
    words = {"users": "taxa", "user": "taxon", "facility": "<i>type"}
    figure = plot(result, whole_names=True, underscores=False, words=words)
    assert sorted(texts(figure)) == [name.replace("_", " ") for name in names]
    assert {"Taxa", "Open &lt;i&gt;type"} <= {trace.name for trace in figure.data}
    assert not re.search("[Uu]ser|facilit", figure.to_json())


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
def test_two_plans_stand_side_by_side_in_matching_colours(valley, drawing):
    other = solve(valley.problem.tree, 65)
    figure = plot([valley, other], drawing=drawing)
    assert figure.layout.xaxis.domain[1] < figure.layout.xaxis2.domain[0]
    squares = [t for t in figure.data if t.marker.symbol == "square" and isinstance(t.marker.color, tuple)]
    assert [trace.xaxis for trace in squares] == ["x", "x2"]
    left, right = (dict(zip(zip(t.x, t.y, strict=True), t.marker.color, strict=True)) for t in squares)
    assert (len(left), len(right)) == (len(valley.open), len(other.open))
    assert left.keys() & right.keys()
    assert all(left[site] == right[site] for site in left.keys() & right.keys())
