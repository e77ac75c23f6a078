"""Edges as people type them, with an arrow or a dash between the ends: "Old Mill -> Farm: 1.5"."""

import re
from collections.abc import Iterable, Sequence

from rgather.formats.tables.grid import COMMENT

_NAME = r'"[^"]*+"|[^\s,;|"](?:[^\t,;|"=\[{]{0,200}?[^\s,;|"])??'
_ARROW = r" *+(?:<?--?>|<-|→|=>) *+| ++(?:--?|–|>) ++"
_AMOUNT = r"[-+]?\.?\d[\d.,]*+(?:[eE][-+]?\d+)?(?: ?(?:[kcm]?m|ft|mi))?"
_DATA = re.compile(r"[\t,;|]|\b\d")
_NUMBERED = re.compile(r'[^"]*\S \d+')
# A bare hyphen may be part of a name such as S-1, so it must join two words or two numbers.
_HYPHEN = r"(?=(?:\d+-\d+|[^\W\d]+-[^\W\d]+)(?!\w))(\w+)-(\w+)"


def _line(ends: str, gap: str) -> re.Pattern[str]:
    """A pattern whose groups are the two ends, the length, and any cells after that."""
    return re.compile(rf"\s*+{ends}(?:{gap}({_AMOUNT})\)?(\s[^;]*)?)?;?(?:\s++#.*)?\s*+")


_SET_OFF = r"(?: *+[\t:=,;] *+| ++\()"
_WITH_ARROW = _line(f"({_NAME})(?:{_ARROW})({_NAME})", f"(?:{_SET_OFF}| ++)")
# In "Room 1 -> Room 2", a number after a mere space belongs to the name.
_WITH_NUMBERED_NAMES = _line(f"({_NAME})(?:{_ARROW})({_NAME})", _SET_OFF)
_WITH_HYPHEN = _line(_HYPHEN, "(?: *+[:=] *+| ++)")
_LONGEST_LINE = 1_000


def without_arrows(head: Sequence[str], lines: Iterable[str]) -> str | None:
    """The lines as space-separated cells, or None unless those of the `head`, below any header, are so."""
    head = [line for line in head if not COMMENT.match(line.lstrip())]
    has_header = (
        len(head) > 1 and not _WITH_ARROW.fullmatch(head[0][:_LONGEST_LINE]) and not _DATA.search(head[0])
    )
    pattern = _fitting(_WITH_ARROW, head[1:] if has_header else head) or _fitting(_WITH_HYPHEN, head)
    if pattern is None:
        return None
    return "\n".join(_cells(line.rstrip("\r\n"), pattern) for line in lines)


def _fitting(pattern: re.Pattern[str], lines: Sequence[str]) -> re.Pattern[str] | None:
    """The pattern to read with, if every line is one edge in this style."""
    edges = [edge for line in lines if len(line) < _LONGEST_LINE and (edge := pattern.fullmatch(line))]
    if not edges or len(edges) < len(lines):
        return None
    # Where each source is one word, the words of "a -> b c" may be several targets.
    spaced = any(" " in edge[1] for edge in edges)
    if not all(_is_one_name(edge[2], spaced) for edge in edges):
        return None
    return _WITH_NUMBERED_NAMES if any(_NUMBERED.fullmatch(edge[1]) for edge in edges) else pattern


def _is_one_name(target: str, spaced: bool) -> bool:
    return target[0] == '"' or not (re.search(_ARROW, target) or (" " in target and not spaced))


def _cells(line: str, pattern: re.Pattern[str]) -> str:
    edge = pattern.fullmatch(line) if len(line) < _LONGEST_LINE and not COMMENT.match(line.lstrip()) else None
    if edge is None:
        return line
    return " ".join('"' + cell.strip('"') + '"' for cell in edge.groups()[:3] if cell) + (edge[4] or "")
