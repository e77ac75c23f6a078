"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rgather.errors import RGatherError
from rgather.formats.base.column_names import named, named_as, squash
from rgather.formats.base.content import Content, FileTable, Formula
from rgather.formats.base.decimals import is_number
from rgather.formats.base.decoding import InputFile, check_bytes
from rgather.formats.base.limits import check_cells
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError, listed
from rgather.formats.base.safe_xml import RETURN, unescaped
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables.grid import HEAD, Grid, Row, filled_rows
from rgather.formats.tables.header import named_header
from rgather.formats.tables.read_grid import read_grid
from rgather.formats.tables.vertex_grid import header_of_places, vertex_table
from rgather.model.cells import as_text
from rgather.model.parts import check_characters

_FORMULA = re.compile(
    rb"<(?:\w+:)?c( [^<>]*+)><(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?(?:<(?:\w+:)?v>([^<]*+))?"
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_CALCULATE_ON_LOAD = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_EDGE_SHEET = re.compile(r"edges?(?:list)?|links?|lines?|branch(?:es)?|pipes?|arcs?|tree")
_VERTEX_SHEET = re.compile(r"(?:nodes?|vertex|vertices|bus|buses|junctions?)(?:list|table)?")

Sheets = Mapping[str, Grid]


class _Merge(NamedTuple):
    """A column, counted from 0, and the numbers of the first and the last row that are one cell in it."""

    column: int
    top: int
    bottom: int


def is_workbook(data: bytes) -> bool:
    """Whether the content is a zip archive, as a workbook is."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_sheets(data: bytes) -> Sheets:
    """The sheets that hold something, by name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(entry.file_size for entry in archive.infolist()), ", once unpacked,")
            if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                raise ReadError(
                    "This zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.",
                    kind=Fault.UNSUPPORTED,
                    format="zip",
                )
            is_calculated = _is_calculated(archive)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=is_calculated, keep_links=False
            )
            spent: Counter[str] = Counter()
            sheets = {
                sheet.title: _with_merged_names(filled_rows(_rows(sheet, spent)), _merged_down(sheet), spent)
                for sheet in book.worksheets
            }
    except RGatherError:
        raise
    except Exception as error:  # On a damaged workbook, openpyxl raises whatever its code happens to meet.
        raise ReadError(f"The workbook is damaged: {str(error)[:200] or type(error).__name__}") from None
    if not any(sheets.values()):
        raise ReadError("The workbook is empty.", kind=Fault.EMPTY)
    return {name: Grid(rows) for name, rows in sheets.items() if rows}


def _is_calculated(archive: zipfile.ZipFile) -> bool:
    """Whether the formulas have values. Libraries that write workbooks give them none, or 0 throughout."""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    values = set()
    for sheet in sheets:
        for formula in _FORMULA.finditer(sheet):
            about, value = formula.groups()
            is_text = b't="str"' in about  # Then an empty value is a value.
            values.add(value or (b"text" if is_text else b""))
    if b"" in values:
        return False
    books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    all_are_zero = values - {b"text"} == {b"0"}
    return not (all_are_zero and any(map(_CALCULATE_ON_LOAD.search, books)))


def _merged_down(sheet: Any) -> list[_Merge]:
    """The cells that are merged over several rows. A sheet that is only read does not list them itself."""
    from openpyxl.utils import column_index_from_string

    with sheet._get_source() as source:
        ranges = _MERGED.findall(source.read())
    merges = [
        _Merge(column_index_from_string(column.decode()) - 1, int(top), int(bottom))
        for column, top, bottom in ranges
    ]
    return [merge for merge in merges if merge.bottom > merge.top]


def _with_merged_names(rows: list[Row], merges: Sequence[_Merge], spent: Counter[str]) -> list[Row]:
    """The rows, with a name that is merged over several of them standing in each.

    A number is not repeated, since it would be counted again. Nor is a heading, or a vertex of an outline.
    """
    wide = [row for row in rows if row.filled > 1]
    if not merges or len(wide) < 2:
        return rows
    header = named_header(Grid(rows))
    header_number = wide[0].number if header is None else rows[header].number
    numbers = [row.number for row in rows]
    cells = [list(row.cells) for row in rows]
    for column, top, bottom in merges:
        first = bisect_left(numbers, top)
        if top <= header_number or numbers[first : first + 1] != [top] or column >= len(cells[first]):
            continue
        name = cells[first][column]
        if type(name) is not str or not name or is_number(name):
            continue
        for below in cells[first + 1 : bisect_right(numbers, bottom)]:
            padding = [""] * (column + 1 - len(below))
            spent["cells"] += len(padding) + 1
            check_cells(spent["cells"])
            below += padding
            below[column] = name
    return [row._replace(cells=filled) for row, filled in zip(rows, cells, strict=True)]


