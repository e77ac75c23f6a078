"""Newick, as phylogenetics programs write it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rgather.errors import LimitError
from rgather.formats.base.content import Content
from rgather.formats.base.decimals import is_number
from rgather.formats.base.hierarchy import unique_ids
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import AmbiguousError, Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import MAX_VERTICES, check_characters

# A quote closes a label only where the label can end, so 'O'Brien' and 'O''Brien' both read.
# The bound keeps a line of quotes that never close from being scanned again and again.
_QUOTED = (
    r"""'(?>(?:[^'\n]++|''|'(?![ \t]*+(?:[,:;()\[=\n{#]|\Z))){0,40})'|"[^"\n]*+"(?=\s*+(?:[,:;()\[=]|\Z))"""
)
_TOKEN = re.compile(rf"\s*+(?:(?P<mark>[(),:;\[\]])|(?P<quoted>{_QUOTED})|(?P<bare>[^(),:;\[\]]++))")
# All up to a semicolon, or to a comment with another inside it.
_STATEMENT = re.compile(
    run_of(r"[^;\['\"]++", r"\[[^\[\]]*+\]", rf"(?<![\w.])(?:{_QUOTED})", "['\"]") + r"([;\[]?)"
)
_BRACKET = re.compile(r"[\[\]]")
_SUPPORT = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?%?(?:[/|][-+\d.eE*%]*)*")
# Placement files number their edges as {7}, and PAML marks them as #1 or $1.
_EDGE_MARK = re.compile(r"\s*(?:\{\d+\}|[#$]\s*[\d.]+)")
_HYBRID = re.compile(r"#(?:H|LGT)\d+$")
_START = re.compile(r"^(?:[\w. ]++=)?[ \t]*(?:\[[^\n]*?\][ \t]*)?(?=\()", re.MULTILINE)
_BRACKETED_TITLE = re.compile(r"\s*\([^,:()\n]*\)[^\n]*\n\s*[^\s(;\[]")
_END = re.compile(r"\)[^();\n]*;\s*\Z")
_ONE_VERTEX = re.compile(r"\s*[^\s,;()]+;\s*")


@dataclass
class _Clades:
    """The vertices in the order in which they open, the root first."""

    parents: list[int] = field(default_factory=lambda: [-1])
    labels: list[str] = field(default_factory=lambda: [""])
    # What follows each of a vertex's colons.
    numbers: list[list[str]] = field(default_factory=lambda: [[]])

    def add(self, parent: int) -> int:
        if len(self.parents) >= MAX_VERTICES:
            raise LimitError(f"The tree has more vertices than the limit of {MAX_VERTICES:,}.")
        self.parents.append(parent)
        self.labels.append("")
        self.numbers.append([])
        return len(self.parents) - 1


def is_newick(text: str) -> bool:
    """Whether the text begins or ends as a tree does, and not merely with a title in brackets."""
    start = first_tree(text)
    if start is None:
        return bool(_ONE_VERTEX.fullmatch(text))
    if _BRACKETED_TITLE.match(text, start):
        return False
    return text.lstrip()[0] in "([" or bool(_END.search(text[-500:]))


