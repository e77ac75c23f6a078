"""The pages on a network with cycles."""

from dataclasses import replace

import pytest

from rgather import Network
from rgather.formats.base.options import OPTIONS, REPAIRS
from rgather.formats.link import View, pack_tree, write_link
from rgather.samples import samples
from rgather.ui.loading.file_request import File, Request
from rgather.ui.loading.loader import Loader
from tests.ui.harness import bound, give, new_app, press, visit_of, words

TOWN = samples()["town"]
WITHOUT_MAP = replace(TOWN.graph, vertices=[replace(each, x=None, y=None) for each in TOWN.graph.vertices])
RING = File("ring.csv", b"from,to,length\na,b,1\nb,c,2\nc,a,2.5\nc,d,1")


def test_the_sample_town_is_solved_on_its_streets():
    app = new_app().run()
    visit = visit_of(bound(app, "tree-").select("town").run())
    assert visit.graph is TOWN.graph
    assert visit.last_plan.result.cost == 620


@pytest.mark.parametrize("network", [TOWN.graph, WITHOUT_MAP], ids=["map", "no map"])
@pytest.mark.parametrize("method", ["ptas", "exact", "milp"])
def test_every_page_shows_a_network_and_names_a_spanning_tree_as_one(network, method):
    app = new_app(given=(network, replace(TOWN.settings, method=method)))
    for page in ("home", "tree", "search", "rounding", "clusters", "compare"):
        app.session_state["page"] = page
        text = words(app.run())
        shows_a_tree = page in ("search", "rounding") and method != "milp"
        assert ("spanning tree behind" in text) == shows_a_tree
        assert visit_of(app).last_plan.result.problem.network is network


def test_the_sidebar_promises_no_factor_on_a_network():
    app = new_app(given=(TOWN.graph, TOWN.settings))
    app.session_state["more-options"] = True
    app.run()
    assert not [name for name in bound(app, "method").options if "Within" in name or name == "Exact"]
    assert "optimum" not in bound(app, "epsilon").label


@pytest.mark.parametrize(("offer", "loops"), [(0, 1), (1, 0)])
def test_a_file_with_cycles_is_first_offered_as_a_network(offer, loops):
    app = new_app()
    give(app, Loader(wanted=Request(RING)))
    repairs = [OPTIONS[name].label for name in REPAIRS]
    offers = [button.label for button in app.run().button if button.label in repairs]
    graph = visit_of(press(app, offers[offer])).graph
    assert (len(graph.vertices), graph.loops) == (4, loops)


def test_a_link_brings_the_whole_network():
    app = new_app()
    app.query_params["s"] = write_link(pack_tree(WITHOUT_MAP), View(TOWN.settings))
    graph = visit_of(app.run()).graph
    assert isinstance(graph, Network)
    assert graph == WITHOUT_MAP
