import re
from dataclasses import replace

from rgather.lessons.course import (
    outliers,
)
from tests.exhaustive import optimum
from tests.lessons.helpers import drawn


def test_anyone_whom_an_optimal_plan_leaves_out_is_accepted():
    for case, question, _ in drawn(outliers.left_out):
        allowed = int(re.search(r"up to (\d+)", question.prompt)[1])
        best = optimum(case.tree, case.r, outliers=allowed)
        for option in question.options:
            fewer = [replace(v, users=v.users - (v.id == option)) for v in case.tree.vertices]
            without = optimum(replace(case.tree, vertices=fewer), case.r, outliers=allowed - 1)
            assert (option in question.right) == (without == best)
