"""The panel's fields and buttons, which form.js draws, and the keys for undo and redo.

They are ours and not Streamlit's, because a rerun would wipe out what is being typed, or hand it to another
vertex.
"""

from typing import Any

from rgather.figures.base.scene import asset
from rgather.model import edits
from rgather.ui.editor.editing import selection
from rgather.ui.editor.orders import ADDITIONS, FIELDS, Order, Orders, subject_of
from rgather.ui.kit.component import heard, mount, ui_file
from rgather.ui.kit.numbers import as_typed
from rgather.ui.session import state
from rgather.ui.session.store import state_at_hand, visitors

_KEY = "editor-form"


def edit_form() -> None:
    """Draw the form for the selected vertex or edge."""
    js = asset("dom.js") + ui_file("editor/form.js")
    mount("rgather_form", _KEY, [form_data()], js, ui_file("editor/form.css"), on_orders_change=_obey)


def form_data() -> dict[str, Any]:
    """What the form shows. A value that was refused stays as it was typed."""
    orders = visitors(Orders)
    graph = state.graph()
    chosen = selection()
    subject = subject_of(chosen)
    if isinstance(subject, int):
        edge = graph.edges[subject]
        # The vertex's fields are hidden meanwhile.
        vertex = graph.vertex(edge.source)
        length = as_typed(edge.length)
    else:
        vertex = graph.vertex(subject)
        has_parent = edits.parent_of(graph, subject) is not None
        length = as_typed(edits.edge_above(graph, subject).length) if has_parent else ""
    values = {
        "name": vertex.name,
        "users": as_typed(vertex.users),
        "length": length,
        "open_cost": as_typed(vertex.open_cost),
        "capacity": as_typed(vertex.capacity),
    }
    # In a network, every vertex but a dead end is without a parent, as the root of a tree is.
    is_root = not length
    refused_name = ""
    for order, _ in orders.refusals:
        if order.action in ADDITIONS:
            refused_name = order.text
        elif order.action in FIELDS and order.vertex == subject and not refused_name:
            values[order.action] = order.text
    shared_capacity = state.settings().capacity
    return {
        "done": orders.done,
        "vertex": subject,
        "isNetwork": bool(graph.loops),
        "isEdge": chosen.kind != "vertex",
        "isRoot": is_root,
        "isCandidate": vertex.facility,
        "isAlone": not graph.edges,
        "branch": 1 if is_root else len(edits.branch(graph, vertex.id)),
        "values": values,
        "refusedName": refused_name,
        "usualCapacity": f"{shared_capacity:,}, as for all" if shared_capacity else "No limit",
    }


@state_at_hand()
def _obey() -> None:
    orders = heard(_KEY, "orders")
    if not isinstance(orders, list):
        return
    for order in orders:
        match order:
            case [int() | float(), str(), str() | int() | None, str()]:
                visitors(Orders).obey(Order(*order))
