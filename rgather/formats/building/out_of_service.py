"""Edges that the file itself says are out of service."""

import re

from rgather.formats.base.column_names import is_distance, named, squash, tiers
from rgather.formats.base.edge_ends import Ends
from rgather.formats.base.options import NONE, ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import as_text

_YES = frozenset({"true", "yes", "y", "t", "1", "10", "x", "wahr", "ja", "vrai", "oui"})
_NO = frozenset({"false", "no", "n", "f", "0", "00", "falsch", "nein", "faux", "non"})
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
# Words that raise the question in a column of any name.
_SUSPECT = _GONE | {"normallyopen", "tie", "tieline", "tieswitch"}
_MOST_STATES = 20
_THING = r"(?:is|br|branch|line|edge|link|pipe|switch|initial|init|normal|operational|service|lifecycle)*"
# By a column's name: the values that surely mean out of service, and those that may.
_COLUMNS = {
    rf"{_THING}(?:inservice|inserv|inuse|inoperation|enabled|active|energi[sz]ed|operational|inbetrieb)": (
        _NO | _OFF,
        (),
    ),
    rf"{_THING}(?:{'|'.join(sorted(_GONE))}|outserv|normallyopen)": (_YES, ()),
    rf"{_THING}status": (_NO | _OFF, _DOUBTFUL),
    rf"{_THING}state|switch|service|etat|statut|estado|stato|zustand": (_OFF, _DOUBTFUL | _NO),
    rf"{_THING}(?:open|closed)|(?:is)?tie(?:line|switch)?": ((), _YES | _NO),
}


def is_state(name: str) -> bool:
    """Whether a column of this name may say which edges are in service."""
    return any(re.fullmatch(pattern, squash(name)) for pattern in _COLUMNS)


def in_service(ends: Ends, options: ReadOptions, understood: Understood) -> Ends:
    """The ends without the rows that the option `leave_out`, or else a column of states, rules out."""
    columns = [name for name in ends.table.columns if name not in ends.columns]
    # In a parent table a state may be the vertex's, and without lengths it hardly is the edge's.
    about_edges = not ends.parental or any(map(is_distance, columns))
    rules = [rule for name in columns[:200] if about_edges and (rule := _rules(ends, name))]
    if ends.parental:
        rules = [("", [sure]) for sure, _ in rules if sure]
    offered = [*(each for sure, doubtful in rules for each in (sure, *doubtful) if each), NONE]
    wanted = options.leave_out
    if not wanted and not rules:
        return ends
    understood.chose("leave_out", None, offered)
    if not wanted and (len(rules) > 1 or rules[0][1]):
        question = (
            "Some edges may be out of service, or have another status. Which are not part of the network?"
        )
        raise AmbiguousError(question, "leave_out", offered)
    wanted = wanted or rules[0][0]
    understood.chose("leave_out", wanted, offered)
    if wanted == NONE:
        return ends
    column, _, values = wanted.partition("=")
    column = named(column, columns, "leave_out")
    ruled_out = set(values.lower().split("|"))
    kept = [row for row, state in enumerate(_states(ends, column)) if state.lower() not in ruled_out]
    if len(kept) == len(ends.sources):
        raise AmbiguousError(f"No edge has {wanted!r}.", "leave_out", offered)
    rest = ends.only(kept)
    stranded = len({*ends.sources, *ends.targets}) - len({*rest.sources, *rest.targets})
    also = f", with the vertices that only they reach ({stranded:,})" if stranded else ""
    understood.note(
        ReadNote.OUT_OF_SERVICE,
        f"Edges with {wanted} were left out as out of service ({len(ends.sources) - len(kept):,}){also}.",
    )
    return rest


def _states(ends: Ends, name: str) -> list[str]:
    return [str(value) if type(value) is bool else as_text(value) or "" for value in ends.table.column(name)]


def _rules(ends: Ends, name: str) -> tuple[str, list[str]] | None:
    """The rule that this column surely calls for, and those that it may. None if it rules nothing out."""
    if is_state(name):
        ends.table.check_calculated(name)
    meaning = next((pair for pattern, pair in _COLUMNS.items() if re.fullmatch(pattern, squash(name))), None)
    if not meaning and not tiers("label", [name]):
        texts = {value for value in ends.table.column(name) if type(value) is str}
        meaning = (
            ((), _SUSPECT) if len(texts) <= _MOST_STATES and _SUSPECT & set(map(squash, texts)) else None
        )
    states = list(dict.fromkeys(_states(ends, name))) if meaning else []
    if not meaning or len({state.lower() for state in states}) < 2:
        return None
    sure, doubtful = ([state for state in states if squash(state) in words] for words in meaning)
    if meaning == (_NO | _OFF, ()) and "" in states and not sure:
        doubtful = [""]  # Only the others are ticked.
    if not sure and not doubtful:
        return None
    if any(state.isdigit() and state not in ("0", "1") for state in states):
        sure, doubtful = [], sure + doubtful  # Codes, in which 0 may mean anything.
    return f"{name}={'|'.join(sure)}" if sure else "", [
        f"{name}={'|'.join([*sure, state])}" for state in doubtful
    ]
