import pytest

from rgather import Edge, Tree, Vertex
from rgather.lessons.route import MAIN_PATH
from rgather.model.settings import Settings
from rgather.samples import samples
from tests.ui.harness import new_app, press, visit_of, words

OWN = Tree([Vertex("a", 2, True, label="<b>*x*"), Vertex("b", 1, True)], [Edge("a", "b", 4)], name="Mine")


@pytest.fixture
def start():

    def run(r=2, **choices):
        choices = {name.replace("_", "-"): value for name, value in choices.items()}
        return new_app(page="learn", given=(OWN, Settings(r=r)), choices=choices).run()

    return run


def test_next_leads_through_the_main_path_and_leaves_the_visitors_tree_alone(start):
    app, titles = start(), []
    while True:
        assert not app.exception and not app.warning
        titles.append(app.title[0].value)
        onward = [button for button in app.main.button if button.label.startswith("Next")]
        if not onward:
            break
        onward[0].click().run()
    assert titles == [stop.lesson.title for stop in MAIN_PATH]
    assert visit_of(app).graph is OWN


def test_an_extra_opens_from_its_button_and_from_a_link_and_next_leads_back_to_the_path(start):
    by_button = press(start(lesson="outliers"), "A cap")
    by_link = start(lesson="outliers", lesson_part="A cap")
    assert words(by_button) == words(by_link) != words(start(lesson="outliers"))
    assert press(by_link, "Next lesson: Proximity and min-sum").title[0].value == "Proximity and min-sum"


def test_the_sidebar_names_the_lessons_tree_and_r_until_the_visitors_is_chosen(start):
    def told(**choices):
        return " ".join(text.value for text in start(**choices).markdown)

    assert "**Valley shelters**, with **r = 100**" in told(lesson="oracle")
    assert "**δ**: the share" in told(lesson="oracle")
    assert "This lesson uses" not in told(lesson="oracle", lesson_tree="My tree")


@pytest.mark.parametrize("lesson", ["table", "networks"])
def test_the_visitors_network_is_shown_in_a_lesson_on_trees_and_in_its_own(lesson):
    given = (samples()["town"].graph, Settings(r=60))
    app = new_app(page="learn", given=given, choices={"lesson": lesson, "lesson-tree": "My tree"}).run()
    assert "minimum spanning tree" in words(app) and not app.warning


def test_changing_r_shows_the_visitors_tree_and_keeps_the_lesson(start):
    app = start(lesson="greedy")
    app.number_input("r").set_value(9).run()
    assert app.title[0].value == "Within a factor of 3"
    assert "has 3" in app.warning[0].value


@pytest.mark.parametrize(
    "choices",
    [
        {"lesson": "gone", "lesson_part": 7, "lesson_tree": 1.5, "game": '["school", ["x"]'},
        {"lesson_tree": "My tree", "game_own": '["a", "b", "gone"]'},
        {"lesson": "spiders", "lesson_part": "An easy spider"},
        {"lesson": "spiders", "lesson_part": "A hard spider", "dial_spiders_1": 8, "subset": 7.5},
        {"lesson": "oracle", "dial_oracle_0": "much"},
        {"lesson_part": "Test yourself", "question_why_r": "many"},
    ],
)
def test_a_links_stale_choices_are_ignored(start, choices):
    app = start(**choices)
    assert not app.exception and not app.warning
