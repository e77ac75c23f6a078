"""/table: the dynamic programme, from the leaves to the root."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple, TypeVar

import streamlit as st

from rgather.errors import InfeasibleError, LimitError
from rgather.figures.base.scene import Scene
from rgather.figures.base.words import number
from rgather.figures.table.join import join_scene
from rgather.figures.table.scenes import note_on, scene_of
from rgather.figures.table.sizes import size_row
from rgather.model.naming import vertex_name
from rgather.model.result import Probe, Result
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import plain_tables
from rgather.traces.recording import stops_as_limit_error
from rgather.traces.sizes import sizes_by_epsilon
from rgather.traces.walk import question_at_cost, record_walk
from rgather.traces.window import is_small, leaves_first
from rgather.ui.kit.binding import bound, bound_choice
from rgather.ui.kit.player import Click, play, set_step
from rgather.ui.kit.widgets import captions, escape, heading, pick_probe, pick_vertex, warn
from rgather.ui.plan.solving import current_tree_result, explain_absence
from rgather.ui.session import jobs, state
from rgather.ui.session.choices import choice, choose, chosen_among, chosen_vertex
from rgather.ui.shell.footnotes import lesson_link
from rgather.ui.shell.router import run_app

T = TypeVar("T")
_EVERY_VERTEX = "Every vertex"
_ONE_JOIN = "One join"
_VIEWS = [_EVERY_VERTEX, _ONE_JOIN]
# The widths of the columns in the row of selectors.
_PROBE_WIDTH = 2.0
_QUESTION_WIDTH = 6.0
_VIEW_WIDTH = 2.4
# A grid that reaches less than this beyond b does so by rounding error alone.
_NOTICEABLE = 1.001


class _Recording(NamedTuple):
    """A walk through the subtree of `top`, with a note on what it leaves out."""

    scene: Scene
    top: str
    note: str


def show() -> None:
    heading("Fill the table, leaves first")
    result = current_tree_result()
    if result is None:
        return
    if result.problem.network:
        # No spanning tree is behind this plan, and a network has no table.
        explain_absence(result, "table")
        return
    tree = result.problem.tree
    small = is_small(rooted_form(tree))
    top = None if small else chosen_vertex("table-top")
    rounded = _question(result, top, small)
    place = st.empty()
    if gap := _not_shown(result):
        place.caption(gap)
    if rounded and _joinable(result, small) and choice("table-view") == _ONE_JOIN:
        _join(result, rounded, _chosen_join(rounded))
    else:
        _walk(result, rounded, top, small)
    with st.container(key="small-print-lesson"):
        if rounded:
            lesson_link("what a state is, how tables are joined and what dominance means", "table")
        else:
            lesson_link("the tables for min-sum and proximity, with a join in numbers", "exact")


def _not_shown(result: Result) -> str:
    """What the run did that the walk does not show."""
    problem = result.problem
    gaps = []
    if result.method == "milp":
        gaps.append(
            "The integer program answered this run, and it keeps no table. This is what a table would do."
        )
    if problem.variant == "min-max" and problem.has_capacities:
        gaps.append(
            "With capacities, a state also counts its spare seats, and the users with no seat yet, by "
            "distance. **The table uses this second profile, but it is not drawn**, so two states may "
            "look alike."
        )
    counted = {"outliers": problem.outliers, "the limit on open facilities": problem.max_open}
    options = [name for name, value in counted.items() if value]
    if problem.is_proximity and options:
        gaps.append(
            f"**This table leaves out {' and '.join(options)}**, so its optimum and its plan may differ from "
            f"the run's, which costs {number(result.cost)}."
        )
    return " ".join(gaps)


def _joinable(result: Result, small: bool) -> bool:
    """Whether the plain table can show this run's joins."""
    problem = result.problem
    return small and problem.variant == "min-max" and bool(problem.tree.edges) and not problem.has_capacities


