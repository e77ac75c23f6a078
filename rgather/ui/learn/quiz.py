"""A lesson's questions: predict, see the answer, and keep the tally."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st

from rgather.lessons.model import Case, Lesson, Question
from rgather.lessons.questions import ask
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape
from rgather.ui.learn.lesson_work import worked_out
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import visitors

# A link may name any turn.
_MOST_TURNS = 10**6


class _Answer(NamedTuple):
    option: str
    is_right: bool


@dataclass
class _Tally:
    """The first answer to each question."""

    answers: dict[Hashable, _Answer] = field(default_factory=dict)


def quiz(lesson: Lesson, case: Case) -> None:
    """Draw the present question. Only the first answer to each counts."""
    turn = _turn(lesson)
    question = worked_out((lesson.key, turn), case, lambda own: ask(lesson.askers, own, turn))
    if question is None:
        return
    identity = (lesson.key, turn, case.own, question.prompt, question.explanation, *question.options)
    given = visitors(_Tally).answers.get(identity)

    st.markdown(f"**{escape(question.prompt)}**")
    with st.container(horizontal=True, vertical_alignment="center", key="quiz-options"):
        _options(question, identity, given)
        st.space("stretch")
        st.caption(_score(), width="content")
        st.button(
            "Another question",
            type="primary" if given else "secondary",
            on_click=choose,
            args=(f"question-{lesson.key}", turn + 1),
        )
    feedback = st.empty()
    if given and given.is_right:
        feedback.success(_feedback(question, given.option))
    elif given:
        feedback.warning(_feedback(question, given.option))
    play(question.reveal if given else question.scene, "question")


def _turn(lesson: Lesson) -> int:
    """How many of the lesson's questions have gone before."""
    stored = choice(f"question-{lesson.key}")
    if type(stored) is int and 0 <= stored < _MOST_TURNS:
        return stored
    return 0


def _options(question: Question, identity: Hashable, given: _Answer | None) -> None:
    """A button for each option. After an answer, the right ones are ticked and a wrong one is crossed."""

    def answer(option: str) -> None:
        visitors(_Tally).answers.setdefault(identity, _Answer(option, option in question.right))

    for place, option in enumerate(question.options):
        icon = None
        if given and option in question.right:
            icon = ":material/check:"
        elif given and option == given.option:
            icon = ":material/close:"
        st.button(escape(option), key=f"option-{place}", on_click=answer, args=(option,), icon=icon)


def _score() -> str:
    answers = visitors(_Tally).answers.values()
    if not answers:
        return "No answers yet"
    right = [answer for answer in answers if answer.is_right]
    return f"{len(right)} of {len(answers)} right"


def _feedback(question: Question, given: str) -> str:
    others = escape(" or ".join(option for option in question.right if option != given))
    if given not in question.right:
        verdict = f"**Not quite.** The answer: {others}."
    elif others:
        verdict = f"**Right.** So is {others}."
    else:
        verdict = "**Right.**"
    return f"{verdict} {escape(question.explanation)}"
