"""The dialog that shows how a file was read, asks the reader's questions, and lets each choice be changed."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from rgather.figures.base.words import count, measured
from rgather.formats.base.options import OPTIONS
from rgather.formats.base.understood import Preview, ReadNote
from rgather.model.network import Network
from rgather.model.notes import find_note
from rgather.model.parts import abridged
from rgather.model.tree import Tree
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.loading.file_request import TYPED, Outcome, Request
from rgather.ui.loading.further_tables import further_tables, take_further_tables
from rgather.ui.loading.loader import loader
from rgather.ui.session import state
from rgather.ui.session.new_tree import fitting_note

# Choices in a row.
_ACROSS = 3


def sizes(graph: Tree | Network) -> str:
    """The figures by which people recognise their tree or network."""
    total = graph.total_length
    if graph.unit:
        length = measured(total, graph)
    else:
        length = f"{round(total, 6):,.12g}" if total >= 0.001 else f"{total:.6g}"
    parts = [count(len(graph.vertices), "vertex", "vertices")]
    if graph.loops:
        parts.append(count(graph.loops, "loop"))
    parts.append(f"total length {length}")
    parts.append(count(graph.users, "user"))
    parts.append(count(len(graph.facilities), "candidate"))
    return f"{', '.join(parts)}."


@st.dialog("How the file is read", width="large", on_dismiss=lambda: loader().close_review())
def review() -> None:
    """Open the dialog on the outcome that the loader shows."""
    outcome = loader().shown
    if outcome:
        take_further_tables(outcome.request)
    # A change in a dialog reruns only the dialog, and the page behind it has to follow.
    if loader().wanted or not loader().reviewing or outcome is None:
        st.rerun()
    with st.container():
        _verdict(outcome)
    left, right = st.columns([6, 5], gap="medium")
    with left:
        further_tables(outcome.request)
        if not loader().seeks_users:
            _choices(outcome)
    with right:
        _notes(outcome)
        for preview in outcome.understood.previews:
            _preview(preview)


def _notes(outcome: Outcome) -> None:
    moves = _moves(outcome)
    notes = [note for note in outcome.understood.notes if note is not moves]
    if outcome.graph and fitting_note():
        notes.append(fitting_note())
    if notes:
        items = [f"- {escape(note)}" for note in notes]
        st.markdown("\n".join(["**Defaults and guesses**", "", *items]))


def _moves(outcome: Outcome) -> str | None:
    """The note on how far points were moved, which stands beside the verdict."""
    return find_note(outcome.understood.notes, ReadNote.POINTS_MOVED) if outcome.graph else None


def _verdict(outcome: Outcome) -> None:
    request = outcome.request
    name = f"**{escape(request.file.name)}**"
    if outcome.understood.format:
        name += f", read as {escape(outcome.understood.format)},"
    if outcome.graph:
        st.success(f"{name} has {sizes(outcome.graph)} {escape(_moves(outcome) or '')}")
        if outcome.graph is not state.graph():
            st.caption("A change here reads the file afresh. Undo, on the Tree page, brings your edits back.")
    elif outcome.option in TYPED:
        st.warning(f"{name} needs an answer. {escape(outcome.why)}")
        _typed(request, outcome.option, "answer")
    elif outcome.candidates and outcome.option:
        st.warning(f"{name} needs an answer. {escape(outcome.why)}")
        _select(request, outcome.option, None, outcome.candidates, "answer")
    elif outcome.loops:
        st.info(f"{name} has {count(outcome.loops, 'loop')}. Keep the whole network, or only a tree of it?")
        st.caption(escape(outcome.why))
    else:
        st.error(f"{name} is refused. {escape(outcome.why)}")
    with st.container(horizontal=True):
        _ways_on(outcome)
    for repair, effect in outcome.repairs.items():
        st.caption(f"**{OPTIONS[repair].label}** {escape(effect)}.")


def _ways_on(outcome: Outcome) -> None:
    request = outcome.request
    earlier = loader().behind_tree

    def offer(label: str, other: Request, **look: Any) -> None:
        st.button(label, on_click=loader().ask, args=(other,), **look)

    if outcome.graph:
        st.button("Done", type="primary", on_click=loader().close_review)
    mends = {OPTIONS[repair].label: request.choosing(repair, True) for repair in outcome.repairs}
    if outcome.option == "snap" and outcome.candidates:
        enough = outcome.candidates[0]
        mends = {f"Allow moves of up to {enough}": request.choosing("snap", enough), **mends}
    for place, (label, mended) in enumerate(mends.items()):
        offer(label, mended, type="primary" if place == 0 else "secondary")
    if not outcome.graph:
        st.button(f"Keep the current {state.graph().kind}", on_click=loader().discard)
        if earlier and earlier.request.file != request.file and outcome.understood.previews:
            label = f"Use as the current {state.graph().kind}'s table of vertices"
            offer(label, earlier.request.with_table(request.file))
    if request.options:
        offer("Reset my choices", replace(request, options={}))


def _choices(outcome: Outcome) -> None:
    choices = outcome.understood.choices
    request = outcome.request
    asked = outcome.option if outcome.is_question else None
    shown = choices.keys() | (TYPED.keys() & request.options)
    if request.sites and "facilities" not in request.options:
        # The table of sites has settled that.
        shown.discard("facilities")
    options = [option for option in OPTIONS if option in shown and option != asked]
    for start in range(0, len(options), _ACROSS):
        for column, option in zip(st.columns(_ACROSS), options[start : start + _ACROSS], strict=False):
            with column:
                if option in TYPED:
                    _typed(request, option, "read")
                else:
                    _select(request, option, choices[option].value, choices[option].candidates, "read")


def in_words(option: str, candidate: str) -> str:
    """What to call a rule or a column in a list."""
    return {"none": "None", **OPTIONS[option].words}.get(candidate, abridged(candidate, 100))


def _select(request: Request, option: str, value: str | None, candidates: tuple[str, ...], key: str) -> None:
    def store(new: str) -> None:
        loader().ask((loader().wanted or request).choosing(option, new))

    st.selectbox(
        OPTIONS[option].label,
        candidates,
        index=None if value is None else 0,
        format_func=partial(in_words, option),
        placeholder="Choose",
        width=400 if key == "answer" else "stretch",
        **bound(f"{key}-{option}", value, store),
    )


def _typed(request: Request, option: str, key: str) -> None:
    def store(text: str) -> None:
        loader().ask((loader().wanted or request).choosing(option, text.strip() or None))

    st.text_input(
        OPTIONS[option].label,
        placeholder=TYPED[option],
        help=OPTIONS[option].help,
        width=400 if key == "answer" else "stretch",
        **bound(f"{key}-{option}", request.options.get(option) or "", store),
    )


def _preview(preview: Preview) -> None:
    if not preview.rows:
        return
    part = f"the first {len(preview.rows)} of " if len(preview.rows) < preview.total else ""
    st.caption(f"{preview.table.capitalize()}: {part}{count(preview.total, 'row')}")
    rows = [dict(zip(preview.columns, row, strict=True)) for row in preview.rows]
    st.dataframe(rows, hide_index=True, row_height=26, alt=f"The first rows of the {preview.table}")
