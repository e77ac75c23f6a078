import re
from dataclasses import replace

from rgather.lessons.course import (
    outliers,
)
from tests.exhaustive import optimum
from tests.lessons.helpers import drawn


def test_an_answer_is_right_exactly_if_some_optimal_plan_and_the_drawn_one_leave_it_out():
    for case, question, _ in drawn(outliers.left_out, 12):
        allowed = int(re.search(r"up to (\d+)", question.prompt)[1])
        best = optimum(case.tree, case.r, outliers=allowed)
        left_out = dict(case.solve(outliers=allowed).ignored)
        for option in question.options:
            fewer = [replace(v, users=v.users - (v.id == option)) for v in case.tree.vertices]
            without = optimum(replace(case.tree, vertices=fewer), case.r, outliers=allowed - 1)
            assert (option in question.right) == (without == best) == (option in left_out)
            assert option in question.explanation
