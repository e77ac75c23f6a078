"""The settings that /compare puts beside the sidebar's: the same, but for what the visitor changes."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from rgather.figures.words import METHOD_NAMES, VARIANT_NAMES
from rgather.problem import EPSILONS, METHODS, VARIANTS, count_outliers
from rgather.tree import MAX_USERS, MAX_VERTICES
from rgather.ui import state
from rgather.ui.settings import Settings
from rgather.ui.widgets import bound, choice, choose

# The changes can come from a link, so each is checked.
_VALID: dict[str, Callable[[Any], bool]] = {
    "variant": lambda value: value in VARIANTS,
    "method": lambda value: value in METHODS["min-max"],
    "r": lambda value: type(value) is int and 1 <= value <= MAX_USERS,
    "epsilon": lambda value: value in EPSILONS,
    "outliers": lambda value: type(value) is int and 0 <= value <= MAX_USERS,
    "max_open": lambda value: value is None or (type(value) is int and 1 <= value <= MAX_VERTICES),
}


def rival_settings() -> Settings:
    """Draw the controls of the second plan, and return its settings."""
    changes, own = _changes(), state.settings()
    rival = replace(own, **changes)
    shown = rival.in_force()

    def control(name: str, value: object) -> dict[str, Any]:
        def store(new: object) -> None:
            kept = {key: old for key, old in {**changes, name: new}.items() if old != getattr(own, key)}
            choose("rival", json.dumps(kept))

        reason = rival.why_not(name) if name in ("epsilon", "outliers", "max_open") else None
        return {"disabled": reason is not None, "help": reason, **bound(f"rival-{name}", value, store)}

    variant, method, r, epsilon, outliers, cap = st.container(key="rival").columns([5, 6, 3, 3, 3, 3])
    variant.selectbox(
        "Compare with",
        VARIANTS,
        format_func=lambda key: VARIANT_NAMES[key][0],
        **control("variant", shown.variant),
    )
    method.selectbox(
        "Its method",
        METHODS[shown.variant],
        format_func=METHOD_NAMES.__getitem__,
        **control("method", shown.method),
    )
    r.number_input("Its r", 1, MAX_USERS, **control("r", shown.r))
    accuracies = sorted({*EPSILONS, rival.epsilon})
    epsilon.selectbox("Its ε", accuracies, format_func="{:g}".format, **control("epsilon", rival.epsilon))
    left_out = count_outliers(shown.outliers, state.tree().users)
    outliers.number_input("Its outliers", 0, MAX_USERS, **control("outliers", left_out))
    cap.number_input(
        "Its cap", 1, MAX_VERTICES, None, placeholder="None", **control("max_open", shown.max_open)
    )
    return rival


def tell_apart(first: Settings, second: Settings) -> tuple[str, str]:
    """A name for each of two settings, made of what differs between them."""
    first, second = first.in_force(), second.in_force()
    if first.variant != second.variant:
        unlike = ["variant"]
    else:
        unlike = (
            ["method"] if first.method != second.method else ["epsilon"] * (first.epsilon != second.epsilon)
        )
    unlike += [
        name for name in ("r", "outliers", "max_open") if getattr(first, name) != getattr(second, name)
    ]

    def name(settings: Settings) -> str:
        words = {
            "variant": settings.variant,
            "method": METHOD_NAMES[str(settings.method)],
            "epsilon": f"ε = {settings.epsilon:g}",
            "r": f"r = {settings.r:,}",
            "outliers": f"outliers = {settings.outliers}",
            "max_open": f"cap = {settings.max_open:,}" if settings.max_open else "no cap",
        }
        return ", ".join(words[option] for option in unlike)

    return (name(first), name(second)) if unlike else ("The sidebar's", "The same again")


def _changes() -> dict[str, Any]:
    """What the visitor changed. At first, the sample's own comparison, or else another variant."""
    try:
        changes = dict(json.loads(choice("rival")))
    except (TypeError, ValueError, RecursionError):
        own, sample = state.settings(), state.sample()
        changes = dict(sample.compare_with or {}) if sample else {}
        if replace(own, **changes).in_force() == own.in_force():
            changes = {"variant": "min-sum" if own.variant == "min-max" else "min-max"}
    return {name: value for name, value in changes.items() if name in _VALID and _VALID[name](value)}
