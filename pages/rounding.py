"""/rounding: what one probe does to the tree."""

from dataclasses import replace
from functools import partial

import streamlit as st

from rgather.figures.layout import ROOMY
from rgather.figures.no_search import has_rounding
from rgather.figures.rounding import rounding_scene
from rgather.ui import state
from rgather.ui.footnotes import explain_symbols, lesson_link
from rgather.ui.player import Click, play
from rgather.ui.router import run_app
from rgather.ui.solving import current_result, explain_absence
from rgather.ui.widgets import choose, chosen_vertex, heading, pick_probe, pick_vertex


def show() -> None:
    rounds = state.settings().why_not("epsilon") is None
    heading("Snap the tree to a grid", drawings=not rounds)
    if not (result := current_result()):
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
    explain_symbols("b ε δ t K")
    lesson_link("why depths are rounded, and why b cancels", "rounding")


def _set_root(root: str | None) -> None:
    state.set_tree(replace(state.tree(), root=root or ""), state.sample())
    choose("subtree", None)


def _zoom(click: Click) -> None:
    if click.id in state.tree().index:
        choose("subtree", click.id)


if __name__ == "__main__":
    run_app()
