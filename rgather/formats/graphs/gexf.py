"""GEXF, as Gephi and NetworkX write it."""

from typing import TYPE_CHECKING

from rgather.formats.base.column_names import is_distance, squash
from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import ReadError
from rgather.formats.base.safe_xml import check_defaults, children, parse, tag
from rgather.formats.base.understood import ReadNote, Understood

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# What stands in the tag itself.
_IN_TAG = {"node": ("id", "label", "pid"), "edge": ("source", "target", "weight", "label")}

Attributes = dict[str, str]


def read_gexf(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The file's graph. Without edges, it is the hierarchy of its nodes."""
    graphs = list(children(parse(text), "graph"))
    if len(graphs) != 1:
        raise ReadError(f"This GEXF file has {len(graphs)} graphs, and rgather reads a file with one.")
    [graph] = graphs
    nodes = _records(graph, "node")
    edges = _records(graph, "edge")
    if graph.get("mode") == "dynamic":
        note = "The graph changes over time. Its nodes and edges of all times were read."
        understood.note(ReadNote.PART_CHOSEN, note)
    if any("weight" in edge for edge in edges):  # Gephi leaves out a weight of 1.
        edges = [{"weight": "1", **edge} for edge in edges]

    families = [(node.pop("pid"), node.get("id", "")) for node in nodes if "pid" in node]
    families += _nested_families(graph)
    if not edges:
        lengths = {node.get("id"): _lengths_above(node, options) for node in nodes}
        edges = [
            {**lengths.get(child, {}), "source": parent, "target": child}
            for parent, child in dict.fromkeys(families)
        ]
    for node in nodes:
        if "label" in node and node["label"] in ("", node.get("id")):
            del node["label"]
    content = Content.of(edges, nodes, name=graph.get("name") or None)
    return content.without_unjoined([parent for parent, _ in families], understood)


def _nested_families(graph: "Element") -> list[tuple[str, str]]:
    """The (parent, child) pairs that nodes give by holding others, or by listing their parents."""
    families = []
    for node in graph.iter():
        if tag(node) != "node":
            continue
        own_id = node.get("id", "")
        for group in children(node, "nodes"):
            families += [(own_id, child.get("id", "")) for child in children(group, "node")]
        for group in children(node, "parents"):
            families += [(parent.get("for", ""), own_id) for parent in group]
    return families


def _lengths_above(node: Attributes, options: ReadOptions) -> Attributes:
    """In a hierarchy, a node has the length of the edge to its parent."""
    chosen = squash(options.length or "")
    return {name: value for name, value in node.items() if is_distance(name) or squash(name) == chosen}


def _records(graph: "Element", kind: str) -> list[Attributes]:
    """The attributes of each node, or of each edge, by their titles."""
    titles = {}
    defaults = {}
    for group in children(graph, "attributes"):
        if group.get("class") != kind:
            continue
        for attribute in children(group, "attribute"):
            key = attribute.get("id", "")
            titles[key] = attribute.get("title") or key
            for default in children(attribute, "default"):
                if default.text and default.text.strip():
                    defaults[titles[key]] = default.text.strip()
    elements = [element for element in graph.iter() if tag(element) == kind]
    check_defaults(defaults, len(elements))
    return [defaults | _record(element, kind, titles) for element in elements]


def _record(element: "Element", kind: str, titles: Attributes) -> Attributes:
    record: Attributes = {}
    for position in children(element, "position"):
        record |= {axis: position.attrib[axis] for axis in "xy" if axis in position.attrib}
    for group in children(element, "attvalues"):
        for value in group:
            key = value.get("for") or value.get("id", "")
            record[titles.get(key, key)] = value.get("value", "").strip()
    return record | {name: element.attrib[name] for name in _IN_TAG[kind] if name in element.attrib}
