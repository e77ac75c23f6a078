"""The one place where what was read becomes the parts of a tree, and where the defaults are taken."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rgather.model.cells import Column
from rgather.model.parts import Edge, Parts, Vertex, abridged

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


def make_edges(ends: Sequence[tuple[str, str]], lengths: Column | None, notes: list[str]) -> list[Edge]:
    """The edges, each once, however often and in whichever direction it is listed with the same length."""
    if lengths is None and ends:
        notes.append("No lengths are given, so every edge has length 1.")
    edges = []
    first_length: dict[tuple[str, str], float] = {}
    for (source, target), length in zip(
        ends, lengths.lengths() if lengths else [1.0] * len(ends), strict=True
    ):
        pair = (source, target) if source < target else (target, source)
        if pair not in first_length:
            first_length[pair] = length
        elif math.isclose(first_length[pair], length):
            continue
        edges.append(Edge(source, target, length))
    if repeats := len(ends) - len(edges):
        notes.append(f"Edges listed again, or in both directions, count once ({repeats:,} left out).")
    return edges


def leaves(ids: Sequence[str], edges: Sequence[Edge], stem: str = "") -> list[bool]:
    """For each vertex, whether it has at most one edge. A phylogeny's root, its `stem`, is no leaf."""
    degree = Counter([edge.source for edge in edges] + [edge.target for edge in edges])
    return [degree[vertex] <= (vertex != stem) for vertex in ids]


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
        given["users"] = [int(leaf) for leaf in leaves(ids, edges, stem)]
        notes.append(f"No users are given, so each leaf has one ({sum(given['users']):,} in all).")
    if "facility" not in given:
        given["facility"] = [True] * len(ids)
        notes.append("No facilities are given, so every vertex is a candidate facility.")
    given.setdefault("open_cost", [0.0] * len(ids))
    said = tuple(abridged(note, 1_000) for note in notes)
    columns = [given.get(attribute, [None] * len(ids)) for attribute in ATTRIBUTES]
    return tuple(map(Vertex, ids, *columns)), tuple(edges), root, name, said, cut_edges
