"""Which column of the edges holds their lengths."""

import re
from collections.abc import Sequence
from statistics import median

from rgather.formats.base.column_names import (
    end_pairs,
    is_distance,
    is_people,
    is_plain_length,
    is_vertex_word,
    named,
    named_as,
    squash,
)
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decimals import are_moments, has_amounts, is_numeric
from rgather.formats.base.durations import are_durations
from rgather.formats.base.edge_ends import Ends, counts_rows, id_column
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.out_of_service import is_state
from rgather.model.cells import as_number

_UNITS = frozenset({"mm", "cm", "m", "km", "in", "ft", "kft", "yd", "mi"})
# Names that may well stand for how far apart two ends are.
_TRAVEL = re.compile(
    r".*(?:minutes|seconds|hours|duration|traveltime|howfar|impedance|latency|delay).*"
    r"|\w*time|mins?|secs?|[dl]|bl"
)
# Names with "length" or "distance" that measure a whole path, or something else than an edge.
_INDIRECT = re.compile(
    r".*dist(?:ance)?(?:to|from)?(?:the)?(?:root|outlet|mouth|sea|depot|substation|cent(?:er|re)).*|rootdist.*"
    r"|(?:cum|accum|upstream|downstream).*(?:len|dist).*|lengthofstay|maxlength"
    r"|(?:name|text|word|title|seq|sequence|gene|genome|queue)len(?:gth)?"
)
# Names that say nothing, and what a drawing writes beside an edge.
_BLANK = re.compile(r"val(?:ue)?|data|[a-z]?\d*|(?:col|column|field|var)\d+")
_CAPTION = re.compile(r"(?:x|head|tail)?label|text|description")
# Names of other things that edges and their ends have.
_OTHER = re.compile(
    r".*(?:capacity|flow|diam|score|similarity|rating|wavelength|perk?m|resistance|reactance"
    r"|year|date|volt|ohm|speed|lanes|width|elev|slope|rough|support|bootstrap|count|index|type|class|colou?r).*"
    r"|load|size|age|area|level|depth|order|rank|kind|group|key|kv|no|nr|[rxb]|.*(?:id|pu|[km]w|[km]var?)"
    r"|column1|unnamed0"
)
# How long a degree is, from one of longitude in the far north to one of latitude: in metres or feet, and in
# kilometres or miles.
_DEGREE_IN_SMALL_UNITS = (25_000, 370_000)
_DEGREE_IN_LARGE_UNITS = (25, 112)
_MOST_COLUMNS = 200
_SAMPLE = 200


def length_column(ends: Ends, content: Content, options: ReadOptions, understood: Understood) -> str | None:
    """The column's name, or None if every edge is to have length 1."""
    columns = ends.other_columns
    offered = [*columns, NONE]
    understood.chose("length", None, offered)
    name: str | None
    if options.length == NONE:
        name = None
    elif options.length:
        # A column's number counts the ends too.
        name = named(options.length, ends.table.columns if options.length.isdigit() else columns, "length")
    elif content.measured and not _distances(ends):
        name = content.measured.column
        understood.note(ReadNote.LENGTHS_DERIVED, content.measured.note)
    else:
        name = _likeliest(ends, content.vertices is None, understood)
    understood.chose("length", name or NONE, offered)
    if name is not None:
        _check_one_unit(ends)
    return name


def _is(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.fullmatch(squash(name)))


def _distances(ends: Ends) -> list[str]:
    """The columns of amounts whose names say length or distance."""
    direct = [name for name in ends.other_columns if is_distance(name) and not _is(_INDIRECT, name)]
    return [name for name in direct if has_amounts(ends.table, name)]


