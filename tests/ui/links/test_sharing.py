from dataclasses import replace

import pytest

from rgather.formats.link import COPY, View, pack_tree, read_link, write_link
from rgather.generate import generate
from rgather.model.settings import Settings
from rgather.samples import samples
from rgather.ui.links.sharing import Arrival
from rgather.ui.server import launch
from rgather.ui.session.choices import choose
from tests.ui.harness import give, new_app, tour, visit_of

LINE = samples()["line"]


@pytest.fixture
def opened():

    def open_link(tree, settings=LINE.settings, **view):
        app = new_app()
        app.session_state["sharing"] = True
        app.query_params["s"] = write_link(pack_tree(tree), View(settings, **view))
        return app.run()

    return open_link


@pytest.mark.parametrize(
    ("tree", "key", "sample"),
    [
        (LINE.tree, "line", LINE),
        (replace(LINE.tree, root=LINE.tree.vertices[3].id), "line", LINE),
        (replace(LINE.tree, edges=[replace(e, length=7) for e in LINE.tree.edges]), "line", None),
        (generate("path", 20), "line", None),
        (LINE.tree, "dropped", None),
    ],
    ids=["same", "another root", "changed since", "replaced since", "dropped since"],
)
def test_a_samples_link_opens_its_own_tree(opened, tree, key, sample):
    visit = visit_of(opened(tree, sample=key))
    assert (visit.graph, visit.sample, visit.settings) == (tree, sample, LINE.settings)


@pytest.mark.parametrize("junk", ["no such thing", -7])
def test_choices_and_steps_that_mean_nothing_here_are_passed_over(opened, junk):
    choices = dict.fromkeys(["probe", "cluster", "subtree", "unknown"], junk)
    settings = Settings(epsilon=0.3, outliers="3.5%", max_open=9, time_limit=1e9)
    app = opened(generate("random", 70), settings, drawing="spiral", choices=choices, steps={"search": 999})
    assert all(not app.warning for _ in tour(app))
    assert visit_of(app).settings == replace(settings, time_limit=600)


def test_a_choice_that_the_page_itself_makes_is_in_the_address(opened, monkeypatch):
    app, sent = opened(LINE.tree), {}
    monkeypatch.setattr("pages.home.show", lambda: choose("late", 3))
    monkeypatch.setattr(
        "rgather.ui.links.toolbar.script", lambda job, *_, link, **__: sent.update({job: link})
    )
    app.run()
    assert read_link(sent["address"])[1].choices == {"late": 3}
    assert sent["share"] == sent["address"]


def test_a_tree_too_big_for_a_link_says_so_and_offers_the_file(opened):
    app = opened(LINE.tree)
    assert not app.get("download_button")
    assert not any("reload" in text.value for text in app.sidebar.caption)
    app.session_state["given"] = (generate("random", 1500), Settings(r=10**6))
    assert any("too big for a link" in text.value for text in app.run().markdown)
    assert not any("reload" in text.value for text in app.sidebar.caption)
    app.toggle("keep-copy").set_value(False).run()
    assert any("reload will lose" in text.value for text in app.sidebar.caption)
    assert [button.proto.label for button in app.get("download_button")] == ["Save the tree"]


def test_a_choice_that_the_page_itself_makes_is_in_the_browsers_copy(opened, monkeypatch):
    app, sent = opened(LINE.tree), {}
    monkeypatch.setattr("pages.home.show", lambda: choose("late", 3))
    for module in ("links.toolbar", "links.kept_tree"):
        monkeypatch.setattr(f"rgather.ui.{module}.script", lambda job, *_, **data: sent.update({job: data}))
    app.session_state["given"] = (tree := generate("random", 1500), LINE.settings)
    assert not app.run().exception
    read, view = read_link(sent["address"]["copy"]["head"] + sent["keep"]["tree"], COPY)
    assert (read, view.choices) == (tree, {"late": 3})


def visit_by(fetched=None, **query):
    app = new_app()
    app.query_params.update(query)
    if fetched is not None:
        give(app, Arrival(fetched=fetched))
    assert not app.run().exception
    return app


@pytest.mark.parametrize(
    ("fetched", "message"),
    [(False, "does not have"), ({"a": 1}, "does not have"), ("1.abc.def", "damaged"), ("9.a.b", "Upgrade")],
)
def test_a_missing_damaged_or_newer_copy_gets_a_message(monkeypatch, fetched, message):
    assert message in visit_by(fetched, kept="abc").warning[0].value


def test_a_link_wins_over_a_copy_and_both_over_the_servers_own_tree(monkeypatch):
    own, kept = generate("star", 9), generate("path", 8)
    monkeypatch.setattr(launch, "opening", launch.Opening(own, "radial"))
    link = write_link(pack_tree(LINE.tree), View(LINE.settings))
    copy = write_link(pack_tree(kept, COPY), View(Settings()), COPY)
    assert visit_of(visit_by(copy, s=link, kept="abc")).graph == LINE.tree
    assert visit_of(visit_by(copy, kept="abc")).graph == kept
    app = visit_by(s="damaged")
    visit = visit_of(app)
    assert (visit.graph, visit.drawing, visit.history.past) == (own, "radial", [])
    assert 1 <= visit.settings.r <= own.users
    assert len(app.warning) == 1
