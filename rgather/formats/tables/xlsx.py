"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from rgather.errors import InputError, LimitError, RGatherError
from rgather.formats.base.column_names import named, squash, tiers
from rgather.formats.base.content import Content, FileTable, Formula
from rgather.formats.base.decoding import InputFile, check_bytes
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, listed
from rgather.formats.base.safe_xml import RETURN, unescaped
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables.grid import HEAD, Grid, filled_rows
from rgather.formats.tables.header import named_header
from rgather.formats.tables.read_grid import read_grid
from rgather.formats.tables.vertex_grid import vertex_table
from rgather.model.cells import as_text
from rgather.model.parts import check_characters

# Empty cells count: a sheet of a few bytes can claim billions of them.
MAX_CELLS = 20_000_000

_FORMULA = re.compile(
    rb"<(?:\w+:)?c( [^<>]*+)><(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?(?:<(?:\w+:)?v>([^<]*+))?"
)
_CALCULATE_ON_LOAD = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_EDGE_SHEET = re.compile(r"edges?(?:list)?|links?|lines?|branch(?:es)?|pipes?|arcs?|tree")
_VERTEX_SHEET = re.compile(r"(?:nodes?|vertex|vertices|bus|buses|junctions?)(?:list|table)?")

Sheets = Mapping[str, Grid]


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
                raise InputError(
                    "This zip archive is no .xlsx workbook. Unpack it, or save it as .xlsx or CSV."
                )
            saved = _is_calculated(archive)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved, keep_links=False)
            spent: Counter[str] = Counter()
            sheets = {sheet.title: filled_rows(_rows(sheet, spent)) for sheet in book.worksheets}
    except RGatherError:
        raise
    except Exception as error:  # On a damaged workbook, openpyxl raises whatever its code happens to meet.
        raise InputError(f"The workbook is damaged: {str(error)[:200] or type(error).__name__}") from None
    if not any(sheets.values()):
        raise InputError("The workbook is empty.")
    return {name: Grid(rows) for name, rows in sheets.items() if rows}


def _is_calculated(archive: zipfile.ZipFile) -> bool:
    """Whether the formulas have values. Libraries that write workbooks give them none, or 0 throughout."""
    sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    values = {
        value or (b"text" if b't="str"' in about else b"")
        for sheet in sheets
        for about, value in (found.groups() for found in _FORMULA.finditer(sheet))
    }
    books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return b"" not in values and not (
        b"0" in values and any(map(_CALCULATE_ON_LOAD.search, books)) and values <= {b"0", b"text"}
    )


def _rows(sheet: Any, spent: Counter[str]) -> Iterator[tuple[int, list[str | float]]]:
    """The sheet's rows. `spent` counts for the whole workbook, where many cells can share one long text."""
    sheet.reset_dimensions()  # Programs other than Excel often state them wrongly.
    for number, row in enumerate(sheet.iter_rows(), start=1):
        spent["cells"] += len(row) + 1
        if spent["cells"] > MAX_CELLS:
            raise LimitError(f"The workbook has more cells than the limit of {MAX_CELLS:,}.")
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
    else:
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
    roles = any(tiers(role, cells) for role in ("users", "facility", "open_cost"))
    placed = bool(tiers("x", cells) and tiers("y", cells))
    return named_header(grid) is None and (roles or placed or not asked.isdisjoint(map(squash, cells)))
