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
from rgather.result import Result
from rgather.rooted import rooted
from rgather.solvers.budget import Budget
from rgather.solvers.rounding import Rounded
from rgather.ui import jobs, state
from rgather.ui.player import play, set_step
from rgather.ui.solving import current_result
from rgather.ui.widgets import choice, choose, escape, heading, pick_probe, pick_vertex

T = TypeVar("T")


def show() -> None:
    heading("Fill the table, leaves first")
    result = current_result()
    if result is None:
        return
    tree = result.problem.tree
    small = is_small(rooted(tree))
    top = choice("table-top") if not small and str(choice("table-top")) in tree.index else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rounded, b = _question(result)
        if not small:
            pick_vertex("Subtree", tree, top, _set_top, "Chosen for you")
    work = partial(record_walk, result, rounded, top, state.theme(), state.drawing())
    # The job holds the result, so its id stays its own.
    asked = (rounded.t, rounded.K) if rounded else None
    walk = _recorded((id(result), asked, top, state.theme(), state.drawing()), work, "table")
    if walk is None:
        return
    _notes(walk, small)
    play(walk.scene, "table")
    if small and b:
        _cost_of_epsilon(result, b)


def _question(result: Result) -> tuple[Rounded | None, float]:
    """Choose and state the question that the table answers. An exact variant has none."""
    if result.problem.variant != "min-max":
        if result.method == "milp":
            st.caption("The integer program keeps no table. This is the table of the exact method.")
        return None, 0
    if not result.trace:
        st.caption(
            "This run made no probe, so here is one at the cost that it found: "
            f"can every trip be at most b = {number(result.cost)}?"
        )
        return question_at_cost(result, state.settings().epsilon), result.cost
    with st.container(width=220):
        probe = result.trace[pick_probe(result)]
    st.markdown(
        f"Can every trip be at most b = {number(probe.b)}? The table decides it on a grid, "
        f"where b with its slack is K = {probe.K:,} steps of length t = {number(probe.t)}."
    )
    return Rounded.of(result.problem, probe), probe.b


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


def _cost_of_epsilon(result: Result, b: float) -> None:
    st.subheader("What a small ε costs", anchor=False)
    st.markdown(
        "A smaller ε means a finer grid, and so a larger K. For n users the paper allows (n + 1)^(2K + 2) "
        f"states a vertex. Here is b = {number(b)} again, counted at the vertex with the most states."
    )
    rows = _recorded((id(result), b), partial(_sizes, result, b), "table-sizes")
    if rows:
        lines = [rows[0], ["--:"] * len(rows[0]), *(row.values() for row in rows)]
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def _sizes(result: Result, b: float, budget: Budget) -> list[dict[str, str]]:
    return sizes_by_epsilon(result.problem, b, budget)
