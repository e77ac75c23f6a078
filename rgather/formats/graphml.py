"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from rgather.errors import InputError
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network
from rgather.tree import check_size

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_OWN = {"graph": (), "node": ("id",), "edge": ("source", "target")}


def read_graphml(text: str, options: ReadOptions, understood: Understood) -> Network:
    """The file's graph, with the graphs nested in its nodes flattened into it."""
    root = _parse(text)
    graphs = list(_children(root, "graph"))
    if len(graphs) != 1:
        raise InputError(f"This GraphML file has {len(graphs)} graphs, and rgather reads a file with one.")
    keys = list(_children(root, "key"))
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in keys}
    parts: dict[str, list[Element]] = {"node": [], "edge": [], "hyperedge": [], "graph": []}
    for element in graphs[0].iter():
        if _tag(element) in parts and element.tag.removesuffix(_tag(element)) == root.tag[: -len("graphml")]:
            parts[_tag(element)].append(element)
    if parts["hyperedge"]:
        raise InputError("This GraphML file has hyperedges, which a tree cannot have.")
    check_size(len(parts["node"]) - len(parts["graph"]) + 1)

    def records(kind: str, elements: "list[Element]") -> list[dict[str, str]]:
        defaults = {
            names[key.get("id", "")]: default.text.strip()
            for key in keys
            for default in _children(key, "default")
            if default.text and default.text.strip() and key.get("for", "all") in (kind, "all")
        }
        return [defaults | _record(element, names) for element in elements]

    edges = records("edge", parts["edge"])
    ends = {edge.get(end) for edge in edges for end in _OWN["edge"]}
    nodes = [node for node in parts["node"] if node.get("id") in ends or not list(_children(node, "graph"))]
    if groups := len(parts["node"]) - len(nodes):
        understood.notes.append(f"Nodes that only group other nodes were left out ({groups:,}).")
    return Network.of(edges, records("node", nodes)).described(records("graph", graphs)[0])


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
