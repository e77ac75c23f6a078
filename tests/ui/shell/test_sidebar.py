from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from rgather import Edge, Tree, Vertex
from rgather.model.settings import Settings
from rgather.ui.session.new_tree import fitted, starting_r
from tests.ui.harness import bound


def star(leaves, sites=None, capacity=None):
    sites = leaves if sites is None else sites
    vertices = [
        Vertex(f"v{n}", 1, n < sites, capacity=capacity if n < sites else None) for n in range(leaves)
    ]
    return Tree([Vertex("hub"), *vertices], [Edge("hub", vertex.id) for vertex in vertices])


def sidebar_alone():
    import streamlit as st

    from rgather.ui.kit.binding import binding
    from rgather.ui.session import state
    from rgather.ui.session.new_tree import adopt
    from rgather.ui.shell.sidebar import sidebar

    st.session_state.pop("do", lambda *_: None)(state, adopt)
    with binding("page"):
        sidebar()
    st.session_state["seen"] = state.settings()


@pytest.fixture
def app():
    return AppTest.from_function(sidebar_alone, default_timeout=60).run()


def after(app, action):
    app.session_state["do"] = action
    assert not app.run().exception
    return app.session_state["seen"]


def chips(app):
    return {b.label.replace("\\", ""): b for b in app.sidebar.button if b.key and b.key.startswith("clear-")}


@pytest.mark.parametrize(
    ("r", "users", "given", "fitting"),
    [(10, 12, False, 10), (10, 12, True, 3), (10, 9, False, 3), (100, 720, True, 26), (5, 1, False, 1)],
)
def test_only_the_visitors_own_r_stays_and_a_change_is_said(r, users, given, fitting):
    settings, said = fitted(Settings(r), star(users), Settings(r) if given else None)
    assert (settings.r, bool(said)) == (fitting, fitting != r)


def test_the_first_r_matters_with_few_candidates_and_fits_capacities():
    assert [starting_r(star(400, *more)) for more in ((), (4,), (400, 6), (0,))] == [20, 50, 3, 20]


def test_a_samples_options_do_not_follow_to_another_tree_but_the_visitors_do():
    sample = Settings(3, outliers=1, capacity=5, method="exact", must_open=("v1",))
    assert fitted(sample, star(9), sample)[0] == Settings(3)
    assert fitted(replace(sample, outliers=2), star(9), sample)[0] == Settings(3, outliers=2)


def test_each_new_tree_gets_its_own_r_until_the_visitor_chooses_one(app):
    assert after(app, lambda _, adopt: adopt(star(400))).r == 20
    assert after(app, lambda _, adopt: adopt(star(25))).r == 5
    bound(app, "r").set_value(7).run()
    assert after(app, lambda _, adopt: adopt(star(400))).r == 7
    for tree in ("valley", ""):
        next(box for box in app.selectbox if box.label == "Tree").select(tree).run()
    assert app.session_state["seen"].r == 7


def test_what_is_in_force_is_shown_and_each_is_cleared_by_its_button(app):
    usual = app.session_state["seen"]
    assert not chips(app)
    options = {"capacity": 130, "max_open": 3, "outliers": "5%", "method": "exact", "tidy": False}
    after(app, lambda state, _: state.change(**options, must_close=("mill", "barn")))
    assert list(chips(app)) == [
        *("Barn closed", "Mill closed", "at most 130 users each", "at most 3 open"),
        *("5% outliers", "Exact", "not tidied"),
    ]
    chips(app)["Mill closed"].click().run()
    assert app.session_state["seen"].must_close == ("barn",)
    for label in chips(app):
        chips(app)[label].click().run()
    assert app.session_state["seen"] == usual


def test_pins_that_name_no_candidate_are_dropped(app):
    pins = {"must_open": ("mill", "nowhere", "harbour"), "must_close": ("barn",)}
    assert after(app, lambda state, _: state.change(**pins)).must_open == ("mill",)

    def edit(state, _):
        vertices = [replace(v, facility=v.facility and v.id != "barn") for v in state.graph().vertices]
        state.set_graph(replace(state.graph(), vertices=vertices), edit=True)

    edited = after(app, edit)
    assert (edited.must_open, edited.must_close) == (("mill",), ())
