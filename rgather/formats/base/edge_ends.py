"""Which two columns of a table hold the ends of its edges, and which vertices those name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rgather.errors import InputError
from rgather.formats.base.column_names import (
    TOTALS,
    Pair,
    is_parent,
    is_quantity,
    named,
    pairs,
    squash,
    tiers,
)
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_numeric
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import MISSING, as_number, as_text, is_missing
from rgather.model.tree import Pieces

_WHOLE_FLOAT = re.compile(r"-?\d+\.0")
_NO_PARENT = MISSING | {"nan", "-1", "0", "(none)", "-999", "-9999", "#"}
_DOWNSTREAM = re.compile(
    r".*down.*|(?:ds|dn).+|to(?:comid|id|node|seg|segment|reach)?|(?:flows|drains)(?:in)?to|next(?:id)?"
)
_RIVER = re.compile(r"(?<!d)river|stream|reach|basin|catchment|watershed|strahler|drainage|discharge")


@dataclass(frozen=True)
class Ends:
    """The two ends in each row of a table. In a parent table the sources are the parents, "" at the root."""

    table: FileTable
    columns: tuple[str, str]
    sources: list[str]
    targets: list[str]
    parental: bool = False

    def only(self, rows: Sequence[int]) -> "Ends":
        """These rows alone."""
        table = self.table
        numbers = [table.numbers[row] for row in rows] if table.numbers else ()
        table = replace(table, rows=[table.rows[row] for row in rows], numbers=numbers)
        sources, targets = ([ids[row] for row in rows] for ids in (self.sources, self.targets))
        return replace(self, table=table, sources=sources, targets=targets)

    def place(self, row: int) -> str:
        """The row, as a sentence's subject."""
        edge = f"{self.sources[row]!r} – {self.targets[row]!r}"
        return f"Row {self.table.numbers[row]:,} ({edge})" if self.table.numbers else f"The edge {edge}"


def id_column(table: FileTable, name: str) -> list[str]:
    """A column as ids, "" where there is none."""
    return [value if type(value) is str else as_text(value) or "" for value in table.column(name)]


def without_point_zero(ids: list[str]) -> list[str]:
    """Whole numbers as they were before pandas, meeting a gap in their column, wrote 7 as 7.0."""
    if all(_WHOLE_FLOAT.fullmatch(name) for name in ids if name):
        return [name.removesuffix(".0") for name in ids]
    return ids


def graph_ends(table: FileTable, parental: bool) -> Ends:
    """The ends of a graph file's edges."""
    ends = Ends(table, ("source", "target"), id_column(table, "source"), id_column(table, "target"), parental)
    _check_complete(ends)
    return ends


def table_ends(table: FileTable, options: ReadOptions, understood: Understood) -> Ends:
    """The ends in an edge list or a parent table."""
    if not table.rows:
        raise InputError("The table has a header and no rows.")
    understood.chose("source", None, table.columns)
    understood.chose("target", None, table.columns)
    source, target = _columns(table, options, understood)
    if is_parent(target, source) and not is_parent(source, target):
        source, target = target, source
    understood.chose("source", source, table.columns)
    understood.chose("target", target, table.columns)
    if source == target:
        raise ReadError(f"The column {source!r} cannot hold both ends of the edges.", "target")
    usual = (squash(source), squash(target)) in (("source", "target"), ("parent", "node"))
    if not usual and not (options.source and options.target):
        header = "" if table.headed else "The table has no header. "
        understood.note(ReadNote.COLUMN_CHOSEN, f"{header}The edges run from {source!r} to {target!r}.")
    table.check_calculated(source)
    table.check_calculated(target)
    table = without_totals(table, (source, target), understood)
    sources = id_column(table, source)
    targets = id_column(table, target)
    if set(sources).isdisjoint(targets) and (without_point_zero(sources) is sources) != (
        without_point_zero(targets) is targets
    ):
        sources = without_point_zero(sources)
        targets = without_point_zero(targets)
    ends = Ends(table, (source, target), sources, targets, is_parent(source, target))
    if not ends.parental:
        ends = _as_parents(ends) or _as_parents(Ends(table, (target, source), targets, sources)) or ends
    _check_complete(ends)
    return ends


