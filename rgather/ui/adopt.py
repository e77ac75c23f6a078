"""Makes an uploaded, pasted or generated tree the current one, with settings that suit it."""

import math
from dataclasses import replace

import streamlit as st

from rgather.figures.words import count
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui import state


def suitable_r(users: int) -> int:
    """An r that this many users can meet, and that leaves several clusters where it can."""
    return max(1, min(users, max(2, math.isqrt(users))))


def fitted(settings: Settings, users: int, sample: Settings | None) -> tuple[Settings, str]:
    """Settings for a new tree, and what was changed in words.

    The visitor's own choices stay unless they cannot be met. Those left over from a `sample` go sooner.
    """
    said = []
    room = users // 2 if sample and sample.r == settings.r else users
    if users and settings.r > max(room, suitable_r(users)):
        r = suitable_r(users)
        said.append(f"r = {settings.r:,} is too large for {count(users, 'user')}, so r is now {r:,}.")
        settings = replace(settings, r=r)
    if sample and sample.outliers and sample.outliers == settings.outliers:
        said.append("The sample's outliers are now 0.")
        settings = replace(settings, outliers=0)
    if sample and sample.max_open and sample.max_open == settings.max_open:
        said.append("The sample's cap is lifted.")
        settings = replace(settings, max_open=None)
    return settings, " ".join(said)


def adopt(tree: Tree) -> None:
    """Switch to a tree that the visitor has brought."""
    sample = state.sample()
    settings, said = fitted(state.settings(), tree.users, sample.settings if sample else None)
    st.session_state["fitted"] = (tree, settings, said)
    state.set_tree(tree)
    state.set_settings(settings)


def fitting_note() -> str:
    """What `adopt` changed in the settings, until the tree or the settings change again."""
    tree, settings, said = st.session_state.get("fitted", (None, None, ""))
    return said if tree is state.tree() and settings == state.settings() else ""
