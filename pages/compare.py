"""/compare: two plans, three methods, or a sweep of one option."""

from dataclasses import replace

import streamlit as st

from rgather.errors import LimitError, RGatherError
from rgather.figures.base.options import change_words
from rgather.figures.plan.answer import cost_name, overview_scene
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.figures.plan.sweep import SWEPT, sweep_scene
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.settings import SETTINGS, Settings
from rgather.traces.sweep import sweep
from rgather.ui.kit.binding import bound
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape, heading, warn
from rgather.ui.plan.second_plan import second_settings, tell_apart
from rgather.ui.plan.solving import current_result, run_key, solved
from rgather.ui.plan.what_if import keep_button
from rgather.ui.session import jobs, state
from rgather.ui.session.choices import choose, chosen_among
from rgather.ui.shell.router import run_app

_VIEWS = {"plans": "Two plans", "methods": "Three methods"} | {
    option: f"Sweep {SETTINGS[option].short}" for option in SWEPT
}


def show() -> None:
    view = chosen_among("comparison", list(_VIEWS), "plans")
    heading("What would change?", drawings=view not in SWEPT)
    bar = st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute")
    bar.segmented_control(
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
    if view == "plans" and not state.kept_plan():
        with bar:
            keep_button(result)
    try:
        if view == "plans" and (kept := state.kept_plan()):
            _against_kept(kept, result)
        elif view == "plans":
            _two_plans(result)
        elif view in ("methods", "epsilon") and result.problem.variant != "min-max":
            st.info("This variant is solved exactly, so it has no ε and no approximation to compare.")
            st.button("Switch to min-max", on_click=state.change, kwargs={"variant": "min-max"})
        elif view == "methods":
            _three_methods()
        else:
            _sweep(result.problem, view)
    except RGatherError as error:
        warn(str(error))


def _against_kept(kept: state.Plan, result: Result) -> None:
    tree = result.problem.tree
    changes = []
    if kept.result.problem.tree != tree:
        changes.append("a changed tree")
    if settings_changed := change_words(kept.settings, state.settings(), tree):
        changes.append(settings_changed)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            escape(f"New since the plan was kept: {', '.join(changes)}.")
            if changes
            else "This is the plan that you kept. Change a setting, a site or the tree to compare.",
            width="stretch",
        )
        if changes:
            keep_button(result)
        st.button("Forget the kept plan", type="tertiary", on_click=state.keep_plan, args=(None,))
    view = ("Kept", "Now"), state.theme(), state.drawing()
    play(state.remember(side_by_side_scene, kept.result, result, *view), "compare")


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
    result = solved(state.tree(), settings, slot)
    place = st.empty()
    # The sidebar's own run has its warning already.
    if result.status == "stopped" and settings.in_force() != state.settings().in_force():
        with place:
            warn(f"{name} is unfinished. {' '.join(result.notes)}", run_key(state.tree(), settings), slot)
    return result


def _sweep(problem: Problem, option: str) -> None:
    tree = problem.tree
    settings = state.settings()
    if option == "epsilon" and settings.why_not("epsilon"):
        settings = replace(settings, method="ptas")
    now = settings.epsilon if option == "epsilon" else getattr(problem, option)
    key = (id(tree), settings.in_force(), option)
    limit = settings.time_limit
    done = jobs.run(key, lambda job: sweep(tree, settings, option, job.budget(limit)), "sweep")
    place = st.empty()
    if done.stopped:
        with place:
            warn(
                f"{done.stopped} {len(done.points) + len(done.infeasible)} of {done.planned} runs finished.",
                key,
                "sweep",
                "Sweep again",
            )
    if not done.points and not done.stopped:
        st.info("None of the values tried has a plan.")
    elif done.points:
        play(state.remember(sweep_scene, done, cost_name(problem), now, state.theme()), "sweep")


if __name__ == "__main__":
    run_app()
