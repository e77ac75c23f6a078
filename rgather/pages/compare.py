"""/compare: two plans, three methods, or a sweep of one option."""

from dataclasses import replace

import streamlit as st

from rgather.errors import LimitError, RGatherError
from rgather.figures.answer import overview_scene
from rgather.figures.compare import methods_scene, side_by_side_scene
from rgather.figures.sweep import SWEPT, sweep_scene
from rgather.problem import Problem, count_outliers
from rgather.result import Result
from rgather.solvers.budget import Budget
from rgather.solvers.sweep import Sweep, sweep
from rgather.ui import jobs, state
from rgather.ui.player import play
from rgather.ui.rival import rival_settings, tell_apart
from rgather.ui.settings import Settings
from rgather.ui.solving import current_result, offer_again, solved
from rgather.ui.widgets import bound, choice, choose, escape, heading

_VIEWS = {"plans": "Two plans", "methods": "Three methods"} | {
    option: f"Sweep {name}" for option, (name, _) in SWEPT.items()
}


def show() -> None:
    view = choice("comparison") if choice("comparison") in list(_VIEWS) else "plans"
    heading("What would change?", drawings=view not in SWEPT)
    st.segmented_control(
        "What to compare",
        list(_VIEWS),
        format_func=_VIEWS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound("comparison", view, lambda new: choose("comparison", new)),
    )
    result = current_result()
    if result is None:
        return
    try:
        if view == "plans":
            _two_plans(result)
        elif view != "r" and result.problem.variant != "min-max":
            st.info("This variant is solved exactly, so it has no ε. Only min-max takes outliers or a cap.")
            st.button("Switch to min-max", on_click=state.change, kwargs={"variant": "min-max"})
        elif view == "methods":
            _three_methods()
        else:
            _sweep(result.problem, view)
    except RGatherError as error:
        st.warning(escape(str(error)))


def _two_plans(result: Result) -> None:
    rival = rival_settings()
    try:
        other = _solved(rival, "rival", "The second plan")
    except RGatherError as error:
        why = f"The second plan has no answer. {error}"
        if isinstance(error, LimitError):
            offer_again(why, state.tree(), rival, "rival")
        else:
            st.warning(escape(why))
        play(state.remember(overview_scene, result, state.theme(), state.drawing()), "compare")
        return
    names = tell_apart(state.settings(), rival)
    play(state.remember(side_by_side_scene, result, other, names, state.theme(), state.drawing()), "compare")


def _three_methods() -> None:
    names = {"three-approx": "The 3-approximation", "ptas": "The PTAS", "exact": "The exact method"}
    results = [_solved(replace(state.settings(), method=key), key, name) for key, name in names.items()]
    play(state.remember(methods_scene, *results, state.theme(), state.drawing()), "methods")


def _solved(settings: Settings, slot: str, name: str) -> Result:
    result, place = solved(state.tree(), settings, slot), st.empty()
    # The sidebar's own run has its warning already.
    if result.status == "stopped" and settings.in_force() != state.settings().in_force():
        with place:
            offer_again(f"{name} is unfinished. {' '.join(result.notes)}", state.tree(), settings, slot)
    return result


def _sweep(problem: Problem, option: str) -> None:
    tree, settings = problem.tree, state.settings()
    if option == "epsilon" and settings.why_not("epsilon"):
        settings = replace(settings, method="ptas")
    arguments = settings.arguments()
    now = count_outliers(arguments[option], tree.users) if option == "outliers" else arguments[option]

    def work(job: jobs.Job[Sweep]) -> Sweep:
        return sweep(
            tree, arguments, option, Budget(settings.time_limit, progress=job.report, stop=job.should_stop)
        )

    key = id(tree), settings.in_force(), option
    done, place = jobs.run(key, work, "sweep"), st.empty()
    if done.stopped:
        with place.container(horizontal=True, vertical_alignment="center"):
            st.warning(escape(f"{done.stopped} {len(done.points)} of {done.planned} runs finished."))
            st.button("Sweep again", on_click=jobs.forget, args=(key,))
    if done.points:
        measure = "Total cost" if problem.is_sum else "Longest trip"
        play(state.remember(sweep_scene, done, measure, now, state.theme()), "sweep")
