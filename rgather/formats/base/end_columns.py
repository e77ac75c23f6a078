"""Which two columns of a table hold the ends of its edges.

The options decide first, then the columns' names, then their places. Failing those, every pair of columns is
tried. One that alone makes a tree is taken, and otherwise the reader asks.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from rgather.formats.base.column_names import Pair, end_pairs, is_parent, is_quantity, named, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_numeric
from rgather.formats.base.edge_ends import (
    Ends,
    are_whole_floats,
    count_pieces,
    counts_rows,
    id_column,
    is_tree,
    without_point_zero,
)
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.root_marks import NO_PARENT, as_parent_table
from rgather.formats.base.totals import without_totals
from rgather.formats.base.understood import ReadNote, Understood

# Each pair of columns that is tried costs a pass over the rows.
_MOST_TRIED = 10


class Trial(NamedTuple):
    """Two columns that name the same vertices, and join them all into one piece."""

    first: str
    second: str
    is_tree: bool


def table_ends(table: FileTable, options: ReadOptions, understood: Understood) -> Ends:
    """The ends in an edge list or a parent table."""
    if not table.rows:
        raise ReadError("The table has a header and no rows.", kind=Fault.EMPTY)
    understood.chose("source", None, table.columns)
    understood.chose("target", None, table.columns)
    source, target = _choose_columns(table, options, understood)
    if is_parent(target, source) and not is_parent(source, target):
        source, target = target, source
    understood.chose("source", source, table.columns)
    understood.chose("target", target, table.columns)
    if source == target:
        reason = f"The column {source!r} cannot hold both ends of the edges."
        raise ReadError(reason, "target", kind=Fault.BAD_OPTION)

    are_usual = (squash(source), squash(target)) in (("source", "target"), ("parent", "node"))
    if not are_usual and not (options.source and options.target):
        note = f"The edges run from {source!r} to {target!r}."
        if not table.headed:
            note = f"The table has no header. {note}"
        understood.note(ReadNote.COLUMN_CHOSEN, note, option="source", column=source)

    table.check_calculated(source)
    table.check_calculated(target)
    table = without_totals(table, (source, target), understood)
    sources, targets = _id_columns(table, source, target)
    ends = Ends(table, (source, target), sources, targets, is_parent(source, target))
    if not ends.parental:
        swapped = Ends(table, (target, source), targets, sources)
        ends = as_parent_table(ends) or as_parent_table(swapped) or ends
    ends.check_complete()
    return ends


def _id_columns(table: FileTable, first: str, second: str) -> tuple[list[str], list[str]]:
    """Two columns of ids, spelled alike if pandas wrote only one of them as floats."""
    firsts = id_column(table, first)
    seconds = id_column(table, second)
    if set(firsts).isdisjoint(seconds) and are_whole_floats(firsts) != are_whole_floats(seconds):
        return without_point_zero(firsts), without_point_zero(seconds)
    return firsts, seconds


def try_pairs(table: FileTable) -> list[Trial]:
    """The pairs of columns that would connect all the rows, if they were the ends."""
    columns = [name for name in table.columns if not is_quantity(name) and not counts_rows(table, name)]
    ids = {name: without_point_zero(id_column(table, name)) for name in columns[:_MOST_TRIED]}
    distinct = {name: set(column) - {""} for name, column in ids.items()}
    trials = []
    for first, second in combinations(ids, 2):
        if distinct[first].isdisjoint(distinct[second]):
            continue
        in_one_column = distinct[first] ^ distinct[second]
        marks = {"", *(word for word in in_one_column if word != "0" and word.lower() in NO_PARENT)}
        rows = zip(ids[first], ids[second], strict=True)
        edges = [row for row in rows if row[0] != row[1] and marks.isdisjoint(row)]
        # Only a root's row may be no edge.
        if len(edges) >= len(table.rows) - 1 and count_pieces(edges) == 1:
            trials.append(Trial(first, second, is_tree(edges)))
    return trials


def _choose_columns(table: FileTable, options: ReadOptions, understood: Understood) -> tuple[str, str]:
    source = options.source and named(options.source, table.columns, "source")
    target = options.target and named(options.target, table.columns, "target")
    if source and target:
        return source, target
    if source:
        understood.chose("source", source, table.columns)
        return source, _other_end(table, source, "target")
    if target:
        understood.chose("target", target, table.columns)
        return _other_end(table, target, "source"), target
    return _by_name(table) or _by_place(table) or _by_trial(table)


def _other_end(table: FileTable, given: str, option: str) -> str:
    found = [*end_pairs(table.columns), *_families(table)]
    others = _partners(given, [(pair.source, pair.target) for pair in found])
    if not others:
        others = _partners(given, [(each.first, each.second) for each in try_pairs(table) if each.is_tree])
    if len(others) == 1:
        return others[0]
    rest = [name for name in table.columns if name != given]
    raise AmbiguousError("Which column holds the other end of each edge?", option, others or rest)


def _partners(given: str, column_pairs: Sequence[tuple[str, str]]) -> list[str]:
    return [name for pair in column_pairs if given in pair for name in pair if name != given]


def _by_name(table: FileTable) -> tuple[str, str] | None:
    """The pair with the surest names. Equally sure ones must give the same edges."""
    found = end_pairs(table.columns)
    ours = [pair for pair in found if (squash(pair.source), squash(pair.target)) == ("source", "target")]
    sure = [pair for pair in found if pair.sure]
    likeliest = ours or sure or _families(table)[:1] or found
    if not likeliest:
        return None
    if len(likeliest) > 1 and len({_edge_set(table, pair) for pair in likeliest}) > 1:
        described = "; ".join(f"{pair.source!r} and {pair.target!r}" for pair in likeliest[:5])
        question = f"Several pairs of columns could hold the edges' ends ({described}). Which is the source?"
        raise AmbiguousError(question, "source", list(dict.fromkeys(pair.source for pair in likeliest)))
    return likeliest[0].source, likeliest[0].target


def _edge_set(table: FileTable, pair: Pair) -> frozenset[frozenset[str]]:
    rows = zip(id_column(table, pair.source), id_column(table, pair.target), strict=True)
    return frozenset(map(frozenset, rows))


def _families(table: FileTable) -> list[Pair]:
    """Each column of parents, with the column that its values refer to."""
    parents = [name for group in named_as("parent", table.columns) for name in group]
    others = [name for name in table.columns if name not in parents and not is_quantity(name)]
    children = {parent: _child_column(table, parent, others) for parent in parents}
    return [Pair(parent, child, sure=True) for parent, child in children.items() if child]


def _child_column(table: FileTable, parent: str, others: Sequence[str]) -> str | None:
    named_as_id = [name for group in named_as("id", others) for name in group]
    if named_as_id and squash(named_as_id[0]).startswith("child"):
        return named_as_id[0]
    parent_ids = set(without_point_zero(id_column(table, parent))) - {""}
    # One parent may be the root or a word for none, so a column gains nothing by holding that one too.
    enough = max(len(parent_ids) - 1, 1)
    shared = {
        name: min(len(parent_ids.intersection(id_column(table, name))), enough)
        for name in dict.fromkeys([*named_as_id, *others[:3]])
    }
    best = max(shared, key=shared.__getitem__, default=None)
    if best and (best in named_as_id or 2 * shared[best] >= len(parent_ids)):
        return best
    return next(iter(named_as_id), None)


def _by_place(table: FileTable) -> tuple[str, str] | None:
    """The first two columns that are no length and no row number, unless their values speak against it."""
    if not table.headed:
        _check_not_bracketed(table)
    lengths = {name for group in named_as("length", table.columns) for name in group}
    rest = [name for name in table.columns if name not in lengths]
    if len(rest) < 2:
        reason = "No tree was found. A table needs two columns for the ends of each edge."
        raise ReadError(reason, kind=Fault.NO_TREE)
    if not table.headed:
        return _by_place_without_header(table, rest)

    if len(rest) > 2 and counts_rows(table, rest[0]):
        del rest[0]
    is_plain = len(rest) == 2 or (len(rest) == 3 and not lengths and is_numeric(table, rest[2]))
    if not is_plain or any(named_as(role, rest) for role in ("users", "facility", "x")):
        return None
    first, second = rest[:2]
    if set(id_column(table, first)).isdisjoint(id_column(table, second)):
        are_names_and_amounts = not is_numeric(table, first) and is_numeric(table, second)
        if are_names_and_amounts or _only_another_pair_is_tree(table, first, second):
            return None
    return first, second


def _only_another_pair_is_tree(table: FileTable, first: str, second: str) -> bool:
    edges = list(zip(id_column(table, first), id_column(table, second), strict=True))
    return count_pieces(edges) > 1 and any(trial.is_tree for trial in try_pairs(table))


def _by_place_without_header(table: FileTable, columns: Sequence[str]) -> tuple[str, str] | None:
    if len(columns) == 2:
        return columns[0], columns[1]
    first, second, third = (id_column(table, name) for name in columns[:3])
    numeric = [is_numeric(table, name) for name in columns[:3]]
    if _names_edges(first, second, third):
        if len(columns) > 3 or not (numeric[0] or numeric[2]):
            return columns[1], columns[2]
        if counts_rows(table, columns[0]) or not numeric[2]:
            raise AmbiguousError(
                "The first column may number the edges. Which holds one end?", "source", columns
            )
    if numeric == [False, True, True]:
        begins_with_one_letter = len(set(first)) == 1 and len(first[0]) == 1  # As in "e 1 2".
        if begins_with_one_letter and not set(second).isdisjoint(third):
            return None
    elif not numeric[1] and numeric[0] == numeric[2]:
        has_word_between = set(first).isdisjoint(second) and not set(first).isdisjoint(third)
        if has_word_between:  # As in "a feeds b".
            return None
    return columns[0], columns[1]


def _names_edges(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether the first column names the edges: it cannot make a tree with the second, and the third can."""
    if len(set(first)) < len(first) or not is_tree(list(zip(second, third, strict=True))):
        return False
    below_root = [row for row in zip(first, second, strict=True) if row[0] != row[1]]
    return len(below_root) < len(first) - 1 or not is_tree(below_root)


def _check_not_bracketed(table: FileTable) -> None:
    cells = [str(cell) for cell in table.rows[0].values()]
    for opening, closing in ("()", "[]", "{}"):
        if any(cell.count(opening) != cell.count(closing) for cell in cells):
            start = ",".join(cells)[:40]
            reason = f"No tree was found. {start!r} looks like a damaged piece of Newick or JSON."
            raise ReadError(reason, kind=Fault.NO_TREE)


def _by_trial(table: FileTable) -> tuple[str, str]:
    """The one pair that connects the rows, if it makes a tree. Headless numbers may do so by chance."""
    trials = try_pairs(table)
    trees = [trial for trial in trials if trial.is_tree]
    if table.headed and len(trials) == len(trees) == 1:
        return trees[0].first, trees[0].second
    question = "Which column holds one end of each edge?"
    if trees:
        described = "; ".join(f"{trial.first!r} and {trial.second!r}" for trial in trees[:5])
        question = f"These columns would make a tree: {described}. {question}"
    raise AmbiguousError(question, "source", table.columns)
