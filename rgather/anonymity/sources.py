"""From whatever a caller gives as a hierarchy to a `Hierarchy`."""

from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rgather.anonymity import schemes
from rgather.anonymity.broadest import hangs_from_a_value, rooted_at_broadest, with_checked_root
from rgather.anonymity.hierarchy import ANY, Hierarchy
from rgather.anonymity.records import cell_text, load, rows_of
from rgather.errors import InputError
from rgather.formats import ReadOptions, read_bytes, read_tree
from rgather.formats.tables.frames import is_frame
from rgather.model.problem import as_tree
from rgather.model.tree import Tree

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

# A table with one of these headings lists edges, and not each value's labels.
_EDGE_HEADINGS = frozenset(("parent", "parent_id", "source", "from"))


class HierarchyFile(NamedTuple):
    """A file that is already in memory, such as an upload."""

    name: str
    content: bytes


Source: TypeAlias = "Tree | nx.Graph | pd.DataFrame | HierarchyFile | str | PathLike[str]"
Rows = Sequence[Sequence[str]]


def hierarchy_from(source: Source, values: Collection[str]) -> Hierarchy:
    """The hierarchy for a column with these values. It may lack some of them."""
    if isinstance(source, str):
        scheme, _, width = source.partition(":")
        if scheme == schemes.RANGES:
            return schemes.ranges(values, width)
        if source == schemes.PREFIXES:
            return schemes.prefixes(values)
        if source == schemes.FLAT:
            return schemes.flat(values)
    if isinstance(source, str | PathLike):
        return _from_file(HierarchyFile(Path(source).name, load(Path(source))), values)
    if isinstance(source, HierarchyFile):
        return _from_file(source, values)
    if is_frame(source):
        return _from_frame(source, values)
    if isinstance(source, Tree):
        return _from_tree(with_checked_root(source, values), values)
    return _from_graph(source, values)


def _from_file(file: HierarchyFile, values: Collection[str]) -> Hierarchy:
    rows = [[cell.strip() for cell in row] for row in rows_of(file.content)]
    if rows and _lists_paths(rows[0], rows, values):
        return _from_rows(rows, values)
    tree = read_bytes(file.content, file.name, ReadOptions(common_root=True)).tree
    return _from_tree(rooted_at_broadest(tree), values)


def _from_frame(frame: "pd.DataFrame", values: Collection[str]) -> Hierarchy:
    rows = [[cell_text(cell) for cell in row] for row in frame.itertuples(index=False)]
    headings = _as_written([str(heading) for heading in frame.columns])
    # pandas makes a header of the first row of a file that has none. Its top label then recurs below it.
    recurs = any(row[place] == heading for row in rows for place, heading in enumerate(headings) if heading)
    if recurs and all(isinstance(heading, str) for heading in frame.columns):
        rows.insert(0, headings)
    if rows and _lists_paths(headings, rows, values):
        return _from_rows(rows, values)
    return _from_tree(rooted_at_broadest(read_tree(frame, common_root=True)), values)


def _as_written(headings: Sequence[str]) -> list[str]:
    """The cells behind pandas' headings: it names an empty one "Unnamed: 2", and a second "x" "x.1"."""
    cells: list[str] = []
    for heading in map(str.strip, headings):
        stem, _, number = heading.rpartition(".")
        if heading.startswith("Unnamed: "):
            cells.append("")
        elif stem in cells and number.isdigit():
            cells.append(stem)
        else:
            cells.append(heading)
    return cells


def _from_graph(graph: "nx.Graph", values: Collection[str]) -> Hierarchy:
    tree = as_tree(graph, "a path, a DataFrame, 'ranges', 'prefixes', 'flat', a Tree")
    if "root" in graph.graph:
        return _from_tree(tree, values)
    if not graph.is_directed():
        raise InputError("An undirected graph does not show its broadest label. Set graph.graph['root'].")
    return _from_tree(rooted_at_broadest(tree), values)


def _from_tree(tree: Tree, values: Collection[str]) -> Hierarchy:
    if len(values) > 1 and hangs_from_a_value(tree, values):
        raise InputError(
            f"The hierarchy's root is {tree.vertex(tree.root).name!r}, which is one of the values. "
            "Make its broadest label the root."
        )
    return Hierarchy.from_tree(tree, values)


def _lists_paths(first_row: Sequence[str], rows: Rows, values: Collection[str]) -> bool:
    """Whether each row is a value with its broader labels. The column's own values tell."""
    if _EDGE_HEADINGS & {cell.casefold() for cell in first_row}:
        return False
    paths = [path for path in _filled(rows) if len(path) > 1]
    if 2 * len(paths) <= len(rows) or _ends_in_amounts(paths, values):
        return False
    return _found_at(0, paths, values) > 0 or _found_at(-1, paths, values) > 0


def _ends_in_amounts(paths: Rows, values: Collection[str]) -> bool:
    """Whether the values' rows are like potter,craft,12. That number is a length or a count, and no label."""
    own_rows = [path for path in paths if path[0] in values]
    return bool(own_rows) and all(
        schemes.is_number(path[-1]) and not schemes.is_number(path[1]) for path in own_rows
    )


def _filled(rows: Rows) -> list[list[str]]:
    return [[cell for cell in row if cell] for row in rows if any(row)]


def _found_at(end: int, paths: Rows, values: Collection[str]) -> int:
    return len({path[end] for path in paths}.intersection(values))


def _narrowness(end: int, paths: Rows, values: Collection[str]) -> tuple[int, int]:
    """The narrow end of the rows has more of the values, or else more different labels."""
    return _found_at(end, paths, values), len({path[end] for path in paths})


def _from_rows(rows: Rows, values: Collection[str]) -> Hierarchy:
    """Rows that no record needs, such as a header, are passed over."""
    _refuse_blank_tops(rows, values)
    paths = _filled(rows)
    if _narrowness(-1, paths, values) > _narrowness(0, paths, values):
        paths = [path[::-1] for path in paths]
    path_of: dict[str, list[str]] = {}
    for path in map(_up_to_any, paths):
        known = path_of.setdefault(path[0], path)
        if known != path and path[0] in values:
            raise InputError(
                f"The hierarchy has {path[0]!r} in two places: {' > '.join(known[::-1])} and "
                f"{' > '.join(path[::-1])}. Keep one."
            )
    return Hierarchy.from_paths({value: _to_top(value, path_of) for value in values if value in path_of})


def _refuse_blank_tops(rows: Rows, values: Collection[str]) -> None:
    blank_tops = [row for row in rows if not row[0]]
    unclear = [row[-1] for row in blank_tops if row[-1] in values]
    if unclear and len(blank_tops) < len(rows):
        raise InputError(
            f"The hierarchy's row for {unclear[0]!r} begins with an empty cell, which may mean the label "
            f"above it, or none. Write the label out, or {ANY}."
        )


def _up_to_any(path: list[str]) -> list[str]:
    """Nothing is broader than *, so what follows it is a remark."""
    while ANY in path[1:] and path[-1] != ANY:
        path = path[:-1]
    return path


def _to_top(value: str, path_of: dict[str, list[str]]) -> list[str]:
    """A value's row, continued wherever its last label has a row of its own, as in a table of parents."""
    path = path_of[value]
    followed = {value}
    while path[-1] in path_of and path[-1] not in followed:
        followed.add(path[-1])
        path = path[:-1] + path_of[path[-1]]
    return path
