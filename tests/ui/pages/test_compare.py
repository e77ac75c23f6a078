import json

import pytest

from pages import compare
from rgather.figures.base.options import differing
from rgather.ui.plan.second_plan import QUESTIONS
from tests.ui.harness import bound, new_app, visit_of, words


@pytest.fixture
def scenes(monkeypatch):
    played = []
    monkeypatch.setattr(compare, "play", lambda scene, *_: played.append(scene))
    return played


@pytest.fixture
def seconds(monkeypatch):
    """The settings of each second plan."""
    asked = []
    monkeypatch.setattr(compare, "_beside_second", lambda result, second: asked.append(second))
    return asked


def test_the_page_opens_on_one_question_and_its_value(scenes):
    app = new_app(page="compare").run()
    assert len([*app.main.selectbox, *app.main.number_input]) == 2
    assert scenes[-1].name == "compare"


def test_each_question_changes_its_own_setting_and_no_other(seconds):
    app = new_app(page="compare").run()
    own = visit_of(app).settings
    for name in QUESTIONS:
        assert not bound(app, "what-if").select(name).run().exception
        assert differing(own, seconds[-1]) == [name]


@pytest.mark.parametrize(
    ("view", "scene"), [("methods", "methods"), ("max_open", "sweep"), ("epsilon", "sweep")]
)
def test_a_released_links_view_opens(scenes, view, scene):
    app = new_app(page="compare", choices={"comparison": view}).run()
    assert (bound(app, "swept").value, scenes[-1].name) == (view, scene)


def test_a_released_links_several_changes_are_all_kept_and_said(seconds):
    rival = json.dumps({"r": 60, "max_open": 2})
    app = new_app(page="compare", choices={"comparison": "plans", "rival": rival}).run()
    assert (bound(app, "second-r").value, seconds[-1].max_open) == (60, 2)
    assert "at most 2 open" in words(app)
