"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from rgather.errors import InputError
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network
from rgather.model.parts import MAX_VERTICES, check_size

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_OPENING = re.compile(r"<(?:!--.*?(?:-->|\Z)|(?:\w++:)?(node|graph)[\s/>])", re.DOTALL)
_OWN = {"graph": (), "node": ("id",), "edge": ("source", "target")}


def read_graphml(text: str, options: ReadOptions, understood: Understood) -> Network:
    """The file's graph, with the graphs nested in its nodes flattened into it."""
    _check_tags(text)
    root = _parse(text)
    graphs = list(_children(root, "graph"))
    if len(graphs) != 1:
        raise InputError(f"This GraphML file has {len(graphs)} graphs, and rgather reads a file with one.")
    keys = [*_children(root, "key"), *_children(graphs[0], "key")]
    parts: dict[str, list[Element]] = {"node": [], "edge": [], "hyperedge": [], "graph": []}
    for element in graphs[0].iter():
        if _tag(element) in parts and element.tag.removesuffix(_tag(element)) == root.tag[: -len("graphml")]:
            parts[_tag(element)].append(element)
    if parts["hyperedge"]:
        raise InputError("This GraphML file has hyperedges, which a tree cannot have.")
    edges = _records("edge", parts["edge"], keys)
    ends = {edge.get(end) for edge in edges for end in _OWN["edge"]}
    nodes = [node for node in parts["node"] if node.get("id") in ends or not list(_children(node, "graph"))]
    if groups := len(parts["node"]) - len(nodes):
        understood.notes.append(f"Nodes that only group other nodes were left out ({groups:,}).")
    network = Network.of(edges, _records("node", nodes, keys)).described(_records("graph", graphs, keys)[0])
    # An id may begin or end with white space, which the text of the root's element has lost.
    ids = [node.get("id", "") for node in nodes]
    if network.root and network.root not in ids:
        return replace(network, root={name.strip(): name for name in ids}.get(network.root, network.root))
    return network


def _check_tags(text: str) -> None:
    """Refuse too many nodes without the wait for parsing them. A node that holds a graph may be no vertex."""
    if text.count("node") > MAX_VERTICES:
        tags = Counter(_OPENING.findall(text))
        check_size(tags["node"] - tags["graph"] + 1)


def _records(kind: str, elements: "list[Element]", keys: "list[Element]") -> list[dict[str, str]]:
    own = [key for key in keys if key.get("for", "all") in (kind, "all")]
    # Some programs use one id for a key of the nodes and a key of the edges, so this kind's come last.
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in (*keys, *own)}
    defaults = {
        names[key.get("id", "")]: default.text.strip()
        for key in own
        for default in _children(key, "default")
        if default.text and default.text.strip()
    }
    return [defaults | _record(element, names) for element in elements]


def _parse(text: str) -> "Element":
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root: Element = ElementTree.fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("The XML declares entities, which rgather does not expand.") from None
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"The XML is damaged: {error}.") from None
    if _tag(root) != "graphml":
        raise InputError(f"This XML file is <{_tag(root)}>, not GraphML. Export it as GraphML or Newick.")
    return root


def _tag(element: "Element") -> str:
    return element.tag.rpartition("}")[2]


def _children(element: "Element", tag: str) -> "Iterator[Element]":
    return (child for child in element if _tag(child) == tag)


def _record(element: "Element", names: Mapping[str, str]) -> dict[str, str]:
    own = _OWN[_tag(element)]
    record: dict[str, str] = {}
    for data in _children(element, "data"):
        name = names.get(data.get("key", ""), data.get("key", ""))
        if len(data):
            record = _drawn(data) | record
        elif data.text and data.text.strip():
            record[f"{name} (data)" if name in own else name] = data.text.strip()
    return {name: element.attrib[name] for name in own if name in element.attrib} | record


def _drawn(data: "Element") -> dict[str, str]:
    """The label and the place that yEd keeps in a shape."""
    record: dict[str, str] = {}
    for part in data.iter():
        if _tag(part) == "Geometry":
            record |= {axis: part.attrib[axis] for axis in "xy" if axis in part.attrib}
        elif _tag(part) in ("NodeLabel", "EdgeLabel") and part.text and part.text.strip():
            record.setdefault("label", part.text.strip())
    return record
