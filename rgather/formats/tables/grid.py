"""The rows of a text file or a sheet, and the table that they make without their comments."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rgather.errors import InputError, LimitError
from rgather.formats.base.column_names import is_vertex_word
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_number
from rgather.formats.base.limits import MAX_COLUMNS, check_rows, check_values
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import abridged

# How far down the header may be.
HEAD = 100

RULE = re.compile(r"[\s;|:+]*+(?:---|===|(?<=:)-|-++:)[-=\s;|:+]*+")
_END_WORDS = ("from", "to", "start", "end", "inlet", "outlet", "source", "target", "upstream", "downstream")
COMMENT = re.compile(r"(?:#+|%+|//)\s*")


class Row(NamedTuple):
    """A row that is not empty, and its number in the file. Its last cell is not empty either."""

    number: int
    cells: Sequence[str | float]
    # How many cells it had with its empty end.
    span: int = 0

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
    kept, values = [], 0
    for number, cells in rows:
        width = len(cells)
        while width and cells[width - 1] == "":
            width -= 1
        if width > MAX_COLUMNS:
            raise LimitError(f"Row {number:,} has more columns than the limit of {MAX_COLUMNS:,}.")
        if width:
            kept.append(Row(number, cells[:width], len(cells)))
        check_rows(len(kept))
        check_values(values := values + width)
    return kept


def heading_cells(row: Row, delimiter: str) -> list[str]:
    """The row as column names, without the mark of a comment."""
    cells = [" ".join(text.split()) for text in row.texts]
    if row.is_marked:
        cells[0] = COMMENT.sub("", cells[0], count=1)
        if delimiter == " " and not cells[0]:
            del cells[0]
    # Spaces split a heading such as "From Node" in two.
    split = [
        p for p in range(1, len(cells)) if cells[p - 1].lower() in _END_WORDS and is_vertex_word(cells[p])
    ]
    for place in reversed(split) if delimiter == " " and len(split) == 2 else ():
        cells[place - 1 : place + 1] = [" ".join(cells[place - 1 : place + 1])]
    return cells


def table_from(grid: Grid, start: int, headed: bool, understood: Understood) -> FileTable:
    """The table that begins at the row `start`, which is its header if it is `headed`."""
    if start:
        understood.note(
            ReadNote.ROWS_SKIPPED,
            f"Titles or comments were skipped, from {' '.join(grid.rows[0].texts).strip()[:40]!r} on.",
        )
    body = _without_comments(grid.rows[start + headed :], understood)
    width = max((len(row.cells) for row in body), default=0)
    names = heading_cells(grid.rows[start], grid.delimiter) if headed else []
    if (
        headed
        and width > len(names)
        and (grid.delimiter != "," or any(row.span > grid.rows[start].span for row in body))
    ):
        names = _widened(names, body, grid.delimiter)
    names += [""] * (width - len(names))
    columns = column_names(names)
    rows = [
        {name: cell for name, cell in zip(columns, row.cells, strict=False) if cell != ""} for row in body
    ]
    used = {name for row in rows for name in row}
    kept = tuple(column for column, name in zip(columns, names, strict=True) if name or column in used)
    return FileTable(kept, rows, [row.number for row in body], "," if grid.delimiter == ";" else None, headed)


def column_names(headings: Sequence[str]) -> list[str]:
    """A name of its own for each column."""
    names = [abridged(name, 200) for name in headings]
    uses = Counter(names)
    return [
        f"column {place}" if not name else f"{name} (column {place})" if uses[name] > 1 else name
        for place, name in enumerate(names, start=1)
    ]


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


def _without_comments(body: Sequence[Row], understood: Understood) -> Sequence[Row]:
    """Drop comments and ruled lines, but not a row whose first id merely begins with "#"."""
    body = [row for row in body if not all(RULE.fullmatch(str(cell)) for cell in row.cells if cell != "")]
    if not any(row.is_marked for row in body):
        return body
    ids = {cell for row in body for cell in row.cells[row.is_marked :]}
    widths = {len(row.cells) for row in body if not row.is_marked}

    def is_comment(row: Row) -> bool:
        first = row.texts[0]
        rest = COMMENT.sub("", first, count=1)
        odd = not rest or " " in first or row.filled < 2 or (bool(widths) and len(row.cells) not in widths)
        return first not in ids and (odd or (rest in ids and not is_number(rest)))

    comments = {row.number for row in body if row.is_marked and is_comment(row)}
    if comments:
        understood.note(
            ReadNote.ROWS_SKIPPED,
            f"Comment rows were skipped ({len(comments):,}, from row {min(comments):,}).",
        )
    return [row for row in body if row.number not in comments]
