"""Makes an uploaded, pasted or generated tree the current one, with settings that suit it."""

import math
from dataclasses import replace

import streamlit as st

from rgather.figures.base.words import count
from rgather.model.settings import DEFAULTS, SETTINGS, Settings
from rgather.model.tree import Tree
from rgather.ui.session import state

_OPTIONS = ("outliers", "max_open", "capacity", "method", "tidy")


def suitable_r(users: int) -> int:
    """An r that this many users can meet, and that leaves several clusters where it can."""
    return max(1, min(users, max(2, math.isqrt(users))))


def starting_r(tree: Tree) -> int:
    """An r large enough to matter where candidates are few, and small enough for their capacities."""
    r = max(suitable_r(tree.users), tree.users // (2 * len(tree.facilities) or tree.users or 1))
    limits = [vertex.capacity for vertex in tree.vertices if vertex.facility and vertex.capacity]
    return max(1, min(r, min(limits) // 2)) if limits else r


def fitted(settings: Settings, tree: Tree, given: Settings | None) -> tuple[Settings, str]:
    """Settings for a new tree, and what was changed in words.

    What was `given` to the visitor, by a sample or for the tree before, goes. Their own choices stay unless
    they cannot be met. Pins never stay: the same id is another place here.
    """
    left_over = {name for name in SETTINGS if given and getattr(given, name) == getattr(settings, name)}
    reset = {name: DEFAULTS[name] for name in (*_OPTIONS, "epsilon") if name in left_over}
    unfit = tree.users and ("r" in left_over or settings.r > tree.users)
    new = replace(settings, r=starting_r(tree) if unfit else settings.r, must_open=(), must_close=(), **reset)
    said = [f"r is now {new.r:,}, to suit {count(tree.users, 'user')}."] * (new.r != settings.r)
    if gone := [SETTINGS[name].short for name in _OPTIONS if getattr(new, name) != getattr(settings, name)]:
        said.append(f"Cleared: the sample's {', '.join(gone)}.")
    return new, " ".join(said)


def adopt(tree: Tree) -> None:
    """Switch to a tree that the visitor has brought."""
    sample = state.sample()
    before = state.settings()
    given = sample.settings if sample else st.session_state.get("given-settings")
    settings, said = fitted(before, tree, given)
    chosen_here = settings.r != before.r or (given and given.r == before.r)
    st.session_state["given-settings"] = Settings(settings.r) if chosen_here else None
    st.session_state["fitted"] = (tree, settings, said)
    state.set_tree(tree)
    state.set_settings(settings)


def fitting_note() -> str:
    """What `adopt` changed in the settings, until the tree or the settings change again."""
    tree, settings, said = st.session_state.get("fitted", (None, None, ""))
    return said if tree is state.tree() and settings == state.settings() else ""