def mark_roots(ends: Ends, lengths: Sequence[object] | None, understood: Understood) -> Ends:
    """Empty the parent of each row that has itself, or a word such as NULL, for its parent."""
    children = set(ends.targets)
    rows = defaultdict(list)
    for row, parent in enumerate(ends.sources):
        if parent and parent not in children and parent.lower() in _NO_PARENT:
            rows[parent].append(row)
    words = [
        word
        for word, own in rows.items()
        if _means_none(word, ends.columns, [lengths[row] for row in own] if lengths else [], len(own))
    ]
    for word in words:
        below = listed([ends.targets[row] for row in rows[word]], 3)
        understood.note(ReadNote.VALUES_READ_AS, f"The parent {word!r} of {below} was read as no parent.")
    both = zip(ends.sources, ends.targets, strict=True)
    return replace(ends, sources=["" if parent in (child, *words) else parent for parent, child in both])


def note_placeholders(ends: Ends, understood: Understood) -> None:
    """Say so where a word that may mean "nowhere" was kept as a vertex."""
    sides = (ends.sources, ends.targets)
    for name, own, other in zip(ends.columns, sides, sides[::-1], strict=True):
        for word in sorted(word for word in set(own).difference(other, [""]) if word.lower() in _NO_PARENT):
            rows = [end for end, mine in zip(other, own, strict=True) if mine == word and end]
            downstream = _DOWNSTREAM.fullmatch(squash(name)) and (len(rows) > 1 or ends.parental)
            if rows and (downstream or (word != "0" and not word[-1].isdigit())):
                advice = " If it stands for no vertex, write -1 in its place." * (
                    len(set(other)) == len(other)
                )
                understood.note(
                    ReadNote.VALUES_READ_AS,
                    f"{word!r} in {name!r} was read as a vertex, joined to {listed(rows, 3)}.{advice}",
                )


def _means_none(word: str, columns: tuple[str, str], lengths: Sequence[object], uses: int) -> bool:
    """Whether a parent without a row of its own is no vertex. "0" and "NA" are also ordinary ids."""
    if word.lower() not in ("0", "na"):
        return True
    parent, child = map(squash, columns)
    if uses > 1 and _DOWNSTREAM.fullmatch(parent):  # The outlets of rivers do not meet.
        return True
    if any(as_number(length) > 0 for length in lengths):
        return False
    if word != "0":
        return True
    if not lengths:  # As in a database, where every record at the top has the parent 0.
        return parent.endswith("id") and "child" not in child
    return all(map(is_missing, lengths)) or "child" not in child


def _columns(table: FileTable, options: ReadOptions, understood: Understood) -> tuple[str, str]:
    source = options.source and named(options.source, table.columns, "source")
    target = options.target and named(options.target, table.columns, "target")
    if source and target:
        return source, target
    found = _by_name(table, source or target)
    if given := source or target:
        others = [name for pair in found if given in pair[:2] for name in pair[:2] if name != given]
        option = "target" if source else "source"
        understood.chose("source" if source else "target", given, table.columns)
        if len(others) != 1:
            rest = [name for name in table.columns if name != given]
            raise AmbiguousError("Which column holds the other end of each edge?", option, others or rest)
        return (given, others[0]) if source else (others[0], given)
    if len({_edge_set(table, pair) for pair in found}) > 1:
        described = "; ".join(f"{pair.source!r} and {pair.target!r}" for pair in found[:5])
        question = f"Several pairs of columns could hold the edges' ends ({described}). Which is the source?"
        raise AmbiguousError(question, "source", list(dict.fromkeys(pair.source for pair in found)))
    return found[0][:2] if found else _by_place(table)


