"""Ids that differ only in spelling, such as "Old Mill" and "old mill", or 100000 and 1e+05."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from rgather.formats.base.edge_ends import Ends, count_pieces
from rgather.formats.base.understood import ReadNote, Understood

_NUMBER = re.compile(r"\d{1,25}(?:\.0*|(?:\.\d{1,25})?e\+?\d{1,2})?", re.ASCII)
# OpenDSS writes after a bus the phases that a line connects to: b2.1.3.
_PHASES = re.compile(r"(?<=.)(?:\.[0-4]){1,5}\Z")
_ACCENT_OR_APOSTROPHE = re.compile("[\u0300-\u036f'’]")
_JOINER = re.compile(r"(?<=\w)[-_–](?=\w)")


def spelling(name: str) -> str:
    """A name without what typing or exporting changes: case, spacing, a full stop and a number's form."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
    if _NUMBER.fullmatch(plain):
        return f"{Decimal(plain).normalize():f}"
    return plain


def _without_phases(name: str) -> str:
    return _PHASES.sub("", name)


def _loose_spelling(name: str) -> str:
    """A spelling that also goes without accents and apostrophes, and has a space for a hyphen."""
    bare = _ACCENT_OR_APOSTROPHE.sub("", unicodedata.normalize("NFD", name))
    return spelling(_JOINER.sub(" ", bare))


def one_spelling_each(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """For each id that has another spelling among the edges' ends, the one to use."""
    ids = list(dict.fromkeys(chain.from_iterable(pairs)))
    best = _respelled(ids, spelling)
    for bolder in (_respelled(ids, spelling, _without_phases), _respelled(ids, _loose_spelling)):
        links = renamed(pairs, bolder)
        # Ids such as 2.1 and 2.2 are different vertices, if an edge joins two that would become one.
        makes_loop = any(first == second for first, second in links)
        if not makes_loop and count_pieces(links) < count_pieces(renamed(pairs, best)):
            best = bolder
    return best


def _respelled(
    ids: Iterable[str], spelled: Callable[[str], str], trim: Callable[[str], str] = str
) -> dict[str, str]:
    first_spelling: dict[str, str] = {}
    names = {}
    for name in ids:
        kept = first_spelling.setdefault(spelled(trim(name)), trim(name))
        if kept != name:
            names[name] = kept
    return names


def two_spellings(names: dict[str, str], ids: Sequence[str]) -> tuple[str, str]:
    """For a message, two of the `ids` that the new `names` would make one. There must be such."""
    first_with: dict[str, str] = {}
    for name in ids:
        first = first_with.setdefault(names.get(name, name), name)
        if first != name:
            return first, name
    raise ValueError("No two ids become one.")


def renamed(pairs: Iterable[tuple[str, str]], names: dict[str, str]) -> list[tuple[str, str]]:
    """The edges' ends under their new `names`."""
    return [(names.get(source, source), names.get(target, target)) for source, target in pairs]


def with_spellings_merged(ends: Ends, understood: Understood) -> Ends:
    """The ends, with one spelling for each vertex."""
    names = one_spelling_each([pair for pair in ends.pairs if all(pair)])
    if not names:
        return ends
    old, new = next(iter(names.items()))
    note = f"Ids that differ only in spelling were merged ({len(names):,}), such as {old!r} into {new!r}."
    understood.note(ReadNote.REPAIRED, note, option="merge_spellings", count=len(names))
    sources = [names.get(name, name) for name in ends.sources]
    targets = [names.get(name, name) for name in ends.targets]
    return replace(ends, sources=sources, targets=targets)
