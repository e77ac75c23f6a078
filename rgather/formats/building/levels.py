"""Tables with one column a level, in which each row is a path from the root: taxonomies, ARX hierarchies."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from rgather.formats.base.column_names import named
from rgather.formats.base.content import Content, FileTable, Records
from rgather.formats.base.edge_ends import id_column
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.options import INDENTS, NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, Place, ReadError, listed
from rgather.formats.base.totals import without_totals
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.level_columns import MOST_LEVELS, level_cells, likeliest_levels, top_down
from rgather.formats.building.spellings import spelling

# A row's cells from the top level down, "" where one is empty.
Path = tuple[str, ...]

_BLANK_RULES = ("above", "skip")


def read_levels(table: FileTable, options: ReadOptions, understood: Understood) -> Content | None:
    """The hierarchy, or None if the rows are to be read as edges."""
    names = _choose_columns(table, options, understood)
    if not names:
        return None
    understood.chose("levels", ",".join(names), [NONE])
    table = without_totals(table, names, understood)
    for name in names:
        table.check_calculated(name)
    columns = level_cells(table, names)
    names = top_down(columns)
    note = f"Each row is a path from the root, through the levels {listed(names, 8)}."
    understood.note(ReadNote.COLUMN_CHOSEN, note, option="levels", column=",".join(names))

    # Above the other levels, NA is North America or Namibia, also where that column comes last.
    for row, cell in enumerate(id_column(table, names[0])):
        if cell == "NA" and any(columns[name][row] for name in names[1:]):
            columns[names[0]][row] = cell
    paths = list(zip(*(columns[name] for name in names), strict=True))
    for row, path in enumerate(paths):
        if not any(path):
            place = _place(table, row)
            raise ReadError(f"{place} names no level.", kind=Fault.MISSING_VALUE, place=place)
    paths = _with_blanks_settled(paths, names, table, options, understood)
    paths = _with_one_spelling(paths, names, options, understood)
    return _hierarchy(table, names, paths, understood)


def _choose_columns(table: FileTable, options: ReadOptions, understood: Understood) -> list[str]:
    if options.levels == INDENTS:
        raise ReadError("This table has no indents to take levels from.", "levels", kind=Fault.UNUSED_OPTION)
    if options.levels and (options.levels == NONE or not table.rows):
        understood.chose("levels", NONE, [",".join(table.columns[:MOST_LEVELS]), INDENTS])
        return []
    if options.levels:
        return list(dict.fromkeys(named(name, table.columns, "levels") for name in options.levels.split(",")))
    if options.source or options.target or not table.rows:
        return []
    return likeliest_levels(table, understood)


def _place(table: FileTable, row: int) -> Place:
    return table.place(row) or Place("row", row + 1)


def _with_blanks_settled(
    paths: list[Path], names: Sequence[str], table: FileTable, options: ReadOptions, understood: Understood
) -> list[Path]:
    """An empty cell repeats the one above it, as merged cells do, or else skips its level."""
    if options.blank_levels:
        understood.chose("blank_levels", options.blank_levels, _BLANK_RULES)
        return _filled_from_above(paths, inside_too=True) if options.blank_levels == "above" else paths
    filled = _filled_from_above(paths, inside_too=False)
    if doubt := _first_doubtful_blank(paths, filled):
        row, level = doubt
        place = _place(table, row)
        understood.chose("blank_levels", None, _BLANK_RULES)
        question = (
            f"{place} has an empty {names[level]!r}. Does such a blank cell repeat the one above it, here "
            f"{_filled_from_above(paths, inside_too=True)[row][level]!r}, or skip that level?"
        )
        raise AmbiguousError(question, "blank_levels", _BLANK_RULES, place=place)
    return filled


def _filled_from_above(paths: Sequence[Path], inside_too: bool) -> list[Path]:
    """The paths with the blanks at their tops, and perhaps those inside them, taken from the row above."""
    filled = [paths[0]]
    for path in paths[1:]:
        above = filled[-1]
        cells = list(path)
        written = [level for level, cell in enumerate(path) if cell]
        for level in range(written[-1] if inside_too else written[0]):
            cells[level] = cells[level] or above[level]
            if cells[level] != above[level]:
                break
        filled.append(tuple(cells))
    return filled


def _first_doubtful_blank(paths: Sequence[Path], filled: Sequence[Path]) -> tuple[int, int] | None:
    """The row and level of a blank that goes against its column's habit.

    A column that means "as above" by a blank writes each group once. One that writes a group again means
    "unknown". So a blank at the top of a path is in doubt in the second kind, and one inside it in the first.
    """
    if all(map(all, paths)):
        return None
    written = Counter(
        (level, full[: level + 1])
        for path, full in zip(paths, filled, strict=True)
        for level, cell in enumerate(path)
        if cell and any(path[level + 1 :])
    )
    repeating = {level for (level, _), count in written.items() if count > 1}
    wholly_filled = _filled_from_above(paths, inside_too=True)
    for row, path in enumerate(paths):
        for level, cell in enumerate(path):
            could_repeat = not cell and wholly_filled[row][level]
            was_filled = bool(filled[row][level])
            if could_repeat and was_filled == (level in repeating):
                return row, level
    return None


def _with_one_spelling(
    paths: list[Path], names: Sequence[str], options: ReadOptions, understood: Understood
) -> list[Path]:
    """Merge siblings that differ only in spelling, if that is allowed. Refuse a group that is split so."""
    first_spelling: dict[tuple[Path, str], str] = {}
    spelled = cache(spelling)
    respelled = set()
    merged = []
    for path in paths:
        above: Path = ()
        for level, cell in enumerate(path):
            first = first_spelling.setdefault((above, spelled(cell)), cell)
            above += (first,)
            if first == cell:
                continue
            respelled.add(cell)
            # Codes such as 01 and 1 may well be two groups.
            splits_a_group = any(path[level + 1 :]) and not cell.isdigit()
            if splits_a_group and not (options.merge_spellings or options.levels):
                raise AmbiguousError(
                    f"The groups {first!r} and {cell!r} differ only in spelling. If they are two, name the "
                    "levels to say so.",
                    "levels",
                    [",".join(names)],
                    repairs={"merge_spellings": "takes such names as one vertex"},
                )
        merged.append(above)
    if not options.merge_spellings or not respelled:
        return paths
    note = f"Names that differ only in spelling were merged ({len(respelled):,}), such as {min(respelled)!r}."
    understood.note(ReadNote.REPAIRED, note, option="merge_spellings", count=len(respelled))
    return merged


def _hierarchy(
    table: FileTable, names: Sequence[str], paths: Sequence[Path], understood: Understood
) -> Content:
    tree = Hierarchy()
    others = tuple(name for name in table.columns if name not in names)
    vertex_at: dict[tuple[int, str], int] = {}  # By its parent and its name.
    row_vertices = []
    for row, path in zip(table.rows, paths, strict=True):
        vertex = -1
        for name in filter(None, path):
            if (vertex, name) not in vertex_at:
                vertex_at[vertex, name] = tree.add(vertex, name)
            vertex = vertex_at[vertex, name]
        row_vertices.append(vertex)
        tree.attributes[vertex] = {name: row[name] for name in others if name in row}
    with_a_row = set(row_vertices)
    if repeats := len(row_vertices) - len(with_a_row):
        note = f"Rows that repeat a path ({repeats:,}) add no vertex. Choose the users 'rows' to count them."
        understood.note(ReadNote.ROWS_ADDED_UP, note)
    _note_spellings(tree, understood)

    # Where a value is its own group, the row's own vertex keeps the plain id.
    order = sorted(range(len(tree.names)), key=lambda vertex: vertex not in with_a_row)
    id_of = dict(zip(order, unique_ids([tree.names[vertex] for vertex in order], understood), strict=True))
    ids = [id_of[vertex] for vertex in range(len(order))]
    content = tree.content(ids, described=False)
    return replace(
        content,
        edges=replace(content.edges, decimal=table.decimal),
        stem=True,
        records=Records(replace(table, columns=others), [ids[vertex] for vertex in row_vertices]),
    )


def _note_spellings(tree: Hierarchy, understood: Understood) -> None:
    first_spelling: dict[tuple[int, str], str] = {}
    for parent, name in zip(tree.parents, tree.names, strict=True):
        other = first_spelling.setdefault((parent, spelling(name)), name)
        if other != name:
            note = f"Names that differ only in spelling are different vertices: {other!r} and {name!r}."
            understood.note(ReadNote.NAMES_REPEAT, note)
            return
