"""What the name of a column says about its role."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rgather.formats.base.refusals import AmbiguousError, Fault

# The patterns are for squashed names.
_UNIT = r"(?:in)?(?:[kcm]?m|ft|kft|feet|yd|yards?|mi|miles?|nmi?|(?:kilo)?met(?:er|re)s?)"
_LENGTH = (
    r"(?:lengths?|leng|len|lange|laenge|longueur|longitud|lengte|lunghezza|comprimento"
    r"|langd|lengde|længde|pituus|delka|długosc|uzunluk|длина|长度|長度|長さ)"
)
_DISTANCE = (
    r"(?:distances?|dist|distanz|distancia|distanza|entfernung|abstand|afstand|avstand"
    r"|vzdalenost|odległosc|mesafe|jarak|расстояние|距离|距離)"
)
_THING = r"(?:node|nod|vertex|bus|junction|junc|station|stop|point|manhole|mh|knoten|noeud|nodo)"
_NUMBER = r"(?:id|no|nr|num|number|idx|index|code)"
_PLACE = r"(?:coord|pos|position|point|utm|geo)"

TOTALS = frozenset({"total", "totals", "grandtotal", "sum", "summe", "gesamt"})

# For each role, patterns for the whole squashed name, the surest first.
_ROLES = {
    "length": (
        rf"(?:edge|branch|line|pipe|segment)?(?:{_LENGTH}|{_DISTANCE}){_UNIT}?|brlen|{_UNIT}{_LENGTH}",
        rf"(?!.*(?:wave|unit|perlen))(?:.*(?:length|lange).*|.*leng?{_UNIT}?)",
        rf"(?!.*unit)(?:.*distance.*|.*dist{_UNIT}?|dist(?:to|from|between).+)",
        rf"(?!m$|[mn]m$){_UNIT}|(?:road|route|track|line|cable|pipe|edge|segment){_UNIT}|mileage|lk?m",
        r"(?:edge)?weights?|w|gewicht|poids|peso",
        r"cost",
    ),
    "users": (r"(?:n|no|noof|num|numberof)?users?(?:count)?",),
    "facility": (r"(?:is|has)?(?:candidate)?facilit(?:y|ies)(?:candidate|flag)?", r"(?:is)?candidate"),
    "open_cost": (r"(?:facility)?open(?:ing)?costs?(?:eur|usd|gbp)?|facilitycost",),
    "capacity": (r"(?:site|facility|user|max|maximum)?capacity(?:users)?|max(?:imum)?users",),
    "label": (r"label", rf"{_THING}?(?:name|label)"),
    "x": (r"x", rf"xcoord\w*|{_PLACE}x|x{_PLACE}|easting", rf"{_THING}?(?:lon|lng|long|longitude)(?:deg)?"),
    "y": (r"y", rf"ycoord\w*|{_PLACE}y|y{_PLACE}|northing", rf"{_THING}?(?:lat|latitude)(?:deg)?"),
    "id": (rf"child{_THING}?{_NUMBER}?", rf"{_THING}{_NUMBER}?|id", rf"{_THING}?(?:name|label)"),
    "parent": (
        rf"(?!.*(?:{_LENGTH}|{_DISTANCE}|weight))(?:parent[a-z]*|\w*parent(?:id)?)"
        r"|pid|ancestor|nextdown(?:id)?|tocomid|toid|dslinkno",
    ),
}
_PATTERNS = {role: [re.compile(pattern) for pattern in patterns] for role, patterns in _ROLES.items()}
_DISTANCES = _PATTERNS["length"][:-2]  # All but weight and cost.

# Words that tell an edge's two ends apart. The clear ones need no stem such as "node" beside them.
_CLEAR_PAIRS = (
    *(("source", "target"), ("from", "to"), ("u", "v"), ("inlet", "outlet"), ("origin", "destination")),
    *(("source", "destination"), ("source", "dest"), ("origin", "dest"), ("src", "dst"), ("src", "dest")),
    *(("src", "tgt"), ("upstream", "downstream"), ("tail", "head"), ("von", "nach"), ("origen", "destino")),
)
_OTHER_PAIRS = (
    *(("start", "end"), ("begin", "end"), ("1", "2"), ("0", "1"), ("a", "b"), ("i", "j"), ("f", "t")),
    *(("sending", "receiving"), ("up", "down"), ("us", "ds"), ("in", "out"), ("init", "term")),
    *(("first", "second"), ("source", "sink"), ("one", "two"), ("de", "vers"), ("ini", "fin")),
    *(("beginning", "ending"), ("starting", "ending"), ("pre", "suc"), ("start", "ziel"), ("anfang", "ende")),
)
_LEVEL = re.compile(
    r"(?:level|lvl|lev|l|tier|rank|ebene|stufe|niveau|nivel|livello|category|cat|admin|adm|nuts)\d+(?:name|code)?"
    r"|(?:super|sub)?(?:domain|kingdom|phylum|class|order|family|tribe|genus|species|continent|country|region"
    r"|state|province|county|district|municipality|city|town|village|ward|company|division|department|unit"
    r"|team|category|group|section|sector|chapter)(?:name)?"
)
_PEOPLE = re.compile(
    r"pop\d*|.*(?:population|people|persons|residents|inhabitants|customers|households|demand).*"
)
_L_WITH_UNIT = re.compile(rf"l ?[(\[]{_UNIT}[)\]]")
# What is left of a name without the word for its end. "bus" makes a pair sure, and "lat" makes it none.
_VERTEX_STEM = re.compile(rf"(?:end)?{_THING}?{_NUMBER}?|id{_THING}|[nv]")
_MEASURE_STEM = re.compile(
    rf"[xyzrc]|.*(?:{_LENGTH}|{_DISTANCE}|lat|latitude|lon|lng|longitude|time|date|year|weight|cost|ohm|kv)"
    r"|(?:coord|elev|date|time|unnamed|column).*|parent"
)


class Pair(NamedTuple):
    """Two columns that may hold an edge's ends. `sure` when their names can hardly mean anything else."""

    source: str
    target: str
    sure: bool


