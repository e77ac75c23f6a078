"""Numbers written with decimal commas or with their thousands set apart."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from rgather.formats.base.content import FileTable, Formula
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import as_number, as_text, is_missing

MARKS = {"point": ".", "comma": ","}

_GAP = "[ '’]"
# By its decimal mark, a number whose thousands may be set apart by the other mark or a gap.
_SPELLED = {
    mark: re.compile(
        rf"[-+−]?(?:\d*|[1-9]\d{{0,2}}(?:(?:[{other}]|{_GAP})\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_WITH_UNIT = re.compile(r"(?P<before>[$€£¥]?)\s*(?P<number>.*\d)\s*(?P<after>[$€£¥]|[kcm]?m|ft|mi|)")
# Years, dates as 20210301 or 2021-03-01, and Unix times in seconds or their thousandths.
_MOMENT = re.compile(r"(?:19[5-9]|20[0-3])\d(?:[01]\d[0-3]\d|-\d\d-\d\d.*)?|1\d{9}(?:\d{3})*(?:\.\d+)?")
_SAMPLE = 500
_LONGEST_AMOUNT = 50


def is_number(value: object) -> bool:
    """Whether the value is a number under either decimal mark."""
    if not isinstance(value, str):
        return not math.isnan(as_number(value))
    return any(not math.isnan(as_number(_plain(value, mark))) for mark in ".,") and value.lower() != "inf"


def is_numeric(table: FileTable, name: str) -> bool:
    """Whether most of a column's first values are numbers."""
    values = [value for row in table.rows[:_SAMPLE] if not is_missing(value := row.get(name))]
    return sum(type(value) is Formula or is_number(value) for value in values) > len(values) / 2


def has_amounts(table: FileTable, name: str) -> bool:
    """Whether most of a column's first values are numbers, with or without a unit."""
    values = [value for row in table.rows[:_SAMPLE] if not is_missing(value := row.get(name))]
    texts = [value for value in values if isinstance(value, str) and len(value) < _LONGEST_AMOUNT]
    with_unit = sum(is_number(found["number"]) for found in map(_WITH_UNIT.fullmatch, texts) if found)
    return is_numeric(table, name) or with_unit > len(values) / 2


def are_moments(table: FileTable, name: str) -> bool:
    """Whether a column's first values are all dates or times. One or two such numbers may be chance."""
    values = {as_text(row.get(name)) or "" for row in table.rows[:_SAMPLE]}
    may_be_years = all(len(value) == 4 for value in values)
    fewest = 3 if may_be_years else 2
    return len(values) >= fewest and all(map(_MOMENT.fullmatch, values))


def plain_numbers(
    table: FileTable, name: str, options: ReadOptions, understood: Understood, whole: bool = False
) -> list[Any]:
    """The column with its numbers respelled as Python reads them. What is no number stays as it is.

    A column that should be `whole` numbers is the likelier to mean thousands by 1.250.
    """
    table.check_calculated(name)
    values = table.column(name)
    texts = dict.fromkeys(value for value in values if isinstance(value, str))
    mark = MARKS.get(options.decimal or "")
    are_plain = not any(math.isnan(as_number(text)) or (whole and "." in text) for text in texts)
    if are_plain and mark is None and table.decimal != ",":
        return values
    bare = {} if are_plain else _without_unit(texts, name, understood)
    readings = {text: readings_of(bare.get(text, text)) for text in texts}
    doubtful = next((text for text, reading in readings.items() if len(set(reading.values())) > 1), None)
    if mark is None and doubtful is not None:
        mark = _agreed_mark(readings.values()) or _guess(table, name, doubtful, whole)
        understood.note(
            ReadNote.VALUES_READ_AS, f"In {name!r}, {doubtful} was read as {readings[doubtful][mark]}."
        )
    if mark is not None:
        understood.chose("decimal", "point" if mark == "." else "comma", MARKS)
    plain = {
        text: reading.get(mark or ".") or next(iter(reading.values()), text)
        for text, reading in readings.items()
    }
    return [plain[value] if isinstance(value, str) else value for value in values]


def _without_unit(texts: Iterable[str], name: str, understood: Understood) -> dict[str, str]:
    """The numbers alone, if all of them have the same unit typed beside them."""
    parts = {text: _WITH_UNIT.fullmatch(text) for text in texts if not is_missing(text) and text != "0"}
    units = {part["before"] + part["after"] if part else "" for part in parts.values()}
    if len(units) != 1 or "" in units:
        return {}
    understood.note(
        ReadNote.VALUES_READ_AS, f"The numbers in {name!r} were read without their unit, {units.pop()!r}."
    )
    return {text: part["number"] for text, part in parts.items() if part}


def _plain(text: str, mark: str) -> str:
    """The number as Python reads it, or "" if it does not fit this decimal mark."""
    text = text.strip() if text.isascii() else unicodedata.normalize("NFKC", text).strip()
    if not _SPELLED[mark].fullmatch(text):
        return ""
    return text if text.isdigit() else re.sub(rf"[^-+−\deE{mark}]", "", text).replace(",", ".")


def readings_of(text: str) -> dict[str, str]:
    """What the text means under each decimal mark that it fits."""
    return {mark: plain for mark in ".," if (plain := _plain(text, mark)) and any(map(str.isdigit, plain))}


def _agreed_mark(readings: Iterable[dict[str, str]]) -> str | None:
    """The decimal mark, if all the numbers that fit only one agree."""
    marks = {next(iter(reading)) for reading in readings if len(reading) == 1}
    return marks.pop() if len(marks) == 1 else None


def _guess(table: FileTable, name: str, doubtful: str, whole: bool) -> str:
    """Settle a number such as 1,250 when the rest of its column does not."""
    used = "," if "," in doubtful else "."
    if not whole and used == (table.decimal or "."):
        return used
    cells = (cell for row in table.rows[:_SAMPLE] for cell in row.values() if isinstance(cell, str))
    if mark := _agreed_mark(map(readings_of, cells)):
        return mark
    if whole and table.decimal != ",":
        return "."
    raise AmbiguousError(
        f"The column {name!r} has {doubtful}, where {used!r} may mark decimals or thousands. "
        "Which is the file's decimal mark?",
        "decimal",
        tuple(MARKS),
    )
