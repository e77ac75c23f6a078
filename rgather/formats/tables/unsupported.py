"""Formats that rgather does not read. Each is named, because it could pass for an edge list."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rgather.formats.base.column_names import end_pairs, named_as, squash
from rgather.formats.base.decimals import is_number
from rgather.formats.base.limits import MAX_COLUMNS
from rgather.formats.base.refusals import unsupported
from rgather.formats.base.safe_xml import parse, root_tag, tag
from rgather.formats.tables.grid import HEAD, Grid, Row
from rgather.formats.tables.header import named_header
from rgather.model.cells import as_number, is_missing


class _Foreign(NamedTuple):
    """A format's name, how it stands in a sentence, and what to do instead."""

    name: str
    what: str
    instead: str


_EDGE_LIST = "a table with the columns from, to and length"
_AS_GRAPHML = "Export it as GraphML or GML."
_LINEAGE = re.compile(r"[dk]__[^;]*+; ?p__")
_ADJACENCY = _Foreign(
    "adjacency list", "an adjacency list", "Write one edge a line, such as a b 1.5, or an indented outline."
)
_PATHS = _Foreign(
    "paths", "a list of paths", "Write one edge a line, or give each level a column of its own."
)
_TGF = _Foreign("TGF", "a Trivial Graph Format file", "Keep the lines below the #, or export it as GraphML.")
_SWC = _Foreign(
    "SWC",
    "an SWC neuron",
    "Save it as a table of node, parent and length, the distance to the parent's point.",
)
_PARENT_ARRAY = _Foreign(
    "array of parents", "an array of parents", "Write each vertex and its parent on a line of their own."
)
_MATRIX = _Foreign(
    "matrix",
    "an adjacency or distance matrix",
    f"List the tree's edges as {_EDGE_LIST}. From distances, infer a tree first.",
)
_LINKAGE = _Foreign(
    "linkage", "the linkage table of a hierarchical clustering", "Save the dendrogram as Newick."
)
# By what shows a format in a file's first characters.
_START = 100_000
_SIGNS = {
    r"\A\s*(?i:\*(?:vertices|network))\s": _Foreign("Pajek", "a Pajek file", _AS_GRAPHML),
    r"\A(?>(?:\s|;[^\n]*+)*)\[(?:TITLE|OPTIONS|JUNCTIONS)\][ \t]*\n[^(]"
    r"|\A\s*+\[[A-Z]+\](?s:.*)^\[[A-Z]+\]\s*\n;": _Foreign(
        "EPANET",
        "an EPANET or SWMM file of several sections",
        "Save its [PIPES] or [CONDUITS] section, with the line of headings, as a file of its own.",
    ),
    r"\A[^\s─]++─[┬─]─\w": _Foreign(
        "pstree", "a tree drawn sideways, as by pstree", "Write it with one vertex a line."
    ),
    r"\A>[^\n]*\n[A-Za-z-]{20}": _Foreign(
        "FASTA", "a FASTA file", "Infer a tree from the sequences, and give its Newick file."
    ),
    r"\A(?>(?:\s|c(?:[ \t][^\n]*+)?\n)*)p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*\n": _Foreign(
        "DIMACS", "a DIMACS or PACE graph", "Keep only the lines of its edges, without their first letter."
    ),
    r"(?i)\A\s*33D32945|^section[ \t]+graph[ \t]*\n": _Foreign(
        "SteinLib",
        "a SteinLib or PACE file",
        "Keep its E lines without the E, and give its terminals as a table of vertices.",
    ),
    r"\A(?>(?:\s|%[^\n]*+)*)function\b[^\n]*=|^[ \t]*mpc\.(?:bus|branch|version)[ \t]*=": _Foreign(
        "MATPOWER",
        "a MATPOWER case or other MATLAB code",
        f"Save its branches that are in service as {_EDGE_LIST}.",
    ),
    r"^(?:NODE_COORD|EDGE_WEIGHT)_SECTION\b": _Foreign(
        "TSPLIB", "a TSPLIB file", f"Save a spanning tree as {_EDGE_LIST}."
    ),
    r'(?i)^new[ \t]+"?(?:object=)?(?:line|circuit)\.': _Foreign(
        "OpenDSS", "an OpenDSS script", f"Save its lines as {_EDGE_LIST}."
    ),
    r"\A(?>(?:\s|#[^\n]*+)*)LEDA\.GRAPH": _Foreign("LEDA", "a LEDA graph", _AS_GRAPHML),
    r"\A(?>(?:\s|%%[^\n]*+)*)"
    r"(?:(?:graph|flowchart)[ \t]+(?:TD|TB|BT|LR|RL)\s*+(?!\{)|mindmap\n|@start[a-z]+)": _Foreign(
        "Mermaid",
        "a Mermaid or PlantUML diagram",
        "Write it as an indented outline, or as lines such as a -> b 1.5.",
    ),
    r"(?:^[ \t]*(?:children|nodes|edges|links):[ \t]*\n[ \t]*- )"
    r"|\A(?:---\n)?- (?:name|id|source|from):": _Foreign("YAML", "a YAML file", "Convert it to JSON."),
}
_STEP = re.compile(r" (?:-*>|→) ")
_CELLS = re.compile(r"[\t;|]|,\S")
_SWC_NAMES = {"x", "y", "z"}


