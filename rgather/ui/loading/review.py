"""The dialog that shows how a file was read, asks the reader's questions, and lets each choice be changed."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from rgather.figures.base.words import count
from rgather.model.parts import abridged
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.loading.file_request import Outcome, Request, arrived, desk, uploader_key
from rgather.ui.session import state
from rgather.ui.session.new_tree import fitting_note

if TYPE_CHECKING:
    from rgather.formats import Preview

LABELS = {
    "source": "One end of an edge",
    "target": "Its other end",
    "length": "Length",
    "users": "Users",
    "facilities": "Candidate facilities",
    "open_cost": "Opening cost",
    "capacity": "Capacity of a site",
    "label": "Label",
    "x": "x coordinate",
    "y": "y coordinate",
    "levels": "Levels of a hierarchy",
    "leave_out": "Edges out of service",
    "vertex_id": "Join vertices on",
    "sheet": "Sheet of edges",
    "vertex_sheet": "Sheet of vertices",
    "tree": "Tree in the file",
    "header": "First row is a header",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
}
# For each repair: its button, and the warning while it is in force.
REPAIRS = {
    "spanning_tree": ("Use a minimum spanning tree", "A minimum spanning tree: distances change."),
    "largest_piece": ("Keep the largest piece", "Only the largest piece of the network."),
    "negative_to_zero": ("Set negative lengths to 0", "Negative lengths were set to 0."),
    "common_root": ("Join them under one root", "Several roots were joined under a new one."),
}
_RULES = {
    "users": {"leaves": "One on each leaf", "all": "One on every vertex", "rows": "One for each row"},
    "facilities": {"all": "Every vertex", "internal": "Inner vertices", "leaves": "Leaves"},
    "length": {"none": "1 for each edge"},
    "levels": {"indents": "By indent: a line is a vertex", "none": "None: a row is an edge"},
    "decimal": {"point": "Point (1.5)", "comma": "Comma (1,5)"},
}
_ACROSS = 3


def sizes(tree: Tree) -> str:
    """The figures by which people recognise their tree."""
    total = tree.total_length
    length = f"{round(total, 6):,.12g}" if total >= 0.001 else f"{total:.6g}"
    return (
        f"{count(len(tree.vertices), 'vertex', 'vertices')}, total length {length}, "
        f"{count(tree.users, 'user')}, {count(len(tree.facilities), 'candidate')}."
    )


@st.dialog("How the file is read", width="large", on_dismiss=lambda: desk().review(False))
def review() -> None:
    """Open the dialog on the desk's outcome."""
    outcome = desk().shown
    if outcome and (file := arrived("vertex-upload")):
        desk().ask(outcome.request.with_vertices(file))
    # A change in a dialog reruns only the dialog, and the page behind it has to follow.
    if desk().wanted or not desk().reviewing or outcome is None:
        st.rerun()
    with st.container():
        _verdict(outcome)
    left, right = st.columns([6, 5], gap="medium")
    with left:
        if not desk().seeks_users:
            _choices(outcome)
        _second_table(outcome.request)
    with right:
        if notes := [note for note in (*outcome.understood.notes, outcome.tree and fitting_note()) if note]:
            st.markdown("**Defaults and guesses**\n" + "".join(f"\n- {escape(note)}" for note in notes))
        for preview in outcome.understood.previews:
            _preview(preview)


def _verdict(outcome: Outcome) -> None:
    request, form = outcome.request, outcome.understood.format
    name = f"**{escape(request.file.name)}**" + (f", read as {escape(form)}," if form else "")
    if outcome.tree:
        st.success(f"{name} has {sizes(outcome.tree)}")
        if outcome.tree is not state.tree():
            st.caption("A change here reads the file afresh. Undo, on the Tree page, brings your edits back.")
    elif outcome.candidates and outcome.option:
        st.warning(f"{name} needs an answer. {escape(outcome.why)}")
        _select(request, outcome.option, None, outcome.candidates, "answer")
    else:
        st.error(f"{name} is refused. {escape(outcome.why)}")
    with st.container(horizontal=True):
        _ways_on(outcome)


def _ways_on(outcome: Outcome) -> None:
    request = outcome.request
    earlier = desk().behind_tree

    def offer(label: str, other: Request, first: bool = False) -> None:
        st.button(label, type="primary" if first else "secondary", on_click=desk().ask, args=(other,))

    if outcome.tree:
        st.button("Done", type="primary", on_click=desk().review, args=(False,))
    for repair in outcome.repairs:
        offer(REPAIRS[repair][0], request.choosing(repair, True), first=repair == outcome.option)
    if not outcome.tree:
        st.button("Keep the current tree", on_click=desk().discard)
        if earlier and earlier.request.file != request.file and outcome.understood.previews:
            offer("Use as the current tree's table of vertices", earlier.request.with_vertices(request.file))
    if request.options:
        offer("Reset my choices", replace(request, options={}))


def _choices(outcome: Outcome) -> None:
    choices, request = outcome.understood.choices, outcome.request
    asked = outcome.option if outcome.candidates else None
    options = [option for option in LABELS if option in choices and option != asked]
    for start in range(0, len(options), _ACROSS):
        for column, option in zip(st.columns(_ACROSS), options[start : start + _ACROSS], strict=False):
            with column:
                _select(request, option, choices[option].value, choices[option].candidates, "read")


def in_words(option: str, candidate: str) -> str:
    """What to call a rule or a column in a list."""
    return {"none": "None", **_RULES.get(option, {})}.get(candidate, abridged(candidate, 100))


def _select(request: Request, option: str, value: str | None, candidates: tuple[str, ...], key: str) -> None:
    def store(new: str) -> None:
        desk().ask((desk().wanted or request).choosing(option, new))

    st.selectbox(
        LABELS[option],
        candidates,
        index=None if value is None else 0,
        format_func=partial(in_words, option),
        placeholder="Choose",
        width=400 if key == "answer" else "stretch",
        **bound(f"{key}-{option}", value, store),
    )


def _second_table(request: Request) -> None:
    if request.vertices:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"Table of vertices: **{escape(request.vertices.name)}**")
            st.button("Remove", on_click=desk().ask, args=(request.with_vertices(None),))
    else:
        label = "A second table, with the vertices' users, facilities or coordinates (optional)"
        if desk().seeks_users:
            label = "The second file: a row for each user, or a column that counts each vertex's users"
        st.file_uploader(label, key=uploader_key("vertex-upload"))


def _preview(preview: Preview) -> None:
    if not preview.rows:
        return
    part = f"the first {len(preview.rows)} of " if len(preview.rows) < preview.total else ""
    st.caption(f"{preview.table.capitalize()}: {part}{count(preview.total, 'row')}")
    rows = [dict(zip(preview.columns, row, strict=True)) for row in preview.rows]
    st.dataframe(rows, hide_index=True, row_height=26, alt=f"The first rows of the {preview.table}")
