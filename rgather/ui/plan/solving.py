"""The result that pages draw."""

import streamlit as st

from rgather.errors import InfeasibleError, LimitError, RGatherError
from rgather.figures.base.options import change_words
from rgather.figures.plan.answer import tree_scene
from rgather.figures.search.no_search import scene_without_search, why_no_search
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.solvers.dispatch import solve
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape, warn
from rgather.ui.session import jobs, state
from rgather.ui.session.new_tree import suitable_r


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
    tree = state.tree()
    settings = state.settings()
    try:
        result = solved(tree, settings)
    except RGatherError as error:
        _explain(error, tree, settings)
        return None
    state.note_plan(result)
    place = st.empty()
    notes = result.notes
    if result.status == "stopped":
        with place:
            warn(" ".join(notes), run_key(tree, settings), "solve")
    elif notes:
        place.caption(":material/info: " + escape(" ".join(notes)))
    return result


def _explain(error: RGatherError, tree: Tree, settings: Settings) -> None:
    infeasible = isinstance(error, InfeasibleError)
    last = state.last_plan()
    what = change_words(last.settings, settings, tree) if infeasible and last else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        again = run_key(tree, settings) if isinstance(error, LimitError) else None
        warn(f"There is no plan with {what}. {error}" if what else str(error), again, "solve")
        if last and what:
            st.button("Take it back", icon=":material/undo:", on_click=state.return_to, args=(last,))
        elif infeasible and (settings.must_open or settings.must_close):
            st.button("Free all sites", on_click=state.change, kwargs={"must_open": (), "must_close": ()})
        if infeasible and tree.facilities and 0 < tree.users < settings.r:
            r = suitable_r(tree.users)
            st.button(f"Try r = {r:,}", on_click=state.change, kwargs={"r": r})
    play(state.remember(tree_scene, tree, state.theme(), state.drawing()), "unsolved")


def explain_absence(result: Result, step: str) -> None:
    """Say why the run has no `step` ("search" or "rounding"), and show what it has in its place."""
    st.markdown(f"**There is no {step} here.** {why_no_search(result)}")
    play(state.remember(scene_without_search, result, state.theme(), state.drawing()), "stand-in")


def run_key(tree: Tree, settings: Settings) -> tuple[int, Settings]:
    """The key of the job that solves this."""
    return id(tree), settings.in_force()