def _chosen_join(rounded: Rounded) -> int:
    """Choose the vertex whose join is shown: at first the lowest fork."""
    rooted = rounded.tree
    inner = [v for v in leaves_first(rooted, list(range(len(rooted)))) if rooted.children[v]]
    names = captions(rounded.problem.tree, [rooted.ids[v] for v in inner])
    vertex_id = chosen_vertex("table-join") or ""
    if vertex_id not in names:
        forks = [v for v in inner if len(rooted.children[v]) > 1]
        vertex_id = rooted.ids[forks[0]] if forks else rooted.ids[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        picked = {"label_visibility": "collapsed", **bound("table-join", vertex_id, _set_join)}
        st.selectbox("Join at", names, format_func=lambda key: f"At {names[key]}", width=220, **picked)
        st.caption(
            f"This view ignores the rest of the tree, so it may keep more states than “{_EVERY_VERTEX}”."
        )
    return rooted.number[vertex_id]


def _set_join(vertex_id: str) -> None:
    choose("table-join", vertex_id)
    set_step("join", 0)


def _join(result: Result, rounded: Rounded, v: int) -> None:
    theme = state.theme()

    @stops_as_limit_error()
    def work(budget: Budget) -> Scene:
        return join_scene(rounded, plain_tables(rounded, budget, True, v), v, True, theme)

    if scene := _recorded((id(result), rounded.t, rounded.K, v, theme), work, "join"):
        play(scene, "join")


def _walk(result: Result, rounded: Rounded | None, top: str | None, small: bool) -> None:
    theme = state.theme()
    drawing = state.drawing_of(result.problem.tree)

    def work(budget: Budget) -> _Recording:
        walk = record_walk(result, rounded, top, budget)
        return _Recording(scene_of(walk, theme, drawing, budget), walk.top, note_on(walk))

    # The job holds the result, so its id stays its own.
    asked = (rounded.t, rounded.K) if rounded else None
    recording = _recorded((id(result), asked, top, theme, drawing), work, "table")
    if recording is None:
        return
    _notes(result.problem.tree, recording.top, recording.note, small)
    play(recording.scene, "table", on_click=None if small else _move_to)
    if small and rounded and result.cost:
        with st.container(key="small-print-sizes"):
            _cost_of_epsilon(result)


def _question(result: Result, top: str | None, small: bool) -> Rounded | None:
    """The row of selectors, and the question that the table answers. An exact variant has none."""
    joinable = _joinable(result, small)
    widths = [_QUESTION_WIDTH]
    if result.trace:
        widths.insert(0, _PROBE_WIDTH)
    if joinable or not small:
        widths.append(_VIEW_WIDTH)
    # Columns stack on a phone.
    columns = iter(st.columns(widths, vertical_alignment="bottom"))
    if result.problem.variant != "min-max":
        rounded = None
        text = "A table on the true lengths finds the optimum, with no rounding."
    elif result.trace:
        with next(columns):
            probe = _probe(result)
        rounded = Rounded.of(result.problem, probe)
        text = _asking(rounded, probe.b)
    else:
        rounded = question_at_cost(result, state.settings().epsilon)
        text = f"This run made no probe, so here is one at the cost found. {_asking(rounded, result.cost)}"
    next(columns).markdown(text)
    if not small:
        with next(columns):
            pick_vertex("Subtree", result.problem.tree, top, _set_top, "Chosen for you")
    elif joinable:
        views = bound_choice("table-view", chosen_among("table-view", _VIEWS, _EVERY_VERTEX))
        next(columns).segmented_control("View", _VIEWS, required=True, label_visibility="collapsed", **views)
    return rounded


def _probe(result: Result) -> Probe:
    if choice("probe") is None:
        # A YES runs all the way to the root, where a NO may end at the first leaf.
        yeses = [place for place, probe in enumerate(result.trace) if probe.feasible]
        choose("probe", yeses[0] if yeses else 0)
    return result.trace[pick_probe(result)]


def _asking(rounded: Rounded, b: float) -> str:
    # Without this, a YES whose longest trip is over b would look wrong.
    may_overshoot = rounded.K * rounded.t > _NOTICEABLE * b
    slack = ", so a YES may overshoot b" if may_overshoot else ""
    return (
        f"**Can every trip be at most b = {number(b)}?**  \nA trip may take K = {rounded.K:,} grid steps of "
        f"t = {number(rounded.t)}{slack}."
    )


def _move_to(click: Click) -> None:
    if click.id in state.graph().index:
        _set_top(click.id)


def _set_top(top: str | None) -> None:
    choose("table-top", top)
    set_step("table", 0)


def _recorded(key: Hashable, record: Callable[[Budget], T], slot: str) -> T | None:
    """What a recording gives, or None and the reason if it was stopped."""
    limit = state.settings().time_limit
    try:
        return jobs.run((slot, key), lambda job: record(job.budget(limit)), slot)
    except LimitError as error:
        warn(str(error), (slot, key), slot, "Record again")
    except InfeasibleError:
        warn("Without outliers there is no plan, so there is no table to show.")
    return None


def _notes(tree: Tree, top: str, note: str, small: bool) -> None:
    place = st.empty()
    if small and not note:
        return
    rooted = rooted_form(tree)
    parent = int(rooted.parent[rooted.number[top]])
    with place.container(horizontal=True, vertical_alignment="center"):
        if not small:
            name = vertex_name(tree, top)
            note = f"This tree is large, so the walk keeps to the subtree of {name}. {note}"
        st.caption(escape(note))
        if parent >= 0:
            st.button(
                "Up one level",
                on_click=_set_top,
                args=(rooted.ids[parent],),
                type="tertiary",
                icon=":material/arrow_upward:",
            )


def _cost_of_epsilon(result: Result) -> None:
    st.subheader("What a small ε costs", anchor=False)
    st.markdown(
        "A smaller ε means a finer grid, and so a larger K. Each column counts the states of the tree's "
        f"largest table, for b = {number(result.cost)}, the cost found.\n"
        "- **Allowed** is the paper's bound. With n users, each of the 2(K + 1) counts in P and Q may be 0 "
        "to n.\n"
        "- **Reached** are those that some choice of open facilities really gives.\n"
        "- **Kept** are those left after pruning: no other state dominates them, and they may still lead "
        "to a plan."
    )
    if sizes := _recorded(id(result), partial(sizes_by_epsilon, result), "table-sizes"):
        rows = [size_row(size) for size in sizes]
        lines = [("ε", "K", "Allowed", "Reached", "Kept"), ("--:",) * 5, *rows]
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        st.caption(
            "A small tree has few choices, so the last two columns hardly grow. They can even fall, "
            "because a finer grid lets fewer long trips pass."
        )


if __name__ == "__main__":
    run_app()
