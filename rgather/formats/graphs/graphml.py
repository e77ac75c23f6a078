"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from rgather.formats.base.column_names import is_quantity
from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import ReadError
from rgather.formats.base.safe_xml import check_defaults, children, parse, tag, unescaped
from rgather.formats.base.understood import Understood
from rgather.model.node_link import FORMAT, About, read_about

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# The attribute of a graph of ours whose ids are `safe_xml.escaped`.
ESCAPED = "escaped_ids"
_ID_KEYS = ("id", "source", "target", "root")
# What stands in the tag itself.
_IN_TAG = {"graph": (), "node": ("id",), "edge": ("source", "target")}


def read_graphml(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The file's graph, with the graphs nested in its nodes flattened into it."""
    root = parse(text)
    graphs = list(children(root, "graph"))
    if len(graphs) != 1:
        raise ReadError(f"This GraphML file has {len(graphs)} graphs, and rgather reads a file with one.")
    keys = [*children(root, "key"), *children(graphs[0], "key")]
    parts: dict[str, list[Element]] = {"node": [], "edge": [], "hyperedge": [], "graph": []}
    namespace = root.tag.removesuffix(tag(root))
    for element in graphs[0].iter():
        if tag(element) in parts and element.tag == namespace + tag(element):  # yEd has tags of its own.
            parts[tag(element)].append(element)
    if parts["hyperedge"]:
        raise ReadError("This GraphML file has hyperedges, which a tree cannot have.")
    edges = _records("edge", parts["edge"], keys)
    nodes = parts["node"]
    vertices = _records("node", nodes, keys)
    [attributes] = _records("graph", graphs, keys)
    if ESCAPED in attributes:
        for record in (*edges, *vertices, attributes):
            record.update({key: unescaped(record[key]) for key in _ID_KEYS if key in record})
        return Content.of(edges, vertices).described(_about(attributes))
    groups = [node.get("id") for node in nodes if list(children(node, "graph"))]
    content = Content.of(edges, vertices).described(_about(attributes)).without_unjoined(groups, understood)
    # An id may begin or end with white space, which the text of the root's element has lost.
    ids = [node.get("id", "") for node in nodes]
    if content.root and content.root not in ids:
        return replace(content, root={name.strip(): name for name in ids}.get(content.root, content.root))
    return content


def _about(attributes: Mapping[str, str]) -> About:
    about = read_about(attributes)._replace(name=attributes.get("name") or attributes.get("label"))
    if about.format != FORMAT:
        return about
    # Our GraphML has these for a tree too, which a tree file has only for a network.
    return about._replace(unit=attributes.get("unit", ""), crs=attributes.get("crs", ""))


def _records(kind: str, elements: "list[Element]", keys: "list[Element]") -> list[dict[str, str]]:
    own = [key for key in keys if key.get("for", "all") in (kind, "all")]
    # Some programs use one id for a key of the nodes and a key of the edges, so this kind's come last.
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in (*keys, *own)}
    defaults = {
        names[key.get("id", "")]: default.text.strip()
        for key in own
        for default in children(key, "default")
        if default.text and default.text.strip()
    }
    check_defaults(defaults, len(elements))
    return [defaults | _record(element, names) for element in elements]


def _record(element: "Element", names: Mapping[str, str]) -> dict[str, str]:
    own = _IN_TAG[tag(element)]
    record: dict[str, str] = {}
    for data in children(element, "data"):
        name = names.get(data.get("key", ""), data.get("key", ""))
        if len(data):
            record = _drawn(data) | record
        elif data.text and data.text.strip():
            record[f"{name} (data)" if name in own else name] = data.text.strip()
    # Files written by hand have attributes such as weight="2" in the tag itself.
    given = {name: value for name, value in element.attrib.items() if name in own or is_quantity(name)}
    return given | record


def _drawn(data: "Element") -> dict[str, str]:
    """The label and the place that yEd keeps in a shape."""
    record: dict[str, str] = {}
    for part in data.iter():
        if tag(part) == "Geometry":
            record |= {axis: part.attrib[axis] for axis in "xy" if axis in part.attrib}
        elif tag(part) in ("NodeLabel", "EdgeLabel") and part.text and part.text.strip():
            record.setdefault("label", part.text.strip())
    return record
