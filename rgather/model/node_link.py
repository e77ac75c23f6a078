"""Trees to and from node-link data, the content of a tree file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rgather.errors import InputError
from rgather.model.assemble import ATTRIBUTES, assemble, make_edges
from rgather.model.cells import Column, as_number, as_text, shown
from rgather.model.parts import Edge, Parts, Vertex, check_size

if TYPE_CHECKING:
    import networkx as nx

FORMAT = "rgather-tree"
# Version 2 adds capacities. A tree without any is written as version 1, which every release reads.
VERSION = 2

_LENGTHS = ("length", "distance", "dist", r"(?i)(length|distance|dist)(_(k?m|ft|mi|meters))?", "(?i)weight")
_ENDS = (("source", "target"), ("from", "to"), ("u", "v"))

Record = Mapping[str, Any]


class Records(NamedTuple):
    """Node-link data whose nodes all have a text "id", and whose edges have a text "source" and "target"."""

    nodes: list[Record]
    edges: list[Record]
    root: str
    name: str | None
    cut_edges: int


def parts_from_dict(data: Record) -> Parts:
    """The parts of a tree, noting each default taken."""
    notes: list[str] = []
    nodes, links, root, name, cut_edges = records(data, notes)
    ids = [node["id"] for node in nodes]
    ends = [(link["source"], link["target"]) for link in links]
    lengths = None
    if key := _length_key(links):
        values = [link.get(key) for link in links]
        lengths = Column(key, values, lambda i: f"The edge {ends[i][0]!r} – {ends[i][1]!r}")
        if key != "length":
            notes.append(f"The lengths come from {key!r}.")
    attributes = {}
    for key, read in ATTRIBUTES.items():
        values = [node.get(key) for node in nodes]
        try:
            if any(value is not None for value in values):
                attributes[key] = read(Column(key, values, lambda i: f"Vertex {ids[i]!r}"))
        except InputError as error:
            # In a graph that was made for another purpose, a capacity may well be in megawatts.
            if key != "capacity" or "users" in attributes or "facility" in attributes:
                raise
            notes.append(f"The capacities were left out. {error}")
    return assemble(ids, make_edges(ends, lengths, notes), attributes, root, name or "", notes, cut_edges)


def _length_key(links: Sequence[Record]) -> str | None:
    keys = [key for key in dict.fromkeys(key for link in links for key in link) if isinstance(key, str)]
    for pattern in _LENGTHS:
        fitting = [key for key in keys if re.fullmatch(pattern, key)]
        if len(fitting) > 1:
            raise InputError(f"The lengths could be any of {shown(fitting)}. Call one of them 'length'.")
        if fitting:
            return fitting[0]
    return None


def dict_from_networkx(graph: nx.Graph) -> Record:
    """The node-link data of a graph whose attributes are named as in a tree file."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"Expected a NetworkX graph, not a {type(graph).__name__}.")
    check_size(len(graph))
    ids = {node: _id(node) or str(node) for node in graph}
    nodes = [{**about, "id": ids[node]} for node, about in graph.nodes(data=True)]
    edges = [{**about, "source": ids[u], "target": ids[v]} for u, v, about in graph.edges(data=True)]
    return {"graph": graph.graph, "nodes": nodes, "edges": edges}


def version_for(vertices: Sequence[Vertex]) -> int:
    """The oldest version of the tree file that can hold these vertices."""
    return 2 if any(vertex.capacity is not None for vertex in vertices) else 1


def parts_to_dict(
    vertices: Sequence[Vertex], edges: Sequence[Edge], root: str, name: str, cut_edges: int
) -> dict[str, Any]:
    """Node-link data that reads back equal."""
    about = {"format": FORMAT, "version": version_for(vertices), "name": name, "root": root}
    return {
        "directed": False,
        "multigraph": False,
        "graph": about | ({"cut_edges": cut_edges} if cut_edges else {}),
        "nodes": [_node(vertex) for vertex in vertices],
        "edges": [{"source": e.source, "target": e.target, "length": e.length} for e in edges],
    }


def _node(vertex: Vertex) -> dict[str, Any]:
    values = {key: getattr(vertex, key) for key in ("id", *ATTRIBUTES)}
    values["open_cost"] = vertex.open_cost or None
    return {key: value for key, value in values.items() if value is not None}


def check_version(version: object) -> None:
    """Refuse a tree file that this release does not know how to read."""
    number = as_number(version)
    if number > VERSION:
        raise InputError(
            f"This tree file has format version {number:g}, and this rgather reads up to version {VERSION}. "
            "Upgrade rgather to open it."
        )
    if number not in range(1, VERSION + 1):
        raise InputError(f"This tree file has the format version {shown(version)}, which does not exist.")


