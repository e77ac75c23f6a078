"""Words that stand where a root's parent would be, such as NULL or -1, and how to tell them from ids."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rgather.formats.base.column_names import end_pairs, named_as, squash
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.refusals import listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import MISSING, as_number, is_missing

NO_PARENT = MISSING | {"-1", "0", "(none)", "-999", "-9999", "#"}
# Columns that say where a river flows to. There every outlet has the same mark.
_DOWNSTREAM = re.compile(
    r".*down.*|(?:ds|dn).+|to(?:comid|id|node|seg|segment|reach)?|(?:flows|drains)(?:in)?to|next(?:id)?"
)
_RIVER = re.compile(r"(?<!d)river|stream|reach|basin|catchment|watershed|strahler|drainage|discharge")


def as_parent_table(ends: Ends) -> Ends | None:
    """The same ends as a parent table, if each target has one row and some source marks a root."""
    children = set(ends.targets)
    if len(children) < len(ends.targets) or len(children) < 2:
        return None
    strangers = set(ends.sources) - children
    if "" in strangers:
        has_root = _blank_marks_root(ends, strangers)
    else:
        has_root = len(strangers) == 1 and _word_marks_root(ends, min(strangers))
    return replace(ends, parental=True) if has_root else None


def _blank_marks_root(ends: Ends, strangers: set[str]) -> bool:
    """Under a pair of names such as from and to, an empty end is a mistake instead."""
    if end_pairs(ends.columns):
        return False
    # A parent may have no row of its own, like a manager who has left. But some parent must have one.
    some_parent_has_row = len(set(ends.sources)) > len(strangers)
    return some_parent_has_row or (strangers == {""} and _is_downstream(ends.columns[0]))


def _word_marks_root(ends: Ends, word: str) -> bool:
    if word == "0":
        return _zero_marks_outlets(ends)
    if word.lower() not in NO_PARENT or any(child.startswith("-") for child in ends.targets):
        return False
    if all(child.isdigit() and child[0] != "0" for child in set(ends.targets) - {"0"}):
        return True  # Among numbers, a word is no id.
    return word.lower() != "na" and not (word.isalpha() and _is_named_like_the_others(ends, word))


def _is_named_like_the_others(ends: Ends, word: str) -> bool:
    """Whether a word such as None is a vertex of a plain edge list: an edge of some length leads to it."""
    table = ends.table
    if _is_about_rivers(ends) or (table.headed and not end_pairs(ends.columns)):
        return False
    if any(child.lower() in MISSING for child in ends.targets):
        return True
    lengths = [name for group in named_as("length", ends.other_columns) for name in group]
    if not table.headed:
        lengths = ends.other_columns[:1]
    rows = [row for row, source in zip(table.rows, ends.sources, strict=True) if source == word]
    return any(as_number(row.get(name)) > 0 for row in rows for name in lengths)


def _zero_marks_outlets(ends: Ends) -> bool:
    column = ends.columns[0]
    if ends.sources.count("0") < 2 or not _is_downstream(column):
        return False
    # Under a plain "to", 0 is a vertex like the others, unless their numbers all lie far from it.
    is_plain = squash(column) in ("to", "tonode") and end_pairs(ends.columns) and not _is_about_rivers(ends)
    return not is_plain or all(as_number(child) > len(ends.targets) + 1 for child in ends.targets)


def _is_downstream(column: str) -> bool:
    return bool(_DOWNSTREAM.fullmatch(squash(column)))


def _is_about_rivers(ends: Ends) -> bool:
    return any(_RIVER.search(squash(column)) for column in ends.table.columns)


def mark_roots(ends: Ends, lengths: Sequence[object] | None, understood: Understood) -> Ends:
    """Empty the parent of each row that has itself, or a word such as NULL, for its parent."""
    children = set(ends.targets)
    rows_under = defaultdict(list)
    for row, parent in enumerate(ends.sources):
        if parent and parent not in children and parent.lower() in NO_PARENT:
            rows_under[parent].append(row)
    marks = set()
    for word, rows in rows_under.items():
        own_lengths = [lengths[row] for row in rows] if lengths else []
        if _means_no_parent(word, ends.columns, own_lengths, len(rows)):
            marks.add(word)
            below = listed([ends.targets[row] for row in rows], 3)
            understood.note(ReadNote.VALUES_READ_AS, f"The parent {word!r} of {below} was read as no parent.")
    parents = ["" if parent == child or parent in marks else parent for parent, child in ends.pairs]
    return replace(ends, sources=parents)


def _means_no_parent(word: str, columns: tuple[str, str], lengths: Sequence[object], uses: int) -> bool:
    """Whether a parent without a row of its own is no vertex. "0" and "NA" are also ordinary ids."""
    if word.lower() not in ("0", "na"):
        return True
    parent, child = map(squash, columns)
    if uses > 1 and _is_downstream(parent):  # The outlets of rivers do not meet.
        return True
    if any(as_number(length) > 0 for length in lengths):
        return False
    if word != "0":
        return True
    if not lengths:  # As in a database, where every record at the top has the parent 0.
        return parent.endswith("id") and "child" not in child
    return all(map(is_missing, lengths)) or "child" not in child


def note_placeholders(ends: Ends, understood: Understood) -> None:
    """Say so where a word that may mean "nowhere" was kept as a vertex."""
    source, target = ends.columns
    for column, own, other in ((source, ends.sources, ends.targets), (target, ends.targets, ends.sources)):
        only_here = set(own).difference(other, [""])
        for word in sorted(word for word in only_here if word.lower() in NO_PARENT):
            neighbours = [end for end, mine in zip(other, own, strict=True) if mine == word and end]
            may_be_outlet = _is_downstream(column) and (len(neighbours) > 1 or ends.parental)
            if not neighbours or (word[-1].isdigit() and not may_be_outlet):
                continue
            note = f"{word!r} in {column!r} was read as a vertex, joined to {listed(neighbours, 3)}."
            if len(set(other)) == len(other):
                note += " If it stands for no vertex, write -1 in its place."
            understood.note(ReadNote.VALUES_READ_AS, note, vertex=word, neighbours=tuple(neighbours))
