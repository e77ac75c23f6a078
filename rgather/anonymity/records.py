"""A file of records, read and written as text, so that no cell changes on the way."""

import csv
import io
import re
import sys
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rgather.errors import InputError, LimitError
from rgather.formats import Understood
from rgather.formats.base.decoding import decode, unpacked

if TYPE_CHECKING:
    import pandas as pd

MAX_BYTES = 500_000_000
# A comma comes last, because it also stands in names and decimals.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 50
_ZIP = b"PK\x03\x04"
# A first line that tells Excel the delimiter.
_SEP_LINE = re.compile(r"sep=.(?=[\r\n])")


class Records(NamedTuple):
    """Every cell as text, indexed by its row's number in the file, and what the reader had to guess."""

    frame: "pd.DataFrame"
    delimiter: str
    notes: tuple[str, ...]


def load(path: Path) -> bytes:
    """A file's content."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_records(content: bytes, name: str, encoding: str | None = None) -> Records:
    """Read delimited text with a header. `name` is for messages."""
    try:
        return _read_records(content, encoding)
    except (InputError, LimitError) as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{name}: {error}") from None


def records_csv(frame: "pd.DataFrame", delimiter: str = ",") -> bytes:
    """The file's content: UTF-8, with the byte-order mark that Excel needs if there is any accent."""
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter)
    writer.writerow(frame.columns)
    writer.writerows(frame.to_numpy(dtype=object))
    text = file.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def rows_of(content: bytes) -> list[list[str]]:
    """The rows of a delimited file, or none if it is something else."""
    try:
        text = _without_sep_line(decode(unpacked(content), None, Understood()))
        return [cells for _, cells in _split(text, _delimiter(text), skip_spaces=True)]
    except InputError:
        return []


def cells_of(column: "pd.Series | pd.Index") -> list[object]:
    """A column's cells. A 32-bit 0.7 stays one, since as a Python float it is 0.699999988."""
    array = np.asarray(column)
    return list(array if array.dtype == np.float32 else column.tolist())


def cell_text(cell: object) -> str:
    """A value as a hierarchy would spell it, and "" for an empty cell."""
    import pandas as pd

    if pd.isna(cell) is True:
        return ""
    # pandas makes floats of a column of whole numbers once it has had a gap.
    if isinstance(cell, float | np.floating) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell).strip()


def _read_records(content: bytes, encoding: str | None) -> Records:
    import pandas as pd

    if content.startswith(_ZIP):
        raise InputError(
            "This is a workbook or an archive. Save the records as CSV, so that they stay as shown."
        )
    understood = Understood()
    text = _without_sep_line(decode(unpacked(content, limit=MAX_BYTES), encoding, understood))
    delimiter = _delimiter(text)
    # A space after the delimiter is kept as part of its cell, unless it would hide a quote.
    rows = _split(text, delimiter, skip_spaces=f'{delimiter} "' in text)
    _, header = next(rows, (0, []))
    numbers, records = [], []
    for number, cells in rows:
        if len(cells) != len(header):
            raise InputError(
                f"Row {number:,} has {len(cells):,} cells, and the header has {len(header):,}. "
                "The first row must name the columns, and every other row be one record."
            )
        numbers.append(number)
        records.append(tuple(map(sys.intern, cells)))  # Most cells repeat, and can share their memory.
    frame = pd.DataFrame(records, index=numbers, columns=header, dtype=object)
    return Records(frame, delimiter, tuple(understood.notes))


def _without_sep_line(text: str) -> str:
    """The line is left empty, so that the rows keep their numbers."""
    found = _SEP_LINE.match(text)
    return text[found.end() :] if found else text


def _delimiter(text: str) -> str:
    """The first that splits the opening rows evenly, or else the one that splits most of them."""
    widths = {}
    for delimiter in _DELIMITERS:
        reader = csv.reader(
            io.StringIO(text[:100_000], newline=""), delimiter=delimiter, skipinitialspace=True
        )
        widths[delimiter] = [len(cells) for cells in islice(filter(None, reader), _SAMPLE_ROWS)]
        if len(set(widths[delimiter])) == 1 and widths[delimiter][0] > 1:
            return delimiter
    return max(reversed(_DELIMITERS), key=lambda delimiter: sum(width > 1 for width in widths[delimiter]))


def _split(text: str, delimiter: str, skip_spaces: bool) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and cells, without the empty rows."""
    # A StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=skip_spaces, strict=True)
    number = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Row {number:,} cannot be read: {error}.") from None