def _by_name(table: FileTable, given: str | None) -> list[Pair]:
    """The likeliest pairs of columns, or every pair when one of its columns is given."""
    found = pairs(table.columns)
    parents = [name for group in tiers("parent", table.columns) for name in group]
    families = [
        Pair(parent, child, True) for parent in parents for child in _children(table, parent, parents)
    ]
    if given:
        return found + families
    ours = [pair for pair in found if (squash(pair.source), squash(pair.target)) == ("source", "target")]
    return ours or [pair for pair in found if pair.sure] or families[:1] or found


def _children(table: FileTable, parent: str, parents: Sequence[str]) -> list[str]:
    """The column whose values the parents refer to."""
    others = [name for name in table.columns if name not in parents and not is_quantity(name)]
    likely = [name for group in tiers("id", others) for name in group]
    if likely and squash(likely[0]).startswith("child"):
        return likely[:1]
    above = set(without_point_zero(id_column(table, parent))) - {""}
    candidates = list(dict.fromkeys([*likely, *others[:3]]))
    # One parent may be the root or a word for none, so a column gains nothing by holding that one too.
    most = max(len(above) - 1, 1)
    shared = {name: min(len(above.intersection(id_column(table, name))), most) for name in candidates}
    best = max(candidates, key=shared.__getitem__, default=None)
    return [best] if best and (best in likely or 2 * shared[best] >= len(above)) else likely[:1]


def _edge_set(table: FileTable, pair: Pair) -> frozenset[frozenset[str]]:
    return frozenset(
        map(frozenset, zip(id_column(table, pair.source), id_column(table, pair.target), strict=True))
    )


def _by_place(table: FileTable) -> tuple[str, str]:
    cells = [str(cell) for cell in table.rows[0].values()]
    if not table.headed and any(
        cell.count(a) != cell.count(b) for cell in cells for a, b in ("()", "[]", "{}")
    ):
        raise InputError(
            f"No tree was found. {','.join(cells)[:40]!r} looks like a damaged piece of Newick or JSON."
        )
    lengths = {name for group in tiers("length", table.columns) for name in group}
    rest = [name for name in table.columns if name not in lengths]
    if len(rest) < 2:
        raise InputError("No tree was found. A table needs two columns for the ends of each edge.")
    if len(rest) > 2 and table.headed and counts_rows(table, rest[0]):
        del rest[0]
    elif len(rest) > 2 and not table.headed and _names_edges(*(id_column(table, name) for name in rest[:3])):
        if len(rest) > 3 or not any(is_numeric(table, name) for name in (rest[0], rest[2])):
            return rest[1], rest[2]
        if counts_rows(table, rest[0]) or not is_numeric(table, rest[2]):
            raise AmbiguousError(
                "The first column may number the edges. Which holds one end?", "source", rest
            )
    plain = len(rest) == 2 or (len(rest) == 3 and not lengths and is_numeric(table, rest[2]))
    about_vertices = any(tiers(role, rest) for role in ("users", "facility", "x"))
    if (not table.headed or (plain and not about_vertices)) and not _is_mismatched(table, rest):
        return rest[0], rest[1]
    raise AmbiguousError("Which column holds one end of each edge?", "source", table.columns)


def _is_mismatched(table: FileTable, columns: Sequence[str]) -> bool:
    """Whether the values show that the first two columns are not the ends."""
    first, second, *more = (set(id_column(table, name)) for name in columns[:3])
    numeric = [is_numeric(table, name) for name in columns[:3]]
    if table.headed:  # Names beside amounts.
        return numeric[:2] == [False, True] and first.isdisjoint(second)
    if numeric == [False, True, True]:  # Each line begins with the same letter, as in "e 1 2".
        return len(first) == 1 and len(min(first)) == 1 and not second.isdisjoint(more[0])
    # A word stands between the ends, as in "a feeds b".
    return (
        numeric[1:] == [False, bool(numeric[0])]
        and first.isdisjoint(second)
        and not first.isdisjoint(more[0])
    )


