"""pandas DataFrames, as tables. pandas is never imported here: whoever has a frame has done that."""

import sys
from typing import Any

from rgather.formats.base.column_names import is_quantity, named_as
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.limits import check_rows, check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.tables.grid import Grid, column_names, filled_rows
from rgather.formats.tables.header import named_header
from rgather.formats.tables.read_grid import first_row_with_line
from rgather.formats.tables.unsupported import refuse_foreign_table
from rgather.formats.tables.xlsx import cell_of

_INDEX = "index"


def is_frame(value: object) -> bool:
    """Whether the value is a DataFrame."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def read_edge_frame(frame: Any, options: ReadOptions, understood: Understood) -> Content:
    """A frame of edges, parents or levels. Whoever names both ends has said that the rows are edges."""
    understood.format = "DataFrame"
    table, grid = _read_frame(frame, (options.source, options.target), options)
    if first_row_with_line(grid) is not None and (_is_map(frame) or named_header(grid) is None):
        return Content(table, is_line_table=True)
    if not (options.source and options.target):
        refuse_foreign_table(grid)
    return Content(table)


def read_vertex_frame(frame: Any, options: ReadOptions) -> FileTable:
    """A frame about the vertices."""
    table, _ = _read_frame(frame, (options.vertex_id,), options)
    return table


def _is_map(frame: Any) -> bool:
    """Whether it is a GeoDataFrame with a geometry. As text, that becomes a column of WKT."""
    return hasattr(type(frame), "crs") and hasattr(frame, "crs")


def _read_frame(frame: Any, keys: tuple[str | None, ...], options: ReadOptions) -> tuple[FileTable, Grid]:
    """The frame's table, and its rows under their header. `keys` are the columns chosen to name vertices."""
    amounts = (options.length, options.users, options.facilities, options.capacity, options.open_cost)
    check_rows(len(frame))
    check_values(frame.size)
    if frame.empty and not len(frame.index):
        raise ReadError("The table has no rows.", kind=Fault.EMPTY)
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    headed = names != [str(place) for place in range(len(names))] or not names
    values = [_cells(frame.iloc[:, place]) for place in range(len(names))]
    index = frame.index
    # An index of plain numbers names the vertices only if no column can.
    nameless = all(is_quantity(name) or name in amounts or named_as("parent", [name]) for name in names)
    is_plain_numbers = not any(index.names) and index.dtype.kind in "iu"
    is_chosen = _INDEX in keys and _INDEX not in names
    if not is_plain_numbers or nameless or is_chosen:
        for level in reversed(range(index.nlevels)):
            name = str(index.names[level] or _INDEX)
            if name not in names or name == _INDEX:
                names.insert(0, name)
                values.insert(0, _cells(index.get_level_values(level).to_series()))
    columns = column_names(names)
    rows = filled_rows(enumerate(zip(*values, strict=True), start=1))
    records = [
        {name: cell for name, cell in zip(columns, row.cells, strict=False) if cell != ""} for row in rows
    ]
    crs = str(frame.crs or "") if _is_map(frame) else ""
    table = FileTable(tuple(columns), records, [row.number for row in rows], ".", headed, crs)
    header = filled_rows([(0, names)]) if headed else []
    return table, Grid([*header, *rows])


def _cells(column: Any) -> list[str | float]:
    # Widened directly, a float32 0.1 would become 0.10000000149.
    values = (
        [float(str(value)) for value in column.to_numpy()] if column.dtype == "float32" else column.tolist()
    )
    return ["" if gap else cell_of(value) for value, gap in zip(values, column.isna().tolist(), strict=True)]
