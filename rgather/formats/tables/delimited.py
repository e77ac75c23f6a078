"""Tables as text: comma, semicolon, tab, bar or space separated."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, dropwhile, islice

from rgather.errors import InputError, LimitError
from rgather.formats.base.column_names import end_pairs, named_as
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decoding import MAX_BYTES, InputFile
from rgather.formats.base.end_columns import table_ends
from rgather.formats.base.limits import MAX_COLUMNS, MAX_ROWS, check_cells, check_rows, check_values
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import WKT_LINE, run_of
from rgather.formats.base.refusals import Fault, Place, ReadError
from rgather.formats.base.safe_xml import RETURN
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables.arrows import without_arrows
from rgather.formats.tables.grid import HEAD, RULE, Grid, filled_rows
from rgather.formats.tables.header import edge_table, named_header
from rgather.formats.tables.own_table import is_own_table, restored
from rgather.formats.tables.read_grid import read_grid
from rgather.formats.tables.vertex_grid import header_of_places, vertex_table
from rgather.model.parts import MAX_VERTICES

# Commas come late, as they also stand in names and decimals.
_DELIMITERS = {"\t": "TSV", ";": "CSV (semicolons)", "|": "CSV (bars)", ",": "CSV", " ": "Space-separated"}
_DECLARED = re.compile(r'"?sep=([\t;|, ])"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_IN_QUOTES = run_of('[^"]++', '""')
_WORD = re.compile(rf'"({_IN_QUOTES})"(?!\S)|(\S+(?: [(\[][^\s(\[]+[)\]](?!\S))?)')
_SPACED_DECIMAL = re.compile(r"[^\s,;|]+ +[^\s,;|]+ +\d+(?:,\d+)?\s*")
# NetworkX's write_edgelist puts each edge's attributes in braces.
_WITH_BRACES = re.compile(r"(\S+)\s+(\S+)\s+\{(.*)\}\s*")
_ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]:\s*(?:np\.\w+\()?['"]?([^,'")]*)""")
# Remarks after semicolons, then a row whose cells are set apart by white space.
_SECTION = re.compile(
    r"\s*+(?:\[[A-Z]+\]\s*+)?(?>(?:;++[^;\n]*+\n\s*+){1,1000})"
    r"(?:[^\s;]++[ \t]++){2}[^\s;][^;\n]*+(?:\n|\Z|(?<=\s);)"
)
_GAP = re.compile(r"[ \t]{2,}|\t")
_FILLED_LINE = re.compile(r"\w[^\n]*")
_SAMPLE_CHARACTERS = 500_000
# Aligned columns are this many spaces apart, or so.
_SPACES_PER_CELL = 5
_END = "\ue000end"


def read_delimited(file: InputFile, options: ReadOptions, understood: Understood) -> Content:
    """An edge list, a parent table or a table of levels."""
    text = _with_index_heading(_without_remarks(file.exact_text, understood))
    head = [line for line in islice(_lines(text), 2 * HEAD) if _is_content(line)]
    if head and all(_WITH_BRACES.fullmatch(line) for line in head):
        understood.format = "NetworkX edge list"
        return Content(_braced(text))
    text = _without_returns(text)
    if as_cells := without_arrows(head, _lines(text)):
        text = as_cells
        delimiter = " "
    else:
        delimiter = _declared(text) or _edge_delimiter(text, head)
    understood.format = _DELIMITERS[delimiter]
    if not as_cells and delimiter.isspace() and _is_aligned(head, delimiter):
        text = "\n".join("\t".join(_columns(line)) for line in _lines(text))
        delimiter = "\t"
    if text.count("\n") > MAX_VERTICES:
        _check_vertices(text, delimiter, options)
    content = read_grid(_grid(text, delimiter), options, understood)
    is_plain_table = content.vertices is None and not content.is_line_table
    return restored(content.edges) if is_plain_table else content


def _is_content(line: str) -> bool:
    return bool(line.strip()) and line.lstrip()[0] not in "#%"


def _without_returns(text: str) -> str:
    """Drop the escape that stays where a cell of a workbook had a line break, and would split a vertex."""
    return text if is_own_table(text) else text.replace(RETURN, "")


