"""GML, as NetworkX, igraph, yEd, Gephi and the Topology Zoo write it."""

import html
import re
from itertools import chain
from typing import Any

from rgather.errors import InputError
from rgather.formats.base.content import Content
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Understood
from rgather.model.parts import MAX_VERTICES, check_size

NUMBER_COLUMN = "GML id"
START = re.compile(r'(?:\s|#[^\n]*+|\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[', re.IGNORECASE)

# A key with its value or its opening bracket, or a closing bracket.
_ITEM = re.compile(r'(?:\s|#[^\n]*+)*+(?:\]|([^\s\[\]"]++)\s*+(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z))')
_NODE = re.compile(r'"[^"]*+"|#[^\n]*+|\bnode\s*+(\[)', re.IGNORECASE)
_REFERENCE = re.compile(r"&#?\w{1,10};")
_DRAWN = {"graphics": {"x": "x", "y": "y"}, "labelgraphics": {"text": "label"}}

Block = list[tuple[str, Any]]


def read_gml(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The file's graph. Its labels become the ids when each node has its own, as NetworkX intends."""
    if text.count("[") > MAX_VERTICES:  # Counting is much quicker than parsing.
        check_size(_NODE.findall(text).count("["))
    graphs = _blocks(_parse(text), "graph")
    if len(graphs) != 1:
        raise InputError(f"This GML file has {len(graphs)} graphs, and rgather reads a file with one.")
    nodes = [_record(block) for block in _blocks(graphs[0], "node")]
    edges = [_record(block) for block in _blocks(graphs[0], "edge")]
    labels = [node.get("label") for node in nodes]
    names = {node.get("id"): label for node, label in zip(nodes, labels, strict=True)}
    ends = {edge.get(end) for edge in edges for end in ("source", "target")}
    if (
        all(labels)
        and len(set(labels)) == len(names) == len(nodes)
        and None not in names
        and ends <= set(names)
    ):
        for node in nodes:
            node[NUMBER_COLUMN], node["id"] = node["id"], node.pop("label")
        for edge in edges:
            edge.update(source=names[edge["source"]], target=names[edge["target"]])
    groups = [node.get("id") for node in nodes if node.get("isGroup") == "1"]
    return Content.of(edges, nodes).described(_record(graphs[0])).without_unjoined(groups, understood)


def _parse(text: str) -> Block:
    stack: list[Block] = [[]]
    position = items = 0
    while (item := _ITEM.match(text, position)) and item[5] is None:
        check_values(items := items + 1)
        key, opens, quoted, bare, _ = item.groups()
        if opens:
            stack.append([])
            stack[-2].append((key, stack[-1]))
        elif key:
            stack[-1].append((key, bare or _REFERENCE.sub(lambda found: html.unescape(found[0]), quoted)))
        elif len(stack) > 1:
            stack.pop()
        else:
            item = None
            break
        position = item.end()
    if item is None:
        rest = text[position:].lstrip()
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        raise InputError(f"GML, line {line}: expected a key and its value, not {rest[:30]!r}.")
    if len(stack) > 1:
        raise InputError("The GML file ends before every '[' is closed.")
    return stack[0]


def _blocks(block: Block, name: str) -> list[Block]:
    return [value for key, value in block if isinstance(value, list) and key.lower() == name]


def _record(block: Block) -> dict[str, Any]:
    """A node's or edge's plain attributes, and the place and the label that are drawn."""
    record = {
        key.lower() if key.lower() in ("id", "label", "source", "target") else key: value
        for key, value in block
        if isinstance(value, str)
    }
    for part, wanted in _DRAWN.items():
        for key, value in chain.from_iterable(_blocks(block, part)):
            if key in wanted and isinstance(value, str) and value:
                record.setdefault(wanted[key], value)
    return record
