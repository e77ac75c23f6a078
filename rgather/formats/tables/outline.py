"""Outlines: a vertex a line, placed by indents, bullets, headings or the strokes of `tree`."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from rgather.formats.base.content import Content
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.limits import check_rows
from rgather.formats.base.options import INDENTS, NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault, Place, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables.grid import HEAD, Grid
from rgather.formats.tables.indents import indents_matter

# The column of the numbers that end the lines without a colon.
_NUMBER = "last number"

_BULLET = re.compile(
    r"(\s*+)(?:([-*+>])\2*+(?: |(?=[^\W\d]))|[-*+•◦▪‣·–○●■\uf0a7\uf0b7](?: |\t(?![^\t]*\t))"
    r"|(?<=\t)o\t(?![^\t]*\t))\s*+(?:\[[ xX]\] )?(?=\S)"
)
_NUMBERED = re.compile(r"(\s*+)(?:\d{1,6}(?>(?:\.\d{1,6}){0,99})|[a-z]|[ivx]{2,4})[.)]\s++(?=\S)")
_SECTION = re.compile(r"\s*+(\d{1,6}(?>(?:\.\d{1,6}){0,99}))\.? ++(?=[^\W\d])")
_HEADING = re.compile(r"(#{1,9}) ++(?=\S)")
_STROKES = re.compile(r"[\s│┃|¦]*(?:[├└╰┣┗╠╚][─━═┬╴]*+|[|+`\\]--++|[+\\]- )\s*+(?=[^\s|+]|(?<=\s)\+\w)")
# Windows' tree draws a stroke to each folder, and only indents the files.
_FOLDER = re.compile(r"[\s│|]*+[├└+\\](?:───|---)[\w.$]")
_FOLDER_OR_FILE = re.compile(r"[\s│|]*+[├└+\\](?:───|---)|[\s│|]++")
_NOTHING = re.compile(
    r"[\s│┃|]*|\s*+(?:-{3,}+|={3,}+|\*{3,}+|[`~]{3}\w*+|\d+ director(?:y|ies)(?:, \d+ files?(?:, .*)?)?)\s*"
)
_FRONT_MATTER = re.compile(r"\A---\n(?>(?:[\w-]++:.*\n(?>(?:[ -] .*\n){0,999})){1,999})---\n")
_AMOUNT = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?(?: ?(?:[kcm]?m|ft|mi))?"
_AFTER_COLON = re.compile(rf"(?!(?<=\s\d\d):\d\d$):\s*({_AMOUNT})$")  # 10:30 is a time.
_QUALIFIED = re.compile(r"\w:[^\s:]+:\S+$")  # As in group:package:1.2.
_IN_BRACKETS = re.compile(rf"[(\[]({_AMOUNT})[)\]]$")
_AT_END = re.compile(rf"(?:[,;=]\s*|\s)({_AMOUNT})$|{_IN_BRACKETS.pattern}")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_UNDERLINED = re.compile(r"^(\w[^\n]*+)\n(?:(={3,}+)|-{3,}+)[ \t]*+$", re.MULTILINE)
_FENCED = re.compile(r"^ *+(```|~~~)[^\n]*+\n.*?(?:^ *+\1[ \t]*+$|\Z)", re.MULTILINE | re.DOTALL)
_SENTENCE = re.compile(r"[^\W\d][^\t]* [^\t]*[a-z]{4}[.!?]\s*")
_CLOSING_HASHES = re.compile(r" #++\Z")
# A whole line in bold, as code or as a link.
_INLINE = re.compile(r"\*\*([^*]++)\*\*|`([^`]++)`|\[([^\[\]]++)\]\([^()\s]*+\)")
# Headings lie above every indent.
_HEADING_DEPTH = -10


class _Mark(Enum):
    """What sets a line off."""

    PLAIN = auto()
    BULLET = auto()
    STROKE = auto()
    HEADING = auto()


_LISTED = (_Mark.BULLET, _Mark.STROKE)


class _Line(NamedTuple):
    number: int
    depth: int
    text: str
    kind: _Mark = _Mark.PLAIN


def read_outline(text: str, options: ReadOptions, understood: Understood) -> Content | None:
    """The outline, or None if the text is none."""
    if options.levels not in (None, INDENTS) or options.source or options.target or options.header:
        return None
    text = _as_plain_markdown(text)
    head = [line for line in text[:100_000].split("\n") if not _NOTHING.fullmatch(line)][: 5 * HEAD]
    folders = [_FOLDER.match(line) for line in head if _STROKES.match(line)]
    stroke = _FOLDER_OR_FILE if folders and all(folders) else _STROKES
    strokes = sum(bool(stroke.match(line)) for line in head)
    bullets = sum(bool(_BULLET.match(line)) for line in head)
    heading_levels = [len(found[1]) for line in head if (found := _HEADING.match(line))]
    is_list = 2 * max(strokes, bullets) >= max(len(head) - len(heading_levels), 1)
    sentences = sum(bool(_SENTENCE.fullmatch(line)) for line in head)
    is_headings = len(heading_levels) + sentences == len(head) and len(set(heading_levels)) > 1
    is_sections = _are_sections(head)
    is_sure = is_list or is_headings or is_sections or options.levels == INDENTS
    if not is_sure and not any(line[0].isspace() for line in head):
        return None

    check_rows(text.count("\n"))
    numbered = enumerate(text.split("\n"), start=1)
    filled = [(number, line.rstrip()) for number, line in numbered if not _NOTHING.fullmatch(line)]
    if is_sections:
        lines = [_section(number, line) for number, line in filled]
    elif is_list or is_headings:
        lines = [_marked(number, line, stroke if strokes > bullets else None) for number, line in filled]
    else:
        lines = _indented(filled)
    if not lines or not (is_sure or _is_outline(lines, understood)):
        return None
    understood.chose("levels", INDENTS, (INDENTS, NONE))
    return _content(_without_titles(lines, understood), options, understood)


def _as_plain_markdown(text: str) -> str:
    """Without front matter, comments and code, and with # for underlining. Lines keep their numbers."""

    def empty_lines(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    def with_hashes(found: re.Match[str]) -> str:
        return f"{'#' if found[2] else '##'} {found[1]}\n"

    text = _FRONT_MATTER.sub(empty_lines, text)
    if "-->" in text:
        text = _COMMENT.sub(empty_lines, text)
    if "```" in text or "~~~" in text:
        around = _FENCED.sub(empty_lines, text)
        if _is_outline_around_code(around, text):
            text = around
    # One underlined line is a title, whatever the format. Only both kinds of line make levels.
    if "\n===" in text and ("\n---" in text or "\n## " in text):
        text = _UNDERLINED.sub(with_hashes, text)
    return text


def _is_outline_around_code(around: str, whole: str) -> bool:
    """Whether most of the outline stands `around` the blocks of code. A drawn tree often stands in one."""
    marked = sum(bool(_BULLET.match(line) or _HEADING.match(line)) for line in around.split("\n"))
    filled = sum(not _NOTHING.fullmatch(line) for line in whole.split("\n"))
    return 2 * marked > filled and not any(map(_STROKES.match, whole.split("\n")))


def read_staircase(grid: Grid, options: ReadOptions, understood: Understood) -> Content | None:
    """An outline in a sheet, where each row has one cell, further right for a deeper vertex."""
    rows = grid.rows[1:] if grid.rows[0].filled > 1 else grid.rows
    if options.levels or any(row.filled > 1 for row in rows):
        return None
    if len({len(row.cells) for row in rows}) < 2:
        return None
    if rows is not grid.rows:
        understood.note(
            ReadNote.ROWS_SKIPPED, f"Row {grid.rows[0].number} was skipped as the outline's header."
        )
    lines = [_Line(row.number, len(row.cells), row.texts[-1]) for row in rows]
    return _content(_without_titles(lines, understood), options, understood)


def _width(indent: str) -> int:
    return len(indent.expandtabs(4))


def _are_sections(lines: Sequence[str]) -> bool:
    """Whether the lines are numbered 1, 1.1, 1.1.1, each under an earlier one."""
    numbers = [found[1] for line in lines if (found := _SECTION.match(line))]
    above = {number.rpartition(".")[0] for number in numbers} - {""}
    return len(set(numbers)) == len(lines) and bool(above) and above <= set(numbers)


def _section(number: int, line: str) -> _Line:
    if not (found := _SECTION.match(line)):
        raise _odd_line(number, line, "has no number, as the others do.")
    return _Line(number, found[1].count("."), line[found.end() :], _Mark.BULLET)


def _marked(number: int, line: str, stroke: re.Pattern[str] | None) -> _Line:
    """A bullet lies half a step deeper than plain text with the same indent."""
    if stroke and (found := stroke.match(line)):
        return _Line(number, 2 * _width(found[0]) + 1, line[found.end() :], _Mark.STROKE)
    if found := _HEADING.match(line):
        return _Line(
            number,
            _HEADING_DEPTH + len(found[1]),
            _as_name(_CLOSING_HASHES.sub("", line[found.end() :]).rstrip()),
            _Mark.HEADING,
        )
    if found := _BULLET.match(line) or _NUMBERED.match(line):
        repeats = found[0].count(found[2]) - 1 if found.re is _BULLET and found[2] else 0
        return _Line(
            number, 2 * (_width(found[1]) + repeats) + 1, _as_name(line[found.end() :]), _Mark.BULLET
        )
    return _Line(number, 2 * _width(line[: len(line) - len(line.lstrip())]), line.lstrip())


def _as_name(text: str) -> str:
    found = _INLINE.fullmatch(text)
    return next(filter(None, found.groups())) if found else text


def _indented(filled: Sequence[tuple[int, str]]) -> list[_Line]:
    kept = [(number, line) for number, line in filled if not line.lstrip().startswith(("# ", "% ", "//"))]
    is_numbered_list = all(_NUMBERED.match(line) for _, line in kept[1:])
    lines = []
    for number, line in kept:
        text = line.lstrip()
        depth = _width(line.removesuffix(text))
        if is_numbered_list and (found := _NUMBERED.match(line)):
            text = line[found.end() :]
        lines.append(_Line(number, depth, text))
    return lines


def _odd_line(number: int, text: str, fault: str) -> ReadError:
    place = Place("line", number)
    return ReadError(f"{place} ({text[:40]}) {fault}", kind=Fault.ODD_ROW, place=place)


def _is_outline(lines: Sequence[_Line], understood: Understood) -> bool:
    bare = [_IN_BRACKETS.sub("", _AFTER_COLON.sub("", line.text[:500])).rstrip() for line in lines]
    verdict = indents_matter([line.depth for line in lines], bare)
    if verdict is None:
        understood.chose("levels", None, (INDENTS, NONE))
        question = "Is each line a vertex, placed by its indent, or an edge between its first two words?"
        raise AmbiguousError(question, "levels", (INDENTS, NONE))
    return verdict


def _without_titles(lines: Sequence[_Line], understood: Understood) -> Sequence[_Line]:
    """Drop opening lines that stand apart, and have under them nothing, or only one list with one root."""
    for start, (line, after) in enumerate(pairwise(lines[:HEAD])):
        rest = lines[start + 2 :]
        # What a terminal shows above a drawn tree, such as the command, is no part of it.
        drawn = after.kind is _Mark.PLAIN and bool(rest) and rest[-1].kind is _Mark.STROKE
        apart = line.kind is _Mark.HEADING or (
            line.kind is _Mark.PLAIN and (drawn or after.number > line.number + 1)
        )
        listed = after.kind in _LISTED or (drawn and line.kind is _Mark.HEADING)
        only_root = listed and all(other.depth > after.depth for other in rest)
        if not apart or (after.depth > line.depth and not only_root):
            break
    else:
        return lines
    if start:
        understood.note(
            ReadNote.ROWS_SKIPPED, f"Titles or comments were skipped, from {lines[0].text[:40]!r} on."
        )
    return lines[start:]


def _content(lines: Sequence[_Line], options: ReadOptions, understood: Understood) -> Content:
    parents = _parents(lines)
    texts = [line.text.removesuffix(":") or line.text for line in lines]
    ending = _length_ending(texts, parents, options)
    tree = Hierarchy()
    for parent, text in zip(parents, texts, strict=True):
        found = ending.search(text, max(1, len(text) - 60)) if ending else None
        name = text[: found.start()].rstrip() if found else text
        column = "length" if ending is _AFTER_COLON else _NUMBER
        tree.add(parent, name, {column: found[1] or found[2]} if found else None)
    content = tree.content(unique_ids(tree.names, understood))
    return content.numbered([line.number for line in lines])


def _parents(lines: Sequence[_Line]) -> list[int]:
    parents: list[int] = []
    above: list[int] = []  # The path from a root to the line before.
    bulleted = 2 * sum(line.kind in _LISTED for line in lines) > len(lines)
    for place, line in enumerate(lines):
        is_among_bullets = bulleted and line.depth > lines[0].depth + 1 > 0
        # Under a heading, a plain line is a vertex only if it leads into a list.
        leads = place + 1 < len(lines) and lines[place + 1].depth > line.depth and line.text[-1] not in ".!?"
        is_prose = lines[0].kind is _Mark.HEADING and not leads
        if place and line.kind is _Mark.PLAIN and (is_among_bullets or is_prose):
            raise _odd_line(
                line.number, line.text, "has no bullet, as the others do. Give it one, or remove it."
            )
        closed = None
        while above and lines[above[-1]].depth >= line.depth:
            closed = lines[above.pop()]
        if closed and closed.depth != line.depth and closed.kind == line.kind != _Mark.HEADING:
            fault = (
                f"is indented less than line {closed.number:,}, but not as far as any line above it. "
                "Line it up with its siblings."
            )
            raise _odd_line(line.number, line.text, fault)
        parents.append(above[-1] if above else -1)
        above.append(place)
    return parents


def _length_ending(
    texts: Sequence[str], parents: Sequence[int], options: ReadOptions
) -> re.Pattern[str] | None:
    """How the lines end in the length of the edge above them, if they do. Only after a colon is it sure."""
    below = [text[-60:] for text, parent in zip(texts, parents, strict=True) if parent >= 0]
    if any(_AFTER_COLON.search(text) and not _QUALIFIED.search(text) for text in below):
        return _AFTER_COLON
    if _NUMBER in (options.length, options.users):
        return _AT_END
    if options.length or not below or not all(map(_AT_END.search, below)):
        return None
    names = [_AT_END.sub("", text[-60:]) for text in texts]
    if len(set(names)) < len(set(texts)):  # As in "Room 1" and "Room 2".
        return None
    question = f"The lines end in numbers, as in {below[0]!r}. Are those the lengths of the edges above them?"
    raise AmbiguousError(question, "length", (_NUMBER, NONE))
