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
    return re.compile(rf"\s*+{ends}(?:{gap}({_AMOUNT})\)?(\s[^;]*)?)?;?(?:\s++#.*)?\s*+")


_SET_OFF = r"(?: *+[\t:=,;] *+| ++\()"
_LINES = (
    _line(f"({_NAME})(?:{_ARROW})({_NAME})", f"(?:{_SET_OFF}| ++)"),
    # In "Room 1 -> Room 2", a number after a mere space belongs to the name.
    _line(f"({_NAME})(?:{_ARROW})({_NAME})", _SET_OFF),
    _line(_HYPHEN, "(?: *+[:=] *+| ++)"),
)


def without_arrows(head: Sequence[str], lines: Iterable[str]) -> str | None:
    """The lines as space-separated cells, or None unless those of the `head`, below any header, are so."""
    plain, numbered, hyphened = _LINES
    head = [line for line in head if not COMMENT.match(line.lstrip())]
    for pattern in (plain, hyphened):
        headed = len(head) > 1 and not pattern.fullmatch(head[0][:1000]) and not _DATA.search(head[0])
        edges = [edge for line in head[headed:] if len(line) < 1000 and (edge := pattern.fullmatch(line))]
        if edges and len(edges) + headed == len(head) and not (headed and pattern is hyphened):
            pattern = numbered if any(_NUMBERED.fullmatch(edge[1]) for edge in edges) else pattern
            # Where each source is one word, the words of "a -> b c" may be several targets.
            spaced = any(" " in edge[1] for edge in edges)
            if all(_is_one_name(edge[2], spaced) for edge in edges):
                return "\n".join(_cells(line.rstrip("\r\n"), pattern) for line in lines)
    return None


def _is_one_name(target: str, spaced: bool) -> bool:
    return target[0] == '"' or not (re.search(_ARROW, target) or (" " in target and not spaced))


def _cells(line: str, pattern: re.Pattern[str]) -> str:
    edge = pattern.fullmatch(line) if len(line) < 1000 and not COMMENT.match(line.lstrip()) else None
    if edge is None:
        return line
    return " ".join('"' + cell.strip('"') + '"' for cell in edge.groups()[:3] if cell) + (edge[4] or "")
