"""The text of a share link: `version.view.tree`, each part JSON, compressed by zlib, in URL-safe Base64.

The tree is packed apart from the view, so that a change of view does not pack it again.
"""

import base64
import json
import math
import re
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from rgather.errors import InputError, LimitError, RGatherError
from rgather.model.parts import Edge, Vertex
from rgather.model.settings import Settings
from rgather.model.tree import Tree

VERSION = 1
# Half of what the server takes in a request's head: see docs/sharing.md.
MAX_LENGTH = 8_000
MAX_LINKED_VERTICES = 3_000
MAX_UNPACKED = 1_000_000

Plain = str | int | float | bool
_DAMAGED = "This link is damaged or cut short. Ask for it again, and copy all of it."
_TOO_BIG = "This tree is too big for a link."


@dataclass(frozen=True)
class View:
    """All that a link carries but the tree. `sample` only names where the tree came from."""

    settings: Settings
    drawing: str = "tidy"
    sample: str = ""
    choices: Mapping[str, Plain] = field(default_factory=dict)
    steps: Mapping[str, int] = field(default_factory=dict)


def pack_tree(tree: Tree) -> str | None:
    """The tree's part of a link, or None if it is far too big for one."""
    if len(tree.vertices) > MAX_LINKED_VERTICES:
        return None
    vertices, edges, index = tree.vertices, tree.edges, tree.index
    return _pack(
        {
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
    )


def write_link(packed_tree: str | None, view: View) -> str:
    """The link's text, from what `pack_tree` gave.

    Raises:
        LimitError: It would be longer than `MAX_LENGTH`.
    """
    packed_view = _pack(asdict(view))
    text = f"{VERSION}.{packed_view}.{packed_tree}"
    if packed_tree is None or packed_view is None or len(text) > MAX_LENGTH:
        raise LimitError(_TOO_BIG)
    return text


def read_link(text: str) -> tuple[Tree, View]:
    """Undo `write_link`.

    Raises:
        InputError: The text is damaged, or a later release wrote it.
    """
    if (version := re.match(r"([0-9]{1,6})\.", text)) and int(version[1]) > VERSION:
        raise InputError(
            f"This link has format version {int(version[1])}, and this rgather reads up to version "
            f"{VERSION}. Upgrade rgather to open it."
        )
    # A link at the end of a sentence often takes the punctuation with it.
    parts = re.fullmatch(r"1\.([\w-]+)\.([\w-]+)[\s.,;:!?)\]>'\"]*", text[: MAX_LENGTH + 8], re.ASCII)
    if not parts:
        raise InputError(_DAMAGED)
    try:
        return _tree(_unpack(parts[2])), _view(_unpack(parts[1]))
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error, RGatherError):
        raise InputError(_DAMAGED) from None


def is_plain(value: object) -> bool:
    """Whether a link can carry this as a choice: text, or a finite number."""
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _short(number: float | None) -> float | None:
    return int(number) if number is not None and abs(number) < 1e15 and number == int(number) else number


def _pack(data: object) -> str | None:
    raw = json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    if len(raw) > MAX_UNPACKED:
        return None
    return base64.urlsafe_b64encode(zlib.compress(raw)).decode().rstrip("=")


def _unpack(text: str) -> Any:
    unpacker = zlib.decompressobj()
    raw = unpacker.decompress(base64.urlsafe_b64decode(text + "=="), MAX_UNPACKED)
    # Only at the end has the checksum been compared.
    _require(unpacker.eof and not unpacker.unused_data)
    return json.loads(raw)


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def _tree(data: Any) -> Tree:
    def numbers(key: str) -> list[Any]:
        return [float(value) if type(value) is int else value for value in data[key]]

    ids = data["id"]
    _require(len(ids) <= MAX_LINKED_VERTICES)
    flags = [bool(flag) for flag in data["facility"]]
    columns = (ids, data["users"], flags, numbers("open_cost"), data["label"], numbers("x"), numbers("y"))
    rows = zip(data["source"], data["target"], numbers("length"), strict=True)
    edges = tuple(Edge(ids[i + u], ids[i + v], length) for i, (u, v, length) in enumerate(rows))
    return Tree(tuple(Vertex(*row) for row in zip(*columns, strict=True)), edges, data["root"], data["name"])


def _view(data: Any) -> View:
    settings = Settings().updated({**data["settings"]})
    _require([type(data[key]) for key in ("drawing", "sample", "choices", "steps")] == [str, str, dict, dict])
    _require(all(map(is_plain, data["choices"].values())))
    _require(all(type(step) is int and 0 <= step <= 2**31 for step in data["steps"].values()))
    return View(settings, data["drawing"], data["sample"], data["choices"], data["steps"])
