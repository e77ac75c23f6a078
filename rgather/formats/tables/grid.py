"""The rows of a text file or a sheet, and the table that they make without their comments."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rgather.errors import LimitError
from rgather.formats.base.column_names import is_vertex_word
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_number
from rgather.formats.base.limits import MAX_COLUMNS, check_rows, check_values
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.parts import abridged

# How far down the header may be.
HEAD = 100

# A ruled line, as under the header of a Markdown table.
RULE = re.compile(r"[\s;|:+]*+(?:---|===|(?<=:)-|-++:)[-=\s;|:+]*+")
_RULE_MARKS = "-=;|:+ \t"
_END_WORDS = ("from", "to", "start", "end", "inlet", "outlet", "source", "target", "upstream", "downstream")
COMMENT = re.compile(r"(?:#+|%+|//)\s*")


class Row(NamedTuple):
    """A row that is not empty, and its number in the file. Its last cell is not empty either."""

    number: int
    cells: Sequence[str | float]
    # How many cells it had with its empty end.
    span: int = 0

    @property
    def place(self) -> Place:
        """Where it is, for a refusal."""
        return Place("row", self.number)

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
    values = 0
    for number, cells in rows:
        width = len(cells)
        while width and cells[width - 1] == "":
            width -= 1
        if width > MAX_COLUMNS:
            raise LimitError(f"Row {number:,} has more columns than the limit of {MAX_COLUMNS:,}.")
        if width:
            kept.append(Row(number, cells[:width], len(cells)))
        check_rows(len(kept))
        values += len(cells) - cells.count("")
        check_values(values)
    return kept


def heading_cells(row: Row, delimiter: str) -> list[str]:
    """The row as column names, without the mark of a comment."""
    cells = [" ".join(text.split()) for text in row.texts]
    if row.is_marked:
        cells[0] = COMMENT.sub("", cells[0], count=1)
        if delimiter == " " and not cells[0]:
            del cells[0]
    if delimiter == " ":  # Spaces split headings such as "From Node" and "To Node" in two.
        starts = [
            place
            for place, (word, following) in enumerate(pairwise(cells))
            if word.lower() in _END_WORDS and is_vertex_word(following)
        ]
        if len(starts) == 2:
            for place in reversed(starts):
                cells[place : place + 2] = [" ".join(cells[place : place + 2])]
    return cells


def table_from(grid: Grid, start: int, headed: bool, understood: Understood) -> FileTable:
    """The table that begins at the row `start`, which is its header if it is `headed`."""
    if start:
        understood.note(
            ReadNote.ROWS_SKIPPED,
            f"Titles or comments were skipped, from {' '.join(grid.rows[0].texts).strip()[:40]!r} on.",
        )
    first_row = start + 1 if headed else start
    body = _without_comments(grid.rows[first_row:], understood)
    width = max((len(row.cells) for row in body), default=0)
    names = heading_cells(grid.rows[start], grid.delimiter) if headed else []
    # In a CSV file, a header that ends in commas has merely left some columns without a name.
    has_room = grid.delimiter == "," and all(row.span <= grid.rows[start].span for row in body)
    if headed and width > len(names) and not has_room:
        names = _widened(names, body, grid.delimiter)
    names += [""] * (width - len(names))
    columns = column_names(names)
    rows = [
        {name: cell for name, cell in zip(columns, row.cells, strict=False) if cell != ""} for row in body
    ]
    used = {name for row in rows for name in row}
    kept = tuple(column for column, name in zip(columns, names, strict=True) if name or column in used)
    decimal = "," if grid.delimiter == ";" else None
    return FileTable(kept, rows, [row.number for row in body], decimal, headed)


def column_names(headings: Sequence[str]) -> list[str]:
    """A name of its own for each column."""
    names = [abridged(name, 200) for name in headings]
    uses = Counter(names)
    columns = []
    for number, name in enumerate(names, start=1):
        if not name:
            columns.append(f"column {number}")
        elif uses[name] > 1:
            columns.append(f"{name} (column {number})")
        else:
            columns.append(name)
    return columns


def _widened(names: list[str], body: Sequence[Row], delimiter: str) -> list[str]:
    """The header for rows that are longer than it."""
    numbered = all(row.cells[0] == str(number) for number, row in enumerate(body, start=1))
    if delimiter in (" ", "\t") and numbered and all(len(row.cells) == len(names) + 1 for row in body):
        return ["", *names]  # R writes row numbers with no heading.
    if delimiter not in (" ", ","):
        return names
    row = next(row for row in body if len(row.cells) > len(names))
    raise ReadError(
        f"{row.place} has {len(row.cells)} values, and the header has {len(names)}. "
        f"Put quotes around any value that holds a {'space' if delimiter == ' ' else 'comma'}.",
        kind=Fault.ODD_ROW,
        place=row.place,
    )


def _is_rule(row: Row) -> bool:
    # The last cell is never empty, and settles nearly every row at once.
    if str(row.cells[-1]).strip(_RULE_MARKS):
        return False
    cells = [str(cell) for cell in row.cells]
    return any(map(RULE.fullmatch, cells)) and not "".join(cells).strip(_RULE_MARKS)


def _without_comments(body: Sequence[Row], understood: Understood) -> Sequence[Row]:
    """Drop comments and ruled lines, but not a row whose first id merely begins with "#"."""
    body = [row for row in body if not _is_rule(row)]
    if not any(row.is_marked for row in body):
        return body
    ids = {cell for row in body for cell in (row.cells[1:] if row.is_marked else row.cells)}
    widths = {len(row.cells) for row in body if not row.is_marked}

    def is_comment(row: Row) -> bool:
        first = row.texts[0]
        rest = COMMENT.sub("", first, count=1)
        is_unlike_a_row = (
            not rest or " " in first or row.filled < 2 or (bool(widths) and len(row.cells) not in widths)
        )
        return first not in ids and (is_unlike_a_row or (rest in ids and not is_number(rest)))

    comments = {row.number for row in body if row.is_marked and is_comment(row)}
    if comments:
        understood.note(
            ReadNote.ROWS_SKIPPED,
            f"Comment rows were skipped ({len(comments):,}, from row {min(comments):,}).",
        )
    return [row for row in body if row.number not in comments]
