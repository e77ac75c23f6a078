import json
from dataclasses import replace

import pytest

from pages import compare
from rgather import evaluate, solve
from rgather.figures.base.options import differing
from rgather.formats.write import result_csv
from rgather.samples import samples
from rgather.ui.loading.file_request import File
from rgather.ui.plan.given_plan import GivenPlan
from rgather.ui.plan.second_plan import QUESTIONS
from tests.ui.harness import bound, give, new_app, visit_of, words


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


def given(text, sample, **changes):
    """The page's words about an uploaded plan."""
    settings = replace(sample.settings, **changes)
    app = new_app(page="compare", given=(sample.graph, settings), choices={"comparison": "given"})
    give(app, GivenPlan(File("mine.csv", text.encode())))
    return words(app.run())


@pytest.mark.parametrize("key", ["valley", "town"])
def test_an_uploaded_plan_is_optimal_only_if_no_plan_is_better(scenes, key):
    sample = samples()[key]
    best = solve(sample.graph, 100, method="exact")
    assert "which is optimal." in given(result_csv(best), sample)

    site = best.open[0]
    one_site = result_csv(evaluate(sample.graph, 100, open=[site]))
    said = given(one_site, sample)
    assert "optimal" not in said
    assert f"the optimum is {best.cost:g}" in said
    assert scenes[-1].name == "compare"

    others = tuple(set(sample.graph.facilities) - {site})
    assert "optimal with these sites kept closed" in given(one_site, sample, must_close=others)


def test_an_uploaded_plan_that_breaks_a_rule_is_refused_by_that_rule(scenes):
    valley = samples()["valley"]
    plan = result_csv(solve(valley.graph, 100))
    assert "at most 1 may be" in given(plan, valley, max_open=1)
    assert "has no 'vertex'" in given("a,b\n1,2", valley)
    assert not scenes
