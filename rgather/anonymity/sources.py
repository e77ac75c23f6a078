"""From whatever a caller gives as a hierarchy to a `Hierarchy`."""

from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rgather.anonymity import schemes
from rgather.anonymity.hierarchy import Hierarchy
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
    return _from_tree(as_tree(source, "a path, a DataFrame, 'ranges', 'prefixes', 'flat', a Tree"), values)


def _from_file(file: HierarchyFile, values: Collection[str]) -> Hierarchy:
    rows = [[cell.strip() for cell in row] for row in rows_of(file.content)]
    if rows and _lists_paths(rows[0], rows, values):
        return _from_rows(rows, values)
    return _from_tree(read_bytes(file.content, file.name, ReadOptions(common_root=True)).tree, values)


def _from_frame(frame: "pd.DataFrame", values: Collection[str]) -> Hierarchy:
    rows = [[cell_text(cell) for cell in row] for row in frame.itertuples(index=False)]
    if rows and _lists_paths([str(heading) for heading in frame.columns], rows, values):
        return _from_rows(rows, values)
    return _from_tree(read_tree(frame, common_root=True), values)


def _from_tree(tree: Tree, values: Collection[str]) -> Hierarchy:
    hierarchy = Hierarchy.from_tree(tree, values)
    # A tree without a stated root hangs from its first vertex. If that is a value, it is true of no other.
    hangs_from_leaf = list(hierarchy.parent[1:]).count(0) == 1
    if hangs_from_leaf and 0 in hierarchy.home.values() and len(hierarchy.home) > 1:
        raise InputError(
            f"The hierarchy's root is {hierarchy.labels[0]!r}, which is one of the values. "
            "Make its broadest label the root."
        )
    return hierarchy


def _lists_paths(first_row: Sequence[str], rows: Sequence[Sequence[str]], values: Collection[str]) -> bool:
    """Whether each row is a value with its broader labels. The column's own values tell."""
    if _EDGE_HEADINGS & {cell.casefold() for cell in first_row}:
        return False
    paths = [row for row in rows if len(row) > 1]
    return 2 * len(paths) > len(rows) and (
        _found_at(0, paths, values) > 0 or _found_at(-1, paths, values) > 0
    )


def _found_at(end: int, rows: Sequence[Sequence[str]], values: Collection[str]) -> int:
    return len({row[end] for row in rows}.intersection(values))


def _from_rows(rows: Sequence[Sequence[str]], values: Collection[str]) -> Hierarchy:
    """Rows that no record needs, such as a header, are passed over."""
    paths = [[cell for cell in row if cell] for row in rows if any(row)]
    if _found_at(-1, paths, values) > _found_at(0, paths, values):
        paths = [path[::-1] for path in paths]
    path_of: dict[str, list[str]] = {}
    for path in paths:
        known = path_of.setdefault(path[0], path)
        if known != path and path[0] in values:
            raise InputError(
                f"The hierarchy has {path[0]!r} in two places: {' > '.join(known[::-1])} and "
                f"{' > '.join(path[::-1])}. Keep one."
            )
    return Hierarchy.from_paths({value: _to_top(value, path_of) for value in values if value in path_of})


def _to_top(value: str, path_of: dict[str, list[str]]) -> list[str]:
    """A value's row, continued wherever its last label has a row of its own, as in a table of parents."""
    path = path_of[value]
    followed = {value}
    while path[-1] in path_of and path[-1] not in followed:
        followed.add(path[-1])
        path = path[:-1] + path_of[path[-1]]
    return path
