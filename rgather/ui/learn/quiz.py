"""A lesson's questions: predict, see the answer, and keep the tally."""

from collections.abc import Hashable

import streamlit as st

from rgather.lessons.model import Case, Lesson, Question
from rgather.lessons.questions import ask
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import choice, choose, escape
from rgather.ui.learn.lesson_work import worked_out


def quiz(lesson: Lesson, case: Case) -> None:
    """Draw the present question. Only the first answer to each counts."""
    stored = choice(f"question-{lesson.key}")
    turn = stored if type(stored) is int and 0 <= stored < 10**6 else 0
    question = worked_out((lesson.key, turn), case, lambda own: ask(lesson.askers, own, turn))
    if question is None:
        return
    answers: dict[Hashable, tuple[str, bool]] = st.session_state.setdefault("quiz-answers", {})
    key = lesson.key, turn, case.own, question.prompt, question.explanation, *question.options
    given, correct = answers.get(key, (None, False))

    def answer(option: str) -> None:
        answers.setdefault(key, (option, option in question.right))

    st.markdown(f"**{escape(question.prompt)}**")
    with st.container(horizontal=True, vertical_alignment="center", key="quiz-options"):
        for place, option in enumerate(question.options):
            icon = ":material/check:" if option in question.right else ":material/close:"
            st.button(
                escape(option),
                key=f"option-{place}",
                on_click=answer,
                args=(option,),
                icon=icon if given and option in (given, *question.right) else None,
            )
        st.space("stretch")
        right = sum(mark for _, mark in answers.values())
        st.caption(f"{right} of {len(answers)} right" if answers else "No answers yet", width="content")
        st.button(
            "Another question",
            type="primary" if given else "secondary",
            on_click=choose,
            args=(f"question-{lesson.key}", turn + 1),
        )
    feedback = st.empty()
    if given:
        (feedback.success if correct else feedback.warning)(_feedback(question, given))
    play(question.reveal if given else question.scene, "question")


def _feedback(question: Question, given: str) -> str:
    others = escape(" or ".join(option for option in question.right if option != given))
    if given not in question.right:
        verdict = f"**Not quite.** The answer: {others}."
    else:
        verdict = "**Right.**" + (f" So is {others}." if others else "")
    return f"{verdict} {escape(question.explanation)}"
