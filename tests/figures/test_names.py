"""A site has one name and one colour, in every picture and under every plan."""

import json
import re
from itertools import pairwise

import pytest

from rgather import Edge, Tree, Vertex, sample, solve
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.routes import Routes, keep_colours
from rgather.figures.plan.answer import clusters_scene, overview_scene, tree_scene
from rgather.figures.plan.compare import side_by_side_scene
from rgather.figures.plan.exact import flow_scene
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.rounding import rounding_scene
from rgather.formats.read import read_bytes
from rgather.generate import generate
from rgather.model.naming import clades, cluster_names, vertex_name
from rgather.model.rooted import rooted_form
from rgather.traces.search_plans import record_search
from tests.figures.phylogeny import phylogeny


def test_forks_are_called_after_what_is_below_them_and_all_differ():
    newick = b"(((Pinus_alba_1:1,Pinus_nigra:2):1,(Pinus_alba_2:1,Pinus_nigra_2:2):2):1,(Taxus:1):5);"
    tree = read_bytes(newick, "t").tree
    assert sorted(vertex_name(tree, vertex.id) for vertex in tree.vertices if not vertex.users) == [
        "Pinus + Taxus fork",
        "Pinus group",
        "Pinus_alba + nigra fork",
        "Pinus_alba + nigra fork 2",
        "above Taxus",
    ]


def test_candidates_that_share_a_label_differ_whichever_are_open():
    tree = Tree([Vertex(key, 1, True, label="School") for key in "ab"], [Edge("a", "b")])
    assert [vertex_name(tree, key) for key in "ab"] == ["School (a)", "School (b)"]
    assert cluster_names(tree, solve(tree, 2, must_open=["b"]).solution) == {"b": "School (b)"}


def test_no_scene_shows_a_made_up_id():
    tree = phylogeny(30)
    result = solve(tree, 5)
    other = solve(tree, 5, "min-sum", must_close=result.open[:1])
    theme = Theme()
    scenes = [
        tree_scene(tree, theme),
        clusters_scene(result, theme, focus=result.open[0]),
        search_scene(record_search(result), theme),
        rounding_scene(result, 0, theme),
        flow_scene(other, theme),
        side_by_side_scene(result, other, ("a", "b"), theme),
    ]
    for scene in scenes:
        traces = [trace for figure in scene.figures.values() for trace in figure["data"]]
        shown = [json.loads(scene.json)["steps"], [(t.get("text"), t.get("hovertext")) for t in traces]]
        assert not re.search(r"\bn\d+\b", str(shown)), scene.name


def site_colours(figure):
    """The colour of each open site's square, by the id of the vertex under it."""
    [targets] = [trace for trace in figure["data"] if "spacing" in trace.get("meta", {})]
    id_at = {
        (x, y): key for x, y, (_, key) in zip(targets["x"], targets["y"], targets["customdata"], strict=True)
    }
    markers = (trace for trace in figure["data"] if trace.get("marker", {}).get("symbol") == "square")
    [squares] = [trace for trace in markers if isinstance(trace["marker"]["color"], list)]
    return {
        id_at[x, y]: c for x, y, c in zip(squares["x"], squares["y"], squares["marker"]["color"], strict=True)
    }


@pytest.mark.parametrize("seed", range(4))
def test_the_users_plan_has_the_same_colours_on_every_page(seed):
    result = solve(generate("random", 30, seed), 3)
    overview = site_colours(overview_scene(result, Theme()).figures["clusters"])
    assert site_colours(search_scene(record_search(result), Theme()).figures["After tidying"]) == overview


def test_sites_keep_their_colours_through_what_ifs():
    tree = sample("valley")
    plans = [solve(tree, 65)]
    plans += [solve(tree, 65, must_close=[site]) for site in plans[0].open]
    theme = Theme()
    seen = {}
    for before, plan in pairwise([plans[0], *plans, plans[0]]):
        theme = keep_colours(theme, plan)
        colours = site_colours(overview_scene(plan, theme).figures["clusters"])
        assert site_colours(side_by_side_scene(before, plan, ("a", "b"), theme).figures["right"]) == colours
        assert all(seen.setdefault(site, colour) == colour for site, colour in colours.items())
    afresh = [Routes.named(tree, plan.solution, Theme()).colour for plan in plans]
    assert any(colours[site] != afresh[0].get(site, colours[site]) for colours in afresh for site in colours)


@pytest.mark.parametrize("seed", range(6))
def test_a_clade_is_all_the_users_of_one_subtree(seed):
    tree = generate("random", 25, seed, most_users=3) if seed % 2 else phylogeny(20, seed)
    rooted = rooted_form(tree)
    solution = solve(tree, 3, outliers=seed // 2).solution
    subtrees = [
        {rooted.ids[v]: rooted.users[v] for v in rooted.subtree(top) if rooted.users[v]}
        for top in range(len(rooted))
    ]
    members = {
        site: {t.vertex: t.users for t in solution.assignments if t.facility == site}
        for site in solution.open
    }
    found = clades(tree, solution)
    assert found.keys() == {site for site in members if members[site] in subtrees}
    assert all(subtrees[rooted.number[root]] == members[site] for site, root in found.items())
