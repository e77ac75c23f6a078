"""/compare: two plans, three methods, or a sweep of one option."""

from dataclasses import replace

import streamlit as st

from rgather.errors import LimitError, RGatherError
from rgather.figures.answer import overview_scene
from rgather.figures.compare import methods_scene, side_by_side_scene
from rgather.figures.sweep import SWEPT, sweep_scene
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.settings import SETTINGS, Settings
from rgather.traces.sweep import sweep
from rgather.ui import jobs, state
from rgather.ui.player import play
from rgather.ui.router import run_app
from rgather.ui.second_plan import second_settings, tell_apart
from rgather.ui.solving import current_result, run_key, solved
from rgather.ui.widgets import bound, choice, choose, heading, warn

_VIEWS = {"plans": "Two plans", "methods": "Three methods"} | {
    option: f"Sweep {SETTINGS[option].short}" for option in SWEPT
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
    if not (result := current_result()):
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
        warn(str(error))


def _two_plans(result: Result) -> None:
    second = second_settings()
    try:
        other = _solved(second, "rival", "The second plan")
    except RGatherError as error:
        again = run_key(state.tree(), second) if isinstance(error, LimitError) else None
        warn(f"The second plan has no answer. {error}", again, "rival")
        play(state.remember(overview_scene, result, state.theme(), state.drawing()), "compare")
        return
    names = tell_apart(state.settings(), second)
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
            warn(f"{name} is unfinished. {' '.join(result.notes)}", run_key(state.tree(), settings), slot)
    return result


def _sweep(problem: Problem, option: str) -> None:
    tree, settings = problem.tree, state.settings()
    if option == "epsilon" and settings.why_not("epsilon"):
        settings = replace(settings, method="ptas")
    now = settings.epsilon if option == "epsilon" else getattr(problem, option)
    key, limit = (id(tree), settings.in_force(), option), settings.time_limit
    done, place = (
        jobs.run(key, lambda job: sweep(tree, settings, option, job.budget(limit)), "sweep"),
        st.empty(),
    )
    if done.stopped:
        with place:
            warn(
                f"{done.stopped} {len(done.points)} of {done.planned} runs finished.",
                key,
                "sweep",
                "Sweep again",
            )
    if done.points:
        measure = "Total cost" if problem.is_sum else "Longest trip"
        play(state.remember(sweep_scene, done, measure, now, state.theme()), "sweep")


if __name__ == "__main__":
    run_app()
