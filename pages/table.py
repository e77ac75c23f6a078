"""/table: the dynamic programme, from the leaves to the root."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import streamlit as st

from rgather.errors import LimitError
from rgather.figures.scene import Scene
from rgather.figures.table.scenes import note_on, scene_of
from rgather.figures.table.sizes import size_row
from rgather.figures.words import number
from rgather.model.result import Probe, Result
from rgather.model.rooted import rooted
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.sizes import sizes_by_epsilon
from rgather.traces.walk import question_at_cost, record_walk
from rgather.traces.window import is_small
from rgather.ui import jobs, state
from rgather.ui.player import Click, play, set_step
from rgather.ui.router import run_app
from rgather.ui.solving import current_result
from rgather.ui.widgets import choice, choose, chosen_vertex, escape, heading, pick_probe, pick_vertex, warn

T = TypeVar("T")


def show() -> None:
    heading("Fill the table, leaves first")
    if not (result := current_result()):
        return
    tree = result.problem.tree
    small = is_small(rooted(tree))
    top = None if small else chosen_vertex("table-top")
    rounded = _question(result, top, small)
    theme, drawing = state.theme(), state.drawing()

    def work(budget: Budget) -> tuple[Scene, str, str]:
        walk = record_walk(result, rounded, top, budget)
        return scene_of(walk, theme, drawing, budget), walk.top, note_on(walk)

    # The job holds the result, so its id stays its own.
    asked = (rounded.t, rounded.K) if rounded else None
    if not (done := _recorded((id(result), asked, top, theme, drawing), work, "table")):
        return
    _notes(*done[1:], small)
    play(done[0], "table", None if small else _move_to)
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
    try:
        return jobs.run((slot, key), lambda job: record(job.budget(limit)), slot)
    except LimitError as error:
        warn(str(error), (slot, key), slot, "Record again")
        return None


def _notes(top: str, note: str, small: bool) -> None:
    tree, place = state.tree(), st.empty()
    if small and not note:
        return
    hung = rooted(tree)
    parent = int(hung.parent[hung.number[top]])
    with place.container(horizontal=True, vertical_alignment="center"):
        where = (
            ""
            if small
            else f"This tree is large, so the walk keeps to the subtree of {tree.vertex(top).name}."
        )
        st.caption(escape(f"{where} {note}"))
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
        "(n + 1)²ᴷ⁺² states a vertex. Unpruned, a table only **reaches** those that can occur, and ours "
        "**keeps** one only if it may lead to a plan and no other state beats it. "
        f"These are the whole tree's counts for b = {number(result.cost)}, the cost found."
    )
    if sizes := _recorded(id(result), partial(sizes_by_epsilon, result), "table-sizes"):
        rows = [size_row(size) for size in sizes]
        lines = [("ε", "K", "Allowed", "Reached", "Kept"), ("--:",) * 5, *rows]
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        if any(row[3].startswith("over") for row in rows):
            st.caption("“Over” means that some vertices reach too many states to list.")


if __name__ == "__main__":
    run_app()
