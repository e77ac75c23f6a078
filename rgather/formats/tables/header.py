"""Where a table of edges begins, past titles and counts, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Sequence

from rgather.formats.base.column_names import end_pairs, is_heading, is_level, is_people, named_as, squash
from rgather.formats.base.content import FileTable
from rgather.formats.base.decimals import is_number
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables import count_rows
from rgather.formats.tables.grid import COMMENT, HEAD, Grid, Row, heading_cells, table_from

# How many rows above the edges may be counts.
_MOST_COUNTS = 3
# How many rows below a header show how wide the table is, and how far down a header of levels may be.
_ROWS_BELOW = 5
_LEVELS_HEAD = 10
_STAFF = re.compile(r"(?:employee|manager|supervisor|boss)(?:id|name)?")


def named_header(grid: Grid) -> int | None:
    """The place of the first row that names an edge's two ends, as a header does."""
    rows = grid.rows
    doubtful = None
    for place, row in enumerate(rows[:HEAD]):
        cells = heading_cells(row, grid.delimiter)
        # Among vertices that are letters, "u v" is one more edge.
        is_edge = all(len(cell) == 1 for cell in cells) and _recurs(row, rows[:place])
        if not is_edge and _names_ends(cells) and _heads(cells, rows[place + 1 :], grid.delimiter):
            below = [other.filled for other in rows[place + 1 :][:_ROWS_BELOW] if not other.is_marked]
            is_title = grid.delimiter == " " and any(map(_is_plain_header, rows[place + 1 : place + 2]))
            if not row.is_marked and not is_title and row.filled >= max(below, default=0):
                return place
            doubtful = place  # A comment or a title may name the ends too.
        elif not row.is_marked and row.filled > 2 and _is_data(row, rows[place + 1 : place + HEAD]):
            break
    return doubtful


def _is_plain_header(row: Row) -> bool:
    """Whether the row names both the ends and a length, which a title or an edge hardly does."""
    names_length = bool(named_as("length", row.texts))
    return names_length and _names_ends(row.texts) and not any(map(is_number, row.cells))


def edge_table(grid: Grid, options: ReadOptions, understood: Understood) -> FileTable:
    """The table of edges or parents, under its header if it has one."""
    start = named_header(grid)
    if start is None:
        start = _level_header(grid.rows)
    headed = start is not None
    if start is None:
        start = _past_titles(grid.rows)
        if start and _names_people(grid.rows[start - 1], grid.rows[start], grid.delimiter):
            start -= 1
            headed = True
    understood.chose("header", options.header, ("yes", "no"))
    if options.header:
        headed = options.header == "yes"
    elif not headed:
        headed = _is_header(grid.rows[start], grid.rows[start + 1 :], grid.delimiter)
    understood.chose("header", "yes" if headed else "no", ("yes", "no"))
    first_row = start + 1 if headed else start
    _check_titles(grid.rows[:start], grid.rows[first_row:])
    first = grid.rows[start].texts
    if headed and count_rows.may_count(first) and not count_rows.are_labels(first):
        understood.note(
            ReadNote.ROWS_SKIPPED,
            f"Row {grid.rows[start].number} ({' '.join(first)}) was skipped as a count.",
        )
        return table_from(Grid(grid.rows[start + 1 :], grid.delimiter), 0, False, understood)
    return table_from(grid, start, headed, understood)


def _names_people(comment: Row, below: Row, delimiter: str) -> bool:
    """Whether a comment such as "# town hub population" heads the rows, whose numbers are then no lengths."""
    cells = heading_cells(comment, delimiter)
    prose = any(
        " " in cell or cell.lower() in ("of", "with", "and", "for", "the", "to") for cell in cells[:2]
    )
    return comment.is_marked and len(cells) == len(below.cells) > 2 and is_people(cells[2]) and not prose