def records(data: object, notes: list[str]) -> Records:
    """Check the shape of node-link data, and settle which vertices each edge joins."""
    if not isinstance(data, Mapping):
        raise InputError(f'A tree needs an object with "nodes" and "edges", not {shown(data)}.')
    about = field(data, "graph")
    about = about if isinstance(about, Mapping) else {}
    if as_text(about.get("format")) == FORMAT:
        check_version(about.get("version", VERSION))
    nodes = _list(data, "nodes", "vertices")
    check_size(len(nodes))
    nodes = [node if isinstance(node, (dict, Mapping)) else {"id": node} for node in nodes]
    links = [_link(link, number) for number, link in enumerate(_list(data, "edges", "links"), start=1)]
    ids = _node_ids(nodes)
    ends = _ends(links, ids, notes)
    root = field(about, "root")
    return Records(
        [
            node if node.get("id") is name else {**node, "id": name}
            for node, name in zip(nodes, ids, strict=True)
        ],
        [
            link if link["source"] is u and link["target"] is v else {**link, "source": u, "target": v}
            for link, (u, v) in zip(links, ends, strict=True)
        ],
        root if isinstance(root, str) else "" if root is None else _id(root) or shown(root),
        as_text(field(about, "name")),
        count_cut(about),
    )


def count_cut(about: Record) -> int:
    """How many edges the graph's own attributes say were cut to make it a tree."""
    cut = as_number(about.get("cut_edges"))
    return int(cut) if 0 < cut < 1e9 else 0


def field(record: Mapping[Any, Any], name: str) -> Any:
    """A record's value for this key in any letter case, or None."""
    if name in record:
        return record[name]
    return next(
        (v for key, v in record.items() if isinstance(key, str) and key.strip().lower() == name), None
    )


def _list(data: Record, *names: str) -> Sequence[Any]:
    given = [(name, value) for name in names if (value := field(data, name)) is not None]
    if not given:
        raise InputError(f'A tree needs a list of "{names[0]}"; the keys here are {shown(list(data))}.')
    for place, (name, value) in enumerate(given):
        if isinstance(value, Mapping) and all(isinstance(record, Mapping) for record in value.values()):
            given[place] = name, [{**record, "id": key} for key, record in value.items()]
        elif not isinstance(value, (list, tuple)):
            raise InputError(f'"{name}" must be a list, not {shown(value)}.')
    longest: Sequence[Any] = max((value for _, value in given), key=len)
    return longest


def _id(value: object) -> str | None:
    if type(value) is str:
        return value
    if isinstance(value, (list, tuple)):  # NetworkX names the vertices of grids by tuples.
        parts = [as_text(part) for part in value]
        return f"({', '.join(map(str, parts))})" if parts and None not in parts else None
    return as_text(value)


def _node_ids(nodes: Sequence[Record]) -> list[str]:
    values = [field(node, "id") for node in nodes]
    if all(value is None for value in values):  # As in d3, where a link gives a node's place in the list.
        for key in ("name", "key", "label"):
            names = [_id(field(node, key)) or "" for node in nodes]
            if all(names) and len(set(names)) == len(names):
                return names
        if len(nodes) > 1:
            return [str(place) for place in range(len(nodes))]
    ids = [_id(value) or "" for value in values]
    if "" in ids:
        place = ids.index("")
        raise InputError(f'Node {place + 1:,} needs an "id" that is text or a number: {shown(nodes[place])}.')
    return ids


def _link(link: object, number: int) -> Record:
    if isinstance(link, (dict, Mapping)):
        if "source" in link and "target" in link:
            return link
        for first, second in _ENDS:
            if (source := field(link, first)) is not None and (target := field(link, second)) is not None:
                return {**link, "source": source, "target": target}
    elif isinstance(link, (list, tuple)) and len(link) in (2, 3):
        return dict(zip(("source", "target", "length"), link, strict=False))
    raise InputError(f'Edge {number:,} needs a "source" and a "target": {shown(link)}.')


def _ends(links: Sequence[Record], ids: Sequence[str], notes: list[str]) -> list[tuple[str, str]]:
    values = [link[end] for link in links for end in ("source", "target")]
    # A running d3 layout replaces each end by the node itself.
    values = [value.get("id", value.get("index")) if isinstance(value, dict) else value for value in values]
    names = [_id(value) or "" for value in values]
    known = set(ids)
    places = all(type(value) is int and 0 <= value < len(ids) for value in values)
    # Places may happen to be ids too. Then they count as places only if they reach every node.
    if places and not known.issuperset(names) and (known.isdisjoint(names) or len(set(names)) == len(ids)):
        notes.append("The edges' ends were read as places in the list of nodes, counted from 0.")
        names = [ids[value] for value in values]
    if not known.issuperset(names):
        place = next(place for place, name in enumerate(names) if name not in known)
        raise InputError(f"Edge {place // 2 + 1:,} ends at {shown(values[place])}: no such vertex.")
    return list(zip(names[::2], names[1::2], strict=True))
