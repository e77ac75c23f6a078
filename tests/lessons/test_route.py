from rgather.lessons.course import COURSE
from rgather.lessons.route import MAIN_PATH, after, before, stops_of
from tests.lessons.helpers import scene_of

# Each released part's name, with the key under which links keep its step and its dial.
RELEASED = {
    "why-r": {"Try it yourself": "0", "Raise r": "1"},
    "greedy": {"Step by step": "0", "Close to 3": "1"},
    "oracle": {"The promise": "0", "The search": "1", "Why 1 + ε": "2"},
    "rounding": {"The wrong way": "0", "Snap to the grid": "1", "b cancels": "2"},
    "table": {
        "States": "states",
        "A join": "join",
        "Dominance": "dominance",
        "A YES": "0",
        "A NO": "1",
        "Looking ahead": "ahead",
    },
    "spiders": {
        "One leg": "leg",
        "A hard spider": "puzzle",
        "What it proves": "subsets",
        "No cheap ε": "epsilon",
    },
    "outliers": {"Leave some out": "0", "A cap": "1"},
    "exact": {"Nearest only": "0", "Regions": "1", "The sum": "2", "Flows": "3"},
    "anonymity": {"Who stands out": "0", "Hide in a group": "1"},
    "paper": {
        "Oracle": "0",
        "Large ε": "1",
        "Zero": "2",
        "Last indices": "3",
        "Shift of Q": "4",
        "User on v": "5",
        "Bracket": "6",
        "Proximity": "7",
    },
}


def screens(stop):
    """A game or a lesson's questions are one screen."""
    if stop.part is None or not callable(stop.part.scene):
        return 1
    return len(scene_of(f"{stop.lesson.key}/{stop.name}").steps)


def test_the_main_path_has_at_most_90_screens_and_no_correction():
    followed = [MAIN_PATH[0]]
    while following := after(followed[-1]):
        assert before(following) == followed[-1]
        followed.append(following)
    assert sum(map(screens, followed)) <= 90
    assert {stop.lesson.key for stop in followed} == {lesson.key for lesson in COURSE} - {"paper"}


def test_next_goes_through_the_corrections_once_they_are_opened():
    corrections = stops_of(COURSE[-1])
    assert [after(stop) for stop in corrections] == [*corrections[1:], None]


def test_released_links_find_their_parts_under_the_same_keys():
    lessons = {lesson.key: lesson for lesson in COURSE}
    for key, released in RELEASED.items():
        stops = stops_of(lessons[key])
        keys = {stop.name: stop.part.key for stop in stops if stop.part}
        assert released.items() <= keys.items()
        assert len(set(keys.values())) == len(keys)
        assert key == "paper" or "Test yourself" in [stop.name for stop in stops]
