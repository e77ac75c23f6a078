"""What the editor has selected, and how an edit is carried out or refused."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from rgather.errors import RGatherError
from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose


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


def add(sibling: bool = False, name: str = "") -> bool:
    """Add a child or a sibling of the selected vertex, and select it. For the root, both are a child."""
    chosen = selection().id
    parent = (sibling and edits.parent_of(state.tree(), chosen)) or chosen
    return grow(edits.add_child, parent, name)


def grow(edit: Callable[[Tree, str, str], Tree], at: str, name: str = "") -> bool:
    """Carry out an edit that adds a vertex, under this name or the next free letter, and select it."""
    new_id = edits.free_id(state.tree())
    done = attempt(lambda tree: edits.rename(edit(tree, at, new_id), new_id, name or new_id), "next", name)
    if done:
        select("vertex", state.tree().vertices[-1].id)
    return done


def commit(new: Tree) -> None:
    """Switch to an edited tree."""
    before = state.tree()
    chosen = selection()
    settings = state.settings()
    if new is not before:
        state.set_tree(new, edit=True)
    _follow(before, chosen, settings)


def travel(back: bool) -> None:
    """Undo, or redo."""
    before = state.tree()
    chosen = selection()
    settings = state.settings()
    state.travel(back)
    _follow(before, chosen, settings)


def _follow(before: Tree, chosen: Selection, settings: Settings) -> None:
    """Have the selection and the pins follow a changed id. A selection that is gone goes to its parent."""
    tree = state.tree()
    pairs = zip(before.index, tree.index, strict=True) if len(before.index) == len(tree.index) else ()
    changed = [(old, new) for old, new in pairs if old != new]
    renamed = dict(changed) if len(changed) == 1 else {}
    for pin in ("must_open", "must_close"):
        if renamed.keys() & getattr(settings, pin):
            state.change(**{pin: [renamed.get(site, site) for site in getattr(settings, pin)]})
    if (name := renamed.get(chosen.id, chosen.id)) in tree.index:
        select(chosen.kind, name)
    else:
        select("vertex", edits.parent_of(before, chosen.id))
