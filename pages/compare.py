"""/compare: what if one setting were different? Two plans side by side, a sweep, or the visitor's plan."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.errors import LimitError, RGatherError
from rgather.figures.base.options import change_words
from rgather.figures.plan.answer import cost_name, overview_scene
from rgather.figures.plan.changes import is_same_tree
from rgather.figures.plan.compare import methods_scene, side_by_side_scene
from rgather.figures.plan.sweep import SWEPT, sweep_scene
from rgather.model.result import Result
from rgather.model.settings import Settings
from rgather.model.variants import METHODS
from rgather.traces.sweep import sweep
from rgather.ui.kit.binding import bound
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape, heading, warn
from rgather.ui.plan.given_plan import ask_for_plan, scored, verdict
from rgather.ui.plan.second_plan import ask_what_if, tell_apart
from rgather.ui.plan.solving import current_result, run_key, solved
from rgather.ui.plan.what_if import keep_button
from rgather.ui.session import jobs, state
from rgather.ui.session.choices import choose, chosen_among
from rgather.ui.shell.router import run_app

# The choice "comparison" is one of the first two, or else a key of `_SWEEPS`.
_PLANS = "plans"
_GIVEN = "given"
_METHODS = "methods"
_SWEEPS = {
    "r": "r",
    "outliers": "the users left out",
    "max_open": "the most sites open",
    "capacity": "the most users at a site",
    "epsilon": "ε",
    _METHODS: "the method",
}
_SWEEP = "sweep"
_VIEWS = {_PLANS: "Two plans", _SWEEP: "Sweep", _GIVEN: "Your plan"}


def show() -> None:
    view = chosen_among("comparison", [_GIVEN, *_SWEEPS], _PLANS)
    heading("What if …", drawings=view in (_PLANS, _GIVEN, _METHODS))
    bar = st.container(horizontal=True, vertical_alignment="center")
    result = current_result()
    if result is None:
        return
    try:
        if view == _PLANS:
            _compare_plans(result, bar)
        elif view == _GIVEN:
            _compare_given(result, bar)
        else:
            _compare_values(result, view, bar)
    except RGatherError as error:
        warn(str(error))


def _view_switch(shown: str) -> None:
    def switch(new: str) -> None:
        if new == _SWEEP:
            # The sweep opens on the setting that was asked about, if it has a range.
            new = chosen_among("what-if", list(SWEPT), "r")
        choose("comparison", new)

    st.space("stretch")
    views = bound("comparison", shown, switch)
    st.segmented_control(
        "View",
        list(_VIEWS),
        format_func=_VIEWS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **views,
    )


def _compare_plans(result: Result, bar: DeltaGenerator) -> None:
    kept = state.kept_plan()
    if kept:
        with bar:
            _since_kept(kept, result)
            _view_switch(_PLANS)
        view = (("Kept", "Now"), state.theme(), state.drawing())
        play(state.remember(side_by_side_scene, kept.result, result, *view), "compare")
    else:
        with bar:
            second = ask_what_if(result)
            _view_switch(_PLANS)
        _beside_second(result, second)


def _compare_given(result: Result, bar: DeltaGenerator) -> None:
    with bar:
        file = ask_for_plan()
        _view_switch(_GIVEN)
    if file is None:
        st.info(
            "Upload a plan of your own as CSV, with the columns **vertex** and **facility**, and **users** "
            "where a vertex is split. **Assignment as CSV**, on Clusters, is such a file."
        )
        return
    # An approximate run's bound is too low to show that a plan is optimal.
    settings = state.settings()
    if not METHODS[settings.method_used].is_exact:
        settings = replace(settings, method="exact")
    best = _solved(settings, "bound", "The search for the optimum")
    own = state.remember(scored, file, best)
    st.markdown(escape(verdict(own, best)))
    view = (("Yours", "The sidebar's"), state.theme(), state.drawing())
    play(state.remember(side_by_side_scene, own, result, *view), "compare")


def _compare_values(result: Result, swept: str, bar: DeltaGenerator) -> None:
    with bar:
        st.selectbox(
            "Setting to sweep",
            list(_SWEEPS),
            format_func=lambda name: f"… we varied {_SWEEPS[name]}?",
            label_visibility="collapsed",
            width=290,
            **bound("swept", swept, partial(choose, "comparison")),
        )
        _view_switch(_SWEEP)
    if swept in (_METHODS, "epsilon") and result.problem.variant != "min-max":
        st.info("Only min-max has an ε, and approximations to compare.")
        st.button("Switch to min-max", on_click=state.change, kwargs={"variant": "min-max"})
    elif swept == _METHODS:
        _three_methods()
    else:
        _sweep(result, swept)


def _since_kept(kept: state.Plan, result: Result) -> None:
    graph = result.problem.graph
    changes = []
    if kept.result.problem.graph != graph:
        changes.append(f"a changed {graph.kind}")
    if settings_changed := change_words(kept.settings, state.settings(), graph):
        changes.append(settings_changed)
    if not is_same_tree(kept.result.problem.graph, graph):
        st.markdown(f"The kept plan is for another {graph.kind}.", width="content")
        keep_button(result)
    elif changes:
        st.markdown(escape(f"New since the plan was kept: {', '.join(changes)}."), width="content")
        keep_button(result)
    else:
        invitation = f"This is the plan that you kept. Change a setting, a site or the {graph.kind}."
        st.markdown(invitation, width="content")
    st.button("Forget the kept plan", type="tertiary", on_click=state.keep_plan, args=(None,))


def _beside_second(result: Result, second: Settings) -> None:
    try:
        other = _solved(second, "rival", "The second plan")
    except RGatherError as error:
        again = run_key(state.graph(), second) if isinstance(error, LimitError) else None
        warn(f"The second plan has no answer. {error}", again, "rival")
        play(state.remember(overview_scene, result, state.theme(), state.drawing()), "compare")
        return
    names = tell_apart(state.settings(), second)
    play(state.remember(side_by_side_scene, result, other, names, state.theme(), state.drawing()), "compare")


def _three_methods() -> None:
    exact = "milp" if state.graph().loops else "exact"
    names = {"three-approx": "The 3-approximation", "ptas": "The PTAS", exact: "The exact method"}
    results = [_solved(replace(state.settings(), method=key), key, name) for key, name in names.items()]
    play(state.remember(methods_scene, *results, state.theme(), state.drawing()), "methods")


def _solved(settings: Settings, slot: str, name: str) -> Result:
    result = solved(state.graph(), settings, slot)
    place = st.empty()
    # The sidebar's own run has its warning already.
    if result.status == "stopped" and settings.in_force() != state.settings().in_force():
        with place:
            warn(f"{name} is unfinished. {' '.join(result.notes)}", run_key(state.graph(), settings), slot)
    return result


def _sweep(result: Result, option: str) -> None:
    problem = result.problem
    graph = problem.graph
    settings = state.settings()
    if option == "epsilon" and settings.why_not("epsilon"):
        settings = replace(settings, method="ptas")
    now = settings.epsilon if option == "epsilon" else getattr(problem, option)
    key = (id(graph), settings.in_force(), option)
    limit = settings.time_limit
    done = jobs.run(key, lambda job: sweep(graph, settings, option, job.budget(limit)), "sweep")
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
        play(state.remember(sweep_scene, done, cost_name(problem), now, state.theme(), result), "sweep")


if __name__ == "__main__":
    run_app()
