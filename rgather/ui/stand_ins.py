"""What /search and /rounding show for a run that has no such step."""

import streamlit as st

from rgather.figures.stand_ins import stand_in_reason, stand_in_scene
from rgather.result import Result
from rgather.ui import state
from rgather.ui.player import play


def stand_in(result: Result, step: str) -> None:
    """Say why the run has no `step` ("search" or "rounding"), and show what it has in its place."""
    st.markdown(f"**There is no {step} here.** {stand_in_reason(result)}")
    play(state.remember(stand_in_scene, result, state.theme(), state.drawing()), "stand-in")
