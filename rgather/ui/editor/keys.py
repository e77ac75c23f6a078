"""Building from the keyboard: the box that names the next vertex, and the keys for undo and redo."""

from dataclasses import dataclass

from rgather.figures.base.scene import asset
from rgather.model import edits
from rgather.ui.editor.editing import add, attempt, refusal, selection, travel
from rgather.ui.kit.component import heard, mount, ui_file
from rgather.ui.session import state
from rgather.ui.session.store import visitors

_KEY = "editor-keys"


@dataclass
class _Exchange:
    """Keys may come faster than reruns, so the browser numbers its orders and repeats those not yet `done`.

    `namings` counts the times that the Name field was to take the focus.
    """

    done: float = 0
    namings: int = 0


def ask_for_name() -> None:
    """Put the cursor in the Name field, once it shows the selected vertex."""
    _exchange().namings += 1


def keyboard() -> None:
    """Draw the box, which is hidden while an edge is selected, and listen to the keys."""
    exchange = _exchange()
    chosen = selection()
    refused = refusal()
    data = {
        "done": exchange.done,
        "namings": exchange.namings,
        "name": state.tree().vertex(chosen.id).name if chosen.kind == "vertex" else None,
        "refused": refused.typed if refused and refused.field == "next" else None,
    }
    js = asset("dom.js") + ui_file("editor/keys.js")
    mount("rgather_keys", _KEY, [data], js, ui_file("editor/keys.css"), on_orders_change=_obey)


def _obey() -> None:
    exchange = _exchange()
    orders = heard(_KEY, "orders")
    if not isinstance(orders, list):
        return
    for order in orders:
        match order:
            case [int(number) | float(number), str(action), str(text)] if number > exchange.done:
                _carry_out(action, text)
                exchange.done = number


def _carry_out(action: str, text: str) -> None:
    if action in ("undo", "redo"):
        travel(back=action == "undo")
    elif action == "name":
        attempt(lambda tree: edits.rename(tree, selection().id, text), "name", text)
    else:
        add(sibling=action == "sibling", name=text)


def _exchange() -> _Exchange:
    return visitors(_Exchange)
