"""The sidebar's question: how large can r be if nobody travels over a given distance?"""

from dataclasses import replace

import streamlit as st

from rgather import largest_r
from rgather.errors import RGatherError
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.model.variants import METHODS
from rgather.ui.kit.widgets import escape
from rgather.ui.session import jobs, state


def largest_r_question() -> None:
    """Draw the question. Once it is asked, set r and say so until something changes."""
    panel = st.expander("How large can r be?", type="compact", key="largest-open", on_change="rerun")
    if not panel.open:
        return
    with panel.form("largest", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("If nobody travels over", 0.0, value=None, step=1.0, format="%g", key="within")
        st.form_submit_button("Find r", on_click=_ask)
    now = id(state.tree()), state.settings()
    asked_of, within = st.session_state.get("largest-asked", (None, 0.0))
    if asked_of == now:
        with panel:
            said = _answer(state.tree(), state.settings(), within)
        st.session_state["largest-said"] = (now[0], state.settings()), said
    st.session_state.pop("largest-asked", None)
    if state.settings() != now[1]:
        st.rerun()
    said_of, said = st.session_state.get("largest-said", (None, ""))
    if said_of == now:
        panel.caption(escape(said))


def _ask() -> None:
    if (within := st.session_state.get("within")) is not None:
        st.session_state["largest-asked"] = (id(state.tree()), state.settings()), within


def _answer(tree: Tree, settings: Settings, within: float) -> str:
    """Only an exact plan of a longest-trip variant is sure to keep within the distance, so those are set."""
    variant = "proximity-max" if settings.variant.startswith("proximity") else "min-max"
    method = settings.method if METHODS[settings.method_used].factor == 1 and settings.method else "exact"
    exact = replace(settings, variant=variant, method=method)
    options = {name: value for name, value in exact.arguments().items() if name != "r"} | {"tidy": False}

    def work(job: jobs.Job[Result]) -> Result:
        return largest_r(tree, within, **options, progress=job.report, stop=job.should_stop)

    key = "largest", id(tree), exact, within
    try:
        result = jobs.run(key, work, "largest")
    except RGatherError as error:
        jobs.forget(key)
        return str(error)
    jobs.forget(key)
    state.set_settings(replace(exact, r=result.problem.r))
    return result.notes[0]
