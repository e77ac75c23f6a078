"""Trees and networks to and from node-link data, the content of a tree file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rgather.errors import InputError
from rgather.model.assemble import ATTRIBUTES, assemble, make_edges
from rgather.model.cells import Column, as_number, as_text, shown
from rgather.model.parts import MAX_MAGNITUDE, Edge, Parts, Vertex, check_size

if TYPE_CHECKING:
    import networkx as nx

FORMAT = "rgather-tree"
# Version 2 adds capacities, and version 3 networks. A file has the oldest version that can hold it.
VERSION = 3
NETWORK_VERSION = 3
# The key of an edge's bends.
SHAPE = "shape"

_MOST_CUT_EDGES = 1e9
_LENGTHS = ("length", "distance", "dist", r"(?i)(length|distance|dist)(_(k?m|ft|mi|meters))?", "(?i)weight")
_ENDS = (("source", "target"), ("from", "to"), ("u", "v"))

Record = Mapping[str, Any]


class About(NamedTuple):
    """What a graph's own attributes say. Only our own networks have a unit and a coordinate system."""

    root: str = ""
    name: str | None = None
    cut_edges: int = 0
    format: str = ""
    is_network: bool = False
    unit: str = ""
    crs: str = ""
    # What another program, such as OSMnx, gives as its system.
    stated_crs: str = ""


class NodeLink(NamedTuple):
    """Node-link data whose nodes all have a text "id", and whose edges have a text "source" and "target"."""

    nodes: list[Record]
    edges: list[Record]
    about: About


def parts_from_dict(data: Record) -> Parts:
    """The parts of a tree or a network, noting each default taken."""
    notes: list[str] = []
    nodes, links, about = checked(data, notes)
    ids = [node["id"] for node in nodes]
    edges = _edges(links, about, notes)
    attributes = {}
    for key, read in ATTRIBUTES.items():
        values = [node.get(key) for node in nodes]
        try:
            if any(value is not None for value in values):
                attributes[key] = read(Column(key, values, lambda row: f"Vertex {ids[row]!r}"))
        except InputError as error:
            # In a graph that was made for another purpose, a capacity may well be in megawatts.
            if key != "capacity" or "users" in attributes or "facility" in attributes:
                raise
            notes.append(f"The capacities were left out. {error}")
    name = about.name or ""
    return assemble(
        ids, edges, attributes, root=about.root, name=name, notes=notes, cut_edges=about.cut_edges
    )


def _edges(links: Sequence[Record], about: About, notes: list[str]) -> list[Edge]:
    ends = [(link["source"], link["target"]) for link in links]
    key = _length_key(links)
    if key is None:
        return make_edges(ends, None, notes)
    if key != "length":
        notes.append(f"The lengths come from {key!r}.")
    values = [link.get(key) for link in links]
    lengths = Column(key, values, lambda row: f"The edge {ends[row][0]!r} – {ends[row][1]!r}")
    if about.is_network:
        return network_edges(ends, lengths, [link.get(SHAPE) for link in links])
    return make_edges(ends, lengths, notes)


def network_edges(ends: Sequence[tuple[str, str]], lengths: Column, shapes: Sequence[object]) -> list[Edge]:
    """The edges of a network that we saved, in which even equal parallel edges are meant."""
    rows = zip(ends, lengths.lengths(), shapes, strict=True)
    return [Edge(source, target, length, read_shape(shape)) for (source, target), length, shape in rows]


def read_shape(bends: object) -> tuple[tuple[float, float], ...]:
    """An edge's shape from a list of [x, y] pairs, or from None."""
    if bends is None:
        return ()
    if isinstance(bends, list | tuple) and all(
        isinstance(bend, list | tuple) and len(bend) == 2 for bend in bends
    ):
        shape = tuple((as_number(x), as_number(y)) for x, y in bends)
        if all(abs(x) <= MAX_MAGNITUDE and abs(y) <= MAX_MAGNITUDE for x, y in shape):
            return shape
    raise InputError(f"An edge's shape must be a list of [x, y] pairs, not {shown(bends)}.")


def _length_key(links: Sequence[Record]) -> str | None:
    keys = [key for key in dict.fromkeys(key for link in links for key in link) if isinstance(key, str)]
    for pattern in _LENGTHS:
        fitting = [key for key in keys if re.fullmatch(pattern, key)]
        if len(fitting) > 1:
            raise InputError(f"The lengths could be any of {shown(fitting)}. Call one of them 'length'.")
        if fitting:
            return fitting[0]
    return None


def node_id(node: object) -> str:
    """The id of the vertex that a NetworkX node becomes."""
    return _id(node) or str(node)