def _level_header(rows: Sequence[Row]) -> int | None:
    """The place of a row that names the levels of a hierarchy."""
    for place, row in enumerate(rows[:_LEVELS_HEAD]):
        body = rows[place + 1 :]
        if row.is_marked or len(row.cells) < max((len(other.cells) for other in body[:HEAD]), default=0):
            continue
        levels = {text for text in row.texts if is_level(text)}
        named = 2 * len(levels) >= max(row.filled, 3) and not any(map(is_number, row.cells))
        if named and body and not _recurs(row, body) and not _shares_group(row, body):
            return place
        if _recurs(row, body):
            break
    return None


def _check_titles(titles: Sequence[Row], body: Sequence[Row]) -> None:
    """Refuse to skip, as titles, rows that describe the vertices or edges below them."""
    wide = [row for row in titles if row.filled > 1 and not row.is_marked]
    if len(wide) > 1:
        cells = {cell for row in body for cell in row.cells[:4]}
        about = [row for row in wide if row.cells[0] and row.cells[0] in cells]
        if len(about) > 1:
            raise ReadError(
                f"Rows {about[0].number:,} to {about[-1].number:,} name vertices, but lie above the table of "
                "edges. Give a table of vertices as a second file or sheet, or put a # before each title.",
                kind=Fault.ODD_ROW,
                place=about[0].place,
            )


def has_heading(row: Row) -> bool:
    """Whether a cell is much more likely a column's name than a vertex's."""
    return any(map(is_heading, row.texts))


def _names_ends(cells: Sequence[str]) -> bool:
    return bool(end_pairs(cells) or (named_as("parent", cells) and len(cells) > 1))


def _heads(cells: Sequence[str], body: Sequence[Row], delimiter: str) -> bool:
    """Whether a row that could name the ends is a header, rather than a title or an edge such as "u,v,3"."""
    widths = [len(row.cells) for row in body[:HEAD] if not row.is_marked]
    widest = max(widths, default=0)
    is_wider_than_rows = widest < 2 or (delimiter == " " and len(cells) > widest)
    if widths and is_wider_than_rows:  # That is a title, unless the one row is a root without a parent.
        return len(widths) == 1 and bool(named_as("parent", cells))
    found = end_pairs(cells)
    ends = {name for pair in found for name in pair[:2]}
    numbers = any(map(is_number, cells))
    if any(squash(pair.source) in ("source", "from") for pair in found) or not found:
        return not numbers or len(cells) > 3
    if any(is_heading(cell) for cell in cells if cell not in ends):
        return True
    if numbers or not body or any(not ends.isdisjoint(row.cells) for row in body):
        return False
    return any(pair.sure for pair in found) or any(map(is_number, body[0].cells))


