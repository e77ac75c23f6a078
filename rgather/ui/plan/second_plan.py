"""The settings that /compare puts beside the sidebar's: the same, but for what the visitor changes."""

import json
from dataclasses import asdict, replace

import streamlit as st

from rgather.errors import InputError
from rgather.figures.base.options import differing, option_words
from rgather.model.settings import Settings
from rgather.ui.kit.controls import control
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose

# The settings that may differ, and the widths of their controls.
_WIDTHS = {"variant": 5, "method": 6, "r": 3, "epsilon": 3, "outliers": 3, "max_open": 3, "capacity": 3}


def second_settings() -> Settings:
    """Draw the controls of the second plan, and return its settings."""
    own = state.settings()
    second = state.without_stray_pins(_chosen())

    def change(**changes: object) -> None:
        wanted = asdict(second) | changes
        choose("rival", json.dumps({key: new for key, new in wanted.items() if new != getattr(own, key)}))

    for name, column in zip(_WIDTHS, st.container(key="rival").columns([*_WIDTHS.values()]), strict=True):
        with column:
            control(name, second, change, second=True)
    return second


def tell_apart(first: Settings, second: Settings) -> tuple[str, str]:
    """A name for each of two settings, made of what differs between them."""
    unlike = differing(first, second)

    def name(settings: Settings) -> str:
        return ", ".join(option_words(settings.in_force(), option, state.tree()) for option in unlike)

    return (name(first), name(second)) if unlike else ("The sidebar's", "The same again")


def _chosen() -> Settings:
    """With what the visitor changed. At first, the sample's own comparison, or else another variant."""
    own = state.settings()
    sample = state.sample()
    try:
        return own.updated(dict(json.loads(choice("rival"))) | {"time_limit": own.time_limit})
    except (TypeError, ValueError, RecursionError, InputError):
        second = own.updated(sample.compare_with or {}) if sample else own
        other = replace(own, variant="min-sum" if own.variant == "min-max" else "min-max")
        return other if second.in_force() == own.in_force() else second
