import pytest
import streamlit as st

from rgather.ui.kit.binding import renewed


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})


def test_a_late_message_that_repeats_the_value_is_no_change():
    stored = []
    widget = renewed("tree", "valley", stored.append)
    for arrived in ("valley", "spider", "spider", "valley"):
        st.session_state[widget["key"]] = arrived
        widget["on_change"]()
    assert stored == ["spider", "valley"]


def test_a_new_value_gets_a_new_widget_even_if_streamlit_has_forgotten_the_old_one():
    first = renewed("tree", "valley", print)
    assert renewed("tree", "valley", print)["key"] == first["key"]
    assert renewed("tree", "spider", print)["key"] != first["key"]
