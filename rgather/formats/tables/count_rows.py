"""First rows of numbers that are no edge: the counts of a benchmark file, and pandas' column labels.

Each function gets such a `row`, and the `body` of rows below it, whose first two cells are an edge's ends.
"""

import re
from collections.abc import Sequence

Texts = Sequence[str]

_NAMED = re.compile(r"(?:[nm]|nodes|vertices|edges) ?[:=]? \d+", re.IGNORECASE)
_MOST_DIGITS = 9
_MOST_COUNTS_IN_A_ROW = 4


def _are_whole(texts: Texts) -> bool:
    return all(text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS for text in texts)


def _without_corner(row: Texts) -> Texts:
    """pandas leaves the cell above its index empty."""
    return row if row[0] else row[1:]


def _ids(body: Sequence[Texts]) -> set[str]:
    return {end for row in body for end in row[:2]}


def _adds_leaf(row: Texts, ids: set[str], edges: int) -> bool:
    """Whether the row, taken as an edge, hangs one more vertex on what may be a tree."""
    return len(ids) == edges + 1 and len(row) > 1 and (row[0] in ids) != (row[1] in ids)


def may_count(row: Texts) -> bool:
    """Whether the row is a few whole numbers, perhaps after an empty corner."""
    return _are_whole(_without_corner(row)) and (len(row) <= _MOST_COUNTS_IN_A_ROW or are_labels(row))


def is_named_count(row: Texts, body: Sequence[Texts]) -> bool:
    """Whether the row is like "n 6" or "edges: 5", above vertices that are numbers."""
    if not _NAMED.fullmatch(" ".join(row)) or row[0] in _ids(body):
        return False
    edges = [other for other in body if not _NAMED.fullmatch(" ".join(other))]
    ends = [end for edge in edges for end in edge[:2]]
    return len(ends) > 2 and _are_whole(ends)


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
    is_matrix_market = list(row) == [str(first), str(first), str(edges)] and first >= vertices
    if is_matrix_market:
        return True
    if vertices not in (first, second):
        return False
    counts_both = (first, second) in ((vertices, edges), (edges, vertices))
    if ids.isdisjoint(row[:2]) and (counts_both or not _are_whole(list(ids))):
        return True
    numbered_from_one = ids == set(map(str, range(1, vertices + 1)))
    numbered_from_zero = ids == set(map(str, range(vertices)))
    if not (numbered_from_one or numbered_from_zero):
        return False

    begins_with_vertices = first == vertices
    if _adds_leaf(row, ids, edges):
        # Both are ordinary: edges listed from the last vertex down, and a last vertex that comes first.
        counts_down = body[0][0] == str(first - 1)
        adds_last_vertex = numbered_from_one and max(first, second) == vertices + 1
        may_be_count = (counts_both or begins_with_vertices) and not (counts_down or adds_last_vertex)
    else:
        body_may_be_tree = vertices == edges + 1
        if counts_both and (begins_with_vertices or body_may_be_tree):
            return True
        may_be_count = begins_with_vertices and (body_may_be_tree or second > vertices + 1)
    return None if may_be_count else False


def are_labels(row: Texts) -> bool:
    """Whether the row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    labels = list(_without_corner(row))
    return len(labels) > 1 and labels == [str(place) for place in range(len(labels))]


def is_labels(row: Texts, body: Sequence[Texts], spaced: bool) -> bool | None:
    """Whether a row that `are_labels` is a header. None if it may be the edge from 0 to 1 too."""
    ids = _ids(body)
    has_empty_corner = not row[0]
    if has_empty_corner:
        return True
    if not _are_whole(list(ids)):
        return ids.isdisjoint({"0", "1"})
    if "1" not in ids:  # As an edge, it would hang vertex 1 on vertex 0, if there is that.
        return False if "0" in ids else None
    is_tree_without_it = "0" in ids and len(ids) == len(body) + 1
    if is_tree_without_it:
        return None
    if len(row) == 2:
        return False
    # pandas writes no spaces unless it is asked to, and a length as 2.0, where this row has 2.
    lengths_have_points = all(len(other) > 2 and "." in other[2] for other in body)
    return None if not spaced or lengths_have_points else False
