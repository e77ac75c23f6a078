"""/clusters: who goes where."""

from functools import partial

import streamlit as st

from rgather.figures.answer import clusters_scene
from rgather.figures.layout import ROOMY
from rgather.model.result import Result
from rgather.ui import state
from rgather.ui.downloads import downloads
from rgather.ui.player import Click, play
from rgather.ui.router import run_app
from rgather.ui.solving import current_result
from rgather.ui.widgets import bound, captions, choice, choose, chosen_vertex, heading, pick_vertex


def show() -> None:
    heading("Who goes where")
    if not (result := current_result()):
        return
    focus = choice("cluster") if choice("cluster") in result.open else None
    _choices(result, focus)
    scene = state.remember(
        clusters_scene, result, state.theme(), state.drawing(), focus, chosen_vertex("subtree")
    )
    play(scene, "clusters", partial(_single_out, result))
    table = st.expander("The assignment, row by row", key="assignment", on_change="rerun")
    if table.open:
        table.dataframe(_assignment(result), hide_index=True)


def _choices(result: Result, focus: str | None) -> None:
    tree = result.problem.tree
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Cluster",
            result.open,
            index=None,
            format_func=captions(tree, result.open).__getitem__,
            placeholder="All (or click one)",
            **bound("cluster", focus, _set_cluster),
        )
        if len(tree.vertices) > ROOMY:
            pick_vertex("Subtree", tree, chosen_vertex("subtree"), _set_subtree, "All (or click a fork)")
        st.button(
            "Show all", on_click=_set_cluster, args=(None,), disabled=not (focus or chosen_vertex("subtree"))
        )
        downloads(result)


def _set_cluster(facility: str | None) -> None:
    choose("cluster", facility)
    choose("subtree", None)


def _set_subtree(vertex_id: str | None) -> None:
    choose("cluster", None)
    choose("subtree", vertex_id)


def _single_out(result: Result, click: Click) -> None:
    """A click picks the vertex's cluster, then its next one if its users split, then all again."""
    tree, focus = result.problem.tree, choice("cluster")
    own = [click.id] if click.id in result.open else []
    own = own or [trip.facility for trip in result.assignments if trip.vertex == click.id]
    if own:
        _set_cluster([*own, None][own.index(focus) + 1 if focus in own else 0])
    elif click.id in tree.index:
        _set_subtree(click.id if len(tree.vertices) > ROOMY else None)


def _assignment(result: Result) -> list[dict[str, object]]:
    tree = result.problem.tree
    rows = [(v, tree.vertex(facility).name, users, trip) for v, facility, users, trip in result.assignments]
    return [
        {"From": tree.vertex(vertex).name, "To": goal, "Users": users, "Trip": trip}
        for vertex, goal, users, trip in (*rows, *((v, "(left out)", n, None) for v, n in result.ignored))
    ]


if __name__ == "__main__":
    run_app()
