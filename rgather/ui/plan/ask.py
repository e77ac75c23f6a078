"""Questions to the plan, on / and /clusters: about one vertex, or why the longest trip is no shorter."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.errors import RGatherError
from rgather.figures.base.options import listed
from rgather.figures.base.words import count, measured
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.plan.reasons import about_obstacle, about_vertex, obstacle_marks
from rgather.model.network import Network
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.solvers.budget import Stopped
from rgather.traces.few_outliers import few_outliers
from rgather.traces.obstacles import costly_rule, obstacle
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape, heading
from rgather.ui.plan.find import find_box
from rgather.ui.session import jobs, state
from rgather.ui.session.choices import choice, choose, chosen_vertex

# Outliers are tried unasked only on a tree this small or after a run this quick, and only for this long.
_SMALL_TREE = 2_000
_QUICK_SECONDS = 0.4
_UNASKED_SECONDS = 4.0
# Longer names would push the offer on to a second line.
_LONGEST_WHO = 28


class Answer(NamedTuple):
    """What to say, if anything was asked, and what the picture should point out."""

    sentence: str = ""
    emphasis: Emphasis = Emphasis()


def found() -> str | None:
    """The vertex that the visitor is asking about."""
    return chosen_vertex("vertex")


def is_asking() -> bool:
    """Whether there may be an answer to show."""
    return bool(found() or choice("why"))


def ask_about(vertex_id: str | None) -> None:
    """Ask about a vertex, or about nothing."""
    choose("vertex", vertex_id)
    choose("why", None)


def show_whole_plan() -> None:
    """End the singling out of a cluster or a subtree, which could hide an answer."""
    choose("cluster", None)
    choose("subtree", None)


def heading_with_find(title: str) -> None:
    """The page's heading, with the box that finds a vertex."""

    def store(vertex_id: str | None) -> None:
        show_whole_plan()
        ask_about(vertex_id)

    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        heading(title)
        find_box(found(), store)


def why_switch(result: Result) -> None:
    """The switch that asks for the proof, where there is a bound on the longest trip to prove."""

    def store(on: bool) -> None:
        show_whole_plan()
        ask_about(None)
        # The question is about this bound, so that no later plan's picture waits for its answer.
        choose("why", result.lower_bound if on else None)

    if _has_proof(result):
        st.toggle("Why not shorter?", **bound("why", _asks_why(result), store))


def answer(result: Result) -> Answer:
    """The answer to what is being asked."""
    if vertex_id := found():
        return Answer(about_vertex(result, vertex_id), Emphasis(found=vertex_id))
    if not _asks_why(result):
        return Answer()
    settings = state.settings()
    limit = settings.time_limit

    def work(job: jobs.Job[Answer]) -> Answer:
        budget = job.budget(limit)
        try:
            reason = obstacle(result, budget)
        except (Stopped, RGatherError):
            proven = f"No plan keeps every trip under {measured(result.lower_bound, result.problem.graph)}."
            return Answer(f"{proven} The search for a plain reason was cut short.")
        rule = None
        if reason.kind in ("table", "search"):
            with suppress(Stopped, RGatherError):
                rule = costly_rule(result, settings, budget)
        return Answer(about_obstacle(result, reason, rule), obstacle_marks(reason))

    return jobs.run(("why", id(result), limit), work, "why")


def offer_outliers(result: Result, place: DeltaGenerator, unasked: bool) -> None:
    """Say in `place` if a few outliers would save a lot. Call it last, so that nothing waits for it."""
    settings = state.settings()
    asked = _asks_why(result)
    cheap = len(state.graph().vertices) <= _SMALL_TREE or result.seconds < _QUICK_SECONDS
    wanted = asked or (unasked and cheap and result.status != "stopped")
    if not wanted or not _has_proof(result) or result.problem.outliers:
        return
    limit = settings.time_limit if asked else _UNASKED_SECONDS
    key = "few", id(result), limit
    saving = jobs.run(key, lambda job: few_outliers(result, settings, job.budget(limit)), "few")
    if not saving:
        return
    graph = result.problem.graph
    who = _who(graph, saving.homes, saving.outliers)
    fall = f"{measured(result.cost, graph)} to {measured(saving.cost, graph)}"
    with place.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"Leaving out {escape(who)} would cut the longest trip from {fall}.", width="content")
        label = f"Allow {count(saving.outliers, 'outlier')}"
        st.button(label, on_click=state.change, kwargs={"outliers": saving.outliers})


def _who(graph: Tree | Network, homes: Sequence[str], users: int) -> str:
    """As in "Lighthouse", "3 users at Mill" and "12 users"."""
    names = listed(graph, homes)
    if len(names) > _LONGEST_WHO:
        return count(users, "user")
    if all(graph.vertex(home).users == 1 for home in homes):
        return names
    return f"{count(users, 'user')} at {names}"


def _has_proof(result: Result) -> bool:
    return not result.problem.is_sum and result.lower_bound > 0


def _asks_why(result: Result) -> bool:
    return _has_proof(result) and bool(choice("why") == result.lower_bound)
