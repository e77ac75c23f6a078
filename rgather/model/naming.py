"""What to call a site whose vertex has no name of its own, as the forks of a phylogeny have none."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Protocol

from rgather.model.memo import cache_by_identity
from rgather.model.parts import Vertex
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree

# The ids that readers give to vertices which a file leaves unnamed.
_MADE_UP_ID = re.compile(r"n\d+")
# Letters; "Bacillus sp" or "A Hong" would name nothing.
_SHORTEST_START = 14


class _Clustered(Protocol):
    @property
    def assignments(self) -> Iterable[tuple[str, str, int, float]]: ...


def is_unnamed(vertex: Vertex) -> bool:
    """Whether the vertex has only an id that a reader made up."""
    return not vertex.label and _MADE_UP_ID.fullmatch(vertex.id) is not None


def vertex_name(tree: Tree, vertex_id: str) -> str:
    """A vertex's own name, or else one such as "fork of Pinus and Picea", which no plan changes."""
    rooted = rooted_form(tree)
    vertex = tree.vertex(vertex_id)
    if not is_unnamed(vertex) or vertex.users:
        return vertex.name
    names = []
    for child in rooted.children[rooted.number[vertex_id]][:2]:
        below = (rooted.vertices[v] for v in rooted.subtree(child)[:1000])
        names.append(next((other.name for other in below if not is_unnamed(other)), ""))
    if not names or not all(names):
        return vertex.name
    return f"fork of {names[0]} and {names[1]}" if names[1:] else f"above {names[0]} ({vertex_id})"


@cache_by_identity
def cluster_names(tree: Tree, solution: _Clustered) -> Mapping[str, str]:
    """Each open facility's name. An unnamed one is called after its users, as in "Pinus group".

    That is the first word of most of their names, or else the first words of the nearest user's, as few as
    tell the clusters apart.
    """
    names: dict[str, str] = {}
    members = defaultdict(list)
    for vertex_id, facility, _, distance in solution.assignments:
        site = tree.vertex(facility)
        member = tree.vertex(vertex_id)
        names[facility] = site.name
        if is_unnamed(site) and not is_unnamed(member):
            members[facility].append((distance, member.name))
    stems = {facility: _common_word([name for _, name in rows]) for facility, rows in members.items()}
    uses = Counter(stems.values())
    own = {facility: stem for facility, stem in stems.items() if stem and uses[stem] == 1}
    starts = {
        facility: _starts(min(row for row in rows if row[1].startswith(stems[facility]))[1])
        for facility, rows in members.items()
        if facility not in own
    }
    uses = Counter(start for each in starts.values() for start in each)
    own |= {f: next((start for start in each if uses[start] == 1), each[-1]) for f, each in starts.items()}
    names |= {facility: f"{stem} group" for facility, stem in own.items()}
    uses = Counter(names.values())
    return {key: f"{name} ({key})" if uses[name] > 1 else name for key, name in sorted(names.items())}


def _starts(name: str) -> list[str]:
    """The name's first two words, its first three and so on. One word would claim a whole genus."""
    ends = [gap.start() for gap in re.finditer(r"[\s_]+", name)]
    return [*(name[:end] for end in ends[1:] if end >= _SHORTEST_START), name]


def _common_word(names: list[str]) -> str:
    [(word, uses)] = Counter(re.split(r"[\s_]", name, maxsplit=1)[0] for name in names).most_common(1)
    return word if len(word) > 2 and 2 * uses > len(names) > 1 else ""