def refuse_foreign_text(text: str) -> None:
    """Refuse a text whose first lines show another program's format."""
    if root_tag(text) is not None:
        name = tag(parse(text))
        instead = "GeoJSON" if name in ("kml", "gpx", "osm") else "GraphML or Newick"
        raise unsupported(name, f"an XML file of <{name}>", f"Export it as {instead}.")
    for sign, foreign in _SIGNS.items():
        if re.search(sign, text[:_START], re.MULTILINE):
            raise unsupported(*foreign)
    lines = [line for line in text[:_START].split("\n")[:HEAD] if line.strip() and line[0] not in "#%"]
    if _is_adjacency_list(lines):
        raise unsupported(*_ADJACENCY)
    steps = [len(_STEP.findall(line)) for line in lines if line[0].isalnum()]
    if 2 * sum(map(bool, steps)) > len(lines) and max(steps) > 1 and not any(map(_CELLS.search, lines)):
        raise unsupported(*_PATHS)
    above, _, below = text.partition("\n#\n")
    if below and _is_tgf(above, below):
        raise unsupported(*_TGF)


def _is_adjacency_list(lines: Sequence[str]) -> bool:
    """Whether the lines are like "a: b c" or "a -> b, c", and not named edges such as "e1: a b 1.5"."""
    if lines and all(re.match(r"[^\s,;:>]+:(?: |$)", line) for line in lines):
        return any(len(line.split()) != 4 for line in lines)
    return any(re.match(r"\S+ -> [^\s,]+, *[^\W\d]", line) for line in lines)


def _is_tgf(above: str, below: str) -> bool:
    """Whether the lines above a lone # each declare a vertex, and those below join them."""
    ids = [line.split(None, 1)[0] for line in above.splitlines() if line.strip()]
    ends = {end for line in below.splitlines() for end in line.split(None, 2)[:2]}
    return bool(ends) and len(set(ids)) == len(ids) and ends <= set(ids)


def refuse_foreign_table(grid: Grid) -> None:
    """Refuse rows whose shape shows that they are no edges."""
    if foreign := _foreign_table(grid):
        raise unsupported(*foreign)


def _foreign_table(grid: Grid) -> _Foreign | None:
    rows = [row for row in grid.rows if not row.is_marked]
    if not rows:
        return None
    if _is_swc(rows):
        return _SWC
    if len(rows) == 2 and _is_parent_array(*rows):
        return _PARENT_ARRAY
    start = named_header(grid)
    names = [] if start is None else grid.rows[start].texts
    if _lists_neighbours(grid.rows[start:][:HEAD]):
        return _ADJACENCY
    if any(pair.sure for pair in end_pairs(names)) or named_as("parent", names):
        return None
    if _are_paths(rows[:HEAD]):
        return _PATHS
    # A matrix may have a few rows above it. A linkage table may have a header, and pandas' index.
    if any(_is_matrix(rows[top:], rows[top - 1] if top else None) for top in range(min(4, len(rows)))):
        return _MATRIX
    if any(_is_linkage(rows[top:], left) for top in (0, 1) for left in (0, 1)):
        return _LINKAGE
    return None


def _are_paths(rows: Sequence[Row]) -> bool:
    """Whether a cell holds a whole lineage, or the first column has paths such as a.b.c beside amounts."""
    if any(_LINEAGE.match(text) for row in rows for text in row.texts[:2]):
        return True
    firsts = {row.texts[0] for row in rows}
    seconds = [cell for row in rows[1:] for cell in row.cells[1:2]]
    if not all(is_number(cell) and cell not in firsts for cell in seconds):
        return False
    for mark in "./\\":
        above = Counter(text.rpartition(mark)[0] for text in firsts)
        del above[""]
        extending = sum(count for path, count in above.items() if path in firsts)
        # Where only the leaves have rows, paths show by sharing their beginnings.
        siblings = sum(count for path, count in above.items() if count > 1 and not is_number(path))
        names_leaves = len(firsts) == len(rows) and len(set(seconds)) > 1 and 2 * siblings > len(rows)
        if 2 * extending > len(rows) or names_leaves:
            return True
    return False


