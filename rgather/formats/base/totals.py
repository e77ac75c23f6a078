"""Rows at the edges of a table that are no data: a line of units, and a closing total."""

from collections.abc import Sequence

from rgather.formats.base.column_names import TOTALS, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.understood import ReadNote, Understood

_LONGEST_TOTAL = 30
# What a line of units has under a column without one.
_DASHES = frozenset({"-", "–", "—", "[-]", "(-)"})


def without_totals(table: FileTable, columns: Sequence[str], understood: Understood) -> FileTable:
    """Drop a first or last row that names no vertex in these `columns`, or a last one that says "Total"."""
    if not table.numbers or len(table.rows) <= 2 or _has_vertex_called_total(table, columns):
        return table
    last = len(table.rows) - 1
    skipped = []
    for row in (0, last):
        cells = table.rows[row]
        names = [str(cells[column]) for column in columns if column in cells]
        is_total = row == last and len(names) == 1 and squash(names[0]) in TOTALS
        if is_total or _DASHES.issuperset(names):
            text = " ".join(map(str, cells.values()))
            note = f"{table.place(row)} ({text[:60]}) names no edge, and was skipped."
            understood.note(ReadNote.ROWS_SKIPPED, note)
            skipped.append(row)
    if not skipped:
        return table
    return table.only([row for row in range(last + 1) if row not in skipped])


def _has_vertex_called_total(table: FileTable, columns: Sequence[str]) -> bool:
    """Whether a row above the last has such a word. The top of a hierarchy can be called so."""
    texts = {str(row.get(column, "")) for row in table.rows[:-1] for column in columns}
    initials = {word[0] for word in TOTALS}
    short = (text for text in texts if len(text) <= _LONGEST_TOTAL and not initials.isdisjoint(text.lower()))
    return any(squash(text) in TOTALS for text in short)
