"""The one name of each vertex, and which clusters are clades.

A name depends on the tree alone, so a site keeps it on every page and under every plan. A fork that its file
left unnamed, as in a phylogeny, is called after the named vertices below it:

    Pinus group                    the highest fork below which every name begins with "Pinus"
    Abies + Cedrus fork            where the ways to these part: the nearest name on each of two branches
    Pinus_strobus + taeda fork     the same, without repeating the words that the two share
    above Taxus                    only one branch has a name

Forks that would share a name are numbered, and candidates that share a label get their ids. On a map of
the real world, a vertex that has only a machine's id is "Site 7" if it is a candidate, and else "Place 7".
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from rgather.model.graph import Graph
from rgather.model.memo import cache_by_identity
from rgather.model.network import Network
from rgather.model.parts import Vertex
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

# The ids that readers give to vertices which a file leaves unnamed.
_MADE_UP_ID = re.compile(r"n\d+")
# Those, and ids with as many digits as OpenStreetMap's, or as a pair of coordinates.
_MACHINE_ID = re.compile(r"n\d+|(\D{0,5}\d){7,}")
_WORD = re.compile(r"[^\s_]+")
# Letters. The "A" of "A_Hong_Kong_68" is no genus.
_SHORTEST_GENUS = 3


class _Clustered(Protocol):
    @property
    def assignments(self) -> Iterable[tuple[str, str, int, float]]: ...


def is_unnamed(vertex: Vertex) -> bool:
    """Whether the vertex has only an id that a reader made up."""
    return not vertex.label and _MADE_UP_ID.fullmatch(vertex.id) is not None


def has_machine_id(vertex: Vertex) -> bool:
    """Whether the vertex has only an id that was never meant for people."""
    return not vertex.label and _MACHINE_ID.fullmatch(vertex.id) is not None


def is_road_map(graph: Graph) -> bool:
    """Whether the graph has or had cycles, or lies on the earth. Its forks are then only junctions."""
    return bool(graph.loops or graph.cut_edges or graph.crs)


def vertex_name(graph: Tree | Network, vertex_id: str) -> str:
    """What to call a vertex, wherever it is shown."""
    return derived_names(graph).get(vertex_id) or graph.vertex(vertex_id).name


def cluster_names(graph: Tree | Network, solution: _Clustered) -> Mapping[str, str]:
    """The name of each open facility."""
    sites = sorted({site for _, site, _, _ in solution.assignments})
    return {site: vertex_name(graph, site) for site in sites}


@cache_by_identity
def derived_names(graph: Tree | Network) -> Mapping[str, str]:
    """By id, the names that differ from the vertex's own."""
    candidates = [vertex for vertex in graph.vertices if vertex.facility]
    uses = Counter(vertex.name for vertex in candidates)
    names = {vertex.id: f"{vertex.name} ({vertex.id})" for vertex in candidates if uses[vertex.name] > 1}
    if graph.crs:
        names |= _without_machine_ids(graph, shared=names.keys())
    if is_road_map(graph):
        return names
    tree = rooted_form(graph.spanning_tree)
    for v, name in sorted(_fork_names(tree)):
        uses[name] += 1
        names[tree.ids[v]] = name if uses[name] == 1 else f"{name} {uses[name]}"
    return names


def _without_machine_ids(graph: Graph, shared: Container[str]) -> dict[str, str]:
    """Numbered names, for vertices that would else show a machine's id, alone or after a `shared` label."""
    taken = {vertex.name for vertex in graph.vertices}
    numbers = defaultdict[str, Iterator[int]](lambda: count(1))
    names = {}
    for vertex in graph.vertices:
        if not _MACHINE_ID.fullmatch(vertex.id):
            continue
        if not vertex.label:
            stem = "Site" if vertex.facility else "Place"
        elif vertex.id in shared:
            stem = f"{vertex.name},"
        else:
            continue
        numbered = (f"{stem} {number}" for number in numbers[stem])
        names[vertex.id] = next(name for name in numbered if name not in taken)
    return names


class _Below(NamedTuple):
    """Of a subtree's named vertices: the depth and name of the highest, and any first word that all share."""

    depth: int
    name: str
    genus: str


def _fork_names(tree: Rooted) -> Iterator[tuple[int, str]]:
    """Each unnamed vertex without users that has a name below it, by number, with what it is called."""
    unnamed = [is_unnamed(vertex) for vertex in tree.vertices]
    # Where the users too are called "n1", "n2" and so on, those are the file's own names.
    if not any(unnamed) or all(unnamed[v] for v in np.flatnonzero(tree.users)):
        return
    depth = tree.depth.tolist()
    parent = tree.parent.tolist()
    below = dict[int, _Below]()
    forks = dict[int, list[_Below]]()
    for v in reversed(range(len(tree))):
        vertex = tree.vertices[v]
        found = sorted(below[child] for child in tree.children[v] if child in below)
        if not unnamed[v]:
            found.insert(0, _Below(depth[v], vertex.name, _genus(vertex.name)))
        elif found and not vertex.users:
            forks[v] = found[:2]
        if found:
            is_one_genus = all(other.genus == found[0].genus for other in found)
            below[v] = found[0] if is_one_genus else found[0]._replace(genus="")
    for v, (nearest, *others) in forks.items():
        genus = below[v].genus
        if not others:
            yield v, f"above {nearest.name}"
        elif genus and (v == 0 or below[parent[v]].genus != genus):
            yield v, f"{genus} group"
        else:
            yield v, f"{_told_apart(nearest.name, others[0].name)} fork"


def _genus(name: str) -> str:
    word = _WORD.match(name)
    return word[0] if word and len(word[0]) >= _SHORTEST_GENUS else ""


def _told_apart(first: str, second: str) -> str:
    """The first name up to the word in which the two differ, and the second's word there."""
    for word, other in zip(_WORD.finditer(first), _WORD.finditer(second), strict=False):
        if word[0] != other[0]:
            return f"{first[: word.end()]} + {other[0]}"
    return f"{first} + {second}"


def clades(graph: Tree | Network, solution: _Clustered) -> Mapping[str, str]:
    """For each open facility whose cluster is a clade, the id of that clade's root.

    A cluster is a clade if it has all the users below its members' common ancestor, and so nobody there goes
    elsewhere or is left out. The facility itself may lie outside. A network has no clades.
    """
    if graph.loops:
        return {}
    rooted = rooted_form(graph.spanning_tree)
    members = defaultdict(list)
    loads = Counter[str]()
    for home, site, users, _ in solution.assignments:
        members[site].append(rooted.number[home])
        loads[site] += users
    # In preorder a subtree is a range, and the ancestor of a group's first and last is that of them all.
    firsts = [min(homes) for homes in members.values()]
    lasts = [max(homes) for homes in members.values()]
    roots = rooted.common_ancestor(firsts, lasts)
    users_before = np.concatenate([[0], np.cumsum(rooted.users)])
    users_below = users_before[roots + rooted.size[roots]] - users_before[roots]
    return {
        site: rooted.ids[root]
        for site, root, users in zip(members, roots.tolist(), users_below.tolist(), strict=True)
        if users == loads[site]
    }
