"""/clusters: who goes where."""

from dataclasses import replace
from functools import partial

import streamlit as st

from rgather.figures.base.options import site_names
from rgather.figures.base.words import shortened
from rgather.figures.drawing.layout import ROOMY
from rgather.figures.plan.answer import clusters_scene
from rgather.model.naming import vertex_name
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.ui.kit.binding import bound
from rgather.ui.kit.player import Click, play
from rgather.ui.links.downloads import downloads
from rgather.ui.loading.loader import loader
from rgather.ui.plan import ask
from rgather.ui.plan.solving import current_result
from rgather.ui.plan.what_if import keep_button, pin_control, remark
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose, chosen_among, chosen_vertex
from rgather.ui.shell.router import run_app


def show() -> None:
    ask.heading_with_find("Who goes where")
    result = current_result()
    if result is None:
        return
    focus = chosen_among("cluster", result.open, None)
    below = None if result.problem.network else chosen_vertex("subtree")
    _choices(result, focus, below)
    with st.container(horizontal=True, vertical_alignment="center", key="asks"):
        line = st.container()
        _subtree_button(below)
        pin_control()
    sentence, emphasis = ask.answer(result)
    if choice("fold") and not focus:
        emphasis = replace(emphasis, folded=frozenset(result.open))
    view = state.theme(), state.drawing(), focus, below, emphasis, sentence
    play(state.remember(clusters_scene, result, *view), "clusters", partial(_single_out, result))
    small_print = st.container(key="small-print")
    table = small_print.expander("The assignment, row by row", key="assignment", on_change="rerun")
    if table.open:
        table.dataframe(_assignment(result), hide_index=True)
    remark(result, line, "Click a vertex to see where its users go, or a site to keep it open or close it.")


def _choices(result: Result, focus: str | None, below: str | None) -> None:
    graph = result.problem.graph
    with st.container(horizontal=True, vertical_alignment="center"):
        st.selectbox(
            "Cluster",
            result.open,
            index=None,
            format_func=site_names(graph, result.solution).__getitem__,
            placeholder="All clusters",
            label_visibility="collapsed",
            **bound("cluster", focus, _set_cluster),
        )
        if focus or below:
            st.button("Show all", on_click=_set_cluster, args=(None,))
        elif len(graph.vertices) > ROOMY and state.drawing() != "map":
            st.toggle(
                "Fold clusters", **bound("fold", bool(choice("fold")), lambda on: choose("fold", on or None))
            )
        ask.why_switch(result)
        keep_button(result)
        downloads(result, loader().households)


def _subtree_button(below: str | None) -> None:
    graph = state.graph()
    if isinstance(graph, Network):
        return
    rooted = rooted_form(graph)
    found = ask.found()
    if found is None or found == below or len(rooted) <= ROOMY:
        return
    is_proper_subtree = 1 < rooted.size[rooted.number[found]] < len(rooted)
    if is_proper_subtree:
        st.button("Only its subtree", type="tertiary", on_click=_set_subtree, args=(found,))


def _set_cluster(facility: str | None) -> None:
    ask.show_whole_plan()
    ask.ask_about(facility)
    choose("cluster", facility)


def _set_subtree(vertex_id: str) -> None:
    ask.show_whole_plan()
    choose("subtree", vertex_id)


def _single_out(result: Result, click: Click) -> None:
    """A click asks about a vertex and picks its cluster, then its next one if its users split, then all."""
    if click.id not in result.problem.graph.index:
        return
    focus = choice("cluster")
    again = click.id == ask.found()
    clusters = _clusters_of(result, click.id)
    if not clusters:
        ask.ask_about(None if again else click.id)
        return
    if again and focus in clusters:
        clusters = clusters[clusters.index(focus) + 1 :]
    if clusters:
        _set_cluster(clusters[0])
        ask.ask_about(click.id)
    else:
        _set_cluster(None)


def _clusters_of(result: Result, vertex_id: str) -> list[str]:
    """An open site's own cluster, or else those that the vertex's users go to."""
    if vertex_id in result.open:
        return [vertex_id]
    return [trip.facility for trip in result.assignments if trip.vertex == vertex_id]


def _assignment(result: Result) -> list[dict[str, object]]:
    graph = result.problem.graph
    sites = site_names(graph, result.solution)

    def row(home: str, goal: str, users: int, trip: float | None) -> dict[str, object]:
        return {"From": shortened(vertex_name(graph, home), 80), "To": goal, "Users": users, "Trip": trip}

    served = [row(home, sites[site], users, trip) for home, site, users, trip in result.assignments]
    left_out = [row(home, "(left out)", users, None) for home, users in result.ignored]
    return served + left_out


if __name__ == "__main__":
    run_app()
