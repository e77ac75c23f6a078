"""Graphviz DOT. Parsed here, because pydot's time doubles with each level of braces."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, product

from rgather.formats.base.content import Content
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import check_characters, check_size

_BLOCK_COMMENT = r"/\*(?>(?s:.*?)\*/)"
_SPACE = run_of(r"\s++", r"//[^\n]*+", r"\#[^\n]*+", _BLOCK_COMMENT)
_QUOTED = '"' + run_of(r'[^"\\]++', r"\\[\s\S]") + '"'
# A number, or any run of letters, digits, underscores and characters beyond ASCII.
_WORD = r"(?:-?(?:\.\d+|\d+\.?\d*)(?:[eE][-+]?\d+)?(?![\w.])|[^\s\x00-/:-@\[-^`{-\x7f]++)"
START = re.compile(
    rf"{_SPACE}(?:strict\b{_SPACE})?(?:di)?graph\b{_SPACE}(?:{_QUOTED}|{_WORD})?{_SPACE}\{{", re.I
)
_TOKEN = re.compile(rf"{_SPACE}(?:(--|->|[{{}}\[\];,=:+<])|({_QUOTED})|({_WORD})|(\Z))")
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
# What only steers the drawing, and could pass for a length or an id.
_LAYOUT = re.compile(r"id|minlen|label(?:distance|angle|font.*)|font.*|penwidth|arrow.*|width|height|.*color")
_DEEPEST = 100

Attributes = dict[str, str]


def read_dot(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The file's graph, with its subgraphs flattened into it."""
    graph = _Parser(text)
    graph.read()
    edges = [edge for edge in graph.edges.values() if "invis" not in edge.get("style", "")]
    if hidden := len(graph.edges) - len(edges):
        understood.note(
            ReadNote.PART_LEFT_OUT, f"Invisible edges only steer the drawing, and were left out ({hidden:,})."
        )
    plain = sum(not edge.get("len") for edge in edges)
    if 0 < plain < len(edges):
        understood.note(
            ReadNote.LENGTHS_DERIVED, f"Edges without a 'len' have Graphviz's default of 1 ({plain:,})."
        )
        edges = [edge | {"len": edge.get("len") or "1"} for edge in edges]
    # An empty value undoes a default.
    edges = [{key: value for key, value in edge.items() if value} for edge in edges]
    nodes = [_vertex(name, about) for name, about in graph.nodes.items()]
    spacers = [node["id"] for node in nodes if "invis" in node.get("style", "")]
    about = graph.top.settings["graph"]
    content = Content.of(edges, nodes, about.get("root", ""), about.get("label") or None)
    return content.without_unjoined(spacers, understood)


def _vertex(name: str, about: Attributes) -> Attributes:
    if label := about.pop("label", "").replace("\\N", name if len(name) < 100 else ""):
        about["label"] = " ".join(re.sub(r"\\[nlr]", " ", label).split())
    if about.get("label") in (name, ""):
        del about["label"]
    position = about.pop("pos", "").removesuffix("!").split(",")
    place = {"x": position[0], "y": position[1]} if len(position) > 1 else {}
    return place | about | {"id": name}


@dataclass
class _Subgraph:
    """What lies between two braces. A named subgraph can be opened again, and then goes on where it was."""

    # The defaults for nodes and for edges that were set in it, and its own attributes under "graph".
    settings: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}, "graph": {}})
    # The defaults in force: its own, over those of the subgraphs around it.
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}, "graph": {}})
    members: dict[str, None] = field(default_factory=dict)
    named: dict[str, "_Subgraph"] = field(default_factory=dict)
    depth: int = 0