def _rows(sheet: Any, spent: Counter[str]) -> Iterator[tuple[int, list[str | float]]]:
    """The sheet's rows. `spent` counts for the whole workbook, where many cells can share one long text."""
    sheet.reset_dimensions()  # Programs other than Excel often state them wrongly.
    for number, row in enumerate(sheet.iter_rows(), start=1):
        spent["cells"] += len(row) + 1
        check_cells(spent["cells"])
        spent["characters"] += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
        check_characters(spent["characters"])
        if row:
            yield number, [_sheet_cell(cell) for cell in row]


def _sheet_cell(cell: Any) -> str | float:
    if cell.data_type == "f":
        return Formula(getattr(cell.value, "text", None) or cell.value)
    if isinstance(cell.value, str):
        return unescaped(cell.value).strip()
    return "" if cell.value is None else cell_of(cell.value)


def cell_of(value: object) -> str | float:
    """A typed value as a table holds it."""
    # A fraction stays a number, so that its decimal mark is never in doubt.
    if isinstance(value, float) and not value.is_integer():
        return value
    return (as_text(value) or str(value)).replace(RETURN, "").strip()


def read_workbook(file: InputFile, options: ReadOptions, understood: Understood) -> Content:
    """The sheet of edges. One of the others may later be taken as the table of vertices."""
    sheets = read_sheets(file.data)
    name, content = _read_edge_sheet(sheets, options, understood)
    others = {title: grid for title, grid in sheets.items() if title != name}
    if not others:
        return content
    return replace(
        content,
        find_vertices=lambda known: read_vertex_sheet(others, known, options, understood, needed=False),
    )


def _read_edge_sheet(sheets: Sheets, options: ReadOptions, understood: Understood) -> tuple[str, Content]:
    """The name of the sheet with the edges or parents, and its table."""
    names = list(sheets)
    understood.chose("sheet", None, names)
    if options.sheet:
        fitting = [named(options.sheet, names, "sheet", "sheet")]
    else:  # Each test narrows the choice, unless it would leave no sheet.
        fitting = [name for name in names if any(row.filled > 1 for row in sheets[name].rows)] or names
        fitting = [name for name in names if named_header(sheets[name]) is not None] or fitting
        fitting = [name for name in fitting if _EDGE_SHEET.fullmatch(squash(name))] or fitting
        fitting = [name for name in fitting if not _VERTEX_SHEET.fullmatch(squash(name))] or fitting
    if len(fitting) > 1:
        raise AmbiguousError("Which sheet holds the edges?", "sheet", fitting)
    name = fitting[0]
    understood.chose("sheet", name, names)
    if len(names) > 1 and not options.sheet:
        understood.note(ReadNote.PART_CHOSEN, f"The edges come from the sheet {name!r}.")
    return name, read_grid(sheets[name], options, understood)


def read_vertex_sheet(
    sheets: Sheets, known: Collection[str], options: ReadOptions, understood: Understood, needed: bool
) -> FileTable | None:
    """The table of the sheet that is about the known vertices, if there is one."""
    names = list(sheets)
    offered = names if needed else [NONE, *names]
    understood.chose("vertex_sheet", None, offered)
    if options.vertex_sheet:
        fitting = [named(options.vertex_sheet, offered, "vertex_sheet", "sheet")]
    else:
        fitting = [name for name in names if _is_about_vertices(name, sheets[name], known, options)]
        if needed:  # Points name no vertex, or do so by chance.
            fitting += [
                name for name in names if name not in fitting and header_of_places(sheets[name]) is not None
            ]
        fitting = fitting or (names if needed else [NONE])
    if len(fitting) > 1:
        candidates = fitting if needed else [*fitting, NONE]
        raise AmbiguousError("Which sheet describes the vertices?", "vertex_sheet", candidates)
    name = fitting[0]
    understood.chose("vertex_sheet", name, offered)
    if name not in sheets:
        if not options.vertex_sheet:
            understood.note(
                ReadNote.PART_LEFT_OUT,
                f"No other sheet was taken as a table of vertices: {listed(names, 5)}.",
            )
        return None
    if len(offered) > 1 and not options.vertex_sheet:
        understood.note(ReadNote.PART_CHOSEN, f"The table of vertices is the sheet {name!r}.")
    return vertex_table(sheets[name], known, understood)


def _is_about_vertices(name: str, grid: Grid, known: Collection[str], options: ReadOptions) -> bool:
    cells = list({text for row in grid.rows[:HEAD] for text in row.texts})
    if not any(cell in known for cell in cells):
        return False
    if _VERTEX_SHEET.fullmatch(squash(name)):
        return True
    asked = {squash(option) for option in (options.users, options.facilities) if option}
    roles = any(named_as(role, cells) for role in ("users", "facility", "open_cost"))
    placed = bool(named_as("x", cells) and named_as("y", cells))
    return named_header(grid) is None and (roles or placed or not asked.isdisjoint(map(squash, cells)))