def _check_one_unit(ends: Ends) -> None:
    """Refuse a table that, as OpenDSS allows, gives its lengths in several units."""
    for name in ends.other_columns:
        if squash(name) not in ("unit", "units", "lengthunit", "lengthunits"):
            continue
        units = [squash(str(value)) for value in ends.table.column(name)]
        first = next((unit for unit in units if unit in _UNITS), None)
        for row, unit in enumerate(units):
            if unit in _UNITS and unit != first:
                reason = (
                    f"{ends.subject(row)} has its length in {unit}, and an earlier one in {first}. "
                    "Convert the lengths to one unit."
                )
                raise ReadError(reason, kind=Fault.BAD_VALUE, place=ends.table.place(row))


def _likeliest(ends: Ends, is_table: bool, understood: Understood) -> str | None:
    table = ends.table
    groups = _named_as_lengths(ends)
    if groups:
        fitting = [name for name in groups[0] if name.lower() == "length"] or groups[0]
        _check_not_degrees(ends, fitting[0])
        fitting = fitting + _rivals_of_constant_weight(ends, fitting)
    elif not table.headed:
        fitting = _by_place(ends)
    else:
        fitting = _by_values(ends)
    if not fitting:
        _ask_or_suggest(ends, is_table, understood)
        return None

    name = fitting[0]
    if any(table.column(other) != table.column(name) for other in fitting[1:]):
        raise AmbiguousError("Several columns could hold the lengths.", "length", fitting)
    passed_over = list(dict.fromkeys(other for group in groups for other in group if other not in fitting))
    note = f"The lengths come from {name!r}"
    if passed_over:
        note += f", not from {listed(passed_over, 3)}"
    if passed_over or squash(name) != "length":
        understood.note(ReadNote.COLUMN_CHOSEN, f"{note}.", option="length", column=name)
    return name


def _named_as_lengths(ends: Ends) -> list[list[str]]:
    """The columns whose names suggest a length, in groups, the surest first."""
    columns = ends.other_columns

    def may_be_length(name: str) -> bool:
        # A column plainly called a length is one even if it holds rubbish, which must then be refused.
        return is_plain_length(name) or len(columns) == 1 or has_amounts(ends.table, name)

    direct = [name for name in columns if not _is(_INDIRECT, name)]
    groups = [list(filter(may_be_length, group)) for group in named_as("length", direct)]
    return [group for group in groups if group]


def _check_not_degrees(ends: Ends, name: str) -> None:
    """Ask if another distance is as much larger as metres are than degrees, as in osm2pgrouting's tables."""
    rows = ends.table.rows[:_SAMPLE]
    for other in _distances(ends):
        both = [(as_number(row.get(name)), as_number(row.get(other))) for row in rows]
        ratios = [larger / smaller for smaller, larger in both if 0 < smaller < 1 and larger > 0]
        is_large_unit = re.search(r"km|kilom|mi(?:les?)?\b", other.lower())
        least, most = _DEGREE_IN_LARGE_UNITS if is_large_unit else _DEGREE_IN_SMALL_UNITS
        if 2 * len(ratios) > len(rows) and least <= median(ratios) <= most:
            question = f"Beside {other!r}, the values of {name!r} look like degrees. Which holds the lengths?"
            raise AmbiguousError(question, "length", (other, name))


def _rivals_of_constant_weight(ends: Ends, fitting: Sequence[str]) -> list[str]:
    """Gephi gives every edge the same weight, also where the lengths are in another column."""
    table = ends.table
    is_constant = len(table.rows) > 1 and len(set(id_column(table, fitting[0]))) == 1
    if is_distance(fitting[0]) or not is_constant:
        return []
    others = [name for name in _without_row_numbers(ends) if name not in fitting]
    return _doubtful(ends, _free_numbers(table, others), is_table=False) + _durations(ends)


def _without_row_numbers(ends: Ends) -> list[str]:
    return [name for name in ends.other_columns if not counts_rows(ends.table, name)]


def _durations(ends: Ends) -> list[str]:
    return [name for name in ends.other_columns[:_MOST_COLUMNS] if are_durations(ends.table, name)]


