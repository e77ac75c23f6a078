"""Whether the indents of plain lines are an outline's structure, or only the padding of a table."""

import re
from collections.abc import Sequence

from rgather.formats.base.column_names import pairs, tiers
from rgather.formats.base.decimals import is_number

# A separator that prose does not have: it has no space after it.
_HARD = re.compile(r"\t|[,;|](?! )")
_SEPARATOR = re.compile(r" *+[\t,;|] *+")
_GAP = re.compile(r" *+(?:<?-+>|--|→) *+| ++(?:- ++)?")
# In a table, at least this share of the lines has several cells.
_WIDE_SHARE = 0.8

Cells = Sequence[str]


def indents_matter(depths: Sequence[int], texts: Sequence[str]) -> bool | None:
    """True for an outline, False for a table, and None if the lines could be either."""
    if len(set(depths)) < 2 or depths[0] > min(depths):
        return False
    rows = [(_SEPARATOR if _SEPARATOR.search(text) else _GAP).split(text, 50) for text in texts]
    hard = [bool(_HARD.search(text)) for text in texts]
    if all(map(_SEPARATOR.search, texts)) or (hard[0] and 2 * sum(hard) >= len(hard)):
        return False
    # What stands above the first indent may be titles and a header.
    first = next(place for place, depth in enumerate(depths) if depth > depths[0])
    body = rows[first:]
    wide = [row for row in body if len(row) > 1]
    if len(wide) < _WIDE_SHARE * len(body):
        return True
    if any(len(row) > 1 and _is_header(row) for row in rows[max(0, first - 1) : first + 1]):
        return False
    if 2 * sum(is_number(row[0]) and is_number(row[1]) for row in wide) > len(wide):
        return False
    if not any(_could_join([row[left : left + 2] for row in wide]) for left in (0, 1)):
        return True
    one_indent = len(set(depths)) == 2
    if one_indent and all(hard[first:]):
        return False
    return _are_names(rows[first - 1], wide, one_indent)


def _is_header(row: Cells) -> bool:
    ends = any(pair.sure for pair in pairs(row)) or (tiers("parent", row) and tiers("id", row))
    measured = len(row) > 2 and tiers("length", row[2:])
    return bool(ends or measured) and not any(map(is_number, row))


def _could_join(ends: Sequence[Cells]) -> bool:
    """Whether these pairs name few enough vertices to be connected, but for a row or two."""
    edges = {frozenset(pair) for pair in ends if len(set(pair)) == 2}
    if 2 * len(edges) <= len(ends):
        return False
    if len(edges) > 8:
        stray_rows = 2
    elif len(edges) > 2:
        stray_rows = 1
    else:
        stray_rows = 0
    return len(frozenset().union(*edges)) <= len(edges) + 1 + stray_rows


def _are_names(top: Cells, rows: Sequence[Cells], one_indent: bool) -> bool | None:
    """Judge rows that join as edges do. So do names that share a word, such as "Team A" and "Team B"."""
    if all(len(row) == 2 and is_number(row[1]) for row in rows):
        return True
    measured = all(any(map(is_number, row[2:])) for row in rows)
    share_a_word = len(rows) > 1 and any(len({row[place] for row in rows}) == 1 for place in (0, 1))
    if len(top) > 1 and any(word in row for word in top[:2] for row in rows):
        return False if measured or (one_indent and not share_a_word) else None
    if measured:
        return False if one_indent and (not share_a_word or len(top) > 2) else None
    if one_indent and pairs(top):
        return False
    return True if share_a_word or not one_indent or len(rows) == 1 else None
