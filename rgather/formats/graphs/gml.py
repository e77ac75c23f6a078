"""GML, as NetworkX, igraph, yEd, Gephi and the Topology Zoo write it."""

import html
import re
from itertools import chain, count
from typing import Any

from rgather.formats.base.content import Content
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import Place, ReadError
from rgather.formats.base.understood import Understood
from rgather.model.node_link import read_about
from rgather.model.parts import MAX_VERTICES, check_size

NUMBER_COLUMN = "GML id"
_SPACE = (r"\s++", r"#[^\n]*+")
_KEY_AND_VALUE = r'\w++[ \t]++(?:"[^"]*+"|[\d.]++)'
START = re.compile(run_of(*_SPACE, _KEY_AND_VALUE) + r"graph\s*+\[", re.IGNORECASE)

# A key with its value or its opening bracket, or a closing bracket.
_ITEM = re.compile(run_of(*_SPACE) + r'(?:\]|([^\s\[\]"]++)\s*+(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z))')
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
        raise ReadError(f"This GML file has {len(graphs)} graphs, and rgather reads a file with one.")
    nodes = [_record(block) for block in _blocks(graphs[0], "node")]
    edges = [_record(block) for block in _blocks(graphs[0], "edge")]
    _use_labels_as_ids(nodes, edges)
    attributes = _record(graphs[0])
    about = read_about(attributes)._replace(name=attributes.get("name") or attributes.get("label"))
    groups = [node.get("id") for node in nodes if node.get("isGroup") == "1"]
    return Content.of(edges, nodes).described(about).without_unjoined(groups, understood)


def _use_labels_as_ids(nodes: list[dict[str, Any]], edges: list[dict[str, Any]]) -> None:
    label_of = {node.get("id"): node.get("label") for node in nodes}
    each_has_its_own = None not in label_of and len(set(filter(None, label_of.values()))) == len(nodes)
    ends = {edge.get(end) for edge in edges for end in ("source", "target")}
    if not each_has_its_own or not ends.issubset(label_of):
        return
    for node in nodes:
        node[NUMBER_COLUMN] = node["id"]
        node["id"] = node.pop("label")
    for edge in edges:
        edge.update(source=label_of[edge["source"]], target=label_of[edge["target"]])


def _parse(text: str) -> Block:
    stack: list[Block] = [[]]  # The blocks that are open, the innermost last.
    position = 0
    for items in count(1):
        item = _ITEM.match(text, position)
        if item is None:
            raise _fault(text, position)
        key, opens, quoted, bare, end_of_text = item.groups()
        if end_of_text is not None:
            break
        check_values(items)
        if opens:
            block: Block = []
            stack[-1].append((key, block))
            stack.append(block)
        elif key:
            stack[-1].append((key, bare or _REFERENCE.sub(lambda found: html.unescape(found[0]), quoted)))
        elif len(stack) > 1:
            stack.pop()
        else:
            raise _fault(text, position)
        position = item.end()
    if len(stack) > 1:
        raise ReadError("The GML file ends before every '[' is closed.")
    return stack[0]


def _fault(text: str, position: int) -> ReadError:
    rest = text[position:].lstrip()
    line = text.count("\n", 0, len(text) - len(rest)) + 1
    reason = f"GML, line {line}: expected a key and its value, not {rest[:30]!r}."
    return ReadError(reason, place=Place("line", line))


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
