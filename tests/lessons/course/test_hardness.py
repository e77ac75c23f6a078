import re
from fractions import Fraction

from rgather.lessons.course import (
    hardness,
)
from tests.lessons.helpers import drawn


def test_two_facilities_fill_exactly_when_enough_users_are_near_either():
    for case, question, distance in drawn(hardness.both_fill, 12):
        limit, *pair = re.search(r"at most ([\d.]+), each of (\w+) and (\w+)", question.prompt).groups()
        near = sum(h.users for h in case.homes if min(distance[f][h.id] for f in pair) <= Fraction(limit))
        assert question.right == ["Yes" if near >= 2 * case.r else "No"]
