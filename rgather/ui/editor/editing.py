"""What the editor has selected, and how an edit is carried out or refused."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from rgather.errors import RGatherError
from rgather.figures.editor import Selection
from rgather.model import edits
from rgather.model.tree import Tree
from rgather.ui import state
from rgather.ui.widgets import choice, choose


class Refusal(NamedTuple):
    """Why an edit of this tree was refused, and what was typed into which field."""

    tree: Tree
    why: str
    field: str
    typed: Any


def selection() -> Selection:
    """The vertex or edge being edited: at first, the root."""
    tree = state.tree()
    kind, _, name = str(choice("editing")).partition(":")
    if name not in tree.index:
        return Selection("vertex", tree.root)
    return Selection("edge" if kind == "edge" and name != tree.root else "vertex", name)


def select(kind: str, name: str | None) -> None:
    """Turn the panel to a vertex, or to the edge above it."""
    choose("editing", f"{kind}:{name}")
    st.session_state.pop("edit-refusal", None)


def refusal() -> Refusal | None:
    """The last edit's refusal, until the tree or the selection changes."""
    last: Refusal | None = st.session_state.get("edit-refusal")
    return last if last and last.tree is state.tree() else None


def attempt(edit: Callable[[Tree], Tree], field: str = "", typed: Any = None) -> bool:
    """Carry out an edit and say so, or keep the tree, the reason and what was typed."""
    try:
        commit(edit(state.tree()))
    except RGatherError as error:
        st.session_state["edit-refusal"] = Refusal(state.tree(), str(error), field, typed)
        return False
    return True


def commit(new: Tree) -> None:
    """Switch to an edited tree."""
    before, chosen = state.tree(), selection()
    if new is not before:
        state.set_tree(new, edit=True)
    _follow(before, chosen)


def travel(back: bool) -> None:
    """Undo, or redo."""
    before, chosen = state.tree(), selection()
    state.travel(back)
    _follow(before, chosen)


def _follow(before: Tree, chosen: Selection) -> None:
    """Keep the selection. If its vertex is gone, go to what it was renamed to, or else to its parent."""
    tree, place = state.tree(), before.index[chosen.id]
    if chosen.id in tree.index:
        select(*chosen)
    elif len(tree.vertices) == len(before.vertices) and tree.vertices[place].id not in before.index:
        select(chosen.kind, tree.vertices[place].id)
    else:
        select("vertex", edits.parent_of(before, chosen.id))
