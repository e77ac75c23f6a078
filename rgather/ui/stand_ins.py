"""What /search and /rounding show for a run that has no such step."""

import streamlit as st

from rgather.figures.answer import overview_scene
from rgather.figures.exact import flow_scene, regions_scene
from rgather.result import Result
from rgather.ui import state
from rgather.ui.player import play


def stand_in(result: Result, step: str) -> None:
    """Say why the run has no `step` ("search" or "rounding"), and show what it has in its place."""
    problem = result.problem
    st.markdown(f"**There is no {step} here.** {_reason(result)}")
    scene = regions_scene if problem.is_proximity else flow_scene if problem.is_sum else overview_scene
    play(state.remember(scene, result, state.theme(), state.drawing()), "stand-in")


def _reason(result: Result) -> str:
    if result.method == "milp":
        return "The integer program hands the true lengths to a general solver."
    if result.problem.is_proximity:
        return (
            "One pass over the true tree finds the optimum, by choosing each vertex's nearest open facility."
        )
    if result.problem.is_sum:
        return "One pass over the true tree finds the optimum, by choosing how many users cross each edge."
    if result.method == "three-approx":
        return "The 3-approximation builds one plan on the true lengths, and stops."
    if result.method == "exact":
        return "The exact method asks the table about the true lengths."
    if result.status == "stopped":
        return "The run stopped before its first probe was answered."
    return "Nobody has to travel at all, so the first plan cannot be improved."