def _names_edges(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether the first column names the edges: it cannot make a tree with the second, and the third can."""
    if len(set(first)) < len(first) or not is_tree(list(zip(second, third, strict=True))):
        return False
    rows = list(zip(first, second, strict=True))
    below_root = [row for row in rows if row[0] != row[1]]
    return len(below_root) < len(rows) - 1 or not is_tree(below_root)


def is_tree(edges: Sequence[tuple[str, str]]) -> bool:
    """Whether these pairs of ends make a tree."""
    index = {name: place for place, name in enumerate({name for edge in edges for name in edge})}
    pieces = Pieces(len(index))
    return len(index) == len(edges) + 1 and all(pieces.join(index[u], index[v]) for u, v in edges)


def counts_rows(table: FileTable, name: str) -> bool:
    """Whether the column is the row numbers that pandas and R write first, without a heading."""
    if name not in ("column 1", "Unnamed: 0"):
        return False
    numbers = [as_number(value) for value in table.column(name)]
    return any(numbers == [*range(n, len(numbers) + n)] for n in (0, 1))


def without_totals(table: FileTable, columns: Sequence[str], understood: Understood) -> FileTable:
    """Drop a line of units under the header, and a sum under the table."""
    if any(squash(str(row.get(name, ""))) in TOTALS for row in table.rows[:-1][-100:] for name in columns):
        return table  # The top of a hierarchy can be called so.
    rows = list(table.rows)
    numbers = list(table.numbers)
    for place in (0, -1) if numbers and len(rows) > 2 else ():
        named_ends = [str(rows[place][name]) for name in columns if name in rows[place]]
        if not named_ends or (place == -1 and len(named_ends) == 1 and squash(named_ends[0]) in TOTALS):
            text = " ".join(map(str, rows[place].values()))
            understood.note(
                ReadNote.ROWS_SKIPPED, f"Row {numbers[place]:,} ({text[:60]}) names no edge, and was skipped."
            )
            del rows[place], numbers[place]
    return replace(table, rows=rows, numbers=numbers)


def _as_parents(ends: Ends) -> Ends | None:
    """The same ends as a parent table, if the rows lead to some that have no source, or a word for none."""
    children = set(ends.targets)
    strangers = set(ends.sources) - children
    if len(strangers) != 1 or not len(children) == len(ends.targets) > 1:
        return None
    [word] = strangers
    uses = ends.sources.count(word)
    name = squash(ends.columns[0])
    downstream = bool(_DOWNSTREAM.fullmatch(name))
    if not word:
        rooted = (uses == 1 or downstream) and not pairs(ends.columns)
    elif word == "0":
        # Under a plain "to", 0 is a vertex like the others, unless their numbers all lie far from it.
        apart = all(as_number(child) > len(children) + 1 for child in children)
        rivers = any(_RIVER.search(squash(column)) for column in ends.table.columns)
        plain = name in ("to", "tonode") and pairs(ends.columns) and not rivers
        rooted = uses > 1 and downstream and (apart or not plain)
    else:
        among_numbers = all(child.isdigit() and child[0] != "0" for child in children - {"0"})
        ordinary = (word.lower() == "na" and not among_numbers) or any(c.startswith("-") for c in children)
        rooted = word.lower() in _NO_PARENT and not ordinary
    return replace(ends, parental=True) if rooted else None


def _check_complete(ends: Ends) -> None:
    for name, ids in zip(ends.columns, (ends.sources, ends.targets), strict=True):
        if "" in ids and not (ends.parental and ids is ends.sources):
            row = ids.index("")
            where = f"Row {ends.table.numbers[row]:,}" if ends.table.numbers else f"Edge {row + 1:,}"
            raise InputError(f"{where} has no {name!r}: an edge needs two ends.")