def _without_remarks(text: str, understood: Understood) -> str:
    """In a section of EPANET or SWMM a semicolon begins a remark, and the headings are one of them."""
    if not _SECTION.match(text):
        return text
    check_rows(text.count("\n"))
    lines = []
    remarks = {}  # Those that have a line to themselves.
    for place, line in enumerate(_lines(text)):
        cells, semicolon, remark = line.rstrip().partition(";")
        lines.append(cells)
        if semicolon and not cells.strip():
            remarks[place] = remark.lstrip(";")

    def fitness(place: int) -> tuple[bool, bool]:
        cells = _columns(remarks[place])[:HEAD]
        names_ends = any(pair.sure for pair in end_pairs([*cells, *remarks[place].split()[:HEAD]]))
        names_length = len(cells) > 2 and bool(named_as("length", cells))
        return names_length, names_ends

    first = next((place for place, line in enumerate(lines) if len(line.split()) > 1), 0)
    above = [place for place in remarks if place < first][-HEAD:]
    header = max(above, key=fitness, default=None)
    if header is not None and any(fitness(header)):
        lines[header] = remarks.pop(header).strip()
    if skipped := sum(not RULE.fullmatch(remark) for remark in remarks.values()):
        understood.note(
            ReadNote.ROWS_SKIPPED, f"Rows that begin with a semicolon were skipped as comments ({skipped:,})."
        )
    return "\n".join(lines)


def _with_index_heading(text: str) -> str:
    """A printed DataFrame has lines of one length, and blanks above its index. Give that an empty heading."""
    header, *rows = [line.rstrip() for line in islice(_lines(text), HEAD) if line.strip()] or [""]
    width = len(header.split()) + 1
    printed = all(
        len(row) == len(header)
        and re.match(r"\S+  ", row)
        and width in (len(_columns(row)), len(row.split()))
        for row in rows
    )
    return '""  ' + text.lstrip() if rows and printed and re.match(r"  ++[^1-9\s]", text) else text


def _check_vertices(text: str, delimiter: str, options: ReadOptions) -> None:
    """Refuse a table that is well past the limit, without the wait for reading all of it."""
    sample = _sample(text, delimiter)
    ids = set[str]()
    with suppress(InputError):  # The full reading reports any such fault.
        table = edge_table(sample, options, Understood()) if sample.rows else None
        if table is None or len(table.columns) != max(len(row.cells) for row in sample.rows):
            return
        places = [table.columns.index(name) for name in table_ends(table, options, Understood()).columns]
        for _, cells in islice(_split(text, delimiter), MAX_ROWS):
            if len(cells) > max(places) and not cells[0].startswith(("#", "%", "//")):
                ids.update(cells[place].removesuffix(".0") for place in places)
            if len(ids) > MAX_VERTICES + 2 * HEAD:  # Titles, the header and a total name no vertices.
                raise LimitError(f"The tree has more vertices than the limit of {MAX_VERTICES:,}.")


def _is_aligned(lines: Sequence[str], delimiter: str) -> bool:
    """Whether tabs and wide gaps set three or more columns apart evenly, where the delimiter does not."""
    lines = [line for line in lines if not RULE.fullmatch(line)]
    rows = list(dropwhile(lambda line: len(_columns(line)) < 2, lines))
    widths = {len(_columns(line)) for line in rows}
    split = {len(_words(line)) if delimiter == " " else line.rstrip().count("\t") for line in rows}
    return len(widths) == 1 and min(widths) > 2 and len(split) > 1


def _columns(line: str) -> list[str]:
    """The cells of an aligned row."""
    return [] if RULE.fullmatch(line) else _GAP.split(line.strip().removesuffix(";").rstrip())


def read_vertices(text: str, known: Collection[str], understood: Understood) -> FileTable:
    """A table of vertices, split at whichever delimiter brings out the most known ids."""
    text = _without_returns(text)

    def fitness(delimiter: str) -> tuple[bool, int, int]:
        sample = _sample(text, delimiter)
        has_places = delimiter != " " and header_of_places(sample) is not None
        naming = sum(any(cell.removesuffix(".0") in known for cell in row.texts) for row in sample.rows)
        split = sum(len(row.cells) > 1 for row in sample.rows) if delimiter != " " else 0
        return has_places, naming, split

    # Tabs are white space too, but where they separate the cells, a space belongs to a name or title.
    lines = [line for line in islice(_lines(text), HEAD) if line.strip()]
    spaced = [line.split() for line in lines if "\t" not in line.strip()]
    tabbed = len(spaced) < len(lines) / 2 and not any(words[0] in known for words in spaced)
    delimiters = [delimiter for delimiter in _DELIMITERS if delimiter != " " or not tabbed]
    grid = _grid(text, _declared(text) or max(delimiters, key=fitness))
    return restored(vertex_table(grid, known, understood)).edges


