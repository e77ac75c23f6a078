"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from rgather.errors import InputError, LimitError, RGatherError
from rgather.formats.grid import HEAD, Grid, edge_table, filled_rows, named_header
from rgather.formats.names import named, squash, tiers
from rgather.formats.reading import NONE, AmbiguousError, ReadOptions, Understood, listed
from rgather.formats.table import Network, Table
from rgather.formats.text import check_bytes
from rgather.formats.vertex_grid import vertex_table
from rgather.model.cells import as_text

# Empty cells count: a sheet of a few bytes can claim billions of them.
MAX_CELLS = 20_000_000

_UNSAVED_FORMULA = re.compile(rb'<c (?![^<>]*t="str")[^<>]*+><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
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
            # A formula that no spreadsheet has worked out would pass for an empty cell: keep its text.
            parts = (name for name in archive.namelist() if "worksheets/" in name)
            saved = not any(_UNSAVED_FORMULA.search(archive.read(name)) for name in parts)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved, keep_links=False)
            sheets = {sheet.title: filled_rows(_rows(sheet)) for sheet in book.worksheets}
    except RGatherError:
        raise
    except Exception as error:  # On a damaged workbook, openpyxl raises whatever its code happens to meet.
        raise InputError(f"The workbook is damaged: {str(error)[:200] or type(error).__name__}") from None
    if not any(sheets.values()):
        raise InputError("The workbook is empty.")
    return {name: Grid(rows) for name, rows in sheets.items() if rows}


def _rows(sheet: Any) -> Iterator[tuple[int, list[str | float]]]:
    sheet.reset_dimensions()  # Programs other than Excel often state them wrongly.
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(row) + 1
        if cells > MAX_CELLS:
            raise LimitError(f"The sheet {sheet.title!r} has more cells than the limit of {MAX_CELLS:,}.")
        if row:
            yield number, ["" if value is None else _cell(value) for value in row]


def _cell(value: object) -> str | float:
    # A fraction stays a number, so that its decimal mark is never in doubt.
    if isinstance(value, float) and not value.is_integer():
        return value
    return (as_text(value) or str(value)).strip()


def read_edge_sheet(sheets: Sheets, options: ReadOptions, understood: Understood) -> tuple[str, Network]:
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
        understood.notes.append(f"The edges come from the sheet {name!r}.")
    return name, Network(edge_table(sheets[name], options, understood))


def read_vertex_sheet(
    sheets: Sheets, known: Collection[str], options: ReadOptions, understood: Understood, needed: bool
) -> Table | None:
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
            understood.notes.append(f"No other sheet was taken as a table of vertices: {listed(names, 5)}.")
        return None
    if len(offered) > 1 and not options.vertex_sheet:
        understood.notes.append(f"The table of vertices is the sheet {name!r}.")
    return vertex_table(sheets[name], known, understood.notes)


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
