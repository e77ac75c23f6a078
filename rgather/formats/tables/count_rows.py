"""First rows of numbers that are no edge: the counts of a benchmark file, and pandas' column labels."""

import re
from collections.abc import Sequence

Texts = Sequence[str]

_NAMED = re.compile(r"(?:[nm]|nodes|vertices|edges) ?[:=]? \d+", re.IGNORECASE)


def _are_whole(texts: Texts) -> bool:
    return all(text.isascii() and text.isdigit() and len(text) < 10 for text in texts)


def _ids(body: Sequence[Texts]) -> set[str]:
    return {end for row in body for end in row[:2]}


def _adds_leaf(row: Texts, ids: set[str], edges: int) -> bool:
    """Whether the row, taken as an edge, hangs one more vertex on what may be a tree."""
    return len(ids) == edges + 1 and len(row) > 1 and (row[0] in ids) != (row[1] in ids)


def may_count(row: Texts) -> bool:
    """Whether the row is a few whole numbers, perhaps after an empty corner."""
    return _are_whole(row if row[0] else row[1:]) and (len(row) <= 4 or are_labels(row))


def is_named_count(row: Texts, body: Sequence[Texts]) -> bool:
    """Whether the row is like "n 6" or "edges: 5", above vertices that are numbers."""
    ids = [end for other in body if not _NAMED.fullmatch(" ".join(other)) for end in other[:2]]
    return (
        bool(_NAMED.fullmatch(" ".join(row)))
        and len(ids) > 2
        and _are_whole(ids)
        and row[0] not in _ids(body)
    )


def is_odd_count(row: Texts, body: Sequence[Texts]) -> bool:
    """Whether a row that is not as wide as those below gives the number of their vertices or edges."""
    ids = _ids(body)
    vertices = str(len(ids))
    edges = str(len(body))
    of_a_tree = str(len(body) + 1)
    if list(row[:2]) in ([vertices, edges], [edges], [of_a_tree]) or list(row) == [vertices, vertices, edges]:
        return True
    return vertices in row[:2] and not _adds_leaf(row, ids, len(body))


def is_count(row: Texts, body: Sequence[Texts]) -> bool | None:
    """Whether a row as wide as those below counts them, as in contests. None if it may be an edge too."""
    ids = _ids(body)
    edges = len(body)
    vertices = len(ids)
    first, second = map(int, row[:2])
    if list(row) == [str(first), str(first), str(edges)] and first >= vertices:  # Matrix Market.
        return True
    if vertices not in (first, second):
        return False
    counts_both = (first, second) in ((vertices, edges), (edges, vertices))
    if ids.isdisjoint(row[:2]) and (counts_both or not _are_whole(list(ids))):
        return True
    numbered_from_one = ids == set(map(str, range(1, vertices + 1)))
    if not numbered_from_one and ids != set(map(str, range(vertices))):
        return False
    if not _adds_leaf(row, ids, edges):
        body_may_be_tree = vertices == edges + 1
        if counts_both and (first == vertices or body_may_be_tree):
            return True
        return None if first == vertices and (body_may_be_tree or second > vertices + 1) else False
    # Both are ordinary: edges listed from the last vertex down, and a last vertex that comes first.
    if body[0][0] == str(first - 1) or (numbered_from_one and max(first, second) == vertices + 1):
        return False
    return None if counts_both or first == vertices else False


def are_labels(row: Texts) -> bool:
    """Whether the row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    labels = list(row if row[0] else row[1:])
    return len(labels) > 1 and labels == [str(place) for place in range(len(labels))]


def is_labels(row: Texts, body: Sequence[Texts], spaced: bool) -> bool | None:
    """Whether a row that `are_labels` is a header. None if it may be the edge from 0 to 1 too."""
    ids = _ids(body)
    if not row[0] or not _are_whole(list(ids)):
        return not row[0] or ids.isdisjoint("01")
    if "1" not in ids:
        return False if "0" in ids else None
    if "0" in ids and len(ids) == len(body) + 1:
        return None
    if len(row) == 2:
        return False
    return None if not spaced or all("." in "".join(other[2:3]) for other in body) else False
