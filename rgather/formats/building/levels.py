"""Tables with one column a level, in which each row is a path from the root: taxonomies, ARX hierarchies."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from unicodedata import normalize

from rgather.errors import InputError
from rgather.formats.base.column_names import is_level, is_quantity, named, pairs, spelling, squash, tiers
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decimals import are_moments, has_amounts, is_numeric
from rgather.formats.base.edge_ends import id_column, is_tree, without_totals
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.limits import check_values
from rgather.formats.base.options import INDENTS, NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, listed
from rgather.formats.base.understood import ReadNote, Understood

_NUMBERED = re.compile(r"(\D+)\d+(\D*)")
_MOST_LEVELS = 100
_NO_RANK = ("", "NA", "N/A", "NULL", "-")

Columns = dict[str, list[str]]


def read_levels(table: FileTable, options: ReadOptions, understood: Understood) -> Content | None:
    """The hierarchy, or None if the rows are to be read as edges."""
    if options.levels == INDENTS:
        raise InputError("This table has no indents to take levels from.")
    if options.levels == NONE or not table.rows:
        if options.levels:
            understood.chose("levels", NONE, [",".join(table.columns[:_MOST_LEVELS]), INDENTS])
        return None
    if options.levels:
        names = list(
            dict.fromkeys(named(name, table.columns, "levels") for name in options.levels.split(","))
        )
    elif options.source or options.target or not (names := _likeliest(table, understood)):
        return None
    understood.chose("levels", ",".join(names), [NONE])
    table = without_totals(table, names, understood)
    for name in names:
        table.check_calculated(name)
    columns = _columns(table, names)
    names = _top_down(columns)
    understood.note(
        ReadNote.COLUMN_CHOSEN, f"Each row is a path from the root, through the levels {listed(names, 8)}."
    )
    return _content(table, {name: columns[name] for name in names}, understood)


def _columns(table: FileTable, names: Sequence[str]) -> Columns:
    """The columns as text. At the end of a row, "NA" and the like stand for no value."""
    check_values(len(table.rows) * len(names))
    columns = {name: [normalize("NFC", cell) for cell in id_column(table, name)] for name in names}
    for row, cells in enumerate(zip(*columns.values(), strict=True)):
        for name, cell in zip(reversed(names), reversed(cells), strict=True):
            if cell not in _NO_RANK:
                break
            columns[name][row] = ""
    return columns


def _likeliest(table: FileTable, understood: Understood) -> list[str]:
    """The columns of the levels, if the names or the values say that there are such."""
    run = _numbered_run(table.columns) if table.headed else []
    # Columns 1 and 2 are the ends of an edge, unless a column 3 has names too.
    longer = len(run) > 2 and not any(is_numeric(table, name) for name in run)
    ends = [pair for pair in pairs(table.columns) if not longer or pair.source not in run]
    sure_ends = {name for pair in ends if pair.sure for name in pair[:2]}.union(
        *tiers("parent", table.columns)
    )
    named_ends = bool(ends or sure_ends)
    if run and is_level(run[0]) and not sure_ends:
        return [] if len(run) == 2 and _is_chained(_columns(table, run)) else run
    names = [name for name in table.columns[:_MOST_LEVELS] if not is_quantity(name)]
    if len(names) > 2 and all(set(str(row.get(names[-1]))) == {"*"} for row in table.rows) and not named_ends:
        return names  # ARX's word for everything.
    if table.headed:
        names = [name for name in names if is_level(name) or not _is_measured(table, name)]
    else:  # The first values may be numbers, such as ages. Any later number is an amount.
        names = [*names[:1], *takewhile(lambda name: not _is_measured(table, name), names[1:])]
    if (
        len(names) < 3
        or (len(table.rows) == 1 and not table.headed)
        or (sure_ends and sure_ends.isdisjoint(names[:2]))
    ):
        return []
    generations = any(squash(name) in ("grandparent", "grandchild") for name in names)
    starts = [(row.get(names[0]), row.get(names[1])) for row in table.rows[:1000]]
    if named_ends and not generations and len(set(map(str, starts))) == len(starts):
        return []
    if named_ends and _is_chained(_columns(replace(table, rows=table.rows[:1000]), names[:3])):
        return []
    if _is_chained(columns := _columns(table, names)):
        return []
    ranks = [name for name in names if is_level(name)]
    whole = ",".join(names)
    understood.chose("levels", NONE, [whole])
    nested = _nests(columns, _top_down(columns))
    if named_ends:
        sure = nested and generations
        possible = nested and _sizes(columns, names[1:3])[1] > _sizes(columns, names[:2])[1]
    elif table.headed:
        # A column that says no more than its neighbour, such as a code or an address, may be no level.
        twins = any(len({_count(columns, pair), *_sizes(columns, pair)}) == 1 for pair in pairwise(names))
        sure = ranks == names or (nested and not twins and bool(ranks or not _has_tree(table)))
        possible = nested or len(ranks) > 1
    else:
        possible = nested or len(names) == len(table.columns)
        sure = nested and (len(names) == len(table.columns) or not _has_tree(table))
        sure = sure and understood.format != "Space-separated"  # Any prose is words in rows.
    if sure or not possible:
        return names if sure else []
    question = f"Is each row a path through the levels {listed(names, 8)}, or an edge between two columns?"
    offered = [whole, *([",".join(ranks)] if len(ranks) > 1 else []), NONE]
    raise AmbiguousError(question, "levels", list(dict.fromkeys(offered)))


def _is_measured(table: FileTable, name: str) -> bool:
    return has_amounts(table, name) or are_moments(table, name)


def _numbered_run(names: Sequence[str]) -> list[str]:
    """The most columns whose names differ only by a number, such as "Level 1" and "Level 2"."""
    runs = defaultdict(list)
    for name in names:
        if found := _NUMBERED.fullmatch(squash(name)):
            runs[found.groups()].append(name)
    fitting = (run for run in runs.values() if len(run) > 1)
    return max(fitting, key=lambda run: (is_level(run[0]), len(run)), default=[])


def _steps(columns: Columns, pair: Sequence[str]) -> set[tuple[str, str]]:
    return {step for step in zip(columns[pair[0]], columns[pair[1]], strict=True) if all(step)}


def _count(columns: Columns, pair: Sequence[str]) -> int:
    return len(_steps(columns, pair))


def _sizes(columns: Columns, pair: Sequence[str]) -> tuple[int, int]:
    """How many different values each of two columns has, in the rows that have both."""
    steps = _steps(columns, pair)
    return len({step[0] for step in steps}), len({step[1] for step in steps})


def _is_chained(columns: Columns) -> bool:
    """Whether neighbouring columns name the same vertices, as the two ends of edges do."""
    names = list(columns)
    for pair in (*pairwise(names), *zip(names[:1], names[2:3], strict=False)):
        steps = [step for step in _steps(columns, pair) if step[0] != step[1]]
        first = {step[0] for step in steps}
        second = {step[1] for step in steps}
        if steps and 2 * len(first & second) >= min(len(first), len(second)):
            return True
    return False


def _has_tree(table: FileTable) -> bool:
    """Whether two of the first columns could be the edges of a tree."""
    ends = [id_column(table, name) for name in table.columns[:3]]
    return any(is_tree(list(zip(*pair, strict=True))) for pair in pairwise(ends))


def _nests(columns: Columns, names: Sequence[str]) -> bool:
    """Whether a value has one parent, but for a few such as "Other"."""
    return all(_count(columns, pair) <= 1.1 * _sizes(columns, pair)[1] for pair in pairwise(names))


def _top_down(columns: Columns) -> list[str]:
    """The levels from the root down: the side with fewer different values is the top."""
    names = list(columns)
    own, *ranks = names
    if (
        len(ranks) > 1
        and all(map(is_level, ranks))
        and not is_level(own)
        and len(set(columns[own])) == len(columns[own])
    ):
        return [*_top_down({name: columns[name] for name in ranks}), own]  # A specimen, then its ranks.
    growth = sum(right - left for left, right in (_sizes(columns, pair) for pair in pairwise(names)))
    last = set(columns[names[-1]])
    if growth < 0 or (len(last) == 1 and set(min(last)) == {"*"}):
        names.reverse()
    if not all(is_level(name) and not _NUMBERED.fullmatch(squash(name)) for name in names):
        return names
    by_size = sorted(names, key=lambda name: len(set(columns[name])))
    return by_size if not _nests(columns, names) and _nests(columns, by_size) else names


def _content(table: FileTable, columns: Columns, understood: Understood) -> Content:
    tree = Hierarchy()
    ends = []
    places: dict[tuple[int, str], int] = {}
    others = tuple(name for name in table.columns if name not in columns)
    before: Sequence[str] = ()
    numbers = table.numbers or range(1, len(table.rows) + 1)
    for number, row, cells in zip(numbers, table.rows, zip(*columns.values(), strict=True), strict=True):
        first = next((level for level, cell in enumerate(cells) if cell), None)
        if first is None:
            raise InputError(f"Row {number:,} names no level.")
        # Spreadsheets leave out, or merge, what the row above has already said.
        before = (*before[:first], *cells[first:]) if before else cells
        place = -1
        for name in filter(None, before):
            if (place, name) not in places:
                places[place, name] = tree.add(place, name)
            place = places[place, name]
        ends.append(place)
        tree.attributes[place] = {name: row[name] for name in others if name in row}
    if repeats := len(ends) - len(set(ends)):
        understood.note(
            ReadNote.ROWS_ADDED_UP,
            f"Rows that repeat a path ({repeats:,}) add no vertex. Choose the users 'rows' to count them.",
        )
    spellings: dict[tuple[int, str], str] = {}
    for parent, name in places:
        if (other := spellings.setdefault((parent, spelling(name)), name)) != name:
            understood.note(
                ReadNote.NAMES_REPEAT,
                f"Names that differ only in spelling are different vertices: {other!r} and {name!r}.",
            )
            break
    # Where a value is its own group, the row's own vertex keeps the plain id.
    own = set(ends)
    order = sorted(range(len(tree.names)), key=lambda place: place not in own)
    by_place = dict(zip(order, unique_ids([tree.names[place] for place in order], understood), strict=True))
    ids = [by_place[place] for place in range(len(order))]
    content = tree.content(ids, described=False)
    return replace(
        content,
        edges=replace(content.edges, decimal=table.decimal),
        stem=True,
        records=(replace(table, columns=others), [ids[place] for place in ends]),
    )
