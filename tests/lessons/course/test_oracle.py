from rgather.lessons.course import (
    oracle,
)
from tests.exhaustive import optimum
from tests.lessons.helpers import drawn, stated


def test_a_probe_is_asked_only_where_its_answer_can_be_known():
    for case, question, _ in drawn(oracle.probe_answer, 12):
        best, b = optimum(case.tree, case.r), float(stated(question, "b"))
        assert best <= b if question.right == ["YES"] else best > (1 + stated(question, "δ")) * b
