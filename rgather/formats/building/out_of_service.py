"""Edges that the file itself says are out of service."""

import re
from collections.abc import Collection
from typing import NamedTuple

from rgather.formats.base.column_names import is_distance, named, named_as, squash
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError, Fault
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import NO, YES, as_text


class _Meaning(NamedTuple):
    """The squashed values of a column that `surely` mean out of service, and those that `perhaps` do."""

    surely: Collection[str] = ()
    perhaps: Collection[str] = ()


class _Rules(NamedTuple):
    """Values of the option `leave_out` for one column: the `sure` one, if any, and `wider` ones."""

    sure: str
    wider: list[str]


# Squashed, 1.0 is "10" and 0.0 is "00".
_YES = frozenset({*filter(None, map(squash, YES)), "1", "10"})
_NO = NO | {"0", "00"}
# Words that speak for themselves, whatever their column is called.
_GONE = frozenset(
    {"outofservice", "notinservice", "inactive", "disabled", "disconnected", "abandoned", "retired"}
    | {"removed", "deleted", "decommissioned", "disused", "deenergized", "deenergised", "offline"}
    | {"ausserbetrieb", "stillgelegt", "horsservice", "fueradeservicio", "fuoriservizio", "buitenbedrijf"}
)
_OFF = _GONE | {"off", "out"}
# An open switch carries nothing, and neither does a closed pipe or road.
_DOUBTFUL = frozenset(
    {"open", "opened", "normallyopen", "closed", "planned", "proposed", "underconstruction"}
)
_SUSPECT = _GONE | {"normallyopen", "tie", "tieline", "tieswitch"}

_IN_SERVICE = _Meaning(surely=_NO | _OFF)
_IN_ANY_COLUMN = _Meaning(perhaps=_SUSPECT)
_PREFIX = r"(?:is|br|branch|line|edge|link|pipe|switch|initial|init|normal|operational|service|lifecycle)*"
_WORKING = (
    "inservice|inserv|inuse|inoperation|enabled|active|energi[sz]ed|operational"
    "|inbetrieb|enservice|enservicio"
)
_BY_COLUMN_NAME = {
    rf"{_PREFIX}(?:{_WORKING})": _IN_SERVICE,
    rf"{_PREFIX}(?:{'|'.join(sorted(_GONE))}|outserv|normallyopen)": _Meaning(surely=_YES),
    rf"{_PREFIX}status": _Meaning(_NO | _OFF, _DOUBTFUL),
    rf"{_PREFIX}state|switch|service|etat|statut|estado|stato|zustand": _Meaning(_OFF, _DOUBTFUL | _NO),
    rf"{_PREFIX}(?:open|closed)|(?:is)?tie(?:line|switch)?": _Meaning(perhaps=_YES | _NO),
}
_MOST_STATES = 20
_MOST_COLUMNS = 200


def is_state(name: str) -> bool:
    """Whether a column of this name may say which edges are in service."""
    return _meaning_by_name(name) is not None


def in_service(ends: Ends, options: ReadOptions, understood: Understood) -> Ends:
    """The ends without the rows that the option `leave_out`, or else a column of states, rules out."""
    rules = _rules(ends)
    if not options.leave_out and not rules:
        return ends
    offered = [*(rule for each in rules for rule in (each.sure, *each.wider) if rule), NONE]
    understood.chose("leave_out", None, offered)
    if not options.leave_out and (len(rules) > 1 or rules[0].wider):
        question = (
            "Some edges may be out of service, or have another status. Which are not part of the network?"
        )
        raise AmbiguousError(question, "leave_out", offered)
    rule = options.leave_out or rules[0].sure
    understood.chose("leave_out", rule, offered)
    if rule == NONE:
        return ends

    column, _, values = rule.partition("=")
    ruled_out = set(values.lower().split("|"))
    states = _states(ends, named(column, ends.other_columns, "leave_out"))
    rest = ends.only([row for row, state in enumerate(states) if state.lower() not in ruled_out])
    dropped = len(ends.sources) - len(rest.sources)
    if not dropped:
        raise AmbiguousError(f"No edge has {rule!r}.", "leave_out", offered, kind=Fault.BAD_OPTION)
    note = f"Edges with {rule} were left out as out of service ({dropped:,})"
    if stranded := len(ends.vertices) - len(rest.vertices):
        note += f", with the vertices that only they reach ({stranded:,})"
    understood.note(ReadNote.OUT_OF_SERVICE, f"{note}.", rule=rule, count=dropped)
    return rest


def _rules(ends: Ends) -> list[_Rules]:
    # In a parent table a state may be the vertex's, and without lengths it hardly is the edge's.
    if ends.parental and not any(map(is_distance, ends.other_columns)):
        return []
    rules = [found for name in ends.other_columns[:_MOST_COLUMNS] if (found := _rules_of(ends, name))]
    if ends.parental:
        return [_Rules("", [each.sure]) for each in rules if each.sure]
    return rules


def _states(ends: Ends, name: str) -> list[str]:
    return [str(value) if type(value) is bool else as_text(value) or "" for value in ends.table.column(name)]


def _meaning_by_name(name: str) -> _Meaning | None:
    fitting = (meaning for pattern, meaning in _BY_COLUMN_NAME.items() if re.fullmatch(pattern, squash(name)))
    return next(fitting, None)


def _meaning(ends: Ends, name: str) -> _Meaning | None:
    if meaning := _meaning_by_name(name):
        ends.table.check_calculated(name)
        return meaning
    if named_as("label", [name]):
        return None
    texts = {value for value in ends.table.column(name) if type(value) is str}
    if len(texts) <= _MOST_STATES and not _SUSPECT.isdisjoint(map(squash, texts)):
        return _IN_ANY_COLUMN
    return None


def _rules_of(ends: Ends, name: str) -> _Rules | None:
    """What this column calls for. None if it rules nothing out, as when it has one value throughout."""
    meaning = _meaning(ends, name)
    if meaning is None:
        return None
    states = list(dict.fromkeys(_states(ends, name)))
    if len({state.lower() for state in states}) < 2:
        return None
    sure = [state for state in states if squash(state) in meaning.surely]
    doubtful = [state for state in states if squash(state) in meaning.perhaps]
    if meaning is _IN_SERVICE and "" in states and not sure:
        doubtful = [""]  # Only the others are ticked.
    if not sure and not doubtful:
        return None
    if any(state.isdigit() and state not in ("0", "1") for state in states):  # Codes: 0 may mean anything.
        doubtful = sure + doubtful
        sure = []
    wider = [f"{name}={'|'.join([*sure, state])}" for state in doubtful]
    return _Rules(f"{name}={'|'.join(sure)}" if sure else "", wider)
