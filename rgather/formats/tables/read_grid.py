"""What the rows of a text file or a sheet are: an outline, a table, or something that is not read."""

from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Understood
from rgather.formats.tables.grid import Grid
from rgather.formats.tables.header import edge_table
from rgather.formats.tables.outline import read_staircase
from rgather.formats.tables.unsupported import refuse_foreign_table


def read_grid(grid: Grid, options: ReadOptions, understood: Understood) -> Content:
    """The network in the rows. Whoever names both ends has said that they are edges."""
    if not (options.source and options.target):
        refuse_foreign_table(grid)
    return read_staircase(grid, options, understood) or Content(edge_table(grid, options, understood))
