"""The folded options that are in force, each as a button that clears it."""

from typing import NamedTuple

import streamlit as st

from rgather.figures.base.options import option_words
from rgather.model.settings import DEFAULTS, Settings
from rgather.model.variants import VARIANTS
from rgather.samples import USUAL_RUN
from rgather.ui.kit.widgets import escape
from rgather.ui.session import state

_FOLDED = ("must_open", "must_close", "capacity", "max_open", "outliers", "method", "tidy", "time_limit")
_USUAL = DEFAULTS | {"time_limit": USUAL_RUN}
# More pins of one kind than this share a button.
_MOST_PINS = 4


class _Chip(NamedTuple):
    """An option's name, the value to show, and the value once that is cleared."""

    name: str
    value: object
    cleared: object


def in_force() -> None:
    """Draw the buttons, and nothing if every folded option is as usual."""
    settings = state.settings()
    place = st.empty()
    chips = _chips(settings)
    if not chips:
        return
    with place.container(horizontal=True, gap="xsmall", key="in-force"):
        for turn, (name, value, cleared) in enumerate(chips):
            st.button(
                escape(option_words(settings.updated({name: value}), name, state.graph())),
                key=f"clear-{name}-{turn}",
                icon=":material/close:",
                icon_position="right",
                on_click=state.change,
                kwargs={name: cleared},
            )


def _chips(settings: Settings) -> list[_Chip]:
    chips = []
    for name in _FOLDED:
        value = getattr(settings, name)
        if isinstance(value, tuple) and len(value) <= _MOST_PINS:
            chips += [_Chip(name, (site,), {*value} - {site}) for site in value]
        elif _is_unusual(settings, name):
            chips.append(_Chip(name, value, _USUAL[name]))
    return chips


def _is_unusual(settings: Settings, name: str) -> bool:
    value = getattr(settings, name)
    if value in (_USUAL[name], "0%") or settings.why_not(name):
        return False
    if name == "method":
        return settings.method_used != VARIANTS[settings.variant].default_method
    return True
