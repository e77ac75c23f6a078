"""The tree and the settings, on every page: the few that everyone needs, then the rest folded."""

import math

import streamlit as st

from rgather.model.settings import SETTINGS, Settings, count_outliers
from rgather.samples import samples
from rgather.ui.kit.binding import bound, renewed
from rgather.ui.kit.controls import control
from rgather.ui.kit.numbers import amount_input
from rgather.ui.loading.upload import upload
from rgather.ui.session import state
from rgather.ui.session.own_tree import own_tree
from rgather.ui.shell.in_force import in_force
from rgather.ui.shell.largest import largest_r_question

_OWN_TREE = ""


def sidebar() -> None:
    """Draw the sidebar. Its widgets show `state` and write to it."""
    with st.sidebar.container(key="settings"):
        # The upload comes second on the page, but first in time: it may change the tree.
        tree_place = st.container()
        upload()
        with tree_place:
            _tree_choice()
        settings = state.settings()
        control("variant", settings, state.change)
        control("r", settings, state.change)
        largest_r_question()
        control("epsilon", settings, state.change)
        _say_why_not("epsilon", settings)
        in_force()
        # Drawn only while open, since every widget slows every redraw.
        more = st.expander("More options", type="compact", key="more-options", on_change="rerun")
        if more.open:
            with more:
                _more_options(settings)


def _more_options(settings: Settings) -> None:
    control("capacity", settings, state.change)
    control("max_open", settings, state.change)
    _outliers(settings)
    control("method", settings, state.change)
    control("tidy", settings, state.change)
    _say_why_not("tidy", settings)
    control("time_limit", settings, state.change)


def show_instead(text: str) -> None:
    """For this run, hide the visitor's tree and settings behind this Markdown. shell.css does the hiding."""
    st.sidebar.container(key="instead").markdown(text)


def _tree_choice() -> None:
    names = {key: sample.graph.name for key, sample in samples().items()}
    sample = state.sample()
    yours = own_tree()
    if yours.graph:
        names = {_OWN_TREE: f"Yours: {yours.graph.name[:60] or 'untitled'}", **names}

    def switch(key: str) -> None:
        if key == _OWN_TREE:
            yours.bring_back()
        else:
            state.load_sample(key)

    # A new key for a new name: a select box keeps showing the old caption of an unchanged value.
    key = f"tree-{names.get(_OWN_TREE, '')}"
    current = sample.key if sample else _OWN_TREE
    label = state.graph().kind.capitalize()
    st.selectbox(label, format_func=names.__getitem__, **renewed(key, current, switch, list(names)))


def _say_why_not(name: str, settings: Settings) -> None:
    place = st.empty()
    reason = settings.why_not(name)
    if reason and name == "epsilon" and state.graph().loops:
        # The usual reason names the method's promise, which holds on trees only.
        reason = "No ε: this method does not round."
    if reason:
        place.caption(reason)


def _outliers(settings: Settings) -> None:
    users = state.graph().users
    outliers = settings.outliers
    amount = count_outliers(outliers, users)
    as_share = isinstance(outliers, str)

    def set_share(share: float) -> None:
        state.change(outliers=f"{share:g}%")

    def switch(unit: str) -> None:
        if unit == "%":
            # Rounding the share up to two decimals makes it give the same count again.
            set_share(min(100, math.ceil(10_000 * amount / max(1, users)) / 100))
        else:
            state.change(outliers=amount)

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        if as_share:
            share = float(str(outliers).removesuffix("%"))
            amount_input("Outliers", "share", share, set_share, most=100, help=SETTINGS["outliers"].help)
        else:
            control("outliers", settings, state.change)
        st.segmented_control(
            "Outliers as",
            ["users", "%"],
            required=True,
            label_visibility="collapsed",
            **bound("outlier-unit", "%" if as_share else "users", switch),
        )