@dataclass
class _Parser:
    """A reader of statements. `kind` is the next token's mark or keyword, "id", or "" at the end."""

    text: str
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: dict[object, Attributes] = field(default_factory=dict)
    top: _Subgraph = field(default_factory=_Subgraph)
    kind: str = ""
    value: str = ""
    position: int = 0
    strict: bool = False
    directed: bool = False
    # How much has been copied from defaults.
    values: int = 0
    characters: int = 0

    def read(self) -> None:
        self._advance()
        self.strict = self._skip("strict")
        self.directed = self.kind == "digraph"
        self._advance()
        self._skip("id")
        self._block(self.top)
        if self.kind:
            raise self._fault("the end of the file, as rgather reads one graph")

    def _advance(self) -> None:
        token = _TOKEN.match(self.text, self.position)
        if token is None:
            raise self._fault("a name, a number or a quoted text", self.text[self.position :].lstrip())
        mark, quoted, word, _ = token.groups()
        self.position = token.end()
        if mark == "<":
            self.kind = "id"
            self.value = self._html()
        elif quoted:
            self.kind = "id"
            self.value = quoted[1:-1].replace("\\\n", "").replace('\\"', '"')
        elif word:
            self.kind = word.lower() if word.lower() in _KEYWORDS else "id"
            self.value = word
        else:
            self.kind = self.value = mark or ""

    def _html(self) -> str:
        start = self.position
        depth = 1
        for angle in _ANGLE.finditer(self.text, start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self.position = angle.end()
                return " ".join(re.sub("<[^<>]*>", " ", self.text[start : angle.start()]).split())
        raise self._fault("a closing '>'")

    def _fault(self, expected: str, found: str | None = None) -> ReadError:
        line = self.text.count("\n", 0, len(self.text) - len(found) if found else self.position) + 1
        found = (found or self.value)[:30]
        reason = f"DOT, line {line}: expected {expected}, not {repr(found) if found else 'the end'}."
        return ReadError(reason, place=Place("line", line))

    def _skip(self, kind: str) -> bool:
        """Pass the next token if it is of this kind, and say whether it was."""
        if self.kind != kind:
            return False
        self._advance()
        return True

    def _id(self) -> str:
        parts: list[str] = []
        while not parts or self._skip("+"):
            parts.append(self.value)
            if not self._skip("id"):
                raise self._fault("a name")
        return "".join(parts)

    def _attributes(self) -> Attributes:
        about = {}
        while self._skip("["):
            while not self._skip("]"):
                key = self._id()
                about[key] = self._id() if self._skip("=") else "true"
                if self.kind in (",", ";"):
                    self._advance()
        return {key: value for key, value in about.items() if not _LAYOUT.fullmatch(key)}

    def _block(self, scope: _Subgraph) -> None:
        """Read the statements in braces."""
        if scope.depth > _DEEPEST or not self._skip("{"):
            raise self._fault(f"'{{', at most {_DEEPEST} deep")
        while not self._skip("}"):
            if self.kind in scope.settings:
                kind = self.kind
                self._advance()
                about = self._attributes()
                scope.settings[kind].update(about)
                scope.defaults[kind].update(about)
            elif not self._skip(";"):
                self._statement(scope)

    def _statement(self, scope: _Subgraph) -> None:
        """Read some nodes, a subgraph, or a chain of edges between such."""
        starts_with_nodes = self.kind == "id"
        groups = [self._group(scope)]
        while self._skip("--") or self._skip("->"):
            groups.append(self._group(scope))
        about = self._attributes()
        if starts_with_nodes and len(groups) == 1:
            for name in groups[0]:
                self.nodes[name].update(self._copy(about))
        for sources, targets in pairwise(groups):
            check_rows(len(self.edges) + len(sources) * len(targets))
            for source, target in product(sources, targets):
                edge = self.edges.setdefault(
                    self._edge_key(source, target), self._copy(scope.defaults["edge"])
                )
                edge.update(self._copy(about), source=source, target=target)
        for group in groups:
            self._count(len(group))
            scope.members.update(dict.fromkeys(group))

    def _edge_key(self, source: str, target: str) -> object:
        """In a strict graph, an edge that is given again is the same edge."""
        if not self.strict:
            return len(self.edges)
        return (source, target) if self.directed else frozenset((source, target))

    def _group(self, scope: _Subgraph) -> list[str]:
        """The nodes at one end of an edge. There are none after an attribute of the graph."""
        if self.kind in ("subgraph", "{"):
            return list(self._subgraph(scope).members)
        names: list[str] = []
        while not names or self._skip(","):
            name = self._id()
            if self._skip("="):
                scope.settings["graph"][name] = self._id()
                self._skip(",")
                return []
            while self._skip(":"):  # A port.
                self._id()
            if name not in self.nodes:
                check_size(len(self.nodes) + 1)
                self.nodes[name] = self._copy(scope.defaults["node"])
            names.append(name)
        return names

    def _subgraph(self, scope: _Subgraph) -> _Subgraph:
        inner = _Subgraph(depth=scope.depth + 1)
        if self._skip("subgraph") and self.kind == "id":
            inner = scope.named.setdefault(self._id(), inner)
            if self.kind != "{":  # Older files refer to a subgraph by its name alone.
                return inner
        for kind in ("node", "edge"):
            inner.defaults[kind] = self._copy(scope.defaults[kind] | inner.settings[kind])
        self._block(inner)
        return inner

    def _count(self, values: int) -> None:
        self.values += values
        check_values(self.values)

    def _copy(self, about: Attributes) -> Attributes:
        """Defaults are repeated for each node and edge, so they count each time."""
        self._count(len(about) + 1)
        self.characters += sum(map(len, about.values()))
        check_characters(self.characters)
        return dict(about)
