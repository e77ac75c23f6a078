"""Brings a visitor's file in. A file that gives no tree leaves the current one as it is."""

import re
from functools import partial

import streamlit as st

from rgather.figures.base.words import count
from rgather.figures.drawing.streets import has_map
from rgather.formats.base.options import OPTIONS, REPAIRS, USER_RULES
from rgather.formats.base.understood import Preview
from rgather.model.cells import is_missing
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.links.kept_tree import reload_note
from rgather.ui.loading.file_request import Outcome, Request
from rgather.ui.loading.loader import arrived, loader, uploader_key
from rgather.ui.loading.review import in_words, review, sizes
from rgather.ui.session import state
from rgather.ui.session.new_tree import fitting_note

_FORMATS = (
    "A table (CSV, TSV, xlsx), an outline, JSON, GeoJSON, a zipped shapefile, a GeoPackage, GraphML, "
    " GEXF, GML, DOT, Newick or NEXUS, "
    "with any extension, up to 50 MB."
)
_WHOLE = re.compile(r"\d+|\d{1,3}(?:[,. ']\d{3})+")
_SECOND_FILE = "From a second file…"


def upload() -> None:
    """The upload button, what became of the last file, and the way into its review."""
    if file := arrived("upload"):
        loader().ask(Request(file))
    st.file_uploader("Or upload a tree or streets", key=uploader_key("upload"), help=_FORMATS)
    place = st.empty()
    if wanted := loader().wanted:
        with place, st.spinner("Reading the file"):
            loader().load(wanted)
    if state.sample() is None or loader().shown:
        with place.container():
            _summary()
            reload_note()
    if loader().shown is None:
        loader().close_review()
    elif loader().reviewing:
        review()


def _summary() -> None:
    outcome = loader().shown
    if outcome and not outcome.graph:
        verdict = "needs an answer" if outcome.is_question else "is refused"
        name = escape(outcome.request.file.name)
        st.error(f"**{name}** {verdict}. The current {state.graph().kind} stays.")
        _open_review("Answer the question" if outcome.is_question else "See why")
        return
    summary = sizes(state.graph())
    if note := fitting_note():
        summary += f" **{note}**"
    st.caption(summary)
    if outcome:
        _how_it_was_read(outcome)


def _how_it_was_read(outcome: Outcome) -> None:
    # Keeping the cycles changes nothing in the data, so it needs no warning.
    changes = [repair for repair in REPAIRS if repair != "network"]
    warnings = [OPTIONS[repair].warning for repair in changes if outcome.request.options.get(repair)]
    if warnings:
        st.caption(f":material/warning: {' '.join(warnings)}")
    # Another choice would read the file afresh, and undo any edit. The review has the same choice.
    if outcome.graph is state.graph() and not loader().reviewing:
        _users(outcome)
    if _lacks_points(outcome):
        st.button(
            "Add households or sites",
            icon=":material/add_location_alt:",
            width="stretch",
            on_click=loader().open_review,
            kwargs={"seeks_users": outcome.households is None},
        )
    label = "How it was read"
    if notes := outcome.understood.notes:
        label += f" · {count(len(notes), 'default')}"
    _open_review(label)


def _lacks_points(outcome: Outcome) -> bool:
    """Whether this is a map whose households or sites have yet to be given."""
    graph = outcome.graph
    if graph is None or not has_map(graph):
        return False
    return outcome.households is None or len(graph.facilities) == len(graph.vertices)


def _users(outcome: Outcome) -> None:
    """Where the users are, unless the file itself says so."""
    request = outcome.request
    choices = outcome.understood.choices
    choice = choices["users"]
    if choice.value not in USER_RULES and "users" not in request.options:
        return
    counts = {name for preview in outcome.understood.previews for name in _counts(preview)}
    counts -= {choices[option].value for option in ("length", "x", "y") if option in choices}
    offered = [name for name in choice.candidates if name in (*USER_RULES, choice.value) or name in counts]

    def store(new: str) -> None:
        if new == _SECOND_FILE:
            loader().open_review(seeks_users=True)
        else:
            loader().ask(request.choosing("users", new))

    st.selectbox(
        "Users",
        offered if request.tables else [*offered, _SECOND_FILE],
        format_func=partial(in_words, "users"),
        help="The file has no column called users. Choose a rule, or a column that counts them.",
        **bound("upload-users", choice.value, store),
    )


def _counts(preview: Preview) -> list[str]:
    """The columns that begin with whole numbers."""
    names = []
    for place, name in enumerate(preview.columns):
        cells = [row[place].removesuffix(".0") for row in preview.rows if not is_missing(row[place])]
        if cells and all(map(_WHOLE.fullmatch, cells)):
            names.append(name)
    return names


def _open_review(label: str) -> None:
    st.button(label, icon=":material/fact_check:", width="stretch", on_click=loader().open_review)
