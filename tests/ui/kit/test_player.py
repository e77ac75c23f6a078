from unittest.mock import patch

import pytest
from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from rgather.figures.base.scene import Scene, Step
    from rgather.ui.kit import player

    if "link" in st.session_state:
        player.set_step("story", st.session_state.pop("link"))
    steps = [Step([])] * st.session_state.get("steps", 4)
    st.session_state.step = player.play(Scene("story", {}, steps, opens_last=True), "story", print)
    st.session_state.shared = player.steps()


def test_a_scene_opens_on_its_last_step_and_a_links_first_step_wins():
    app = AppTest.from_function(page, default_timeout=60).run()
    assert (app.session_state.step, app.session_state.shared) == (3, {})
    app.session_state.steps = 6
    assert (app.run().session_state.step, app.session_state.shared) == (5, {})
    linked = AppTest.from_function(page, default_timeout=60)
    linked.session_state.link = 0
    assert (linked.run().session_state.step, linked.session_state.shared) == (0, {"story": 0})


@pytest.mark.parametrize("event", ["step", "click", "windows"])
def test_an_event_from_a_player_that_has_gone_is_harmless(event):
    # This mount keeps no state, as Streamlit keeps none for a component that has left the page.
    def mount(**arguments):
        arguments[f"on_{event}_change"]()

    with patch("streamlit.components.v2.component", return_value=mount) as component:
        app = AppTest.from_function(page, default_timeout=60).run()
    assert component.called and not app.exception
    assert app.session_state.step == 3
