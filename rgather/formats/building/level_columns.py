"""Whether a table has one column for each level of a hierarchy, which columns those are, and their order."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple
from unicodedata import normalize

from rgather.formats.base.column_names import end_pairs, is_level, is_quantity, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import are_moments, has_amounts, is_numeric
from rgather.formats.base.edge_ends import id_column, is_tree
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import NONE
from rgather.formats.base.refusals import AmbiguousError, listed
from rgather.formats.base.understood import Understood

MOST_LEVELS = 100
_NUMBERED = re.compile(r"(\D+)\d+(\D*)")
_NO_RANK = ("", "NA", "N/A", "NULL", "-")
# A few values, such as "Other", stand under several parents.
_PARENTS_PER_VALUE = 1.1
_SAMPLE = 1_000

# Each level's cells as text, by its column's name.
Columns = dict[str, list[str]]


class _Step(NamedTuple):
    """How many different values two columns have on the `left`, on the `right` and in `both` together."""

    left: int
    right: int
    both: int


def level_cells(table: FileTable, names: Sequence[str]) -> Columns:
    """The columns as text. At the end of a row, "NA" and the like stand for no value."""
    check_values(len(table.rows) * len(names))
    columns = {name: [normalize("NFC", cell) for cell in id_column(table, name)] for name in names}
    from_the_end = list(reversed(columns.values()))
    for row in range(len(table.rows)):
        for cells in from_the_end:
            if cells[row] not in _NO_RANK:
                break
            cells[row] = ""
    return columns


def likeliest_levels(table: FileTable, understood: Understood) -> list[str]:
    """The columns of the levels, if the names or the values say that there are such."""
    run = _numbered_run(table.columns) if table.headed else []
    # Columns 1 and 2 are the ends of an edge, unless a column 3 has names too.
    is_long_run = len(run) > 2 and not any(is_numeric(table, name) for name in run)
    possible_ends = [pair for pair in end_pairs(table.columns) if not (is_long_run and pair.source in run)]
    sure_ends = {name for pair in possible_ends if pair.sure for name in (pair.source, pair.target)}
    sure_ends.update(*named_as("parent", table.columns))
    has_named_ends = bool(possible_ends or sure_ends)
    if run and is_level(run[0]) and not sure_ends:
        return [] if len(run) == 2 and _is_chained(level_cells(table, run)) else run

    names = [name for name in table.columns[:MOST_LEVELS] if not is_quantity(name)]
    if len(names) > 2 and not has_named_ends and all(_is_stars(row.get(names[-1])) for row in table.rows):
        return names
    names = _without_amounts(table, names)
    is_too_small = len(names) < 3 or (len(table.rows) == 1 and not table.headed)
    if is_too_small or (sure_ends and sure_ends.isdisjoint(names[:2])):
        return []
    if has_named_ends and _begins_as_edges(table, names):
        return []
    columns = level_cells(table, names)
    if _is_chained(columns):
        return []

    whole = ",".join(names)
    understood.chose("levels", NONE, [whole])
    verdict = _are_levels(table, columns, has_named_ends, understood)
    if verdict is not None:
        return names if verdict else []
    ranks = [name for name in names if is_level(name)]
    offered = [whole, ",".join(ranks), NONE] if 1 < len(ranks) < len(names) else [whole, NONE]
    question = f"Is each row a path through the levels {listed(names, 8)}, or an edge between two columns?"
    raise AmbiguousError(question, "levels", offered)


def _are_levels(
    table: FileTable, columns: Columns, has_named_ends: bool, understood: Understood
) -> bool | None:
    """The verdict on columns of names that are not chained as edges are. None if they may be either."""
    names = list(columns)
    nested = _nests(columns, top_down(columns))
    if has_named_ends:
        sure = nested and _are_generations(names)
        possible = (
            nested and _step(columns, names[1], names[2]).right > _step(columns, names[0], names[1]).right
        )
    elif table.headed:
        ranks = [name for name in names if is_level(name)]
        # A column that says no more than its neighbour, such as a code or an address, may be no level.
        has_twins = any(len(set(_step(columns, *pair))) == 1 for pair in pairwise(names))
        sure = ranks == names or (nested and not has_twins and bool(ranks or not _has_tree(table)))
        possible = nested or len(ranks) > 1
    else:
        all_are_names = len(names) == len(table.columns)
        may_be_prose = understood.format == "Space-separated"
        sure = nested and not may_be_prose and (all_are_names or not _has_tree(table))
        possible = nested or all_are_names
    if sure:
        return True
    return None if possible else False


def _is_stars(cell: object) -> bool:
    """Whether the cell is ARX's word for everything."""
    return set(str(cell)) == {"*"}


