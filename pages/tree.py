"""/tree: build a tree by hand."""

import streamlit as st

from rgather.errors import InfeasibleError, RGatherError
from rgather.figures.base.words import count
from rgather.figures.plan.editor import Selection, bare_scene, solved_scene
from rgather.ui.editor.editing import exists, select, selection
from rgather.ui.editor.panel import edit_panel
from rgather.ui.editor.tables import edit_tables
from rgather.ui.editor.toolbar import edit_toolbar
from rgather.ui.kit.player import Click, play
from rgather.ui.kit.widgets import escape, heading
from rgather.ui.plan.solving import solved
from rgather.ui.session import state
from rgather.ui.session.new_tree import suitable_r
from rgather.ui.shell.router import run_app


def show() -> None:
    heading(f"Build a {state.graph().kind}")
    st.caption(
        "Click a vertex or an edge to change it. The clusters follow, and Undo (Ctrl+Z) takes anything back."
    )
    edit_toolbar()
    picture, panel = st.columns([2, 1])
    with panel:
        edit_panel()
    edit_tables()
    # Last, so that a long run holds up none of the controls.
    with picture:
        _picture()


def _picture() -> None:
    graph = state.graph()
    settings = state.settings()
    notes: tuple[str, ...] = ()
    try:
        result = solved(graph, settings)
        state.note_plan(result)
        scene = state.remember(solved_scene, result, state.theme(), state.drawing(), selection())
        notes = result.notes
    except RGatherError as error:
        why = str(error)
        if isinstance(error, InfeasibleError):
            why = _what_is_missing() or why
        scene = state.remember(bare_scene, graph, state.theme(), state.drawing(), selection(), why)
    play(scene, "editor", _clicked)
    if notes:
        st.caption(":material/info: " + escape(" ".join(notes)))
    if graph.edges and 0 < graph.users < settings.r:
        r = suitable_r(graph.users)
        st.button(f"Try r = {r:,}", on_click=state.change, kwargs={"r": r})


def _what_is_missing() -> str:
    graph = state.graph()
    r = state.settings().r
    if not graph.facilities:
        return "No facility can open yet. Choose a vertex and tick “Candidate facility”."
    if graph.users < r:
        return (
            f"Clusters appear once the {graph.kind} has r = {count(r, 'user')}. It has {graph.users:,}: "
            "add a child, or give a vertex more users."
        )
    return ""


def _clicked(click: Click) -> None:
    if exists(Selection(*click)):
        select(*click)


if __name__ == "__main__":
    run_app()
