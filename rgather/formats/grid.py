"""From the rows of a text file or a sheet to a table: titles, comments and the header."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rgather.errors import InputError, LimitError
from rgather.formats.decimals import is_number
from rgather.formats.names import is_heading, pairs, squash, tiers
from rgather.formats.reading import AmbiguousError, ReadOptions, Understood
from rgather.formats.table import Table
from rgather.model.parts import MAX_VERTICES

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
# How far down the header may be.
HEAD = 100

_COMMENT = re.compile(r"(?:#+|%+|//)\s*")


class Row(NamedTuple):
    """A row that is not empty, and its number in the file. Its last cell is not empty either."""

    number: int
    cells: Sequence[str | float]

    @property
    def texts(self) -> list[str]:
        """The cells as text."""
        return [str(cell) for cell in self.cells]

    @property
    def filled(self) -> int:
        """How many cells hold something."""
        return len(self.cells) - self.cells.count("")

    @property
    def is_marked(self) -> bool:
        """Whether it begins as a comment does."""
        first = self.cells[0]
        return isinstance(first, str) and first.startswith(("#", "%", "//"))


@dataclass(frozen=True)
class Grid:
    """The rows of a file or a sheet. `delimiter` is " " for any white space, and empty for a sheet."""

    rows: Sequence[Row]
    delimiter: str = ""


def filled_rows(rows: Iterable[tuple[int, Sequence[str | float]]]) -> list[Row]:
    """The rows that hold something, without their empty ends."""
    kept = []
    for number, cells in rows:
        width = len(cells)
        while width and cells[width - 1] == "":
            width -= 1
        if width > MAX_COLUMNS:
            raise LimitError(f"Row {number:,} has more columns than the limit of {MAX_COLUMNS:,}.")
        if width:
            kept.append(Row(number, cells[:width]))
        check_rows(len(kept))
    return kept


def check_rows(count: int) -> None:
    """Refuse more rows than the limit."""
    if count > MAX_ROWS:
        raise LimitError(f"The table is past the limits of {MAX_ROWS:,} rows and {MAX_VERTICES:,} vertices.")


def named_header(grid: Grid) -> int | None:
    """The place of the first row that names an edge's two ends, as a header does."""
    rows, doubtful = grid.rows, None
    for place, row in enumerate(rows[:HEAD]):
        cells = _heading_cells(row, grid.delimiter)
        if _names_ends(cells) and _heads(cells, rows[place + 1 :], grid.delimiter):
            below = [other.filled for other in rows[place + 1 : place + 6] if not other.is_marked]
            prose = grid.delimiter == " " and any(map(_is_plain_header, rows[place + 1 : place + 2]))
            if not row.is_marked and not prose and row.filled >= max(below, default=0):
                return place
            doubtful = place  # A comment or a title may name the ends too.
        elif not row.is_marked and row.filled > 2 and _is_data(row, rows[place + 1 : place + HEAD]):
            break
    return doubtful


def _is_plain_header(row: Row) -> bool:
    """Whether the row names both the ends and a length, which a title or an edge hardly does."""
    return _names_ends(row.texts) and bool(tiers("length", row.texts)) and not any(map(is_number, row.cells))


def edge_table(grid: Grid, options: ReadOptions, understood: Understood) -> Table:
    """The table of edges or parents, under its header if it has one."""
    start = named_header(grid)
    headed = start is not None
    if start is None:
        start = _past_titles(grid.rows)
    understood.chose("header", options.header, ("yes", "no"))
    if options.header:
        headed = options.header == "yes"
    elif not headed:
        headed = _is_header(grid.rows[start], grid.rows[start + 1 :])
    understood.chose("header", "yes" if headed else "no", ("yes", "no"))
    return table_from(grid, start, headed, understood.notes)


def has_heading(row: Row) -> bool:
    """Whether a cell is much more likely a column's name than a vertex's."""
    return any(map(is_heading, row.texts))


def _heading_cells(row: Row, delimiter: str) -> list[str]:
    """The row as column names, without the mark of a comment."""
    cells = [" ".join(text.split()) for text in row.texts]
    if row.is_marked:
        cells[0] = _COMMENT.sub("", cells[0], count=1)
        if delimiter == " " and not cells[0]:
            del cells[0]
    return cells


def _names_ends(cells: Sequence[str]) -> bool:
    return bool(pairs(cells) or (tiers("parent", cells) and len(cells) > 1))


def _heads(cells: Sequence[str], body: Sequence[Row], delimiter: str) -> bool:
    """Whether a row that could name the ends is a header, rather than a title or an edge such as "u,v,3"."""
    widths = [len(row.cells) for row in body[:HEAD] if not row.is_marked]
    if widths and (max(widths) < 2 or (delimiter == " " and len(cells) > max(widths))):
        return len(widths) == 1 and bool(tiers("parent", cells))
    found = pairs(cells)
    ends = {name for pair in found for name in pair[:2]}
    numbers = any(map(is_number, cells))
    if any(squash(pair.source) in ("source", "from") for pair in found) or not found:
        return not numbers or len(cells) > 3
    if any(is_heading(cell) for cell in cells if cell not in ends):
        return True
    if numbers or not body or any(not ends.isdisjoint(row.cells) for row in body):
        return False
    return any(pair.sure for pair in found) or any(map(is_number, body[0].cells))