def _by_place(ends: Ends) -> list[str]:
    """Without a header: the columns of numbers, or else the next one, to be refused for its values."""
    table = ends.table
    plain = _without_row_numbers(ends)
    fitting = [name for name in plain if is_numeric(table, name)]
    if not fitting:
        fitting = [name for name in ends.other_columns if is_numeric(table, name) or name != table.columns[0]]
        del fitting[1:]
    if len(fitting) == 1 and (are_moments(table, fitting[0]) or fitting[0] not in plain):
        question = f"The values in {fitting[0]!r} look like dates, times or row numbers. Are they lengths?"
        raise AmbiguousError(question, "length", [*fitting, NONE])
    return fitting


def _by_values(ends: Ends) -> list[str]:
    """Durations, or the one column beside the ends, if it holds numbers and has as vague a name."""
    if durations := _durations(ends):
        # In a parent table a time may be the vertex's own, such as how long a task takes.
        return [name for name in durations if not ends.parental or _is(_TRAVEL, name)]
    columns = _without_row_numbers(ends)
    if len(columns) != 1 or ends.parental:
        return []
    [name] = columns
    stems = {squash(each).rstrip("0123456789") for each in (*ends.columns, name)}
    are_numbered = len(stems) == 1  # V1, V2, V3
    if end_pairs(ends.columns) and not are_numbered:
        return []
    is_vague = _is(_TRAVEL, name) or _is(_BLANK, name)
    return columns if is_vague and is_numeric(ends.table, name) and not are_moments(ends.table, name) else []


def _ask_or_suggest(ends: Ends, is_table: bool, understood: Understood) -> None:
    """With no column named as a length, ask about those that may be one, and name any others."""
    numeric = _free_numbers(ends.table, ends.other_columns)
    if doubtful := _doubtful(ends, numeric, is_table):
        question = f"No column is named as a length, but {listed(doubtful, 5)} could be one. Which is?"
        raise AmbiguousError(question, "length", [*doubtful, NONE])
    if unused := [name for name in (*numeric, *_durations(ends)) if squash(name) != "id"]:
        note = f"No column is named as a length. These hold numbers and could be: {listed(unused, 5)}."
        understood.note(ReadNote.COLUMN_UNUSED, note, columns=tuple(unused))


def _free_numbers(table: FileTable, columns: Sequence[str]) -> list[str]:
    """The columns of amounts that have no other role, and hold no dates."""

    def has_role(name: str) -> bool:
        roles = ("users", "facility", "open_cost", "capacity", "x", "y")
        return any(named_as(role, [name]) for role in roles) or is_vertex_word(name) or is_people(name)

    amounts = [name for name in columns[:_MOST_COLUMNS] if not has_role(name) and has_amounts(table, name)]
    return [name for name in amounts if _is(_TRAVEL, name) or not are_moments(table, name)]


def _doubtful(ends: Ends, numeric: Sequence[str], is_table: bool) -> list[str]:
    """The columns of numbers that are as likely to be the lengths as not."""
    numbers = {name: [as_number(value) for value in ends.table.column(name)] for name in numeric}
    rows = len(ends.sources)
    unknown = [name for name in numeric if numbers[name] != [1] * rows and not _is(_OTHER, name)]
    travel = [name for name in unknown if _is(_TRAVEL, name) or _is(_INDIRECT, name)]
    if ends.parental:  # Most numbers in such a table are about its vertices.
        return travel
    unknown = [name for name in unknown if not is_state(name)]
    if is_table and rows > 2:
        row_numbers = (list(range(rows)), list(range(1, rows + 1)))
        unknown = [name for name in unknown if numbers[name] not in row_numbers]
    vague = [name for name in unknown if _is(_BLANK, name) or _is(_CAPTION, name)]
    if travel or vague:
        return list(dict.fromkeys(travel + vague))
    return unknown if is_table else []
