"""A plan's clusters for the tree viewers FigTree and iTOL, with the names and colours that they have here."""

import re
from collections import Counter
from typing import NamedTuple

from rgather.errors import InputError
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.routes import Routes
from rgather.model.naming import is_unnamed
from rgather.model.result import Result
from rgather.model.rooted import Rooted, rooted_form

_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z0-9_.]+")
# These would end an annotation, or its value, in one reader or another.
_ENDS_ANNOTATION = re.compile(r"""[\[\]{}"',;=\s]+""")
_ENDS_CELL = re.compile(r"[\t\r\n]")


class _Cluster(NamedTuple):
    name: str
    colour: str


_LEFT_OUT = _Cluster("left out", "#999999")
_NO_USERS = _Cluster("none", "#cccccc")


def result_nexus(result: Result) -> str:
    """The tree as NEXUS. Each leaf has a `cluster` and a colour, and each open site is a `representative`.

    A vertex whose users are split has the cluster of most of them.
    """
    clusters = _clusters(result)
    rooted = rooted_form(result.problem.tree)
    names = _unique_names(rooted)
    sites = set(rooted.numbers(result.open))

    def described(v: int) -> str:
        annotations = []
        if v in clusters or not rooted.children[v]:
            cluster = clusters.get(v, _NO_USERS)
            annotations.append(f'cluster="{_ENDS_ANNOTATION.sub(" ", cluster.name).strip()}"')
            annotations.append(f"!color={cluster.colour}")
        if v in sites:
            annotations.append("representative=true")
        text = _quoted(names[v])
        if annotations:
            text += f"[&{','.join(annotations)}]"
        if v != 0:
            text += f":{rooted.edge_length(v)!r}"
        return text

    newick = _newick(rooted, [described(v) for v in range(len(rooted))])
    return f"#NEXUS\n[{_about(result)}]\nbegin trees;\n\ttree clusters = [&R] {newick};\nend;\n"


def result_itol(result: Result) -> str:
    """A colour strip for iTOL, to drop on the tree that was read, or on that of `result_nexus`."""
    clusters = _clusters(result)
    rooted = rooted_form(result.problem.tree)
    names = _unique_names(rooted)
    leaves = [v for v in clusters if not rooted.children[v]]
    # A large plan has more clusters than colours, so the strip has labels in place of a legend.
    rows = [
        ("DATASET_COLORSTRIP",),
        (f"# {_about(result)}",),
        ("SEPARATOR TAB",),
        ("DATASET_LABEL", f"Clusters of at least {result.r}"),
        ("COLOR", Theme().cluster(0)),
        ("SHOW_STRIP_LABELS", "1"),
        ("DATA",),
        *((names[v], clusters[v].colour, clusters[v].name) for v in leaves),
    ]
    return "".join("\t".join(_ENDS_CELL.sub(" ", cell) for cell in row) + "\n" for row in rows)


def _about(result: Result) -> str:
    return f"rgather, {result.problem.variant}, r = {result.r}: cost {result.cost:.10g}, {result.claim}"


def _clusters(result: Result) -> dict[int, _Cluster]:
    """The cluster of each vertex that has users."""
    if result.problem.network:
        raise InputError("NEXUS and iTOL files describe a tree, and this plan is on a network with cycles.")
    routes = Routes.named(result.problem.tree, result.solution)
    clusters = {routes.tree.number[outlier.vertex]: _LEFT_OUT for outlier in result.ignored}
    for v, site in routes.cluster_at.items():
        clusters[v] = _Cluster(routes.names[site], Theme().cluster(routes.colour[site]))
    return clusters


def _unique_names(rooted: Rooted) -> list[str]:
    """A name that repeats gives way to the id. An unnamed fork stays so."""
    uses = Counter(vertex.name for vertex in rooted.vertices)
    names = []
    for vertex, children in zip(rooted.vertices, rooted.children, strict=True):
        if children and is_unnamed(vertex):
            names.append("")
        else:
            names.append(vertex.name if uses[vertex.name] == 1 else vertex.id)
    return names


def _quoted(name: str) -> str:
    if not name or _NEEDS_NO_QUOTES.fullmatch(name):
        return name
    return "'" + _ENDS_CELL.sub(" ", name).replace("'", "''") + "'"


def _newick(rooted: Rooted, descriptions: list[str]) -> str:
    """Walks the preorder with a list of open brackets, because a tree may be too deep for recursion."""
    parts = []
    unclosed: list[int] = []
    for v in range(len(rooted)):
        if v != 0 and rooted.parent[v] != v - 1:
            parts.append(",")
        if rooted.children[v]:
            parts.append("(")
            unclosed.append(v)
            continue
        parts.append(descriptions[v])
        while unclosed and rooted.subtree(unclosed[-1])[-1] == v:
            parts.append(")" + descriptions[unclosed.pop()])
    return "".join(parts)
