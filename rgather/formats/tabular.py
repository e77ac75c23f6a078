"""What the rows of a text file or a sheet are: an outline, a table, or something that is not read."""

from rgather.formats.foreign import refuse_foreign_table
from rgather.formats.grid import Grid
from rgather.formats.header import edge_table
from rgather.formats.outline import read_staircase
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network


def read_grid(grid: Grid, options: ReadOptions, understood: Understood) -> Network:
    """The network in the rows. Whoever names both ends has said that they are edges."""
    if not (options.source and options.target):
        refuse_foreign_table(grid)
    return read_staircase(grid, options, understood) or Network(edge_table(grid, options, understood))