def _lines(text: str) -> Iterator[str]:
    return io.StringIO(text, newline="")


def _declared(text: str) -> str | None:
    found = _DECLARED.match(text)
    return found[1] if found else None


def _edge_delimiter(text: str, lines: Sequence[str]) -> str:
    if lines and is_own_table(lines[0]):
        return ","
    if lines and all(WKT_LINE.match(line) and line.rstrip().endswith(")") for line in lines[1:] or lines):
        return "\t"  # A line to a row, whose commas separate no cells.
    samples = {delimiter: _sample(text, delimiter) for delimiter in _DELIMITERS}
    for delimiter, grid in samples.items():
        if delimiter != " " and named_header(grid) is not None:
            return delimiter
    if all(_SPACED_DECIMAL.fullmatch(line) for line in lines[1:] or lines):
        return " "
    rows = {mark: [row for row in grid.rows if not row.is_marked] for mark, grid in samples.items()}
    split = {mark: sum(len(row.cells) > 1 for row in rows[mark]) for mark in _DELIMITERS}
    return next(mark for mark in _DELIMITERS if split[mark] > max(split.values()) / 2 or mark == " ")


def _sample(text: str, delimiter: str) -> Grid:
    """The first rows, split at this delimiter. The right one must not lose for giving too many columns."""
    try:
        rows = islice(_split(text[:_SAMPLE_CHARACTERS], delimiter), 2 * HEAD)
        return Grid(filled_rows((number, cells[:MAX_COLUMNS]) for number, cells in rows), delimiter)
    except (InputError, LimitError):
        return Grid([], delimiter)


def _grid(text: str, delimiter: str) -> Grid:
    if text.count("\n") > MAX_ROWS:  # Counting is much quicker than splitting.
        check_rows(sum(1 for _ in islice(_FILLED_LINE.finditer(text), MAX_ROWS + 1)))
    if delimiter == " ":
        check_values(text.count(" ") // _SPACES_PER_CELL)
    else:
        check_cells(text.count(delimiter))
    if _declared(text):
        text = _DECLARED.sub("", text, count=1)
    rows = filled_rows(_split(text, delimiter))
    if not rows:
        raise ReadError("The table is empty.", kind=Fault.EMPTY)
    if str(rows[-1].cells[-1]).endswith(_END):
        raise ReadError(f"{rows[-1].place} opens a quote that is never closed.", place=rows[-1].place)
    return Grid(rows, delimiter)


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and cells. A quote that is never closed swallows `_END`, and shows by it."""
    if delimiter == " ":
        yield from enumerate(map(_words, _lines(text)), start=1)
        return
    # One cell of a GIS export can hold a long geometry.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    reader = csv.reader(chain(_lines(text), [_END]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells != [_END]:
                yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        raise ReadError(f"Row {number:,} cannot be read: {error}.", place=Place("row", number)) from None


def _words(line: str) -> list[str]:
    if '"' in line or "(" in line or "[" in line:
        words = [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
    else:
        words = line.split()
    if "#" in words[1:]:
        del words[words.index("#", 1) :]
    if words[1:2] in (["->"], ["<->"], ["--"], ["→"], ["-->"], ["=>"], [">"]):
        del words[1]
    return words


def _braced(text: str) -> FileTable:
    rows = []
    numbers = []
    for number, line in enumerate(_lines(text), start=1):
        if found := _WITH_BRACES.fullmatch(line):
            rows.append({**dict(_ATTRIBUTE.findall(found[3])), "source": found[1], "target": found[2]})
            numbers.append(number)
        elif _is_content(line):
            place = Place("row", number)
            reason = f"{place} is not two ends and their attributes in braces, as the others are."
            raise ReadError(reason, kind=Fault.ODD_ROW, place=place)
    return replace(FileTable.of(rows, ("source", "target")), numbers=numbers)
