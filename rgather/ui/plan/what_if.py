"""Trying things on a plan: pinning a site, seeing what that changed, taking it back, and keeping a plan."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rgather.figures.base.options import change_words
from rgather.figures.base.words import shortened
from rgather.figures.plan.changes import effect_words
from rgather.model.naming import vertex_name
from rgather.model.result import Result
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.plan.ask import found, offer_outliers, show_whole_plan
from rgather.ui.session import state

_PINS = {"must_open": "Keep open", "free": "Free", "must_close": "Close"}
_OPTIONS = ("must_open", "must_close", "capacity", "max_open", "outliers")


def pin_control() -> None:
    """If the vertex being asked about is a candidate, the choice to keep it open, close it or free it."""
    site = found()
    settings = state.settings()
    if site is None or not state.graph().vertex(site).facility:
        return
    pinned = {name: {*getattr(settings, name)} for name in ("must_open", "must_close")}

    present = next((name for name in pinned if site in pinned[name]), "free")

    def pin(new: str) -> None:
        show_whole_plan()
        pins = {name: sites - {site} for name, sites in pinned.items()}
        if new in pins:
            pins[new].add(site)
        state.change(**pins)

    st.segmented_control(
        f"The site {escape(shortened(vertex_name(state.graph(), site)))}",
        list(_PINS),
        format_func=_PINS.__getitem__,
        required=True,
        label_visibility="collapsed",
        **bound("pin", present, pin),
    )


def remark(result: Result, line: DeltaGenerator, usual: str) -> None:
    """Fill the line above the picture: what the last change did, what outliers would, or else `usual`.

    Call it last, so that the picture does not wait for it.
    """
    place = line.empty()
    sample = state.sample()
    before = state.plan_before()
    what = _last_change()
    if before and what:
        effect = state.remember(effect_words, before.result, result)
        # Beside the pin's buttons, Undo would otherwise drop to a line of its own and move the picture.
        with place.container(horizontal=True, wrap=not found(), vertical_alignment="center", gap="xsmall"):
            st.markdown(
                escape(f"{what[0].upper()}{what[1:]}: {effect}"), width="stretch" if found() else "content"
            )
            st.button(
                "Undo", icon=":material/undo:", type="tertiary", on_click=state.return_to, args=(before,)
            )
    else:
        place.caption(escape(usual))
    untouched = sample is not None and sample.settings == state.settings()
    offer_outliers(result, place, unasked=not (what or untouched or found()))


def _last_change() -> str:
    """The pins and limits that are new since the plan before, if r and the variant are not."""
    before = state.plan_before()
    now = state.settings()
    if not before or (before.settings.variant, before.settings.r) != (now.variant, now.r):
        return ""
    return change_words(before.settings, now, state.graph(), _OPTIONS)


def keep_button(result: Result) -> None:
    """Holds the plan as the baseline on /compare, and then leads there."""
    kept = state.kept_plan()
    if kept is None or kept.result is not result:
        plan = state.Plan(result, state.settings())
        note = "Hold it, to compare later plans with it on Compare. A link or a reload does not keep it."
        st.button(
            "Keep this plan",
            icon=":material/bookmark:",
            type="tertiary",
            help=note,
            on_click=state.keep_plan,
            args=(plan,),
        )
    else:
        st.button(
            "Kept for Compare",
            icon=":material/bookmark_check:",
            type="tertiary",
            help="Press to forget it.",
            on_click=state.keep_plan,
            args=(None,),
        )
