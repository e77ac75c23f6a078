import json

import plotly.graph_objects as go
import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.theme import DARK_OF, Theme
from rgather.figures.base.words import proof
from rgather.figures.plan.answer import clusters_scene, overview_scene, tree_scene
from rgather.figures.plan.clusters import tree_figure
from rgather.figures.plan.exact import flow_scene, regions_scene
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.rounding import rounding_scene
from rgather.generate import generate
from rgather.samples import samples
from rgather.traces.search_plans import record_search

THEME = Theme()


@pytest.fixture(scope="module")
def valley():
    sample = samples()["valley"]
    return solve(sample.tree, **sample.settings.arguments() | {"tidy": False})


def scenes_of(tree, r, theme=THEME, drawing="tidy"):
    result = solve(tree, r)
    yield tree_scene(tree, theme, drawing)
    yield overview_scene(result, theme, drawing)
    yield clusters_scene(result, theme, drawing, focus=result.open[0])
    yield search_scene(record_search(result), theme, drawing)
    yield search_scene(record_search(solve(tree, r, method="exact")), theme, drawing)
    yield flow_scene(solve(tree, r, "min-sum"), theme, drawing)
    yield regions_scene(solve(tree, r, "proximity-max"), theme, drawing)
    if result.trace:
        yield rounding_scene(result, 0, theme)


def test_every_figure_is_valid_plotly_and_has_a_text_equivalent():
    for scene in scenes_of(samples()["valley"].tree, 100):
        assert all(figure["layout"]["meta"]["description"] for figure in scene.figures.values())
        for frame in scene.steps[-1].frames:
            go.Figure(scene.figures[frame.figure])


@pytest.mark.parametrize("drawing", ["tidy", "radial"])
@pytest.mark.parametrize(
    "tree",
    [
        Tree([Vertex("a", 2, True)], []),
        Tree([Vertex("a", 1), Vertex("b", 1, True)], [Edge("a", "b", 0)]),
        Tree([Vertex("a", 10**8), Vertex("b", 1, True)], [Edge("a", "b", 1e-30)]),
        generate("deep", 90),
    ],
    ids=["one vertex", "no length", "extremes", "crowded"],
)
def test_odd_trees_give_scenes_of_finite_numbers(tree, drawing):
    for scene in scenes_of(tree, 2, drawing=drawing):
        data = json.loads(scene.json, parse_constant=pytest.fail)
        assert {frame["figure"] for step in data["steps"] for frame in step["frames"]} <= set(data["figures"])


def test_swapping_colours_gives_the_dark_figures(valley):
    swapped = json.dumps(clusters_scene(valley, THEME).figures)
    for light, dark in DARK_OF.items():
        swapped = swapped.replace(light, dark)
    assert swapped == json.dumps(clusters_scene(valley, Theme(dark=True)).figures)


def test_a_label_stays_text():
    tree = Tree([Vertex("a", 1, True, label="<i>*x*</script>"), Vertex("b", 1)], [Edge("a", "b")])
    for scene in scenes_of(tree, 2):
        assert "<" not in scene.json
        for trace in (trace for figure in scene.figures.values() for trace in figure["data"]):
            assert "<i>" not in str([trace.get("text"), trace.get("hovertext")])


def test_a_column_of_leaves_asks_for_room_for_its_names():
    def room(key):
        return tree_figure(samples()[key].tree, THEME)["layout"]["meta"].get("room")

    assert room("anonymity")["x"] == 3
    assert room("valley") is None


def test_the_stated_gap_is_never_below_the_proven_one(valley):
    stated = float(proof(valley).split()[2].rstrip("%"))
    assert 0 <= stated - 100 * (valley.ratio - 1) < 0.1
