"""/table: the dynamic programme, from the leaves to the root."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import streamlit as st

from rgather.errors import LimitError
from rgather.figures.table.recordings import Walk, question_at_cost, record_walk
from rgather.figures.table.sizes import sizes_by_epsilon
from rgather.figures.table.window import is_small
from rgather.figures.words import number
from rgather.result import Probe, Result
from rgather.rooted import rooted
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.ui import jobs, state
from rgather.ui.player import Click, play, set_step
from rgather.ui.solving import current_result
from rgather.ui.widgets import choice, choose, chosen_vertex, escape, heading, pick_probe, pick_vertex

T = TypeVar("T")


def show() -> None:
    heading("Fill the table, leaves first")
    result = current_result()
    if result is None:
        return
    tree = result.problem.tree
    small = is_small(rooted(tree))
    top = None if small else chosen_vertex("table-top")
    rounded = _question(result, top, small)
    work = partial(record_walk, result, rounded, top, state.theme(), state.drawing())
    # The job holds the result, so its id stays its own.
    asked = (rounded.t, rounded.K) if rounded else None
    walk = _recorded((id(result), asked, top, state.theme(), state.drawing()), work, "table")
    if walk is None:
        return
    _notes(walk, small)
    play(walk.scene, "table", None if small else _move_to)
    if small and rounded and result.cost:
        _cost_of_epsilon(result)


def _question(result: Result, top: str | None, small: bool) -> Rounded | None:
    """The row of selectors, and the question that the table answers. An exact variant has none."""
    # Columns stack on a phone.
    widths = [2] * bool(result.trace) + [7] + [2] * (not small)
    columns = iter(st.columns(widths, vertical_alignment="bottom"))
    if result.problem.variant != "min-max":
        rounded, text = None, "One pass over the true lengths finds the optimum, with no rounding."
        if result.method == "milp":
            text = f"The integer program keeps no table, so this is the exact method's. {text}"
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
    return rounded


def _probe(result: Result) -> Probe:
    if choice("probe") is None:
        # A YES runs all the way to the root, where a NO may end at the first leaf.
        choose("probe", next((i for i, probe in enumerate(result.trace) if probe.feasible), 0))
    return result.trace[pick_probe(result)]


def _asking(rounded: Rounded, b: float) -> str:
    # Without this, a YES whose longest trip is over b would look wrong.
    slack = ", a little over b" * (rounded.K * rounded.t > 1.001 * b)
    return (
        f"**Can every trip be at most b = {number(b)}?**  \nThe table counts in grid steps of length "
        f"t = {number(rounded.t)}, and allows a trip K = {rounded.K:,} of them{slack}."
    )


def _move_to(click: Click) -> None:
    if click.id in state.tree().index:
        _set_top(click.id)


def _set_top(top: str | None) -> None:
    choose("table-top", top)
    set_step("table", 0)


def _recorded(key: Hashable, record: Callable[[Budget], T], slot: str) -> T | None:
    """What a recording gives, or None and the reason if it was stopped."""
    limit = state.settings().time_limit

    def work(job: jobs.Job[T]) -> T:
        return record(Budget(limit, progress=job.report, stop=job.should_stop))

    try:
        return jobs.run((slot, key), work, slot)
    except LimitError as error:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(escape(str(error)))
            st.button("Record again", key=f"again-{slot}", on_click=jobs.forget, args=((slot, key),))
        return None


def _notes(walk: Walk, small: bool) -> None:
    tree, place = state.tree(), st.empty()
    if small and not walk.note:
        return
    hung = rooted(tree)
    parent = int(hung.parent[hung.number[walk.top]])
    with place.container(horizontal=True, vertical_alignment="center"):
        where = (
            ""
            if small
            else f"This tree is large, so the walk keeps to the subtree of {tree.vertex(walk.top).name}."
        )
        st.caption(escape(f"{where} {walk.note}"))
        if parent >= 0:
            st.button(
                "Up one level",
                on_click=_set_top,
                args=(hung.ids[parent],),
                type="tertiary",
                icon=":material/arrow_upward:",
            )


def _cost_of_epsilon(result: Result) -> None:
    st.subheader("What a small ε costs", anchor=False)
    st.markdown(
        "A smaller ε means a finer grid, and so a larger K. For n users the paper **allows** "
        "(n + 1)²ᴷ⁺² states a vertex. Its table only **reaches** those that real users can make, and ours "
        "**keeps** one only if it may lead to a plan and no other state beats it. "
        f"These are the whole tree's counts for b = {number(result.cost)}, the cost found."
    )
    if rows := _recorded(id(result), partial(sizes_by_epsilon, result), "table-sizes"):
        lines = [("ε", "K", "Allowed", "Reached", "Kept"), ("--:",) * 5, *rows]
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        if any(row[3].startswith("over") for row in rows):
            st.caption("“Over” means that some vertices reach too many states to list.")