@lru_cache(maxsize=4096)
def squash(name: str) -> str:
    """A name without case, accents, punctuation and bracketed units: "Länge (km)" gives "lange"."""
    plain = unicodedata.normalize("NFKD", name[:200].casefold())
    if _L_WITH_UNIT.fullmatch(plain):  # Without its unit, the letter could mean anything.
        return "lm"
    return re.sub(r"[\W_]", "", re.sub(r"[(\[].*?[)\]]", "", plain)) or re.sub(r"[\W_]", "", plain)


def named_as(role: str, columns: Sequence[str]) -> list[list[str]]:
    """The columns whose names suggest the role, in groups, the surest first."""
    groups = [[name for name in columns if pattern.fullmatch(squash(name))] for pattern in _PATTERNS[role]]
    return [group for group in groups if group]


def is_quantity(name: str) -> bool:
    """Whether the name says that the column holds amounts or flags, and so no ids."""
    return any(
        named_as(role, [name]) for role in ("length", "users", "facility", "open_cost", "capacity", "x", "y")
    )


def is_people(name: str) -> bool:
    """Whether the name says that the column counts people, who could be the users."""
    return bool(_PEOPLE.fullmatch(squash(name)))


def is_level(name: str) -> bool:
    """Whether the name is that of a level in a hierarchy, such as "Level 2" or "Genus"."""
    return bool(_LEVEL.fullmatch(squash(name)))


def is_vertex_word(name: str) -> bool:
    """Whether the name is a word for a vertex, such as "bus" or "node_id"."""
    return bool(re.fullmatch(rf"{_THING}{_NUMBER}?", squash(name)))


def is_distance(name: str) -> bool:
    """Whether the name says length or distance, and not merely weight or cost."""
    return any(pattern.fullmatch(squash(name)) for pattern in _DISTANCES)


def is_plain_length(name: str) -> bool:
    """Whether the name says length, distance or weight and nothing else."""
    return bool(_PATTERNS["length"][0].fullmatch(squash(name))) or squash(name) == "weight"


def is_parent(name: str, other: str) -> bool:
    """Whether a column holds another's parents. "to_id" does beside "id", but not beside "from_id"."""
    return bool(named_as("parent", [name])) and not end_pairs([name, other])


def is_heading(cell: str) -> bool:
    """Whether the text is much more likely a column's name than a vertex's."""
    name = squash(cell)
    roles = ("length", "users", "facility", "open_cost", "id", "parent")
    return len(name) > 1 and any(pattern.fullmatch(name) for role in roles for pattern in _PATTERNS[role])


def end_pairs(columns: Sequence[str]) -> list[Pair]:
    """The pairs of columns whose names differ only as two ends do, such as from_bus and to_bus."""
    by_name = {squash(name): name for name in reversed(columns)}
    found: dict[tuple[str, str], bool] = {}
    for first, second in (*_CLEAR_PAIRS, *_OTHER_PAIRS):
        for column in columns:
            name = squash(column)
            if first not in name or name.isdigit():
                continue
            for before, _, after in (name.partition(first), name.rpartition(first)):
                other = by_name.get(before + second + after)
                stem = before + after
                if other is None or other == column or _MEASURE_STEM.fullmatch(stem):
                    continue
                sure = bool(_VERTEX_STEM.fullmatch(stem)) if stem else (first, second) in _CLEAR_PAIRS
                if sure or first != "f":  # Too many words differ in just an f and a t.
                    found.setdefault((column, other), sure)
    return [Pair(source, target, sure) for (source, target), sure in found.items()]


def named(
    wanted: str, columns: Sequence[str], option: str, what: str = "column", numbered: bool = True
) -> str:
    """The column that an option names: exactly, in any letter case, without its unit, or by number."""
    matches = _columns_called(wanted, columns, numbered)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise AmbiguousError(
            f"Several {what}s are called {wanted!r}.", option, matches, kind=Fault.BAD_OPTION
        )
    raise AmbiguousError(f"There is no {what} {wanted!r}.", option, columns, kind=Fault.BAD_OPTION)


def find_column(wanted: str, columns: Sequence[str]) -> str | None:
    """The column that an option names, or None if it is about another table."""
    return next(iter(_columns_called(wanted, columns, numbered=False)), None) if wanted else None


def _columns_called(wanted: str, columns: Sequence[str], numbered: bool) -> list[str]:
    return (
        [name for name in columns if name == wanted]
        or [name for name in columns if name.casefold() == wanted.strip().casefold()]
        or [name for name in columns if squash(name) == squash(wanted)]
        or [name for name in columns if name == f"column {wanted}"]
        or [name for place, name in enumerate(columns, start=1) if numbered and str(place) == wanted]
    )
