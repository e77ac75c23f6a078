"""The result that pages draw."""

import streamlit as st

from rgather.errors import InfeasibleError, LimitError, RGatherError
from rgather.figures.answer import tree_scene
from rgather.result import Result
from rgather.solvers.dispatch import solve
from rgather.tree import Tree
from rgather.ui import jobs, state
from rgather.ui.player import play
from rgather.ui.settings import Settings
from rgather.ui.widgets import escape


def solved(tree: Tree, settings: Settings, slot: str = "solve") -> Result:
    """The result for any tree and settings, from this visitor's cache or a background job.

    Raises:
        RGatherError: As `solve` does.
    """

    def work(job: jobs.Job[Result]) -> Result:
        return solve(tree, **settings.arguments(), progress=job.report, stop=job.should_stop)

    return jobs.run(_key(tree, settings), work, slot)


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
            offer_again(" ".join(result.notes), tree, settings)
    elif result.notes:
        place.caption(":material/info: " + escape(" ".join(result.notes)))
    return result


def offer_again(why: str, tree: Tree, settings: Settings, slot: str = "solve") -> None:
    """Say why a run did not finish, beside a button that repeats it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(escape(why))
        _again(tree, settings, slot)


def _explain(error: RGatherError, tree: Tree, settings: Settings) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(escape(str(error)))
        if isinstance(error, LimitError):
            _again(tree, settings)
        elif isinstance(error, InfeasibleError) and tree.facilities and tree.users:
            r = max(1, tree.users // 3)
            st.button(f"Try r = {r:,}", on_click=state.change, kwargs={"r": r})
    play(state.remember(tree_scene, tree, state.theme(), state.drawing()), "unsolved")


def _again(tree: Tree, settings: Settings, slot: str = "solve") -> None:
    st.button("Run again", key=f"again-{slot}", on_click=jobs.forget, args=(_key(tree, settings),))


def _key(tree: Tree, settings: Settings) -> tuple[int, Settings]:
    return id(tree), settings.in_force()