def _is_parent_array(count: Row, parents: Row) -> bool:
    """Whether a number of vertices stands above the parent of each, with or without the root's."""
    size = as_number(count.cells[0]) if count.filled == 1 else 0
    return size > 2 and size - parents.filled in (0, 1) and all(map(is_number, parents.cells))


def _lists_neighbours(rows: Sequence[Row]) -> bool:
    """Whether the header gives a vertex several columns of children, or a column with several in a cell."""
    names = [squash(text) for text in rows[0].texts]
    if {"child1", "child2"} <= set(names) and any(names[: names.index("child1")]):
        return True
    if len(names) < 2 or (len(names) > 2 and named_as("parent", names[1:])):
        return False
    several = r".*[,;|]" if names[1] in ("children", "neighbors", "neighbours") else r"\[['\"].*, ['\"]"
    return any(re.match(several, text) for row in rows[1:] for text in row.texts[1:2])


def _is_swc(rows: Sequence[Row]) -> bool:
    """Seven numbers a point: its own, a type, x, y, z, a radius and its parent's."""
    headed = not any(map(is_number, rows[0].cells))
    if headed and {squash(text) for text in rows[0].texts[2:5]} != _SWC_NAMES:
        return False
    points = rows[1:] if headed else rows
    if not all(len(row.cells) >= 7 and all(map(is_number, row.cells[:7])) for row in points[:HEAD]):
        return False
    ids = {as_number(row.cells[0]) for row in points}
    parents = {as_number(row.cells[6]) for row in points if len(row.cells) >= 7}
    return len(ids) == len(points) and parents - ids == {-1}


def _is_matrix(rows: Sequence[Row], above: Row | None) -> bool:
    """Whether the rows are a square or a triangle of numbers, with or without a name before each."""
    size = len(rows)
    widths = [len(row.cells) for row in rows[: MAX_COLUMNS + 1]]
    if size < 2 or not size - 1 <= max(widths) <= size + 1:
        return False
    if above and above.texts[-size:] == [row.texts[0] for row in rows]:
        edge = is_number(above.cells[0]) and len(above.cells) == max(widths)
        numbers = all(is_missing(cell) or is_number(cell) for cell in rows[-1].cells[1:])
        return numbers and not edge and max(widths) > 2
    if size < 3:
        return False
    lettered = not any(is_number(row.cells[0]) for row in rows[:3]) and is_number(rows[1].cells[-1])
    if widths in (list(range(1, size + 1)), list(range(2, size + 2))) and (size > 3 or lettered):
        return all(map(is_number, rows[-1].cells[1:]))
    first_column = 1 if max(widths) > size else 0  # Past each row's name.
    square = [[*row.texts[first_column:], *[""] * size][:size] for row in rows[:HEAD]]
    if not all(
        is_missing(text) or is_number(text) or text.lower() == "inf" for row in square for text in row
    ):
        return False
    empty = [[is_missing(text) or not text.strip("0.,e+") for text in row] for row in square]
    # Three edges with their lengths are a square too.
    below = [(i, j) for i in range(len(square)) for j in range(i)]
    mirrored = all(square[i][j] == square[j][i] or empty[i][j] or empty[j][i] for i, j in below)
    return all(row[i] for i, row in enumerate(empty)) and (mirrored or size > 3)


def _is_linkage(rows: Sequence[Row], left: int) -> bool:
    """Whether each row merges two earlier clusters, as SciPy, MATLAB and R number them."""
    merges = len(rows)
    first = [cell for row in rows[:HEAD] for cell in row.cells[left : left + 2]]
    if merges < 2 or len(set(first)) < len(first) or any(not 2 <= len(row.cells) - left <= 4 for row in rows):
        return False
    if any(math.isnan(as_number(cell)) for cell in rows[0].cells[left:]):
        return False
    merged = sorted(as_number(cell) for row in rows for cell in row.cells[left : left + 2])
    if merged == [*range(-merges - 1, 0), *range(1, merges)]:  # R numbers the leaves below 0.
        return True
    if merged not in (list(range(2 * merges)), list(range(1, 2 * merges + 1))):
        return False
    if left and len(rows[0].cells) < 5:  # An edge's target and length can look so.
        return False
    # The last merge has all the leaves, or takes in the cluster that was made last.
    last = [as_number(cell) for cell in rows[-1].cells[left:]]
    return last[3:] == [merges + 1] or (merges > 2 and merged[-1] in last[:2])
