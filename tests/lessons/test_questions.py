import pytest

from rgather import Tree, Vertex
from rgather.generate import generate
from rgather.lessons import questions
from rgather.lessons.course import (
    COURSE,
)
from rgather.lessons.model import Case, Unsuited
from rgather.lessons.small_trees import PIECE
from rgather.samples import samples

LESSONS = {lesson.key: lesson for lesson in COURSE if lesson.askers}
LARGE = generate("random", 45, decimals=6)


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
