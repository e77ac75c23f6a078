"""What the editor has selected, and how the selection and the pins follow a change of the tree."""

from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import state_at_hand


def selection() -> Selection:
    """The vertex or edge being edited: at first, the root."""
    tree = state.tree()
    kind, _, vertex_id = str(choice("editing")).partition(":")
    if vertex_id not in tree.index:
        return Selection("vertex", tree.root)
    if kind == "edge" and vertex_id != tree.root:
        return Selection("edge", vertex_id)
    return Selection("vertex", vertex_id)


def select(kind: str, vertex_id: str | None) -> None:
    """Turn the panel to a vertex, or to the edge above it."""
    choose("editing", f"{kind}:{vertex_id}")


def commit(new: Tree) -> None:
    """Switch to an edited tree."""
    before = state.tree()
    chosen = selection()
    settings = state.settings()
    if new is not before:
        state.set_tree(new, edit=True)
    _follow(before, chosen, settings)


@state_at_hand()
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
    renamed = edits.renamed(before, tree)
    for pin in ("must_open", "must_close"):
        if renamed.keys() & getattr(settings, pin):
            state.change(**{pin: [renamed.get(site, site) for site in getattr(settings, pin)]})
    vertex_id = renamed.get(chosen.id, chosen.id)
    if vertex_id in tree.index:
        select(chosen.kind, vertex_id)
    else:
        select("vertex", edits.parent_of(before, chosen.id))
