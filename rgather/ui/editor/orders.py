"""The edits that the panel's form orders, carried out once each and in the order of typing.

Keys may come faster than reruns. So the browser numbers its orders, and repeats those that are not yet done.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from rgather.errors import InputError, RGatherError
from rgather.figures.plan.editor import Selection
from rgather.model import edits
from rgather.model.assemble import ATTRIBUTES
from rgather.model.cells import Column, shown
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.editor.editing import commit, exists, select, selection, travel
from rgather.ui.kit.numbers import respelled
from rgather.ui.session import state

ADDITIONS = ("child", "sibling", "split")
FIELDS = ("name", "users", "length", "facility", "open_cost", "capacity")
WHOLE_NUMBERS = ("users", "capacity")
_BUTTONS = {"make_root": edits.make_root, "delete": edits.delete_vertex, "delete_branch": edits.delete_branch}


class Order(NamedTuple):
    """One thing that the visitor did in the form."""

    number: float
    # "undo", "redo", an addition, a field or a button.
    action: str
    # The id of the vertex on screen. None if the screen was behind, since an earlier order was under way:
    # then it is about the vertex which that one led to. A number is the place of a network's edge.
    vertex: str | int | None
    text: str = ""


class Refusal(NamedTuple):
    """An order that changed nothing, and why."""

    order: Order
    why: str


@dataclass
class Orders:
    """How far a visitor's orders have been carried out."""

    done: float = 0
    # The vertex that the last order led to, and whether it was to add a vertex and could not.
    subject: str | int = ""
    addition_failed: bool = False
    _refusals: list[Refusal] = field(default_factory=list)
    # What the last order left on screen.
    _graph: Tree | Network | None = None
    _selection: Selection | None = None

    @property
    def refusals(self) -> list[Refusal]:
        """Those that the visitor has yet to move on from."""
        if self._graph is state.graph() and self._selection == selection():
            return self._refusals
        return []

    def obey(self, order: Order) -> None:
        """Carry out an order unless it is done already. If it is refused, keep it with the reason."""
        if order.number <= self.done:
            return
        if order.vertex is not None:
            # The browser had caught up, so the refusals so far have been seen.
            self._refusals = []
            self.addition_failed = False
            self.subject = order.vertex
        try:
            self._carry_out(order)
        except RGatherError as error:
            self._refusals.append(Refusal(order._replace(vertex=self.subject), str(error)))
        self.done = order.number
        self._graph = state.graph()
        self._selection = selection()

    def _carry_out(self, order: Order) -> None:
        graph = state.graph()
        if order.action in ("undo", "redo"):
            travel(back=order.action == "undo")
            self.subject = subject_of(selection())
            self.addition_failed = False
        elif isinstance(self.subject, int):
            self._edit_road(order, self.subject)
        elif self.subject not in graph.index:
            if order.text:
                raise InputError(f"{shown(order.text)} was typed for a vertex that is gone.")
        elif order.action in ADDITIONS:
            self.addition_failed = True
            self.subject = _add(order.action, self.subject, order.text)
            self.addition_failed = False
        elif order.action in FIELDS:
            if self.addition_failed:
                raise InputError(f"{shown(order.text)} was typed for a vertex that was not added.")
            commit(_with_field(graph, self.subject, order.action, order.text))
            self.subject = edits.renamed(graph, state.graph()).get(self.subject, self.subject)
        elif order.action in _BUTTONS and not self.addition_failed:
            # The subject stays, so a second Delete finds it gone and leaves its parent alone.
            commit(_BUTTONS[order.action](graph, self.subject))

    def _edit_road(self, order: Order, place: int) -> None:
        graph = state.graph()
        if not exists(Selection("road", str(place))):
            if order.text:
                raise InputError(f"{shown(order.text)} was typed for an edge that is gone.")
        elif order.action == "length":
            [length] = _column("length", order.text, "The edge").lengths()
            commit(edits.set_length(graph, place, length))
        elif order.action == "split":
            self.subject = _name_new_vertex(edits.split_edge(graph, place, edits.free_id(graph)), order.text)
        elif order.action == "remove_edge":
            commit(edits.remove_edge(graph, place))
            # Another edge has its place now.
            self.subject = ""


def subject_of(chosen: Selection) -> str | int:
    """What an order about this selection carries."""
    return int(chosen.id) if chosen.kind == "road" else chosen.id


def _add(action: str, at: str, name: str) -> str:
    """Add a vertex under this name or the next free letter, select it, and return its id."""
    graph = state.graph()
    new_id = edits.free_id(graph)
    if action == "split":
        grown = edits.split_edge(graph, at, new_id)
    elif action == "sibling":
        # The root's sibling is a child.
        grown = edits.add_child(graph, edits.parent_of(graph, at) or at, new_id)
    else:
        grown = edits.add_child(graph, at, new_id)
    return _name_new_vertex(grown, name)


def _name_new_vertex(grown: Tree | Network, name: str) -> str:
    new_id = grown.vertices[-1].id
    named = edits.rename(grown, new_id, name or new_id)
    commit(named)
    select("vertex", named.vertices[-1].id)
    return named.vertices[-1].id


def _with_field(graph: Tree | Network, vertex_id: str, name: str, text: str) -> Tree | Network:
    if name == "name":
        return edits.rename(graph, vertex_id, text)
    column = _column(name, text, f"Vertex {graph.vertex(vertex_id).name!r}")
    if name == "length":
        [length] = column.lengths()
        return edits.set_length(graph, vertex_id, length)
    [value] = ATTRIBUTES[name](column)
    return edits.update_vertex(graph, vertex_id, **{name: value})


def _column(name: str, text: str, place: str) -> Column:
    return Column(name, [respelled(text, place, whole=name in WHOLE_NUMBERS)], lambda _: place)
