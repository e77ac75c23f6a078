from rgather.lessons.course import (
    why_r,
)
from tests.lessons.helpers import drawn


def test_every_best_single_facility_is_accepted():
    for case, question, distance in drawn(why_r.best_single, 12):
        longest = {f: max(distance[f][home.id] for home in case.homes) for f in question.options}
        assert set(question.right) == {f for f in longest if longest[f] == min(longest.values())}
