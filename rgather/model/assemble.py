"""The one place where what was read becomes the parts of a tree, and where the defaults are taken."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import Any

from rgather.model.cells import Column
from rgather.model.notes import Note
from rgather.model.parts import Edge, Parts, Vertex, abridged

# A note may quote a file, whose text can be of any length.
_LONGEST_NOTE = 1_000

# How to read each attribute of a vertex, by its name in a tree file, in the order of the fields.
ATTRIBUTES: dict[str, Callable[[Column], Sequence[Any]]] = {
    "users": Column.users,
    "facility": Column.flags,
    "open_cost": Column.costs,
    "label": Column.labels,
    "x": Column.coordinates,
    "y": Column.coordinates,
    "capacity": Column.capacities,
}


class DefaultNote(Enum):
    """The kinds of the notes on defaults."""

    UNIT_LENGTHS = auto()
    REPEATED_EDGES = auto()  # Its fact is the `count` of those left out.
    LEAF_USERS = auto()  # Its fact is the `count` of users.
    ALL_FACILITIES = auto()


def make_edges(ends: Sequence[tuple[str, str]], lengths: Column | None, notes: list[str]) -> list[Edge]:
    """The edges, each once, however often and in whichever direction it is listed with the same length."""
    if lengths is None and ends:
        notes.append(Note("No lengths are given, so every edge has length 1.", DefaultNote.UNIT_LENGTHS))
    numbers = lengths.lengths() if lengths else [1.0] * len(ends)
    edges = []
    first_length: dict[tuple[str, str], float] = {}
    for (source, target), length in zip(ends, numbers, strict=True):
        pair = (source, target) if source < target else (target, source)
        if pair not in first_length:
            first_length[pair] = length
        elif math.isclose(first_length[pair], length):
            continue
        edges.append(Edge(source, target, length))
    if repeats := len(ends) - len(edges):
        text = f"Edges listed again, or in both directions, count once ({repeats:,} left out)."
        notes.append(Note(text, DefaultNote.REPEATED_EDGES, count=repeats))
    return edges


def leaves(ids: Sequence[str], edges: Sequence[Edge], stem: str = "") -> list[bool]:
    """For each vertex, whether it has at most one edge. A phylogeny's root, its `stem`, is no leaf."""
    degree = Counter([edge.source for edge in edges] + [edge.target for edge in edges])
    return [degree[vertex] == 0 or (degree[vertex] == 1 and vertex != stem) for vertex in ids]


def assemble(
    ids: Sequence[str],
    edges: Sequence[Edge],
    attributes: Mapping[str, Sequence[Any]],
    root: str,
    name: str,
    notes: list[str],
    cut_edges: int = 0,
    stem: str = "",
) -> Parts:
    """The tree whose vertices have these `ATTRIBUTES`, with a default and a note for what is not given."""
    given = dict(attributes)
    if "users" not in given:
        given["users"] = [int(is_leaf) for is_leaf in leaves(ids, edges, stem)]
        count = sum(given["users"])
        text = f"No users are given, so each leaf has one ({count:,} in all)."
        notes.append(Note(text, DefaultNote.LEAF_USERS, count=count))
    if "facility" not in given:
        given["facility"] = [True] * len(ids)
        text = "No facilities are given, so every vertex is a candidate facility."
        notes.append(Note(text, DefaultNote.ALL_FACILITIES))
    given.setdefault("open_cost", [0.0] * len(ids))
    columns = [given.get(attribute, [None] * len(ids)) for attribute in ATTRIBUTES]
    vertices = tuple(map(Vertex, ids, *columns))
    short_notes = tuple(map(_shortened, notes))
    return vertices, tuple(edges), root, name, short_notes, cut_edges


def _shortened(note: str) -> str:
    text = abridged(note, _LONGEST_NOTE)
    return Note(text, note.kind, **note.facts) if isinstance(note, Note) else text
