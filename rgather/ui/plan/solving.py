"""The result that pages draw."""

import streamlit as st

from rgather.errors import InfeasibleError, LimitError, RGatherError
from rgather.figures.base.options import change_words
from rgather.figures.plan.answer import tree_scene
from rgather.figures.search.no_search import scene_without_search, spanning_tree_note, why_no_search
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.solvers.dispatch import solve
from rgather.traces.search_plans import on_its_tree
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape, warn
from rgather.ui.session import jobs, state
from rgather.ui.session.new_tree import suitable_r


def solved(graph: Tree | Network, settings: Settings, slot: str = "solve") -> Result:
    """The result for any tree and settings, from this visitor's cache or a background job.

    Raises:
        RGatherError: As `solve` does.
    """

    def work(job: jobs.Job[Result]) -> Result:
        return solve(graph, **settings.arguments(), progress=job.report, stop=job.should_stop)

    return jobs.run(run_key(graph, settings), work, slot)


def current_result() -> Result | None:
    """The result for the sidebar's tree and settings. Without one, says why and draws the bare tree."""
    graph = state.graph()
    settings = state.settings()
    try:
        result = solved(graph, settings)
    except RGatherError as error:
        _explain(error, graph, settings)
        return None
    state.note_plan(result)
    place = st.empty()
    notes = result.notes
    if result.status == "stopped":
        with place:
            warn(" ".join(notes), run_key(graph, settings), "solve")
    elif notes:
        place.caption(":material/info: " + escape(" ".join(notes)))
    return result


def current_tree_result() -> Result | None:
    """`current_result` for the pages about the tree algorithms.

    On a network it is the result on the spanning tree behind the best plan, and a line says so.
    """
    result = current_result()
    if result is None:
        return None
    place = st.empty()
    if note := spanning_tree_note(result):
        place.caption(f":material/account_tree: {escape(note)}")
    return on_its_tree(result)


def _explain(error: RGatherError, graph: Tree | Network, settings: Settings) -> None:
    infeasible = isinstance(error, InfeasibleError)
    last = state.last_plan()
    what = change_words(last.settings, settings, graph) if infeasible and last else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        again = run_key(graph, settings) if isinstance(error, LimitError) else None
        warn(f"There is no plan with {what}. {error}" if what else str(error), again, "solve")
        if last and what:
            st.button("Take it back", icon=":material/undo:", on_click=state.return_to, args=(last,))
        elif infeasible and (settings.must_open or settings.must_close):
            st.button("Free all sites", on_click=state.change, kwargs={"must_open": (), "must_close": ()})
        if infeasible and graph.facilities and 0 < graph.users < settings.r:
            r = suitable_r(graph.users)
            st.button(f"Try r = {r:,}", on_click=state.change, kwargs={"r": r})
    play(state.remember(tree_scene, graph, state.theme(), state.drawing()), "unsolved")


def explain_absence(result: Result, step: str) -> None:
    """Say why the run has no `step` ("search" or "rounding"), and show what it has in its place."""
    st.markdown(f"**There is no {step} here.** {why_no_search(result)}")
    drawing = state.drawing_of(result.problem.graph)
    play(state.remember(scene_without_search, result, state.theme(), drawing), "stand-in")


def run_key(graph: Tree | Network, settings: Settings) -> tuple[int, Settings]:
    """The key of the job that solves this."""
    return id(graph), settings.in_force()
