"""The checks that the vertices, edges and names of every tree and network pass."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import fields
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.model.cells import shown
from rgather.model.parts import MAX_MAGNITUDE, MAX_USERS, Edge, Vertex, check_characters, check_id, check_size


def native_parts(given: Iterable[Any], part_type: type[Vertex] | type[Edge], kind: str) -> tuple[Any, ...]:
    """The vertices or the edges of a `kind` of graph, with Python's own numbers in place of NumPy's."""
    parts = tuple(given) if isinstance(given, Iterable) else (given,)
    for part in parts:
        if not isinstance(part, part_type):
            wanted = part_type.__name__
            raise InputError(f"A {kind} needs a list of {wanted} objects, not {type(part).__name__}.")
    values_of = attrgetter(*(field.name for field in fields(part_type)))
    all_values = chain.from_iterable(map(values_of, parts))
    value_types = set(map(type, all_values))
    if not any(issubclass(value_type, np.generic) for value_type in value_types):
        return parts
    return tuple(part_type(*map(_native, values_of(part))) for part in parts)


def _native(value: Any) -> Any:
    if isinstance(value, np.floating):  # Widened directly, a float32 0.1 would become 0.10000000149.
        return float(str(value))
    if isinstance(value, np.generic):
        return value.item()
    return value


def is_count(value: object) -> bool:
    """Whether the value is a whole number, 0 or more."""
    return type(value) is int and value >= 0


def _is_amount(value: object, least: float = 0) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and least <= value <= MAX_MAGNITUDE


def _is_coordinate(value: object) -> bool:
    return _is_amount(value, least=-MAX_MAGNITUDE)


def check_vertices(vertices: Sequence[Vertex], kind: str) -> None:
    """Refuse no vertices, too many, a repeated id, or a value that a vertex cannot have."""
    if not vertices:
        raise InputError(f"The {kind} has no vertices.")
    check_size(len(vertices))
    seen: set[str] = set()
    for vertex in vertices:
        if not isinstance(vertex.id, str) or not vertex.id:
            raise InputError(f"A vertex id must be text that is not empty, not {shown(vertex.id)}.")
        if vertex.id in seen:
            raise InputError(f"Two vertices have the id {vertex.id!r}.")
        seen.add(vertex.id)
        if fault := _vertex_fault(vertex):
            raise InputError(f"Vertex {vertex.id!r} has {fault}.")
    users = sum(vertex.users for vertex in vertices)
    if users > MAX_USERS:
        count = f"{users:,}" if users <= MAX_MAGNITUDE else f"over {MAX_MAGNITUDE:g}"
        raise LimitError(f"The {kind} has {count} users; the limit is {MAX_USERS:,}.")


def _vertex_fault(vertex: Vertex) -> str | None:
    if not is_count(vertex.users):
        return f"{shown(vertex.users)} users; it needs a whole number, 0 or more"
    if vertex.capacity is not None and not is_count(vertex.capacity):
        return f"the capacity {shown(vertex.capacity)}; it needs a whole number, 0 or more"
    if vertex.facility not in (False, True):
        return f"facility={shown(vertex.facility)}, not True or False"
    if not _is_amount(vertex.open_cost):
        return f"the opening cost {shown(vertex.open_cost)}; it needs a number from 0 to {MAX_MAGNITUDE:g}"
    for coordinate in (vertex.x, vertex.y):
        if coordinate is not None and not _is_coordinate(coordinate):
            return f"the coordinate {shown(coordinate)}; it needs a number"
    return None


def check_edge(edge: Edge, ids: Container[str]) -> None:
    """Refuse an edge to an unknown vertex, or with a length or shape that an edge cannot have."""
    if fault := _edge_fault(edge, ids):
        raise InputError(f"The edge {edge.source!r} – {edge.target!r} {fault}.")


def _edge_fault(edge: Edge, ids: Container[str]) -> str | None:
    for end in (edge.source, edge.target):
        if end not in ids:
            return f"ends at {end!r}: no such vertex"
    if not _is_amount(edge.length):
        return f"has the length {shown(edge.length)}; it needs a number from 0 to {MAX_MAGNITUDE:g}"
    if not isinstance(edge.shape, (tuple, list)) or not all(map(_is_point, edge.shape)):
        return f"has the shape {shown(edge.shape)}; it needs a tuple of (x, y) points"
    return None


def _is_point(point: object) -> bool:
    return isinstance(point, (tuple, list)) and len(point) == 2 and all(map(_is_coordinate, point))


def check_text(vertices: Sequence[Vertex], name: str, *other_texts: str) -> None:
    """Refuse names and labels that are no text, or are too long."""
    ids = [vertex.id for vertex in vertices]
    labels = [vertex.label for vertex in vertices if vertex.label is not None]
    texts = (name, *other_texts, *ids, *labels)
    check_characters(sum(len(text) for text in texts if isinstance(text, str)))
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"A name or label must be text, not {text!r}.")
        # Half of a surrogate pair cannot be written to any file.
        if not text.isascii() and text.encode(errors="replace").decode() != text:
            raise InputError(f"The text {text!r} is not valid Unicode.")
    longest = max(name, *ids, key=len)
    check_id(longest, len(vertices))
