"""Whether the indents of plain lines are an outline's structure, or only the padding of a table."""

import re
from collections.abc import Sequence

from rgather.formats.base.column_names import end_pairs, named_as
from rgather.formats.base.decimals import is_number

# A separator that prose does not have: it has no space after it.
_HARD = re.compile(r"\t|[,;|](?! )")
_SEPARATOR = re.compile(r" *+[\t,;|] *+")
_GAP = re.compile(r" *+(?:<?-+>|--|→) *+| ++(?:- ++)?")
# In a table, at least this share of the lines has several cells.
_WIDE_SHARE = 0.8
_MOST_CELLS = 50
# A table may have a stray row once it has more edges than each of these.
_EDGES_PER_STRAY_ROW = (2, 8)

Cells = Sequence[str]


def indents_matter(depths: Sequence[int], texts: Sequence[str]) -> bool | None:
    """True for an outline, False for a table, and None if the lines could be either."""
    if len(set(depths)) < 2 or depths[0] > min(depths):
        return False
    are_delimited = [bool(_HARD.search(text)) for text in texts]
    is_mostly_delimited = are_delimited[0] and 2 * sum(are_delimited) >= len(texts)
    if is_mostly_delimited or all(map(_SEPARATOR.search, texts)):
        return False

    # What stands above the first indent may be titles and a header.
    rows = [_cells(text) for text in texts]
    first = next(place for place, depth in enumerate(depths) if depth > depths[0])
    body = rows[first:]
    wide = [row for row in body if len(row) > 1]
    if len(wide) < _WIDE_SHARE * len(body):
        return True
    around_first_indent = rows[first - 1 : first + 1]
    if any(len(row) > 1 and _is_header(row) for row in around_first_indent):
        return False
    numbered_edges = sum(is_number(row[0]) and is_number(row[1]) for row in wide)
    if 2 * numbered_edges > len(wide):
        return False
    # The ends would be the first two cells, or those after a row's own number.
    if not _could_join([row[:2] for row in wide]) and not _could_join([row[1:3] for row in wide]):
        return True
    one_indent = len(set(depths)) == 2
    if one_indent and all(are_delimited[first:]):
        return False
    return _are_names(rows[first - 1], wide, one_indent)


def _cells(text: str) -> Cells:
    between_cells = _SEPARATOR if _SEPARATOR.search(text) else _GAP
    return between_cells.split(text, _MOST_CELLS)


def _is_header(row: Cells) -> bool:
    ends = any(pair.sure for pair in end_pairs(row)) or (named_as("parent", row) and named_as("id", row))
    measured = len(row) > 2 and named_as("length", row[2:])
    return bool(ends or measured) and not any(map(is_number, row))


def _could_join(ends: Sequence[Cells]) -> bool:
    """Whether these pairs name few enough vertices to be connected, but for a row or two."""
    edges = {frozenset(pair) for pair in ends if len(set(pair)) == 2}
    if 2 * len(edges) <= len(ends):
        return False
    stray_rows = sum(len(edges) > least for least in _EDGES_PER_STRAY_ROW)
    vertices = frozenset().union(*edges)
    return len(vertices) <= len(edges) + 1 + stray_rows


def _are_names(top: Cells, rows: Sequence[Cells], one_indent: bool) -> bool | None:
    """Whether rows that join as edges do are an outline's names, as "Team A" and "Team B" are.

    `top` is the line above them. None if they could be either.
    """
    are_names_with_counts = all(len(row) == 2 and is_number(row[1]) for row in rows)
    if are_names_with_counts:
        return True
    have_lengths = all(any(map(is_number, row[2:])) for row in rows)
    share_a_word = len(rows) > 1 and any(len({row[place] for row in rows}) == 1 for place in (0, 1))
    top_may_be_an_edge = len(top) > 1 and any(word in row for word in top[:2] for row in rows)
    if top_may_be_an_edge:
        is_table = have_lengths or (one_indent and not share_a_word)
    elif have_lengths:
        is_table = one_indent and (not share_a_word or len(top) > 2)
    else:
        is_table = one_indent and bool(end_pairs(top))
        if not is_table and (share_a_word or not one_indent or len(rows) == 1):
            return True
    return False if is_table else None