def _are_generations(names: Sequence[str]) -> bool:
    return any(squash(name) in ("grandparent", "grandchild") for name in names)


def _without_amounts(table: FileTable, names: list[str]) -> list[str]:
    def holds_names(name: str) -> bool:
        return not has_amounts(table, name) and not are_moments(table, name)

    if table.headed:
        return [name for name in names if is_level(name) or holds_names(name)]
    # The first values may be numbers, such as ages. Any later number is an amount.
    return [*names[:1], *takewhile(holds_names, names[1:])]


def _begins_as_edges(table: FileTable, names: Sequence[str]) -> bool:
    """Whether the first rows are like edges: no two start alike, or their columns are chained."""
    rows = table.rows[:_SAMPLE]
    starts = {str((row.get(names[0]), row.get(names[1]))) for row in rows}
    if len(starts) == len(rows) and not _are_generations(names):
        return True
    return _is_chained(level_cells(replace(table, rows=rows), names[:3]))


def _numbered_run(names: Sequence[str]) -> list[str]:
    """The most columns whose names differ only by a number, such as "Level 1" and "Level 2"."""
    runs = defaultdict(list)
    for name in names:
        if found := _NUMBERED.fullmatch(squash(name)):
            runs[found.groups()].append(name)
    fitting = (run for run in runs.values() if len(run) > 1)
    return max(fitting, key=lambda run: (is_level(run[0]), len(run)), default=[])


def _filled_pairs(columns: Columns, left: str, right: str) -> set[tuple[str, str]]:
    return {pair for pair in zip(columns[left], columns[right], strict=True) if all(pair)}


def _step(columns: Columns, left: str, right: str) -> _Step:
    both = _filled_pairs(columns, left, right)
    return _Step(len({first for first, _ in both}), len({second for _, second in both}), len(both))


def _is_chained(columns: Columns) -> bool:
    """Whether neighbouring columns, or the first and third, name the same vertices, as an edge's ends do."""
    names = list(columns)
    compared = list(pairwise(names))
    if len(names) > 2:
        compared.append((names[0], names[2]))
    for left, right in compared:
        rows = [(first, second) for first, second in _filled_pairs(columns, left, right) if first != second]
        firsts = {first for first, _ in rows}
        seconds = {second for _, second in rows}
        if rows and 2 * len(firsts & seconds) >= min(len(firsts), len(seconds)):
            return True
    return False


def _has_tree(table: FileTable) -> bool:
    """Whether two of the first columns could be the edges of a tree."""
    ends = [id_column(table, name) for name in table.columns[:3]]
    return any(is_tree(list(zip(left, right, strict=True))) for left, right in pairwise(ends))


def _nests(columns: Columns, names: Sequence[str]) -> bool:
    """Whether nearly every value has one parent, with the levels in this order from the top."""
    steps = (_step(columns, upper, lower) for upper, lower in pairwise(names))
    return all(step.both <= _PARENTS_PER_VALUE * step.right for step in steps)


def top_down(columns: Columns) -> list[str]:
    """The levels from the root down: the side with fewer different values is the top."""
    names = list(columns)
    first, *ranks = names
    names_each_row = not is_level(first) and len(set(columns[first])) == len(columns[first])
    if names_each_row and len(ranks) > 1 and all(map(is_level, ranks)):  # A specimen, then its ranks.
        return [*top_down({name: columns[name] for name in ranks}), first]
    steps = [_step(columns, left, right) for left, right in pairwise(names)]
    growth = sum(step.right - step.left for step in steps)
    last_values = set(columns[names[-1]])
    if growth < 0 or (len(last_values) == 1 and _is_stars(min(last_values))):
        names.reverse()
    # Ranks such as City, Country and Region may come in any order.
    if all(is_level(name) and not _NUMBERED.fullmatch(squash(name)) for name in names):
        by_size = sorted(names, key=lambda name: len(set(columns[name])))
        if not _nests(columns, names) and _nests(columns, by_size):
            return by_size
    return names
