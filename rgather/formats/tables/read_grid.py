"""What the rows of a text file or a sheet are: an outline, a table, or something that is not read."""

from rgather.formats.base.content import Content
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.patterns import WKT_LINE, WKT_PLACE
from rgather.formats.base.understood import Understood
from rgather.formats.tables.grid import HEAD, Grid, table_from
from rgather.formats.tables.header import edge_table, named_header
from rgather.formats.tables.outline import read_staircase
from rgather.formats.tables.unsupported import refuse_foreign_table
from rgather.model.cells import is_missing


def first_row_with_line(grid: Grid) -> int | None:
    """The place of the first row that has a line in WKT."""
    rows = enumerate(grid.rows[:HEAD])
    return next((place for place, row in rows if any(map(WKT_LINE.match, row.texts))), None)


def _header_above(grid: Grid, first_line: int) -> int | None:
    """The place of the row that names the column of lines. Rows with a point or no geometry may follow it."""
    column = next(place for place, text in enumerate(grid.rows[first_line].texts) if WKT_LINE.match(text))
    for place in reversed(range(first_line)):
        texts = grid.rows[place].texts
        cell = texts[column] if column < len(texts) else ""
        if not (is_missing(cell) or WKT_PLACE.match(cell) or cell.upper().endswith(" EMPTY")):
            return place
    return None


def read_grid(grid: Grid, options: ReadOptions, understood: Understood) -> Content:
    """The network in the rows. Whoever names both ends has said that they are edges."""
    first_line = first_row_with_line(grid)
    if first_line is not None and (options.source == NONE or named_header(grid) is None):
        header = _header_above(grid, first_line)
        return Content(table_from(grid, header or 0, header is not None, understood), is_line_table=True)
    if not (options.source and options.target):
        refuse_foreign_table(grid)
    return read_staircase(grid, options, understood) or Content(edge_table(grid, options, understood))
