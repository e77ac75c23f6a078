"""What the editor has selected, and how the selection and the pins follow a change of the tree."""

from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.network import Network
from rgather.model.settings import Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.choices import choice, choose
from rgather.ui.session.store import state_at_hand


def selection() -> Selection:
    """The vertex or edge being edited: at first, the root."""
    graph = state.graph()
    kind, _, key = str(choice("editing")).partition(":")
    if exists(Selection(kind, key)):
        return Selection(kind, key)
    if kind != "road" and key in graph.index:
        return Selection("vertex", key)
    return Selection("vertex", graph.root)


def exists(chosen: Selection) -> bool:
    """Whether the current graph has this vertex or edge."""
    graph = state.graph()
    if chosen.kind == "road":
        return bool(graph.loops) and chosen.id in map(str, range(len(graph.edges)))
    if chosen.kind == "edge":
        return not graph.loops and chosen.id in graph.index and chosen.id != graph.root
    return chosen.kind == "vertex" and chosen.id in graph.index


def select(kind: str, key: str | None) -> None:
    """Turn the panel to a vertex or an edge, which go as in `Selection`."""
    choose("editing", f"{kind}:{key}")


def commit(new: Tree | Network) -> None:
    """Switch to an edited graph."""
    before = state.graph()
    chosen = selection()
    settings = state.settings()
    if new is not before:
        state.set_graph(new, edit=True)
    _follow(before, chosen, settings)


@state_at_hand()
def travel(back: bool) -> None:
    """Undo, or redo."""
    before = state.graph()
    chosen = selection()
    settings = state.settings()
    state.travel(back)
    _follow(before, chosen, settings)


def _follow(before: Tree | Network, chosen: Selection, settings: Settings) -> None:
    """Have the selection and the pins follow a changed id. A selection that is gone goes to its parent."""
    graph = state.graph()
    renamed = edits.renamed(before, graph)
    for pin in ("must_open", "must_close"):
        if renamed.keys() & getattr(settings, pin):
            state.change(**{pin: [renamed.get(site, site) for site in getattr(settings, pin)]})
    if chosen.kind == "road":
        _follow_road(before, int(chosen.id))
        return
    vertex_id = renamed.get(chosen.id, chosen.id)
    if vertex_id in graph.index:
        select(chosen.kind, vertex_id)
    else:
        select("vertex", edits.parent_of(before, chosen.id))


def _follow_road(before: Tree | Network, place: int) -> None:
    """It stays selected while it keeps its place and its ends. Otherwise one of those ends is."""
    old = before.edges[place]
    edges = state.graph().edges
    road = Selection("road", str(place))
    if exists(road) and (edges[place].source, edges[place].target) == (old.source, old.target):
        select(*road)
    else:
        select("vertex", old.source)
