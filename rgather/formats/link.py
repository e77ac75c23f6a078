"""The text of a share link: `version.view.tree`, each part JSON, compressed by zlib, in URL-safe Base64.

The tree is packed apart from the view, so that a change of view does not pack it again. The copy that a
browser keeps of a larger tree is the same text with more room.
"""

import base64
import json
import math
import re
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from rgather.errors import InputError, LimitError, RGatherError
from rgather.model.network import Network, tree_or_network
from rgather.model.node_link import NETWORK_VERSION, read_shape, version_for
from rgather.model.parts import MAX_VERTICES, Edge, Vertex
from rgather.model.settings import DEFAULTS, Settings
from rgather.model.tree import Tree

# Version 2 adds capacities and further settings, and version 3 networks.
VERSION = 3
# Half of what the server takes in a request's head: see docs/sharing.md.
MAX_LENGTH = 8_000
MAX_LINKED_VERTICES = 3_000
MAX_UNPACKED = 1_000_000
# Each is looked at on every rerun. A visit to every page and lesson makes a fraction of this.
_MOST_CHOICES = 1_000
_ROOM_FOR_VIEW = 1_000
_MOST_STEPS = 2**31

Plain = str | int | float | bool
_TOO_BIG = "This tree is too big for a link."
# The settings that version 1 has.
_FIRST = ("r", "variant", "method", "epsilon", "outliers", "max_open", "time_limit")
# The choice that holds, as JSON, what the second plan of a comparison changes.
_SECOND_PLAN = "rival"


class Room(NamedTuple):
    """Where the text goes: what to call it, what to do if it is damaged, and its limits."""

    name: str
    remedy: str
    length: int
    vertices: int
    unpacked: int


LINK = Room("link", "Ask for it again, and copy all of it.", MAX_LENGTH, MAX_LINKED_VERTICES, MAX_UNPACKED)
# Streamlit takes 25 MB from a browser at once. Unpacked, a copy may be as large as an upload.
COPY = Room("browser's copy of the tree", "Upload the file again.", 20_000_000, MAX_VERTICES, 50_000_000)


@dataclass(frozen=True)
class View:
    """All that a link carries but the tree. `sample` only names where the tree came from."""

    settings: Settings
    drawing: str = "tidy"
    sample: str = ""
    choices: Mapping[str, Plain] = field(default_factory=dict)
    steps: Mapping[str, int] = field(default_factory=dict)


class PackedTree(NamedTuple):
    """The tree's part of a link, and the first version that can carry it."""

    text: str
    version: int


def pack_tree(tree: Tree | Network, room: Room = LINK) -> PackedTree | None:
    """The tree's part of a link, or None if it is far too big for one."""
    if len(tree.vertices) > room.vertices:
        return None
    vertices = tree.vertices
    edges = tree.edges
    index = tree.index
    data: dict[str, object] = {
        "name": tree.name,
        "root": tree.root,
        "id": [vertex.id for vertex in vertices],
        "users": [vertex.users for vertex in vertices],
        "facility": [int(vertex.facility) for vertex in vertices],
        "open_cost": [_short(vertex.open_cost) for vertex in vertices],
        "label": [vertex.label for vertex in vertices],
        "x": [_short(vertex.x) for vertex in vertices],
        "y": [_short(vertex.y) for vertex in vertices],
        # Counted from the edge's own place, these are mostly small and alike, so they compress well.
        "source": [index[edge.source] - place for place, edge in enumerate(edges)],
        "target": [index[edge.target] - place for place, edge in enumerate(edges)],
        "length": [_short(edge.length) for edge in edges],
    }
    version = version_for(vertices, edges)
    if tree.cut_edges:
        data["cut_edges"] = tree.cut_edges
        version = 2
    if any(vertex.capacity is not None for vertex in vertices):
        data["capacity"] = [vertex.capacity for vertex in vertices]
    text = None
    if version == NETWORK_VERSION:
        data |= {"unit": tree.unit, "crs": tree.crs}
        if any(edge.shape for edge in edges):
            text = _pack(data | {"shape": [edge.shape for edge in edges]}, room)
    # The edges' bends are only drawn, so they give way where there is no room for them.
    if text is None or len(text) > room.length - _ROOM_FOR_VIEW:
        text = _pack(data, room)
    return PackedTree(text, version) if text else None


def write_head(packed_tree: PackedTree | None, view: View, room: Room = LINK) -> str:
    """All of the text that comes before the tree's part, in the first version that means the same.

    Raises:
        LimitError: The whole would not fit.
    """
    if packed_tree is None:
        raise LimitError(_TOO_BIG)
    data = asdict(view)
    data["settings"] = {
        name: value for name, value in data["settings"].items() if name in _FIRST or value != DEFAULTS[name]
    }
    view_version = 1 if _as_version_1(view) == view else 2
    version = max(packed_tree.version, view_version)
    packed_view = _pack(data, LINK)
    head = f"{version}.{packed_view}."
    if packed_view is None or len(head) + len(packed_tree.text) > room.length:
        raise LimitError(_TOO_BIG)
    return head


