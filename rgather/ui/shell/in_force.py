"""The folded options that are in force, each as a button that clears it."""

import streamlit as st

from rgather.figures.base.options import option_words
from rgather.model.settings import DEFAULTS, Settings
from rgather.samples import USUAL_RUN
from rgather.ui.kit.widgets import escape
from rgather.ui.session import state

_FOLDED = ("must_open", "must_close", "capacity", "max_open", "outliers", "method", "tidy", "time_limit")
_USUAL = DEFAULTS | {"time_limit": USUAL_RUN}
# More pins of one kind than this share a button.
_MOST_PINS = 4


def in_force() -> None:
    """Draw the buttons, and nothing if every folded option is as usual."""
    settings = state.settings()
    place = st.empty()
    if not (options := _unusual(settings)):
        return
    with place.container(horizontal=True, gap="xsmall", key="in-force"):
        for turn, (name, value, cleared) in enumerate(options):
            st.button(
                escape(option_words(settings.updated({name: value}), name, state.tree())),
                key=f"clear-{name}-{turn}",
                icon=":material/close:",
                icon_position="right",
                on_click=state.change,
                kwargs={name: cleared},
            )


def _unusual(settings: Settings) -> list[tuple[str, object, object]]:
    """Each option's name, the value to show, and the value once that is cleared."""
    now = settings.in_force()
    options = list[tuple[str, object, object]]()
    for name in _FOLDED:
        value = getattr(now, name)
        if isinstance(value, tuple) and len(value) <= _MOST_PINS:
            options += [(name, (site,), {*value} - {site}) for site in value]
        elif value != getattr(now.updated({name: _USUAL[name]}).in_force(), name) and value != "0%":
            options.append((name, value, _USUAL[name]))
    return options
