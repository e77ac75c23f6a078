from rgather import Edge, Tree, Vertex, sample
from rgather.model.settings import Settings
from rgather.model.variants import VARIANTS
from tests.ui.harness import new_app, press, visit_of, words

# With r = 2 the longest trip is 0.821827, which the screen shows as 0.8218.
PAIR = Tree([Vertex("a", 1, True), Vertex("b", 1, True)], [Edge("a", "b", 0.821827)])


def find_r(tree, settings, distance):
    app = new_app(given=(tree, settings), **{"largest-open": True}).run()
    app.text_input("within").set_value(distance)
    return press(app, "Find r")


def test_a_rounded_trip_on_screen_stands_for_the_true_one():
    app = find_r(PAIR, Settings(2), "0,8218")
    assert visit_of(app).settings.r == 2
    assert "0.821827" in words(app)
    for shorter in ("0.8217", "0.82182"):
        assert visit_of(find_r(PAIR, Settings(2), shorter)).settings.r == 1


def test_a_change_of_variant_is_said():
    app = find_r(PAIR, Settings(2, "proximity-sum"), "1")
    assert visit_of(app).settings.variant == "proximity-max"
    assert VARIANTS["proximity-max"].name in words(app)


def test_a_distance_that_no_r_meets_or_that_is_no_number_is_explained_and_changes_nothing():
    for distance, said in (("1", "4.3"), ("far", "'far'")):
        app = find_r(sample("valley"), Settings(100), distance)
        assert said in " ".join(caption.value for caption in app.sidebar.caption).replace("\\", "")
        assert visit_of(app).settings.r == 100
