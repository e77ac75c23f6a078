import pytest

from pages import table
from rgather import Tree, Vertex, solve
from rgather.figures.search.no_search import spanning_tree_note
from rgather.generate import generate
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.samples import samples
from tests.ui.harness import new_app, words


@pytest.fixture
def show(monkeypatch):
    """`show(tree, **settings)` runs the page. It returns the app and the scenes that have been played."""
    scenes = []
    monkeypatch.setattr(table, "play", lambda scene, *_, **__: scenes.append(scene))

    def run(tree, **settings):
        app = new_app(page="table", given=(tree, Settings(**settings)))
        assert not app.run().exception
        return app, scenes

    return run


@pytest.mark.parametrize(
    ("tree", "settings"),
    [(samples()["six_users"].tree, {"method": "three-approx"}), (Tree([Vertex("a", 2, True)], []), {})],
    ids=["three-approx", "no travel"],
)
def test_a_run_without_probes_gets_one_at_its_cost(show, tree, settings):
    app, scenes = show(tree, **settings)
    assert any("made no probe" in text.value for text in app.markdown)
    assert scenes[-1].steps[-1].sentence.startswith("YES")


def test_the_walk_opens_on_a_yes_and_is_recorded_once(show):
    sample = samples()["anonymity"]
    app, scenes = show(sample.tree, **sample.settings.arguments())
    assert app.selectbox("probe").options[0].endswith("NO")
    assert scenes[0].steps[-1].sentence.startswith("YES")
    app.run()
    assert scenes[1] is scenes[0]


def test_one_join_is_shown_in_steps_at_the_chosen_vertex(show):
    app, scenes = show(samples()["two_roads"].tree, r=3)
    app.session_state["choices"] = {"table-view": "One join"}
    assert not app.run().exception
    assert scenes[-1].steps[0].sentence.startswith("The table at Fork")
    app.selectbox("table-join").select("mill").run()
    assert scenes[-1].steps[0].sentence.startswith("The table at Mill")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"capacity": 4}, "second profile"),
        ({"method": "milp"}, "integer program answered"),
        ({"variant": "min-sum", "outliers": 1}, "who is left out"),
        ({"variant": "proximity-max", "max_open": 1}, "leaves out the limit"),
    ],
)
def test_the_page_says_what_its_table_does_not_show(show, settings, said):
    app, scenes = show(samples()["two_roads"].tree, r=2, **settings)
    assert scenes and any(said in caption.value for caption in app.caption)


def test_a_large_tree_moves_up_a_level_and_ignores_a_stale_subtree(show):
    tree = generate("path", 150)
    app, scenes = show(tree, variant="min-sum")
    app.selectbox("clearable-Subtree").select("v140").run()
    assert len(scenes[-1].steps) == 10
    next(button for button in app.button if button.label == "Up one level").click().run()
    assert len(scenes[-1].steps) == 11
    app.session_state["choices"] = {"table-top": "gone"}
    app.run()
    assert scenes[-1].jumps == scenes[0].jumps


def test_a_network_is_walked_on_the_tree_behind_its_plan_and_says_so(show):
    town = samples()["town"]
    app, scenes = show(town.graph, **town.settings.arguments())
    result = solve(town.graph, **town.settings.arguments())
    assert spanning_tree_note(result) in words(app)
    tree = rooted_form(result.on_tree.problem.tree)
    step_of = dict(scenes[-1].jumps)
    assert set(result.on_tree.problem.tree.edges) != set(town.tree.edges)
    assert all(step_of[tree.ids[v]] < step_of[tree.ids[tree.parent[v]]] for v in range(1, len(tree)))