def _recurs(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row shares an end with a later one, as the first edge of a tree must."""
    ends = set(row.cells[:2]) - {""}
    return any(not ends.isdisjoint(other.cells[:2]) for other in body)


def _is_data(row: Row, body: Sequence[Row]) -> bool:
    return any(map(is_number, row.cells)) and _recurs(row, body)


def _past_titles(rows: Sequence[Row]) -> int:
    """The place of the first row that is no comment and no title."""
    widths = Counter(len(row.cells) for row in rows[:HEAD][::-1] if not row.is_marked)
    usual = widths.most_common(1)[0][0] if widths else 0
    for place, row in enumerate(rows[:HEAD]):
        if row.is_marked and not _recurs(row, rows[place + 1 :]):
            continue
        if row.is_marked and _COMMENT.fullmatch(row.texts[0]):
            continue
        if _is_count(row, len(rows) - place - 1, usual):
            continue
        fits = row.filled > 1 and (len(row.cells) == usual or (len(row.cells) > usual and has_heading(row)))
        if not fits and _is_overlong_edge(row, rows[place + 1 : place + HEAD], usual):
            raise InputError(
                f"Row {row.number:,} has {len(row.cells)} values, and most rows have {usual}. "
                "Put quotes around a name of several words, or a # before a title."
            )
        if fits or _recurs(row, rows[place + 1 :]):
            return place
    raise InputError(
        "No tree was found. A table needs two columns for the ends of each edge; "
        "the other formats are tree JSON, GraphML, GML, Newick and NEXUS."
    )


def _is_overlong_edge(row: Row, body: Sequence[Row], width: int) -> bool:
    """Whether the row is like "Old Mill Bridge 1.5", which would be lost if it were skipped as a title."""
    if len(row.cells) <= width or not is_number(row.cells[-1]) or (body and _names_ends(body[0].texts)):
        return False
    return any(cell in other.cells[:2] for cell in row.cells[:-1] for other in body)


def _is_count(row: Row, edges: int, width: int) -> bool:
    """Whether the row gives the numbers of vertices and edges, as in contest inputs and Matrix Market."""
    n, m = str(edges + 1), str(edges)
    return row.texts == [n, n, m] or (len(row.cells) < width and row.texts in ([n], [m], [n, m]))


def _is_header(row: Row, body: Sequence[Row]) -> bool:
    if not body or any(map(is_number, row.cells)):
        return False
    if any(is_heading(text) for text in row.texts[2:]):
        return True
    if _recurs(row, body):
        return False
    if has_heading(row) or any(map(is_number, body[0].cells)):
        return True
    raise AmbiguousError(
        f"Row {row.number} ({', '.join(row.texts)[:80]}) is not connected to the other rows. Is it a header?",
        "header",
        ("yes", "no"),
    )


def table_from(grid: Grid, start: int, headed: bool, notes: list[str]) -> Table:
    """The table that begins at the row `start`, which is its header if it is `headed`."""
    if start:
        notes.append(
            f"Titles or comments were skipped, from {' '.join(grid.rows[0].texts).strip()[:40]!r} on."
        )
    body = _without_comments(grid.rows[start + headed :], notes)
    width = max((len(row.cells) for row in body), default=0)
    names = _heading_cells(grid.rows[start], grid.delimiter) if headed else []
    if headed and width > len(names):
        names = _widened(names, body, grid.delimiter)
    names += [""] * (width - len(names))
    counts = Counter(names)
    columns = [
        f"column {place}" if not name else f"{name} (column {place})" if counts[name] > 1 else name
        for place, name in enumerate(names, start=1)
    ]
    rows = [
        {name: cell for name, cell in zip(columns, row.cells, strict=False) if cell != ""} for row in body
    ]
    used = {name for row in rows for name in row}
    kept = tuple(column for column, name in zip(columns, names, strict=True) if name or column in used)
    return Table(kept, rows, [row.number for row in body], "," if grid.delimiter == ";" else None, headed)


def _widened(names: list[str], body: Sequence[Row], delimiter: str) -> list[str]:
    """The header for rows that are longer than it."""
    numbered = all(row.cells[0] == str(n) for n, row in enumerate(body, start=1))
    if delimiter in (" ", "\t") and numbered and all(len(row.cells) == len(names) + 1 for row in body):
        return ["", *names]  # R writes row numbers with no heading.
    if delimiter not in (" ", ","):
        return names
    row = next(row for row in body if len(row.cells) > len(names))
    raise InputError(
        f"Row {row.number:,} has {len(row.cells)} values, and the header has {len(names)}. "
        f"Put quotes around any value that holds a {'space' if delimiter == ' ' else 'comma'}."
    )


def _without_comments(body: Sequence[Row], notes: list[str]) -> Sequence[Row]:
    """Drop comments and ruled lines, but not a row whose first id merely begins with "#"."""
    body = [row for row in body if not all(str(cell).startswith("---") for cell in row.cells if cell != "")]
    if not any(row.is_marked for row in body):
        return body
    ids = {cell for row in body for cell in row.cells[row.is_marked :]}
    widths = {len(row.cells) for row in body if not row.is_marked}

    def is_comment(row: Row) -> bool:
        first = row.texts[0]
        rest = _COMMENT.sub("", first, count=1)
        odd = not rest or " " in first or row.filled < 2 or (bool(widths) and len(row.cells) not in widths)
        return first not in ids and (odd or (rest in ids and not is_number(rest)))

    comments = {row.number for row in body if row.is_marked and is_comment(row)}
    if comments:
        notes.append(f"Comment rows were skipped ({len(comments):,}, from row {min(comments):,}).")
    return [row for row in body if row.number not in comments]
