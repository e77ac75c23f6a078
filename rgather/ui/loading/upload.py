"""Brings a visitor's file in. A file that gives no tree leaves the current one as it is."""

import re
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from rgather.figures.base.words import count
from rgather.model.cells import is_missing
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.links.kept_tree import reload_note
from rgather.ui.loading.file_request import Outcome, Request, arrived, desk, uploader_key
from rgather.ui.loading.review import REPAIRS, in_words, review, sizes
from rgather.ui.session import state
from rgather.ui.session.new_tree import fitting_note

if TYPE_CHECKING:
    from rgather.formats import Preview

_FORMATS = (
    "A table (CSV, TSV, xlsx), an outline, JSON, GeoJSON, GraphML, GEXF, GML, DOT, Newick or NEXUS, "
    "with any extension, up to 50 MB."
)
_WHOLE = re.compile(r"\d+|\d{1,3}(?:[,. ']\d{3})+")
_SECOND_FILE = "From a second file…"


def upload() -> None:
    """The upload button, what became of the last file, and the way into its review."""
    if file := arrived("upload"):
        desk().ask(Request(file))
    st.file_uploader("Or upload a tree", key=uploader_key("upload"), help=_FORMATS)
    place = st.empty()
    if wanted := desk().wanted:
        with place, st.spinner("Reading the file"):
            desk().fetch(wanted)
    if state.sample() is None or desk().shown:
        with place.container():
            _summary()
            reload_note()
    if desk().shown is None:
        desk().review(False)
    elif desk().reviewing:
        review()


def _summary() -> None:
    outcome = desk().shown
    if outcome and not outcome.tree:
        verdict = "needs an answer" if outcome.candidates else "is refused"
        st.error(f"**{escape(outcome.request.file.name)}** {verdict}. The current tree stays.")
        _open_review("Answer the question" if outcome.candidates else "See why")
        return
    st.caption(sizes(state.tree()) + (f" **{note}**" if (note := fitting_note()) else ""))
    if outcome:
        if warnings := [REPAIRS[repair][1] for repair in REPAIRS if outcome.request.options.get(repair)]:
            st.caption(f":material/warning: {' '.join(warnings)}")
        # Another choice would read the file afresh, and undo any edit. The review has the same choice.
        if outcome.tree is state.tree() and not desk().reviewing:
            _users(outcome)
        notes = len(outcome.understood.notes)
        _open_review("How it was read" + (f" · {count(notes, 'default')}" if notes else ""))


def _users(outcome: Outcome) -> None:
    """Where the users are, unless the file itself says so."""
    from rgather.formats.base.reading import USER_RULES

    request, choice = outcome.request, outcome.understood.choices["users"]
    if choice.value not in USER_RULES and "users" not in request.options:
        return
    counts = {name for preview in outcome.understood.previews for name in _counts(preview)}
    counts -= {outcome.understood.choices[option].value for option in ("length", "x", "y")}
    offered = [name for name in choice.candidates if name in (*USER_RULES, choice.value) or name in counts]

    def store(new: str) -> None:
        if new == _SECOND_FILE:
            desk().review(True, seeks_users=True)
        else:
            desk().ask(request.choosing("users", new))

    st.selectbox(
        "Users",
        offered if request.vertices else [*offered, _SECOND_FILE],
        format_func=partial(in_words, "users"),
        help="The file has no column called users. Choose a rule, or a column that counts them.",
        **bound("upload-users", choice.value, store),
    )


def _counts(preview: "Preview") -> list[str]:
    """The columns that begin with whole numbers."""
    columns = zip(preview.columns, zip(*preview.rows, strict=True), strict=False)
    filled = (
        (name, [cell.removesuffix(".0") for cell in cells if not is_missing(cell)]) for name, cells in columns
    )
    return [name for name, cells in filled if cells and all(map(_WHOLE.fullmatch, cells))]


def _open_review(label: str) -> None:
    st.button(label, icon=":material/fact_check:", width="stretch", on_click=desk().review, args=(True,))
