"""Trees that are given from the top down, in which names may repeat or be missing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rgather.errors import LimitError
from rgather.formats.base.content import Content
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import MAX_VERTICES, check_characters


@dataclass
class Hierarchy:
    """Vertices in the order in which they were added. A root's parent is -1."""

    parents: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    # What the file says about each vertex, and about the edge above it.
    attributes: list[Mapping[str, Any]] = field(default_factory=list)

    def add(self, parent: int, name: str, attributes: Mapping[str, Any] | None = None) -> int:
        """Add a vertex, and return its place."""
        if len(self.parents) >= MAX_VERTICES:
            raise LimitError(f"The tree has more vertices than the limit of {MAX_VERTICES:,}.")
        self.parents.append(parent)
        self.names.append(name)
        self.attributes.append(attributes or {})
        return len(self.parents) - 1

    def content(self, ids: Sequence[str], described: bool = True) -> Content:
        """The graph, with ids from `unique_ids`. Unless it is `described`, only edges have attributes."""
        edges = []
        vertices = []
        for name, vertex_id, parent, about in zip(
            self.names, ids, self.parents, self.attributes, strict=True
        ):
            edges.append({**about, "source": ids[parent] if parent >= 0 else "", "target": vertex_id})
            vertex: dict[str, Any] = {"label": name} if name and name != vertex_id else {}
            if described:
                vertex.update(about)
            vertices.append(vertex | {"id": vertex_id})
        return replace(Content.of(edges, vertices), parental=True)


def _numbered(name: str, number: int) -> str:
    return f"{name}#{number}" if name else f"n{number}"


def unique_ids(names: Sequence[str], understood: Understood) -> list[str]:
    """Each name's first use is its id. Repeats become "name#2", and vertices without a name "n1"."""
    check_characters(sum(map(len, names)))
    taken = set(names)
    ids = []
    uses: Counter[str] = Counter()
    for name in names:
        uses[name] += 1
        if name and uses[name] == 1:
            ids.append(name)
            continue
        while _numbered(name, uses[name]) in taken:
            uses[name] += 1
        made = _numbered(name, uses[name])
        taken.add(made)
        ids.append(made)
    if repeated := [name for name, count in uses.items() if name and count > 1]:
        understood.note(
            ReadNote.NAMES_REPEAT,
            f"Labels that repeat, such as {repeated[0]!r}, got numbered ids: {repeated[0]}#2.",
        )
    return ids
