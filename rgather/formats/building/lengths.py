"""Which column of the edges holds their lengths."""

import re
from collections.abc import Sequence

from rgather.errors import InputError
from rgather.formats.base.column_names import (
    is_distance,
    is_people,
    is_plain_length,
    is_vertex_word,
    named,
    pairs,
    squash,
    tiers,
)
from rgather.formats.base.content import Content, FileTable
from rgather.formats.base.decimals import are_moments, has_amounts, is_numeric
from rgather.formats.base.edge_ends import Ends, counts_rows, id_column
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, listed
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
# Names that say nothing.
_BLANK = re.compile(r"val(?:ue)?|data|[a-z]?\d*|(?:col|column|field|var)\d+")
# What a drawing writes beside an edge.
_CAPTION = re.compile(r"(?:x|head|tail)?label|text|description")
# Names of other things that edges and their ends have.
_OTHER = re.compile(
    r".*(?:capacity|flow|diam|score|similarity|rating|wavelength|perk?m|resistance|reactance"
    r"|year|date|volt|ohm|speed|lanes|width|elev|slope|rough|support|bootstrap|count|index|type|class|colou?r).*"
    r"|load|size|age|area|level|depth|order|rank|kind|group|key|kv|no|nr|[rxb]|.*(?:id|pu|[km]w|[km]var?)"
    r"|column1|unnamed0"
)


def length_column(ends: Ends, content: Content, options: ReadOptions, understood: Understood) -> str | None:
    """The column's name, or None if every edge is to have length 1."""
    columns = [name for name in ends.table.columns if name not in ends.columns]
    understood.chose("length", None, [*columns, NONE])
    name: str | None
    if options.length == NONE:
        name = None
    elif options.length:
        name = named(options.length, ends.table.columns if options.length.isdigit() else columns, "length")
    elif content.measured and not any(
        is_distance(name) and not _INDIRECT.fullmatch(squash(name)) and has_amounts(ends.table, name)
        for name in columns
    ):
        name, note = content.measured
        understood.note(ReadNote.LENGTHS_DERIVED, note)
    else:
        name = _likeliest(ends, columns, content.vertices is None, understood)
    understood.chose("length", name or NONE, [*columns, NONE])
    if name is not None:
        _check_one_unit(ends, columns)
    return name


def _check_one_unit(ends: Ends, columns: list[str]) -> None:
    """Refuse a table that, as OpenDSS allows, gives its lengths in several units."""
    for name in columns:
        if squash(name) in ("unit", "units", "lengthunit", "lengthunits"):
            units = [squash(str(value)) for value in ends.table.column(name)]
            rows = [row for row, unit in enumerate(units) if unit in _UNITS]
            if other := next((row for row in rows if units[row] != units[rows[0]]), None):
                raise InputError(
                    f"{ends.place(other)} has its length in {units[other]}, and an earlier one in "
                    f"{units[rows[0]]}. Convert the lengths to one unit."
                )


def _likeliest(ends: Ends, columns: list[str], tabular: bool, understood: Understood) -> str | None:
    table = ends.table
    # A column plainly called a length is one even if it holds rubbish, which must then be refused.
    groups = [
        [name for name in group if is_plain_length(name) or len(columns) == 1 or has_amounts(table, name)]
        for group in tiers("length", [name for name in columns if not _INDIRECT.fullmatch(squash(name))])
    ]
    fitting = next(filter(None, groups), [])
    fitting = [name for name in fitting if name.lower() == "length"] or fitting
    unnamed = [name for name in columns if not counts_rows(table, name)]
    if not fitting and not table.headed:
        fitting = [name for name in unnamed if is_numeric(table, name)]
        fitting = (
            fitting or [name for name in columns if is_numeric(table, name) or name != table.columns[0]][:1]
        )
        if len(fitting) == 1 and (are_moments(table, fitting[0]) or fitting[0] not in unnamed):
            question = (
                f"The values in {fitting[0]!r} look like dates, times or row numbers. Are they lengths?"
            )
            raise AmbiguousError(question, "length", [*fitting, NONE])
    elif not fitting and len(unnamed) == 1 and _stands_for_length(ends, unnamed[0]):
        fitting = unnamed
    elif fitting and not is_distance(fitting[0]) and len(set(id_column(table, fitting[0]))) == 1:
        # Gephi gives every edge a weight, also where the lengths are elsewhere.
        fitting += _doubtful(ends, _numeric(table, unnamed, fitting), False) if len(table.rows) > 1 else []
    if any(table.column(name) != table.column(fitting[0]) for name in fitting[1:]):
        raise AmbiguousError("Several columns could hold the lengths.", "length", fitting)
    passed = [name for group in groups for name in group if name not in fitting]
    if fitting and (squash(fitting[0]) != "length" or passed):
        rather = f", not from {listed(list(dict.fromkeys(passed)), 3)}" if passed else ""
        understood.note(ReadNote.COLUMN_CHOSEN, f"The lengths come from {fitting[0]!r}{rather}.")
    if fitting:
        return fitting[0]
    numeric = _numeric(table, columns)
    if doubtful := _doubtful(ends, numeric, tabular):
        question = f"No column is named as a length, but {listed(doubtful, 5)} could be one. Which is?"
        raise AmbiguousError(question, "length", [*doubtful, NONE])
    if numeric := [name for name in numeric if squash(name) != "id"]:
        understood.note(
            ReadNote.COLUMN_UNUSED,
            f"No column is named as a length. These hold numbers and could be: {listed(numeric, 5)}.",
        )
    return None


def _numeric(table: FileTable, columns: list[str], taken: Sequence[str] = ()) -> list[str]:
    """The columns of numbers that have no other role."""
    roles = ("users", "facility", "open_cost", "capacity", "x", "y")
    return [
        name
        for name in columns[:200]
        if name not in taken
        and not (any(tiers(role, [name]) for role in roles) or is_vertex_word(name) or is_people(name))
        and has_amounts(table, name)
        and (_TRAVEL.fullmatch(squash(name)) or not are_moments(table, name))
    ]


def _doubtful(ends: Ends, numeric: list[str], tabular: bool) -> list[str]:
    """The columns of numbers that are as likely to be the lengths as not."""
    numbers = {name: [as_number(value) for value in ends.table.column(name)] for name in numeric}
    rows = len(ends.sources)
    plain = ([1] * rows, *([list(range(rows)), list(range(1, rows + 1))] if tabular and rows > 2 else []))
    unknown = [name for name in numeric if numbers[name] != plain[0] and not _OTHER.fullmatch(squash(name))]
    travel = [
        name for name in unknown if _TRAVEL.fullmatch(squash(name)) or _INDIRECT.fullmatch(squash(name))
    ]
    if ends.parental:  # Most numbers in such a table are about its vertices.
        return travel
    unknown = [name for name in unknown if numbers[name] not in plain and not is_state(name)]
    vague = [name for name in unknown if _BLANK.fullmatch(squash(name)) or _CAPTION.fullmatch(squash(name))]
    return list(dict.fromkeys(travel + vague)) or (unknown if tabular else [])


def _stands_for_length(ends: Ends, name: str) -> bool:
    """Whether the one column beside the ends holds numbers, and is named no more clearly than they are."""
    numbered = len({squash(each).rstrip("0123456789") for each in (*ends.columns, name)}) == 1  # V1, V2, V3
    if ends.parental or (pairs(ends.columns) and not numbered):
        return False
    telling = _TRAVEL.fullmatch(squash(name)) or _BLANK.fullmatch(squash(name))
    return bool(telling) and is_numeric(ends.table, name) and not are_moments(ends.table, name)
