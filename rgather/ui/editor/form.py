"""The panel's fields and buttons, which form.js draws, and the keys for undo and redo.

They are ours and not Streamlit's, because a rerun would wipe out what is being typed, or hand it to another
vertex.
"""

from typing import Any

from rgather.figures.base.scene import asset
from rgather.model import edits
from rgather.ui.editor.editing import selection
from rgather.ui.editor.orders import ADDITIONS, FIELDS, Order, Orders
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
    tree = state.tree()
    kind, vertex_id = selection()
    vertex = tree.vertex(vertex_id)
    is_root = vertex_id == tree.root
    values = {
        "name": vertex.name,
        "users": as_typed(vertex.users),
        "length": "" if is_root else as_typed(edits.edge_above(tree, vertex_id).length),
        "open_cost": as_typed(vertex.open_cost),
        "capacity": as_typed(vertex.capacity),
    }
    refused_name = ""
    for order, _ in orders.refusals:
        if order.action in ADDITIONS:
            refused_name = order.text
        elif order.action in FIELDS and order.vertex == vertex_id and not refused_name:
            values[order.action] = order.text
    shared_capacity = state.settings().capacity
    return {
        "done": orders.done,
        "vertex": vertex_id,
        "isEdge": kind == "edge",
        "isRoot": is_root,
        "isCandidate": vertex.facility,
        "isAlone": not tree.edges,
        "branch": 1 if is_root else len(edits.branch(tree, vertex_id)),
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
            case [int() | float(), str(), str() | None, str()]:
                visitors(Orders).obey(Order(*order))
