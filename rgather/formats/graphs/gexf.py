"""GEXF, as Gephi and NetworkX write it."""

from typing import TYPE_CHECKING

from rgather.errors import InputError
from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.safe_xml import check_defaults, children, parse, tag
from rgather.formats.base.understood import ReadNote, Understood

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_OWN = {"node": ("id", "label", "pid"), "edge": ("source", "target", "weight", "label")}


def read_gexf(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The file's graph. Without edges, it is the hierarchy of its nodes."""
    root = parse(text)
    graphs = list(children(root, "graph"))
    if len(graphs) != 1:
        raise InputError(f"This GEXF file has {len(graphs)} graphs, and rgather reads a file with one.")
    graph = graphs[0]
    nodes = _records(graph, "node")
    edges = _records(graph, "edge")
    if graph.get("mode") == "dynamic":
        understood.note(
            ReadNote.PART_CHOSEN, "The graph changes over time. Its nodes and edges of all times were read."
        )
    if any("weight" in edge for edge in edges):  # Gephi leaves out a weight of 1.
        edges = [{"weight": "1", **edge} for edge in edges]
    nesting = [(node.pop("pid"), node.get("id", "")) for node in nodes if "pid" in node]
    for element in (element for element in graph.iter() if tag(element) == "node"):
        own = element.get("id", "")
        nesting += [
            (own, each.get("id", ""))
            for group in children(element, "nodes")
            for each in children(group, "node")
        ]
        nesting += [(each.get("for", ""), own) for group in children(element, "parents") for each in group]
    edges = edges or [{"source": parent, "target": child} for parent, child in dict.fromkeys(nesting)]
    for node in nodes:
        if "label" in node and node["label"] in ("", node.get("id")):
            del node["label"]
    content = Content.of(edges, nodes, name=graph.get("name") or None)
    return content.without_unjoined([parent for parent, _ in nesting], understood)


def _records(graph: "Element", kind: str) -> list[dict[str, str]]:
    declared = [
        attribute
        for group in children(graph, "attributes")
        if group.get("class") == kind
        for attribute in children(group, "attribute")
    ]
    titles = {each.get("id", ""): each.get("title") or each.get("id", "") for each in declared}
    defaults = {
        titles[each.get("id", "")]: default.text.strip()
        for each in declared
        for default in children(each, "default")
        if default.text and default.text.strip()
    }
    elements = [element for element in graph.iter() if tag(element) == kind]
    check_defaults(defaults, len(elements))
    records = []
    for element in elements:
        record = defaults | {
            axis: place.attrib[axis]
            for place in children(element, "position")
            for axis in "xy"
            if axis in place.attrib
        }
        for value in (value for group in children(element, "attvalues") for value in group):
            key = value.get("for") or value.get("id", "")
            record[titles.get(key, key)] = value.get("value", "").strip()
        records.append(record | {name: element.attrib[name] for name in _OWN[kind] if name in element.attrib})
    return records