def dict_from_networkx(graph: nx.Graph) -> Record:
    """The node-link data of a graph whose attributes are named as in a tree file."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"Expected a NetworkX graph, not a {type(graph).__name__}.")
    check_size(len(graph))
    ids = {node: node_id(node) for node in graph}
    nodes = [{**about, "id": ids[node]} for node, about in graph.nodes(data=True)]
    edges = [{**about, "source": ids[u], "target": ids[v]} for u, v, about in graph.edges(data=True)]
    return {"graph": graph.graph, "nodes": nodes, "edges": edges}


def version_for(vertices: Sequence[Vertex], edges: Sequence[Edge]) -> int:
    """The oldest version of the tree file that can hold a connected graph of these parts."""
    if len(edges) >= len(vertices):
        return NETWORK_VERSION
    return 2 if any(vertex.capacity is not None for vertex in vertices) else 1


def parts_to_dict(
    vertices: Sequence[Vertex],
    edges: Sequence[Edge],
    root: str,
    name: str,
    cut_edges: int,
    *,
    unit: str = "",
    crs: str = "",
) -> dict[str, Any]:
    """Node-link data that reads back equal. What only a map needs is written only for a network."""
    version = version_for(vertices, edges)
    about: dict[str, Any] = {"format": FORMAT, "version": version, "name": name, "root": root}
    links: list[dict[str, Any]] = [
        {"source": edge.source, "target": edge.target, "length": edge.length} for edge in edges
    ]
    has_parallel_edges = False
    if cut_edges:
        about["cut_edges"] = cut_edges
    if version == NETWORK_VERSION:
        about |= {key: value for key, value in (("unit", unit), ("crs", crs)) if value}
        has_parallel_edges = len({frozenset((edge.source, edge.target)) for edge in edges}) < len(edges)
        for link, edge in zip(links, edges, strict=True):
            if edge.shape:
                link[SHAPE] = [list(bend) for bend in edge.shape]
    nodes = [_node(vertex) for vertex in vertices]
    return {
        "directed": False,
        "multigraph": has_parallel_edges,
        "graph": about,
        "nodes": nodes,
        "edges": links,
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


def checked(data: object, notes: list[str]) -> NodeLink:
    """Check the shape of node-link data, and settle which vertices each edge joins."""
    if not isinstance(data, Mapping):
        raise InputError(f'A tree needs an object with "nodes" and "edges", not {shown(data)}.')
    attributes = field(data, "graph")
    attributes = attributes if isinstance(attributes, Mapping) else {}
    about = read_about(attributes)
    if about.format == FORMAT:
        check_version(attributes.get("version", VERSION))
    nodes = _list(data, "nodes", "vertices")
    check_size(len(nodes))
    nodes = [node if isinstance(node, (dict, Mapping)) else {"id": node} for node in nodes]
    links = [_link(link, number) for number, link in enumerate(_list(data, "edges", "links"), start=1)]
    ids = _node_ids(nodes)
    ends = _ends(links, ids, notes)
    # A record is copied only if it has to change, since there may be very many.
    nodes = [
        node if node.get("id") is name else {**node, "id": name}
        for node, name in zip(nodes, ids, strict=True)
    ]
    for place, (source, target) in enumerate(ends):
        if links[place]["source"] is not source or links[place]["target"] is not target:
            links[place] = {**links[place], "source": source, "target": target}
    return NodeLink(nodes, links, about)


def read_about(attributes: Record) -> About:
    """Make sense of a graph's own attributes."""
    root = field(attributes, "root")
    if not isinstance(root, str):
        root = "" if root is None else _id(root) or shown(root)
    cut_edges = as_number(attributes.get("cut_edges"))
    about = About(
        root=root,
        name=as_text(field(attributes, "name")),
        cut_edges=int(cut_edges) if 0 < cut_edges < _MOST_CUT_EDGES else 0,
        format=as_text(attributes.get("format")) or "",
    )
    if about.format != FORMAT:
        return about._replace(stated_crs=str(attributes.get("crs") or ""))
    if as_number(attributes.get("version")) != NETWORK_VERSION:
        return about
    unit = as_text(attributes.get("unit")) or ""
    crs = as_text(attributes.get("crs")) or ""
    return about._replace(is_network=True, unit=unit, crs=crs)


def field(record: Mapping[Any, Any], name: str) -> Any:
    """A record's value for this key in any letter case, or None."""
    if name in record:
        return record[name]
    for key, value in record.items():
        if isinstance(key, str) and key.strip().lower() == name:
            return value
    return None


def _list(data: Record, *names: str) -> Sequence[Any]:
    """The longest list under any of these keys. An object of records by their ids counts as one."""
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
    may_be_places = all(type(value) is int and 0 <= value < len(ids) for value in values)
    # Places may happen to be ids too. Then they count as places only if they reach every node.
    look_like_places = known.isdisjoint(names) or len(set(names)) == len(ids)
    if may_be_places and look_like_places and not known.issuperset(names):
        notes.append("The edges' ends were read as places in the list of nodes, counted from 0.")
        names = [ids[value] for value in values]
    if not known.issuperset(names):
        place = next(place for place, name in enumerate(names) if name not in known)
        raise InputError(f"Edge {place // 2 + 1:,} ends at {shown(values[place])}: no such vertex.")
    return list(zip(names[::2], names[1::2], strict=True))
