"""Graphviz DOT. Parsed here, because pydot's time doubles with each level of braces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from rgather.errors import InputError
from rgather.formats.base.content import Content
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import check_characters, check_size

_SPACE = r"(?:\s|//[^\n]*+|\#[^\n]*+|/\*(?:[^*]|\*(?!/))*+\*/)*+"
_QUOTED = r'"(?:[^"\\]|\\[\s\S])*+"'
_WORD = r"(?:-?(?:\.\d+|\d+\.?\d*)(?:[eE][-+]?\d+)?(?![\w.])|(?:\w|[^\x00-\x7f\s])++)"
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
    graph = _Graph(text)
    graph.read()
    edges = [edge for edge in graph.edges.values() if "invis" not in edge.get("style", "")]
    if hidden := len(graph.edges) - len(edges):
        understood.note(
            ReadNote.PART_LEFT_OUT, f"Invisible edges only steer the drawing, and were left out ({hidden:,})."
        )
    if 0 < (plain := sum("len" not in edge for edge in edges)) < len(edges):
        understood.note(
            ReadNote.LENGTHS_DERIVED, f"Edges without a 'len' have Graphviz's default of 1 ({plain:,})."
        )
        edges = [{"len": "1", **edge} for edge in edges]
    nodes = [_vertex(name, about) for name, about in graph.nodes.items()]
    spacers = [node["id"] for node in nodes if "invis" in node.get("style", "")]
    content = Content.of(edges, nodes, graph.about.get("root", ""), graph.about.get("label") or None)
    return content.without_unjoined(spacers, understood)


def _vertex(name: str, about: Attributes) -> Attributes:
    if label := about.pop("label", "").replace("\\N", name if len(name) < 100 else ""):
        about["label"] = " ".join(re.sub(r"\\[nlr]", " ", label).split())
    if about.get("label") in (name, ""):
        del about["label"]
    place = about.pop("pos", "").removesuffix("!").split(",")
    return (dict(zip("xy", place, strict=False)) if len(place) > 1 else {}) | about | {"id": name}


@dataclass
class _Graph:
    """A reader of statements. `kind` is the next token's mark or keyword, "id", or "" at the end."""

    text: str
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: dict[object, Attributes] = field(default_factory=dict)
    about: Attributes = field(default_factory=dict)
    kind: str = ""
    value: str = ""
    position: int = 0
    strict: bool = False
    values: int = 0
    characters: int = 0

    def read(self) -> None:
        self._advance()
        self.strict = self._skip("strict")
        self._advance()
        self._skip("id")
        self._block({"node": {}, "edge": {}, "graph": self.about}, 0)
        if self.kind:
            raise self._fault("the end of the file, as rgather reads one graph")

    def _advance(self) -> None:
        token = _TOKEN.match(self.text, self.position)
        if token is None:
            raise self._fault("a name, a number or a quoted text", self.text[self.position :].lstrip())
        mark, quoted, word, _ = token.groups()
        self.position = token.end()
        if mark == "<":
            self.kind, self.value = "id", self._html()
        elif quoted:
            self.kind = "id"
            self.value = quoted[1:-1].replace("\\\n", "").replace('\\"', '"')
        elif word:
            self.kind = word.lower() if word.lower() in _KEYWORDS else "id"
            self.value = word
        else:
            self.kind = self.value = mark or ""

    def _html(self) -> str:
        depth, start = 1, self.position
        for angle in _ANGLE.finditer(self.text, start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self.position = angle.end()
                return " ".join(re.sub("<[^<>]*>", " ", self.text[start : angle.start()]).split())
        raise self._fault("a closing '>'")

    def _fault(self, expected: str, found: str | None = None) -> InputError:
        line = self.text.count("\n", 0, len(self.text) - len(found) if found else self.position) + 1
        found = (found or self.value)[:30]
        return InputError(
            f"DOT, line {line}: expected {expected}, not {repr(found) if found else 'the end'}."
        )

    def _skip(self, kind: str) -> bool:
        if found := self.kind == kind:
            self._advance()
        return found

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
                _ = self._skip(",") or self._skip(";")
        return {key: value for key, value in about.items() if not _LAYOUT.fullmatch(key)}

    def _block(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """Read the statements in braces, and return the nodes that they name."""
        if depth > _DEEPEST or not self._skip("{"):
            raise self._fault(f"'{{', at most {_DEEPEST} deep")
        members: dict[str, None] = {}
        while not self._skip("}"):
            if self.kind in defaults:
                kind = self.kind
                self._advance()
                defaults[kind].update(self._attributes())
            elif not self._skip(";"):
                members.update(dict.fromkeys(self._statement(defaults, depth)))
        return list(members)

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> Iterator[str]:
        braces = self.kind != "id"
        groups = [self._group(defaults, depth)]
        while self._skip("--") or self._skip("->"):
            groups.append(self._group(defaults, depth))
        about = self._attributes()
        for name in groups[0] if len(groups) == 1 and not braces else ():
            self.nodes[name].update(self._copy(about))
        for sources, targets in pairwise(groups):
            check_rows(len(self.edges) + len(sources) * len(targets))
            for source, target in product(sources, targets):
                key = frozenset((source, target)) if self.strict else len(self.edges)
                edge = self.edges.setdefault(key, self._copy(defaults["edge"]))
                edge.update(self._copy(about), source=source, target=target)
        return (name for group in groups for name in group)

    def _group(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """The nodes at one end of an edge. None, after an attribute of the graph."""
        if self.kind in ("subgraph", "{"):
            if self._skip("subgraph"):
                self._skip("id")
            inherited = {kind: self._copy(defaults[kind]) for kind in ("node", "edge")}
            return self._block(inherited | {"graph": {}}, depth + 1)
        names: list[str] = []
        while not names or self._skip(","):
            names.append(name := self._id())
            if self._skip("="):
                defaults["graph"][name] = self._id()
                self._skip(",")
                return []
            while self._skip(":"):  # A port.
                self._id()
            if name not in self.nodes:
                check_size(len(self.nodes) + 1)
                self.nodes[name] = self._copy(defaults["node"])
        return names

    def _copy(self, about: Attributes) -> Attributes:
        """Defaults are repeated for each node and edge, so they count each time."""
        self.values += len(about) + 1
        self.characters += sum(map(len, about.values()))
        check_values(self.values)
        check_characters(self.characters)
        return dict(about)
