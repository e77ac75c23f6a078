"""From a file's bytes to its text: size, compression and encoding."""

import codecs
import gzip
import io
import re
import zlib
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rgather.errors import LimitError
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood

MAX_BYTES = 50_000_000

_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac-roman"),
    *("cp932", "gb18030", "cp950", "cp949"),
)
_LATIN = ("cp1252", "cp1250", "mac-roman", "cp850")
# Of each large code page, the part that ordinary text keeps to.
_COMMON_PART = {"gb18030": "gb2312", "cp949": "euc_kr", "cp950": "big5"}
_MIXED = "utf-8 with cp1252"
# Signs that do stand beside letters.
_IN_WORDS = "‘’“”„«»–—…·°²´\u00a0"
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# By how it starts: a binary format's name, and what to say of it.
_BINARY = {
    b"\xd0\xcf\x11\xe0": (
        "xls",
        "an old Excel file (.xls) or a protected workbook. Save it as plain .xlsx or CSV",
    ),
    b"\x00\x00\x27\x0a": (
        "shapefile",
        "one part of a shapefile. Zip it with the .shx, .dbf and .prj files of the same name",
    ),
    b"PAR1\x15": ("Parquet", "a Parquet file. Save it as CSV, or pass it to read_tree as a DataFrame"),
    b"%PDF-": ("PDF", "a PDF document, not a tree"),
    b"\x89PNG": ("PNG", "a picture, not a tree"),
    b"\xff\xd8\xff": ("JPEG", "a picture, not a tree"),
    b"SQLite format": ("SQLite", "a database. Export its table of edges as CSV"),
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_FENCE = re.compile(r"\s*```[\w-]*(?=[\r\n])")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def check_bytes(size: int, state: str = "", limit: int = MAX_BYTES) -> None:
    """Refuse more bytes than the limit."""
    if size > limit:
        raise LimitError(f"The file{state} is larger than the limit of {limit // 10**6} MB.")


def unpacked(data: bytes, limit: int = MAX_BYTES) -> bytes:
    """The content, out of its gzip wrapping if it has one."""
    check_bytes(len(data), limit=limit)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ReadError(f"The gzip file is damaged: {error}.") from None
    check_bytes(len(data), ", once unpacked,", limit)
    return data


@dataclass(frozen=True)
class InputFile:
    """A file's unpacked bytes, and their text. Decoding waits for a reader, as some formats are binary."""

    data: bytes
    encoding: str | None
    understood: Understood
    # Whether a second file shares the option `encoding`.
    paired: bool = False

    @cached_property
    def exact_text(self) -> str:
        """The text with its own line ends, which a quoted cell may hold."""
        return decode(self.data, self.encoding, self.understood, self.paired)

    @cached_property
    def text(self) -> str:
        """The text, with each line ending in a line feed."""
        return self.exact_text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, encoding: str | None, understood: Understood, paired: bool = False) -> str:
    """The text. A byte-order mark decides the encoding; failing that the option, and then the content.

    Two `paired` files share one option, which is then for those of them whose encoding is not evident.
    """
    for start, (name, what) in _BINARY.items():
        if data.startswith(start):
            raise ReadError(f"This is {what}.", kind=Fault.UNSUPPORTED, format=name)
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or _known_encoding(data, encoding, paired)
    name = known or _guess(data)
    if "encoding" not in understood.choices or not known or known == encoding:
        understood.chose("encoding", name, _ENCODINGS)
    try:
        text = _as_mixed(data) if name == _MIXED else data.decode(name)
    except LookupError:
        raise ReadError(f"There is no text encoding {name!r}.", "encoding", kind=Fault.ENCODING) from None
    except ValueError as error:
        raise ReadError(f"The file is not {name} text: {error}.", "encoding", kind=Fault.ENCODING) from None
    head = text[:2000]
    if len(_CONTROL.findall(head)) > 2 + len(head) // 20:
        raise ReadError("This is a binary file of an unknown kind, not a tree.", kind=Fault.NO_TREE)
    if not known:
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        example = f", which gives {word[0]!r}" if word else ""
        understood.note(
            ReadNote.ENCODING_GUESSED,
            f"The text is not UTF-8. Its encoding was guessed to be {name}{example}.",
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if (fence := _FENCE.match(text)) and text.rstrip().endswith("```"):  # Copied from Markdown.
        text = text[fence.end() :].rstrip().removesuffix("```")
    if not text.strip():
        raise ReadError("The file is empty.", kind=Fault.EMPTY)
    return text


def _known_encoding(data: bytes, encoding: str | None, paired: bool) -> str | None:
    if paired:
        return _evident(data) or encoding
    return encoding or _evident(data)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (ValueError, LookupError):
        return False
    return True


def _evident(data: bytes) -> str | None:
    """UTF-16, which shows by a zero in every other byte; UTF-8; or what an XML declaration names."""
    head = data[:2000]
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    wide = "utf-16-le" if odd > even else "utf-16-be"
    if abs(odd - even) > len(head) / 8 and _decodes(data, wide):
        return wide
    declared = _DECLARED.match(head)
    names = ["utf-8", declared[1].decode()] if declared else ["utf-8"]
    return next((name for name in names if _decodes(data, name)), None)


def _guess(data: bytes) -> str:
    """The likeliest legacy encoding, judged by the runs of bytes beyond ASCII."""
    runs = re.findall(rb"[\x80-\xff]+", data)[:5000]
    if sum(_decodes(run, "utf-8") for run in runs) > len(runs) / 2:
        return _MIXED
    sample = b" ".join([word for word in re.findall(rb"[\x40-\xff]+", data) if not word.isascii()][:2000])
    # Statistical detection is poor on a few short names. Latin text shows by its accents standing apart.
    if sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 3:
        latin = [name for name in _LATIN if _decodes(data, name)]
        return min(latin, key=lambda name: _oddities(sample.decode(name)))
    from charset_normalizer import from_bytes

    # The large code pages take almost any bytes, so they count only if the text is in their common part.
    names = [name for name in _ENCODINGS[2:] if _decodes(sample, _COMMON_PART.get(name, name))]
    matches = from_bytes(sample, cp_isolation=names) or from_bytes(sample, cp_isolation=list(_ENCODINGS[2:]))
    return next((match.encoding for match in matches if _decodes(data, match.encoding)), "latin-1")


def _oddities(text: str) -> int:
    """How often a character beyond ASCII stands beside a letter as it would in no word."""
    return sum(_is_odd(*pair) for pair in pairwise(text) if not "".join(pair).isascii())


def _is_odd(first: str, second: str) -> bool:
    symbol = any(not (each.isalpha() or each.isascii() or each in _IN_WORDS) for each in (first, second))
    return (symbol and (first.isalpha() or second.isalpha())) or (first.islower() and second.isupper())


def _as_mixed(data: bytes) -> str:
    """UTF-8 into which some Windows text was pasted."""
    text = data.decode("utf-8", "surrogateescape")
    return re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text
    )
