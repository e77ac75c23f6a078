"""The tree and the settings, on every page."""

import math
from typing import Any

import streamlit as st

from rgather.figures.words import METHOD_NAMES, VARIANT_NAMES
from rgather.problem import EPSILONS, METHODS, VARIANTS, count_outliers
from rgather.tree import MAX_USERS, MAX_VERTICES
from rgather.ui import state
from rgather.ui.samples import samples
from rgather.ui.settings import LONGEST_RUN, Settings
from rgather.ui.upload import upload
from rgather.ui.widgets import bound

_OWN_TREE = ""


def sidebar() -> None:
    """Draw the sidebar. Its widgets show `state` and write to it."""
    with st.sidebar:
        # The upload comes second on the page, but first in time: it may change the tree.
        tree_place, upload_place = st.container(), st.container()
        with upload_place:
            upload()
        with tree_place:
            _tree_choice()
        settings = state.settings()
        _problem(settings)
        _method(settings)
        _options(settings)


def _setting(name: str, value: object) -> dict[str, Any]:
    return bound(name, value, lambda new: state.change(**{name: new}))


def _tree_choice() -> None:
    names = {key: sample.tree.name for key, sample in samples().items()}
    sample = state.sample()
    if sample is None:
        # Kept, so that a look at a sample does not lose it.
        st.session_state["own-tree"] = state.tree()
    if own := st.session_state.get("own-tree"):
        names = {_OWN_TREE: f"Yours: {own.name or 'untitled'}", **names}

    def switch(key: str) -> None:
        if key == _OWN_TREE:
            state.set_tree(st.session_state["own-tree"])
        else:
            state.load_sample(key)

    # A new key for a new name: a select box keeps showing the old caption of an unchanged value.
    key = f"tree-{names.get(_OWN_TREE, '')}"
    current = sample.key if sample else _OWN_TREE
    st.selectbox("Tree", list(names), format_func=names.__getitem__, **bound(key, current, switch))


def _problem(settings: Settings) -> None:
    st.selectbox(
        "Minimise",
        VARIANTS,
        format_func=lambda variant: "{} ({})".format(*VARIANT_NAMES[variant]),
        help="Total cost is all trips plus opening costs. Nearest: all go to the nearest open facility.",
        **_setting("variant", settings.variant),
    )
    st.number_input("r, the fewest users at a facility", 1, MAX_USERS, **_setting("r", settings.r))


def _method(settings: Settings) -> None:
    st.selectbox(
        "Method",
        METHODS[settings.variant],
        format_func=METHOD_NAMES.__getitem__,
        **_setting("method", settings.in_force().method),
    )
    reason = settings.why_not("epsilon")
    st.select_slider(
        "ε, how far above the optimum",
        sorted({*EPSILONS, settings.epsilon}),
        format_func="{:g}".format,
        help="At 0.1 the plan is at most 10% worse than the best possible one. A smaller ε takes longer.",
        disabled=reason is not None,
        **_setting("epsilon", settings.epsilon),
    )
    place = st.empty()
    if reason:
        place.caption(reason)


def _options(settings: Settings) -> None:
    reason, shown = settings.why_not("outliers"), settings.in_force()
    _outliers(shown.outliers, disabled=reason is not None)
    place = st.empty()
    if reason:
        place.caption(reason)
    with st.container(horizontal=True, wrap=False):
        cap = _setting("max_open", shown.max_open)
        st.number_input(
            "Cap on facilities", 1, MAX_VERTICES, None, placeholder="None", disabled=reason is not None, **cap
        )
        seconds = _setting("time_limit", min(LONGEST_RUN, max(1.0, float(settings.time_limit))))
        st.number_input("Time limit (s)", 1.0, LONGEST_RUN, step=10.0, format="%g", **seconds)


def _outliers(outliers: int | str, disabled: bool) -> None:
    users = state.tree().users
    amount, as_share = count_outliers(outliers, users), str(outliers).endswith("%")

    def switch(unit: str) -> None:
        # Rounding the share up makes it give the same count again.
        share = min(100, math.ceil(10_000 * amount / max(1, users)) / 100)
        state.change(outliers=f"{share:g}%" if unit == "%" else amount)

    common: dict[str, Any] = {"disabled": disabled, "help": "How many users the plan may leave unserved."}
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        if as_share:
            share = bound("share", float(str(outliers)[:-1]), lambda new: state.change(outliers=f"{new:g}%"))
            st.number_input("Outliers", 0.0, 100.0, step=1.0, format="%g", **common, **share)
        else:
            st.number_input("Outliers", 0, MAX_USERS, **common, **_setting("outliers", amount))
        st.segmented_control(
            "Outliers as",
            ["users", "%"],
            required=True,
            disabled=disabled,
            label_visibility="collapsed",
            **bound("outlier-unit", "%" if as_share else "users", switch),
        )
