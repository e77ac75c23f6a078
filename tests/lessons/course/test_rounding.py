import math
import re

from rgather.lessons.course import (
    rounding,
)
from tests.lessons.helpers import drawn, stated


def test_a_vertex_lands_where_the_printed_numbers_say():
    for case, question, distance in drawn(rounding.landing, 12):
        depth = distance[case.tree.root][re.search(r"does (\w+) land", question.prompt)[1]]
        assert question.right == [str(math.floor(depth / stated(question, "t")))]
