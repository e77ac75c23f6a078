"""/rounding: what one probe does to the tree."""

from dataclasses import replace
from functools import partial

import streamlit as st

from rgather.figures.drawing.layout import ROOMY
from rgather.figures.search.no_search import has_rounding
from rgather.figures.search.rounding import rounding_scene
from rgather.ui.kit.player import Click, play
from rgather.ui.kit.widgets import heading, pick_probe, pick_vertex
from rgather.ui.plan.solving import current_tree_result, explain_absence
from rgather.ui.session import state
from rgather.ui.session.choices import choose, chosen_vertex
from rgather.ui.shell.footnotes import explain_symbols, lesson_link
from rgather.ui.shell.router import run_app


def show() -> None:
    rounds = state.settings().why_not("epsilon") is None
    heading("Snap the tree to a grid", drawings=not rounds)
    result = current_tree_result()
    if result is None:
        return
    if not has_rounding(result):
        explain_absence(result, "rounding")
        return
    tree = result.problem.tree
    large = len(tree.vertices) > ROOMY
    with st.container(horizontal=True):
        probe = pick_probe(result)
        pick_vertex("Root", tree, tree.root, _set_root)
        if large:
            pick_vertex(
                "Subtree",
                tree,
                chosen_vertex("subtree"),
                partial(choose, "subtree"),
                "All (or click a vertex)",
            )
    scene = state.remember(rounding_scene, result, probe, state.theme(), chosen_vertex("subtree"))
    play(scene, "rounding", _zoom if large else None)
    with st.container(key="small-print"):
        explain_symbols("b ε δ t K")
        lesson_link("why depths are rounded, and why b cancels", "rounding")


def _set_root(root: str | None) -> None:
    state.set_graph(replace(state.graph(), root=root or ""), state.sample())
    choose("subtree", None)


def _zoom(click: Click) -> None:
    if click.id in state.graph().index:
        choose("subtree", click.id)


if __name__ == "__main__":
    run_app()
