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


def spelling(name: str) -> str:
    """A name without what typing or exporting changes: case, spacing, a full stop and a number's form."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
    if _NUMBER.fullmatch(plain):
        return f"{Decimal(plain).normalize():f}"
    return plain


def _without_phases(name: str) -> str:
    return _PHASES.sub("", name)


def one_spelling_each(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """For each id that has another spelling among the edges' ends, the one to use."""
    ids = list(dict.fromkeys(chain.from_iterable(pairs)))
    by_letters = _respelled(ids, lambda name: name)
    by_bus = _respelled(ids, _without_phases)
    # Ids such as 2.1 and 2.2 are different vertices, if an edge joins two that would become one.
    makes_loop = any(first == second for first, second in renamed(pairs, by_bus))
    if not makes_loop and count_pieces(renamed(pairs, by_bus)) < count_pieces(renamed(pairs, by_letters)):
        return by_bus
    return by_letters


def _respelled(ids: Iterable[str], trim: Callable[[str], str]) -> dict[str, str]:
    first_spelling: dict[str, str] = {}
    names = {}
    for name in ids:
        kept = first_spelling.setdefault(spelling(trim(name)), trim(name))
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
