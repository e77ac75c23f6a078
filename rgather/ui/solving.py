"""The result that pages draw."""

import streamlit as st

from rgather.errors import InfeasibleError, LimitError, RGatherError
from rgather.figures.answer import tree_scene
from rgather.figures.no_search import scene_without_search, why_no_search
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.solvers.dispatch import solve
from rgather.ui import jobs, state
from rgather.ui.player import play
from rgather.ui.widgets import escape, warn


def solved(tree: Tree, settings: Settings, slot: str = "solve") -> Result:
    """The result for any tree and settings, from this visitor's cache or a background job.

    Raises:
        RGatherError: As `solve` does.
    """

    def work(job: jobs.Job[Result]) -> Result:
        return solve(tree, **settings.arguments(), progress=job.report, stop=job.should_stop)

    return jobs.run(run_key(tree, settings), work, slot)


def current_result() -> Result | None:
    """The result for the sidebar's tree and settings. Without one, says why and draws the bare tree."""
    tree, settings = state.tree(), state.settings()
    try:
        result = solved(tree, settings)
    except RGatherError as error:
        _explain(error, tree, settings)
        return None
    place = st.empty()
    if result.status == "stopped":
        with place:
            warn(" ".join(result.notes), run_key(tree, settings), "solve")
    elif result.notes:
        place.caption(":material/info: " + escape(" ".join(result.notes)))
    return result


def _explain(error: RGatherError, tree: Tree, settings: Settings) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        warn(str(error), run_key(tree, settings) if isinstance(error, LimitError) else None, "solve")
        if isinstance(error, InfeasibleError) and tree.facilities and tree.users:
            r = max(1, tree.users // 3)
            st.button(f"Try r = {r:,}", on_click=state.change, kwargs={"r": r})
    play(state.remember(tree_scene, tree, state.theme(), state.drawing()), "unsolved")


def explain_absence(result: Result, step: str) -> None:
    """Say why the run has no `step` ("search" or "rounding"), and show what it has in its place."""
    st.markdown(f"**There is no {step} here.** {why_no_search(result)}")
    play(state.remember(scene_without_search, result, state.theme(), state.drawing()), "stand-in")


def run_key(tree: Tree, settings: Settings) -> tuple[int, Settings]:
    """The key of the job that solves this."""
    return id(tree), settings.in_force()
