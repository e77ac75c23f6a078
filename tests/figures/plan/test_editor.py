import pytest

from rgather import solve
from rgather.figures.base.theme import Theme
from rgather.figures.plan.editor import Selection, bare_scene, solved_scene
from rgather.generate import generate
from rgather.model import edits
from rgather.samples import samples


def clickable(scene, kind):
    data = scene.figures["tree"]["data"]
    return {name for trace in data for sort, name in trace.get("customdata", ()) if sort == kind}


@pytest.mark.parametrize("drawing", ["tidy", "radial", "map"])
def test_every_vertex_and_edge_takes_a_click(drawing):
    tree = edits.set_length(samples()["valley"].tree, "mill", 0)
    scene = solved_scene(solve(tree, 100, variant="min-sum"), Theme(), drawing, Selection("edge", "mill"))
    assert clickable(scene, "vertex") == set(tree.index)
    assert clickable(scene, "edge") == set(tree.index) - {tree.root}
    assert "total cost" in scene.steps[0].sentence


def test_an_outline_has_the_selection_and_offers_only_true_edges():
    scene = bare_scene(generate("path", 3000), Theme(), "tidy", Selection("edge", "v1234"), "")
    edges, vertices = clickable(scene, "edge"), clickable(scene, "vertex")
    assert "v1234" in edges
    assert len(vertices) < 3000
    assert {f"v{int(name[1:]) - 1}" for name in edges} <= vertices
