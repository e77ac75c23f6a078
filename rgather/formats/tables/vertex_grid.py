"""Where a table of vertices begins, judged by the ids that the tree is known to have."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from rgather.formats.base.axes import axes_in
from rgather.formats.base.column_names import is_heading
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_number
from rgather.formats.base.patterns import WKT_PLACE
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.tables.grid import HEAD, Grid, Row, table_from
from rgather.formats.tables.header import has_heading


def vertex_table(grid: Grid, known: Collection[str], understood: Understood) -> FileTable:
    """The table of vertices. Its header is the fullest row above the first that names a vertex."""
    header = header_of_places(grid)
    if header is not None:
        return table_from(grid, header, True, understood)
    rows = grid.rows[:HEAD]
    if len(rows) == 1 and axes_in(rows[0].texts):
        raise ReadError("The table has a header, and no rows.", kind=Fault.EMPTY)
    top = _past_numbered_titles(rows, known)
    naming = (place for place, row in enumerate(rows) if place >= top and _names_vertex(row, known))
    first = next(naming, min(1, len(rows) - 1))
    above = [place for place in range(first) if rows[place].filled >= min(2, rows[first].filled)]
    headings = [place for place in above if _has_words(rows[place])]
    if not headings:
        return table_from(grid, above[0] if above else first, False, understood)

    def fitness(place: int) -> tuple[bool, bool, int, int]:
        """Without numbers is best, then no comment, then as wide as the rows, then nearest to them."""
        row = rows[place]
        return (
            not any(map(is_number, row.cells)),
            not row.is_marked,
            min(row.filled, rows[first].filled),
            place,
        )

    surely = [
        place for place in headings if rows[place].filled >= rows[first].filled and has_heading(rows[place])
    ]
    return table_from(grid, max(surely or headings, key=fitness), True, understood)


def header_of_places(grid: Grid) -> int | None:
    """The place of a header with coordinates. In a table of points, no row need name a vertex."""
    rows = grid.rows[:HEAD]
    for place, (row, below) in enumerate(pairwise(rows)):
        if any(map(is_number, row.cells)) or any(map(WKT_PLACE.match, row.texts)):
            continue
        if any(WKT_PLACE.match(text) and text.endswith(")") for text in below.texts):
            return place
        has_numbers_below = sum(map(is_number, below.cells)) >= 2
        if has_numbers_below and len(row.cells) >= below.filled - 1 and axes_in(row.texts):
            return place
    return None


def _has_words(row: Row) -> bool:
    """Whether the row is more than a name and its numbers."""
    return len(row.cells) == 1 or not all(map(is_number, row.cells[1:]))


def _past_numbered_titles(rows: Sequence[Row], known: Collection[str]) -> int:
    """The place of an evident header, or 0. Above it, the 1 of "Table 1" must not pass for a vertex."""
    plain = [place for place, row in enumerate(rows) if _headings(row, known) > 1]
    likely = [
        place
        for place, row in enumerate(rows[:4])
        if row.filled > 1
        and not any(is_number(text) or text in known for text in row.texts)
        and (has_heading(row) or all(title.filled < row.filled for title in rows[:place]))
        and any(is_number(cell) for below in rows[place + 1 : place + 6] for cell in below.cells)
    ]
    return next(iter(plain or likely[-1:]), 0)


def _names_vertex(row: Row, known: Collection[str]) -> bool:
    named = any(text.removesuffix(".0") in known or text in known for text in row.texts)
    return named and not _headings(row, known) and row.cells[0] != "#"


def _headings(row: Row, known: Collection[str]) -> int:
    return sum(is_heading(text) and text not in known for text in row.texts)
