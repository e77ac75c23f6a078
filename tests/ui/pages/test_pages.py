import runpy
import subprocess
import sys
from dataclasses import replace
from unittest.mock import patch

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.app_folder import APP_FOLDER
from rgather.model.settings import Settings
from rgather.model.variants import METHODS
from rgather.ui.plan import solving
from tests.ui.harness import bound, new_app, tour


@pytest.fixture
def app():
    return new_app().run()


@pytest.mark.parametrize("method", [method for method in METHODS if method != "milp"])
def test_every_page_shows_every_method_from_one_run(app, monkeypatch, method):
    app.session_state["more-options"] = True
    app.selectbox("tree-").select("six_users").run()
    runs = []
    monkeypatch.setattr(solving, "solve", lambda *a, **k: runs.append(k["method"]) or solve(*a, **k))
    bound(app, "r").set_value(2)
    app.selectbox("method").select(method)
    assert all(not app.warning for _ in tour(app))
    assert runs == [method]


def test_options_that_a_variant_does_not_take_are_disabled_with_the_reason_and_come_back(app):
    app.select_slider("epsilon").set_value(0.05).run()
    app.selectbox("variant").select("min-sum").run()
    assert app.select_slider("epsilon").disabled
    assert "No ε: this method is exact." in [caption.value for caption in app.sidebar.caption]
    app.selectbox("variant").select("min-max").run()
    assert app.select_slider("epsilon").value == 0.05


def test_too_few_users_is_explained_with_the_numbers(app):
    app.selectbox("tree-").select("six_users").run()
    bound(app, "r").set_value(9)
    for _ in tour(app):
        assert "9 users" in app.warning[0].value
        assert "has 6" in app.warning[0].value
    assert not next(b for b in app.button if b.label.startswith("Try")).click().run().warning


@pytest.mark.parametrize(
    "tree",
    [Tree([Vertex("a", 2, True)], []), Tree([Vertex("a", 1), Vertex("b", 1)], [Edge("a", "b")])],
    ids=["no travel", "no candidate"],
)
def test_trees_without_a_search_show_every_page(app, tree):
    app.session_state["given"] = (tree, Settings(outliers="10%", epsilon=0.3))
    assert all(bool(app.warning) != bool(tree.facilities) for _ in tour(app))


def test_a_stopped_second_plan_can_be_run_again(app, monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *a, **k: replace(solve(*a, **k), status="stopped"))
    app.session_state["page"] = "compare"
    assert "second plan is unfinished" in app.run().warning[0].value
    monkeypatch.setattr(solving, "solve", solve)
    assert not app.button("again-rival").click().run().warning


def test_the_first_screen_loads_no_heavy_library():
    script = f"""
import sys
from streamlit.testing.v1 import AppTest
from rgather.solvers import jit
jit.warm_up = lambda: None
assert not AppTest.from_file({str(APP_FOLDER / "app.py")!r}, default_timeout=60).run().exception
print([name for name in ("pandas", "scipy", "networkx", "numba") if name in sys.modules])
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    # Before that comes the app's address.
    assert printed.splitlines()[-1] == "[]"


@pytest.mark.parametrize("file", sorted((APP_FOLDER / "pages").glob("[a-z]*.py")), ids=lambda file: file.stem)
def test_a_page_run_by_itself_starts_the_router(file):
    with patch("rgather.ui.shell.router.serve") as serve:
        runpy.run_path(str(file), run_name="__main__")
    assert f"pages.{file.stem}" in [route.module for route in serve.call_args.args[0]]