def write_link(packed_tree: PackedTree | None, view: View, room: Room = LINK) -> str:
    """The link's text, from what `pack_tree` gave.

    Raises:
        LimitError: It would not fit.
    """
    return write_head(packed_tree, view, room) + (packed_tree.text if packed_tree else "")


def read_link(text: str, room: Room = LINK) -> tuple[Tree, View]:
    """`open_link`, for a caller that can take only a tree."""
    graph, view = open_link(text, room)
    if isinstance(graph, Network):
        raise InputError(f"This {room.name} holds a network with cycles, and not a tree.")
    return graph, view


def open_link(text: str, room: Room = LINK) -> tuple[Tree | Network, View]:
    """Undo `write_link`.

    Raises:
        InputError: The text is damaged, its tree passes a limit, or a later release wrote it.
    """
    version = re.match(r"([0-9]{1,6})\.", text)
    if version and int(version[1]) > VERSION:
        raise InputError(
            f"This {room.name} has format version {int(version[1])}, and this rgather reads up to version "
            f"{VERSION}. Upgrade rgather to open it."
        )
    damaged = InputError(f"This {room.name} is damaged or cut short. {room.remedy}")
    # A link at the end of a sentence often takes the punctuation with it.
    parts = re.fullmatch(r"([123])\.([\w-]+)\.([\w-]+)[\s.,;:!?)\]>'\"]*", text[: room.length + 8], re.ASCII)
    if not parts:
        raise damaged
    try:
        tree = _graph(_unpack(parts[3], room), int(parts[1]), room)
        view = _view(_unpack(parts[2], LINK))
    except LimitError as error:
        raise InputError(f"This {room.name} cannot be opened. {error}") from None
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error, RGatherError):
        raise damaged from None
    return tree, _as_version_1(view) if parts[1] == "1" else view


def is_plain(value: object) -> bool:
    """Whether a link can carry this as a choice: text, or a finite number."""
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _as_version_1(view: View) -> View:
    """What the view means in version 1, where only min-max heeded outliers and a cap."""

    def heeded(settings: Settings) -> Settings:
        idle = () if settings.variant == "min-max" else ("outliers", "max_open")
        return Settings(**{name: getattr(settings, name) for name in _FIRST if name not in idle})

    first = heeded(view.settings)
    try:
        changes = dict(json.loads(str(view.choices[_SECOND_PLAN])))
        second = heeded(view.settings.updated(changes))
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError, InputError):
        return replace(view, settings=first)
    if first.updated(changes) == second:
        return replace(view, settings=first)
    changes = {name: value for name, value in asdict(second).items() if value != getattr(first, name)}
    return replace(view, settings=first, choices={**view.choices, _SECOND_PLAN: json.dumps(changes)})


def _short(number: float | None) -> float | None:
    """A whole number without its ".0"."""
    return int(number) if number is not None and abs(number) < 1e15 and number == int(number) else number


def _pack(data: object, room: Room) -> str | None:
    raw = json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    if len(raw) > room.unpacked:
        return None
    return base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip("=")


def _unpack(text: str, room: Room) -> Any:
    unpacker = zlib.decompressobj()
    raw = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), room.unpacked)
    # Only at the end has the checksum been compared.
    _require(unpacker.eof and not unpacker.unused_data)
    return json.loads(raw)


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def _graph(data: Any, version: int, room: Room) -> Tree | Network:
    def numbers(key: str) -> list[Any]:
        return [float(value) if type(value) is int else value for value in data[key]]

    ids = data["id"]
    count_of_edges = len(data["source"])
    _require(len(ids) <= room.vertices and (count_of_edges < len(ids) or version == NETWORK_VERSION))
    columns = (  # In the order of a vertex's fields.
        ids,
        data["users"],
        [bool(flag) for flag in data["facility"]],
        numbers("open_cost"),
        data["label"],
        numbers("x"),
        numbers("y"),
        data.get("capacity", [None] * len(ids)),
    )
    vertices = [Vertex(*row) for row in zip(*columns, strict=True)]
    shapes = data.get("shape", [None] * count_of_edges)
    rows = zip(data["source"], data["target"], numbers("length"), shapes, strict=True)
    edges = [
        Edge(ids[place + source], ids[place + target], length, read_shape(shape))
        for place, (source, target, length, shape) in enumerate(rows)
    ]
    about = {key: data[key] for key in ("cut_edges", "unit", "crs") if key in data}
    return tree_or_network(vertices, edges, root=data["root"], name=data["name"], **about)


def _view(data: Any) -> View:
    settings = Settings().updated({**data["settings"]})
    _require([type(data[key]) for key in ("drawing", "sample", "choices", "steps")] == [str, str, dict, dict])
    _require(len(data["choices"]) + len(data["steps"]) <= _MOST_CHOICES)
    _require(all(map(is_plain, data["choices"].values())))
    _require(all(type(step) is int and 0 <= step <= _MOST_STEPS for step in data["steps"].values()))
    return View(settings, data["drawing"], data["sample"], data["choices"], data["steps"])