def read_newick(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The chosen tree of a file that holds one or more."""
    starts = tree_starts(text)
    return parse_tree(text, starts[choose_tree([""] * len(starts), options, understood)], understood)


def first_tree(text: str) -> int | None:
    """Where the first tree begins, past comments, a title or its name."""
    position = 0
    while (token := _TOKEN.match(text, position)) and token["mark"] == "[":
        if text.find("]", token.end()) < 0:
            return None
        position = comment_end(text, token.end())
    if token and token["mark"] == "(":
        return position
    found = _START.search(text, position, position + 2000)
    return found.end() if found else None


def tree_starts(text: str) -> list[int]:
    """Where each tree begins."""
    starts = [first_tree(text) or 0]
    if text.count(";") < 2 and not text.partition(";")[2].strip():
        return starts
    for end in statement_ends(text, starts[0]):
        following = next(tokens(text, end), None)
        if following and following[0] == "(":
            starts.append(end)
    return starts


def statement_ends(text: str, position: int = 0) -> Iterator[int]:
    """The position after each semicolon that is outside quotes and comments."""
    while position < len(text) and (found := _STATEMENT.match(text, position)):
        position = found.end()
        if found[1] == ";":
            yield position
        elif found[1]:
            position = comment_end(text, position)


def choose_tree(names: Sequence[str], options: ReadOptions, understood: Understood) -> int:
    """The place of the tree that the options ask for, by number from 1 or by name."""
    numbers = [str(number) for number in range(1, len(names) + 1)]
    wanted = options.tree or "1"
    if wanted not in numbers and wanted not in names:
        raise AmbiguousError(f"The file has no tree {wanted!r}.", "tree", numbers, kind=Fault.BAD_OPTION)
    place = numbers.index(wanted) if wanted in numbers else names.index(wanted)
    if len(names) > 1 or options.tree:
        understood.chose("tree", numbers[place], numbers)
    if len(names) > 1:
        understood.note(
            ReadNote.PART_CHOSEN, f"The file holds {len(names):,} trees; number {place + 1:,} was read."
        )
    return place


def comment_end(text: str, position: int) -> int:
    """The position after the comment whose opening bracket ends here. Comments may nest."""
    depth = 1
    for bracket in _BRACKET.finditer(text, position):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    raise _fault(text, position, "this comment is never closed with ']'")


def tokens(text: str, position: int) -> Iterator[tuple[str, str, int]]:
    """Yield (mark or "text", the text, where it ends), leaving out comments."""
    while token := _TOKEN.match(text, position):
        position = token.end()
        if token["mark"] == "[":
            position = comment_end(text, position)
        elif token["mark"]:
            yield token["mark"], "", position
        elif quoted := token["quoted"]:
            yield "text", quoted[1:-1].replace("''", "'"), position
        else:
            yield "text", token["bare"].strip().replace("\n", ""), position


def _fault(text: str, position: int, what: str) -> ReadError:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position) - 1
    near = text[max(0, position - 25) : position + 10].strip()
    reason = f"Newick, line {line}, column {column} (near {near!r}): {what}."
    return ReadError(reason, place=Place("line", line), column=column)


def parse_tree(
    text: str, start: int, understood: Understood, translate: Mapping[str, str] | None = None
) -> Content:
    """The tree that begins at `start`. `translate` gives the names that the leaves' labels stand for."""
    clades = _Clades()
    current = 0
    fresh = True  # Whether nothing has been said of the current vertex yet.
    position = start
    for kind, value, position in tokens(text, start):
        if kind == ";":
            break
        if kind == "text":
            if clades.numbers[current]:
                clades.numbers[current][-1] += _EDGE_MARK.sub("", value)
            else:
                clades.labels[current] += value
            fresh = False
        elif kind == ":":
            clades.numbers[current].append("")
            fresh = False
        elif kind == "(" and fresh:
            current = clades.add(current)
        elif kind == "(":
            raise _fault(text, position, "a comma or semicolon is missing before '('")
        elif kind == "]" or current == 0:
            raise _fault(text, position, f"this {kind!r} stands outside any brackets")
        elif kind == ",":
            current = clades.add(clades.parents[current])
            fresh = True
        else:
            current = clades.parents[current]
            fresh = False
    if current != 0:
        raise _fault(text, position, "the tree ends before every '(' is closed")
    return _content(clades, translate or {}, understood)


def _content(clades: _Clades, translate: Mapping[str, str], understood: Understood) -> Content:
    inner = set(clades.parents[1:])
    labels = [
        label if vertex in inner else translate.get(label, label)
        for vertex, label in enumerate(clades.labels)
    ]
    check_characters(sum(map(len, labels)))
    with_support = [vertex for vertex in inner if _SUPPORT.fullmatch(labels[vertex])]
    all_numbered = all(label.isdigit() for label in labels) and len(set(labels)) == len(labels)
    if with_support and not all_numbered:
        note = f"Numbers on inner vertices ({len(with_support):,}) were taken as support values, not names."
        understood.note(ReadNote.VALUES_READ_AS, note)
        for vertex in with_support:
            labels[vertex] = ""
    hybrids = Counter(found[0] for label in labels if "#" in label and (found := _HYBRID.search(label)))
    if twice := [mark for mark, count in hybrids.items() if count > 1]:
        raise ReadError(
            f"This is not a tree: in extended Newick, {twice[0]} is a vertex with two parents.",
            kind=Fault.CYCLE,
        )
    ids = unique_ids(labels, understood)
    vertices = [
        {"id": name, "label": label} if label and label != name else {"id": name}
        for name, label in zip(ids, labels, strict=True)
    ]
    edges = [{"source": ids[clades.parents[child]], "target": ids[child]} for child in range(1, len(ids))]
    _add_lengths(edges, clades.numbers[1:])
    above = ":".join(clades.numbers[0])
    if above.strip("0.:"):
        understood.note(
            ReadNote.PART_LEFT_OUT, f"The length {above} above the root joins nothing, and was left out."
        )
    return replace(Content.of(edges, vertices, ids[0]), stem=True)


def _add_lengths(edges: list[dict[str, str]], numbers: list[list[str]]) -> None:
    """Rich Newick writes length:support:probability, and Biopython support:length, so two are in doubt."""
    several = [given for given in numbers if len(given) > 1]
    doubtful = bool(several) and all(len(given) == 2 and all(map(is_number, given)) for given in several)
    for edge, given in zip(edges, numbers, strict=True):
        if given and doubtful:
            edge.update(first_length=given[0], last_length=given[-1])
        elif given and given[0]:
            edge["length"] = given[0]
