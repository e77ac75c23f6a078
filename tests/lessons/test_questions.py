import math
import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from rgather import Tree, Vertex
from rgather.generate import generate
from rgather.lessons import probe_questions, questions
from rgather.lessons.course import COURSE
from rgather.lessons.model import Case, Unsuited
from rgather.lessons.pieces import PIECE, small_case
from rgather.samples import samples
from tests.exhaustive import all_distances, optimum, small_tree

LESSONS = {lesson.key: lesson for lesson in COURSE if lesson.askers}
LARGE = generate("random", 45, decimals=6)


def drawn(asker, wanted=6):
    """Questions on small trees full of ties, each with its tree and the distances in it."""
    found = 0
    for seed in range(400):
        case = small_case(Case(small_tree(seed), 1), Random(seed))
        if question := asker(case, Random(seed)):
            yield case, question, all_distances(case.tree)
            if (found := found + 1) == wanted:
                return
    raise AssertionError("too few questions")


def stated(question, name):
    return Fraction(re.search(rf"\b{name} = (\d+(\.\d+)?)", question.prompt)[1])


def homes(case):
    return [vertex for vertex in case.tree.vertices if vertex.users]


@pytest.mark.parametrize("key", LESSONS)
def test_questions_vary_repeat_for_a_link_and_show_no_plan_beforehand(key):
    lesson, sample = LESSONS[key], samples()[LESSONS[key].practice]
    asked = [questions.ask(lesson.askers, Case(sample.tree, sample.settings.r), turn) for turn in range(6)]
    assert len({(question.prompt, *question.options) for question in asked}) >= 4
    assert questions.ask(lesson.askers, Case(sample.tree, sample.settings.r), 3) == asked[3]
    on_large = questions.ask(lesson.askers, Case(LARGE, 5), 0)
    assert on_large.prompt.startswith(PIECE)
    for question in (*asked, on_large):
        assert len(set(question.options)) == len(question.options)
        assert set() < set(question.right) < set(question.options)
        assert question.scene.name == "marked" or "is optimal" in question.prompt
        with_lengths = question.scene.figures.get("tree")
        assert not with_lengths or with_lengths["layout"]["annotations"]


def test_a_single_vertex_has_no_question():
    for lesson in LESSONS.values():
        with pytest.raises(Unsuited):
            questions.ask(lesson.askers, Case(Tree([Vertex("a", 3, True)], []), 2), 0)


def test_a_piece_keeps_its_distances_to_two_digits():
    piece, whole = small_case(Case(LARGE, 5), Random(1)).tree, all_distances(LARGE)
    assert len(piece.vertices) < 22
    for edge in piece.edges:
        assert edge.length == float(f"{float(whole[edge.source][edge.target]):.2g}")


def test_every_best_single_facility_is_accepted():
    for case, question, distance in drawn(questions.best_single, 12):
        longest = {f: max(distance[f][home.id] for home in homes(case)) for f in question.options}
        assert set(question.right) == {f for f in longest if longest[f] == min(longest.values())}


def test_every_facility_of_least_need_is_accepted():
    for case, question, distance in drawn(questions.least_need, 12):
        user = re.search(r"user at (\w+)", question.prompt)[1]
        needs = {}
        for f in question.options:
            trips = sorted(distance[f][home.id] for home in homes(case) for _ in range(home.users))
            needs[f] = max(distance[f][user], trips[case.r - 1])
        assert set(question.right) == {f for f in needs if needs[f] == min(needs.values())}


def test_a_probe_is_asked_only_where_its_answer_can_be_known():
    for case, question, _ in drawn(probe_questions.probe_answer, 12):
        best, b = optimum(case.tree, case.r), float(stated(question, "b"))
        assert best <= b if question.right == ["YES"] else best > (1 + stated(question, "δ")) * b


def test_anyone_whom_an_optimal_plan_leaves_out_is_accepted():
    for case, question, _ in drawn(questions.left_out):
        allowed = int(re.search(r"up to (\d+)", question.prompt)[1])
        best = optimum(case.tree, case.r, outliers=allowed)
        for option in question.options:
            fewer = [replace(v, users=v.users - (v.id == option)) for v in case.tree.vertices]
            without = optimum(replace(case.tree, vertices=fewer), case.r, outliers=allowed - 1)
            assert (option in question.right) == (without == best)


def test_two_facilities_fill_exactly_when_enough_users_are_near_either():
    for case, question, distance in drawn(questions.both_fill, 12):
        limit, *pair = re.search(r"at most ([\d.]+), each of (\w+) and (\w+)", question.prompt).groups()
        near = sum(h.users for h in homes(case) if min(distance[f][h.id] for f in pair) <= Fraction(limit))
        assert question.right == ["Yes" if near >= 2 * case.r else "No"]


def test_a_vertex_lands_where_the_printed_numbers_say():
    for case, question, distance in drawn(probe_questions.landing, 12):
        depth = distance[case.tree.root][re.search(r"does (\w+) land", question.prompt)[1]]
        assert question.right == [str(math.floor(depth / stated(question, "t")))]


def test_the_tables_states_can_be_read_off_the_picture():
    def below(question, top):
        """Each vertex's users and its steps from `top`, by the figure's own table."""
        found = {}
        for name, users, _, above, length, _ in question.scene.steps[0].tables[0].rows:
            if name == top or above in found:
                found[name] = int(users), 0 if name == top else found[above][1] + int(length)
        return found

    for _, question, _ in drawn(probe_questions.free_users, 12):
        rows = below(question, re.search(r"subtree of (\w+)", question.prompt)[1]).values()
        P = {steps: sum(n for n, other in rows if other == steps) for users, steps in rows if users}
        assert question.right == [", ".join(f"{P[steps]} at {steps}" for steps in sorted(P))]
    for _, question, _ in drawn(probe_questions.owed_reach, 12):
        top, facility = re.search(r"state at (\w+) has opened (\w+)", question.prompt).groups()
        assert question.right == [str(stated(question, "K") - below(question, top)[facility][1])]
