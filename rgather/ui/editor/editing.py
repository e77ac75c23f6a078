"""What the editor has selected, and how an edit is carried out or refused."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rgather.errors import RGatherError
from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import visitors


class Refusal(NamedTuple):
    """Why an edit of this tree was refused, and what was typed into which field."""

    tree: Tree
    why: str
    field: str
    typed: Any


@dataclass
class _Editing:
    refusal: Refusal | None = None


def selection() -> Selection:
    """The vertex or edge being edited: at first, the root."""
    tree = state.tree()
    kind, _, name = str(choice("editing")).partition(":")
    if name not in tree.index:
        return Selection("vertex", tree.root)
    if kind == "edge" and name != tree.root:
        return Selection("edge", name)
    return Selection("vertex", name)


def select(kind: str, name: str | None) -> None:
    """Turn the panel to a vertex, or to the edge above it."""
    choose("editing", f"{kind}:{name}")
    visitors(_Editing).refusal = None


def refusal() -> Refusal | None:
    """The last edit's refusal, until the tree or the selection changes."""
    last = visitors(_Editing).refusal
    return last if last and last.tree is state.tree() else None


def attempt(edit: Callable[[Tree], Tree], field: str = "", typed: Any = None) -> bool:
    """Carry out an edit and say so, or keep the tree, the reason and what was typed."""
    try:
        commit(edit(state.tree()))
    except RGatherError as error:
        visitors(_Editing).refusal = Refusal(state.tree(), str(error), field, typed)
        return False
    return True


def add(sibling: bool = False, name: str = "") -> bool:
    """Add a child or a sibling of the selected vertex, and select it. For the root, both are a child."""
    parent = selection().id
    if sibling:
        parent = edits.parent_of(state.tree(), parent) or parent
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
    renamed = _renamed(before, tree)
    for pin in ("must_open", "must_close"):
        if renamed.keys() & getattr(settings, pin):
            state.change(**{pin: [renamed.get(site, site) for site in getattr(settings, pin)]})
    name = renamed.get(chosen.id, chosen.id)
    if name in tree.index:
        select(chosen.kind, name)
    else:
        select("vertex", edits.parent_of(before, chosen.id))


def _renamed(before: Tree, after: Tree) -> dict[str, str]:
    """The new id by the old one, if just one vertex has another."""
    if len(before.index) != len(after.index):
        return {}
    changed = {old: new for old, new in zip(before.index, after.index, strict=True) if old != new}
    return changed if len(changed) == 1 else {}