def _recurs(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row shares an end with a later one, as the first edge of a tree must."""
    ends = set(row.cells[:2]) - {""}
    return any(not ends.isdisjoint(other.cells[:2]) for other in body)


def _is_data(row: Row, body: Sequence[Row]) -> bool:
    return any(map(is_number, row.cells)) and _recurs(row, body)


def _past_titles(rows: Sequence[Row]) -> int:
    """The place of the first row that is no comment, no count and no title."""
    # Of equally common widths, the later rows' wins.
    widths = Counter(len(row.cells) for row in reversed(rows[:HEAD]) if not row.is_marked)
    usual = widths.most_common(1)[0][0] if widths else 0
    counts_tried = 0
    for place, row in enumerate(rows[:HEAD]):
        below = rows[place + 1 :]
        if row.is_marked and (COMMENT.fullmatch(row.texts[0]) or not _recurs(row, below)):
            continue
        if place < _MOST_COUNTS and count_rows.is_named_count(row.texts, _texts(below[:HEAD])):
            continue
        width = len(row.cells)
        if width != usual and count_rows.may_count(row.texts) and not count_rows.are_labels(row.texts):
            counts_tried += 1
            if counts_tried <= _MOST_COUNTS and count_rows.is_odd_count(row.texts, _texts(below)):
                continue
        if row.filled > 1 and (width == usual or (width > usual and has_heading(row))):
            return place
        if _is_overlong_edge(row, below[:HEAD], usual):
            reason = (
                f"{row.place} has {width} values, and most rows have {usual}. "
                "Put quotes around a name of several words, or a # before a title."
            )
            raise ReadError(reason, kind=Fault.ODD_ROW, place=row.place)
        if _recurs(row, below):
            return place
        if row.filled > 1 and not row.is_marked and all(map(is_number, filter(None, row.cells))):
            reason = (
                f"{row.place} ({' '.join(row.texts)[:40]}) is neither an edge like the others nor a "
                "count of them. Put a # before it if it is no part of the tree."
            )
            raise ReadError(reason, kind=Fault.ODD_ROW, place=row.place)
    reason = (
        "No tree was found. A table needs two columns for the ends of each edge, and an outline needs "
        "indents. The other formats are JSON, GeoJSON, GraphML, GEXF, GML, DOT, Newick, NEXUS and phyloXML."
    )
    raise ReadError(reason, kind=Fault.NO_TREE)


def _is_overlong_edge(row: Row, body: Sequence[Row], width: int) -> bool:
    """Whether the row is like "Old Mill Bridge 1.5", which would be lost if it were skipped as a title."""
    if len(row.cells) <= width or not is_number(row.cells[-1]) or (body and _names_ends(body[0].texts)):
        return False
    return any(cell in other.cells[:2] for cell in row.cells[:-1] for other in body)


def _texts(rows: Sequence[Row]) -> list[list[str]]:
    return [[str(cell) for cell in row.cells[:3]] for row in rows if not row.is_marked]


def _shares_group(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row's last cell comes again below it, as the top of a hierarchy does."""
    return len(row.cells) > 2 and any(other.cells[-1] == row.cells[-1] for other in body)


def _is_numeric_header(row: Row, body: Sequence[Row], delimiter: str) -> bool:
    """Whether a row of whole numbers counts the rows below it, or labels their columns."""
    if count_rows.are_labels(row.texts):
        verdict = count_rows.is_labels(row.texts, _texts(body), delimiter == " ")
        what = "pandas' column labels"
    elif row.cells[0] and len(row.cells) > 1 and _is_large_enough_to_count(row, len(body)):
        verdict = count_rows.is_count(row.texts, _texts(body))
        what = "a count of the vertices"
    else:
        return False
    if verdict is None:
        question = (
            f"Row {row.number} ({', '.join(row.texts)[:80]}) may be an edge, or {what}. Is it a header?"
        )
        raise AmbiguousError(question, "header", ("yes", "no"), place=row.place)
    return verdict


def _is_large_enough_to_count(row: Row, edges: int) -> bool:
    """Whether so many vertices could have these edges, even with each listed in both directions."""
    vertices = max(map(int, row.texts[:2]))
    return 2 * vertices**2 >= edges


def _is_header(row: Row, body: Sequence[Row], delimiter: str) -> bool:
    if body and count_rows.may_count(row.texts):
        return _is_numeric_header(row, body, delimiter)
    if not body or any(map(is_number, row.cells)):
        return False
    if any(is_heading(text) for text in row.texts[2:]):
        return True
    if _recurs(row, body) or _shares_group(row, body):
        return False
    # The rows below are paths from one root, which this row does not name.
    share_a_root = any(len({other.cells[end] for other in body}) == 1 for end in (0, -1))
    if len(row.cells) > 2 and len(body) > 1 and share_a_root:
        return True
    if has_heading(row) or any(map(is_number, body[0].cells)) or _STAFF.fullmatch(squash(row.texts[0])):
        return True
    raise AmbiguousError(
        f"Row {row.number} ({', '.join(row.texts)[:80]}) is not connected to the other rows. Is it a header?",
        "header",
        ("yes", "no"),
        place=row.place,
    )
