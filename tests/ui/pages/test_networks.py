"""The pages on a network with cycles."""

from dataclasses import replace

import pytest

from pages import home
from rgather import Network, largest_r
from rgather.formats.base.options import OPTIONS, REPAIRS
from rgather.formats.link import View, pack_tree, write_link
from rgather.generate import streets
from rgather.model.settings import Settings
from rgather.samples import samples
from rgather.ui.loading.file_request import File, Request
from rgather.ui.loading.loader import Loader
from rgather.ui.server import launch
from tests.ui.harness import bound, give, new_app, press, visit_of, words

TOWN = samples()["town"]
WITHOUT_MAP = replace(TOWN.graph, vertices=[replace(each, x=None, y=None) for each in TOWN.graph.vertices])
RING = File("ring.csv", b"from,to,length\na,b,1\nb,c,2\nc,a,2.5\nc,d,1")


def test_the_sample_town_is_solved_on_its_streets():
    app = new_app().run()
    visit = visit_of(bound(app, "tree-").select("town").run())
    assert visit.graph is TOWN.graph
    assert visit.last_plan.result.cost == 620


@pytest.mark.parametrize(
    ("network", "method"), [(TOWN.graph, "exact"), (TOWN.graph, "milp"), (WITHOUT_MAP, "ptas")]
)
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


def test_find_r_keeps_to_the_distance_on_the_streets():
    app = new_app(given=(TOWN.graph, Settings(r=2)), **{"largest-open": True}).run()
    app.text_input("within").set_value("620")
    result = visit_of(press(app, "Find r")).last_plan.result
    assert result.r == largest_r(TOWN.graph, 620, method="milp").r
    assert result.cost <= 620


def test_a_site_is_found_and_closed_and_the_claim_says_so(monkeypatch):
    scenes = []
    monkeypatch.setattr(home, "play", lambda scene, *_: scenes.append(scene))
    app = new_app(given=(TOWN.graph, TOWN.settings)).run()
    site = visit_of(app).last_plan.result.open[0]
    bound(app, "find-Find a vertex").select(site).run()
    result = visit_of(bound(app, "pin").set_value("must_close").run()).last_plan.result
    assert (result.problem.network, result.problem.must_close) == (TOWN.graph, (site,))
    assert "with these sites kept closed" in scenes[-1].json


@pytest.mark.parametrize("view", ["r", "epsilon", "methods"])
def test_a_network_is_swept(view):
    app = new_app(page="compare", given=(TOWN.graph, TOWN.settings), choices={"comparison": view}).run()
    assert not (app.exception or app.warning or app.info)


def test_the_time_limit_ends_a_run_on_a_network_with_an_offer_to_run_again():
    app = new_app(given=(streets(100, seed=1, sites=10), Settings(r=20, time_limit=1e-6))).run()
    assert "Run again" in [button.label for button in app.button]
    assert not app.exception


def test_the_server_can_open_on_a_network(monkeypatch):
    monkeypatch.setattr(launch, "opening", launch.Opening(WITHOUT_MAP, "map"))
    assert visit_of(new_app().run()).last_plan.result.problem.network is WITHOUT_MAP
