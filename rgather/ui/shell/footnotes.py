"""The small print under a figure: what its symbols mean, the paper, and the way to its lesson."""

import streamlit as st

from rgather.figures.base.notation import PAPER, glossary
from rgather.ui.session.choices import choose
from rgather.ui.shell.router import page


def explain_symbols(symbols: str, r: int = 0) -> None:
    """A line that says what these symbols mean."""
    if entries := glossary(symbols, r):
        st.caption(" · ".join(f"**{symbol}**: {meaning}" for symbol, meaning in entries))


def cite() -> None:
    """Say which paper is meant."""
    st.caption(f"“The paper” is {PAPER}.")


def lesson_link(topic: str, lesson: str) -> None:
    """A way from a page to the lesson on its topic."""
    if st.button(f"Learn: {topic} →", type="tertiary"):
        choose("lesson", lesson)
        st.switch_page(page("learn"))
    cite()
