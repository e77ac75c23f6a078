"""Outlines: a vertex a line, placed by indents, bullets, headings or the strokes of `tree`."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from rgather.errors import InputError
from rgather.formats.base.content import Content
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.limits import check_rows
from rgather.formats.base.options import INDENTS, NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.tables.grid import HEAD, Grid
from rgather.formats.tables.indents import indents_matter

_NUMBER = "last number"

_BULLET = re.compile(
    r"(\s*+)(?:([-*+>])\2*+(?: |(?=[^\W\d]))|[-*+•◦▪‣·–○●■\uf0a7\uf0b7](?: |\t(?![^\t]*\t))"
    r"|(?<=\t)o\t(?![^\t]*\t))\s*+(?:\[[ xX]\] )?(?=\S)"
)
_NUMBERED = re.compile(r"(\s*+)(?:\d{1,6}(?:\.\d{1,6})*+|[a-z]|[ivx]{2,4})[.)]\s++(?=\S)")
_SECTION = re.compile(r"\s*+(\d{1,6}(?:\.\d{1,6})*+)\.? ++(?=[^\W\d])")
_HEADING = re.compile(r"(#{1,9}) ++(?=\S)")
_STROKES = re.compile(r"[\s│┃|¦]*(?:[├└╰┣┗╠╚][─━═┬╴]*+|[|+`\\]--++|[+\\]- )\s*+(?=[^\s|+])")
# Windows' tree draws a stroke to each folder, and only indents the files.
_FOLDER = re.compile(r"[\s│|]*+[├└+\\](?:───|---)[\w.$]")
_FOLDER_OR_FILE = re.compile(r"[\s│|]*+[├└+\\](?:───|---)|[\s│|]++")
_NOTHING = re.compile(
    r"[\s│┃|]*|\s*+(?:-{3,}+|={3,}+|\*{3,}+|```\w*+|\d+ director(?:y|ies)(?:, \d+ files?(?:, .*)?)?)\s*"
)
_FRONT_MATTER = re.compile(r"\A---\n(?:[\w-]++:.*\n(?:[ -] .*\n)*+)++---\n")
_AMOUNT = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?(?: ?(?:[kcm]?m|ft|mi))?"
_AFTER_COLON = re.compile(rf"(?!(?<=\s\d\d):\d\d$):\s*({_AMOUNT})$")  # 10:30 is a time.
_QUALIFIED = re.compile(r"\w:[^\s:]+:\S+$")  # As in group:package:1.2.
_IN_BRACKETS = re.compile(rf"[(\[]({_AMOUNT})[)\]]$")
_AT_END = re.compile(rf"(?:[,;=]\s*|\s)({_AMOUNT})$|{_IN_BRACKETS.pattern}")
# Headings lie above every indent.
_HEADING_DEPTH = -10


class _Line(NamedTuple):
    number: int
    depth: int
    text: str
    # "bullet", "stroke", "heading" or "plain".
    kind: str = "plain"


def read_outline(text: str, options: ReadOptions, understood: Understood) -> Content | None:
    """The outline, or None if the text is none."""
    if options.levels not in (None, INDENTS) or options.source or options.target or options.header:
        return None
    text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text)
    head = [line for line in text[:100_000].split("\n") if not _NOTHING.fullmatch(line)][: 5 * HEAD]
    folders = [_FOLDER.match(line) for line in head if _STROKES.match(line)]
    stroke = _FOLDER_OR_FILE if folders and all(folders) else _STROKES
    strokes = sum(bool(stroke.match(line)) for line in head)
    bullets = sum(bool(_BULLET.match(line)) for line in head)
    headings = [len(found[1]) for line in head if (found := _HEADING.match(line))]
    marked = 2 * max(strokes, bullets) >= max(len(head) - len(headings), 1) or (
        len(headings) == len(head) and len(set(headings)) > 1
    )
    sections = _are_sections(head)
    if not (marked or sections or options.levels or any(line[0].isspace() for line in head)):
        return None
    check_rows(text.count("\n"))
    numbered = enumerate(text.split("\n"), start=1)
    filled = [(number, line.rstrip()) for number, line in numbered if not _NOTHING.fullmatch(line)]
    if sections:
        lines = [_section(*each) for each in filled]
    else:
        drawn = stroke if strokes > bullets else None
        lines = [_marked(*each, drawn) for each in filled] if marked else _indented(filled)
    if not lines or not (marked or sections or options.levels or _is_outline(lines, understood)):
        return None
    understood.format = "Outline"
    understood.chose("levels", INDENTS, (INDENTS, NONE))
    return _content(_without_titles(lines, understood), options, understood)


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
        raise InputError(f"Line {number:,} ({line[:40]}) has no number, as the others do.")
    return _Line(number, found[1].count("."), line[found.end() :], "bullet")


def _marked(number: int, line: str, stroke: re.Pattern[str] | None) -> _Line:
    """A bullet lies half a step deeper than plain text with the same indent."""
    if stroke and (found := stroke.match(line)):
        return _Line(number, 2 * _width(found[0]) + 1, line[found.end() :], "stroke")
    if found := _HEADING.match(line):
        return _Line(number, _HEADING_DEPTH + len(found[1]), line[found.end() :], "heading")
    if found := _BULLET.match(line) or _NUMBERED.match(line):
        repeats = found[0].count(found[2]) - 1 if found.re is _BULLET and found[2] else 0
        return _Line(number, 2 * (_width(found[1]) + repeats) + 1, line[found.end() :], "bullet")
    return _Line(number, 2 * _width(line[: len(line) - len(line.lstrip())]), line.lstrip())


def _indented(filled: Sequence[tuple[int, str]]) -> list[_Line]:
    kept = [(number, line) for number, line in filled if not line.lstrip().startswith(("# ", "% ", "//"))]
    numbered = all(_NUMBERED.match(line) for _, line in kept[1:])
    return [
        _Line(
            number,
            _width(line[: len(line) - len(line.lstrip())]),
            line[found.end() :] if numbered and (found := _NUMBERED.match(line)) else line.lstrip(),
        )
        for number, line in kept
    ]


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
        drawn = after.kind == "plain" and bool(rest) and rest[-1].kind == "stroke"
        apart = line.kind == "heading" or (line.kind == "plain" and (drawn or after.number > line.number + 1))
        listed = after.kind in ("bullet", "stroke") or (drawn and line.kind == "heading")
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
    above: list[int] = []
    bulleted = 2 * sum(line.kind in ("bullet", "stroke") for line in lines) > len(lines)
    for place, line in enumerate(lines):
        stray = bulleted and line.depth > lines[0].depth + 1 > 0
        # Under a heading, a plain line is a vertex only if it leads into a list.
        leads = place + 1 < len(lines) and lines[place + 1].depth > line.depth and line.text[-1] not in ".!?"
        if place and line.kind == "plain" and (stray or (lines[0].kind == "heading" and not leads)):
            raise InputError(
                f"Line {line.number:,} ({line.text[:40]}) has no bullet, as the others do. "
                "Give it one, or remove it."
            )
        closed = None
        while above and lines[above[-1]].depth >= line.depth:
            closed = lines[above.pop()]
        if closed and closed.depth != line.depth and closed.kind == line.kind != "heading":
            raise InputError(
                f"Line {line.number:,} ({line.text[:40]}) is indented less than line {closed.number:,}, "
                "but not as far as any line above it. Line it up with its siblings."
            )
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
