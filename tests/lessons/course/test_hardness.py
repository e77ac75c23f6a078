import re
from fractions import Fraction

from rgather.lessons.course import (
    hardness,
)
from rgather.lessons.course.hardness.tiny_epsilon import DIAMETER, OPTIMUM
from tests.lessons.helpers import drawn, scene_of


def test_two_facilities_fill_exactly_when_enough_users_are_near_either():
    for case, question, distance in drawn(hardness.both_fill, 12):
        limit, *pair = re.search(r"at most ([\d.]+), each of (\w+) and (\w+)", question.prompt).groups()
        near = sum(h.users for h in case.homes if min(distance[f][h.id] for f in pair) <= Fraction(limit))
        assert question.right == ["Yes" if near >= 2 * case.r else "No"]


def test_the_fine_epsilon_leaves_only_the_optimum_whatever_that_is():
    coarse, fine, _ = scene_of("spiders/No cheap ε").steps
    for step, leaves_a_choice in ((coarse, True), (fine, False)):
        epsilon = Fraction(step.facts[0].value)
        allowed = [int(cost) for cost, verdict in step.tables[0].rows if verdict == "allowed"]
        assert allowed == list(range(OPTIMUM, int((1 + epsilon) * OPTIMUM) + 1))
        assert any((1 + epsilon) * best >= best + 1 for best in range(DIAMETER + 1)) == leaves_a_choice
