"""What is to be solved: a tree or network, a variant and its options."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rgather.errors import InfeasibleError, InputError
from rgather.model.conditions import Condition, qualified
from rgather.model.graph import Graph
from rgather.model.metric import Metric, metric_of
from rgather.model.naming import vertex_name
from rgather.model.network import Network
from rgather.model.parts import MAX_USERS
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings, count_outliers
from rgather.model.tree import Tree
from rgather.model.variants import VARIANTS

if TYPE_CHECKING:
    import networkx as nx

# How alike a misspelt site and a name must be, from 0 to 1, for the name to be suggested.
_LEAST_LIKENESS = 0.8
_MOST_NAMED = 3


@dataclass(frozen=True)
class Problem:
    """An instance of r-gathering. Making one whose options plainly conflict raises `InfeasibleError`.

    Under proximity one that passes may still have no solution, which only a solver can tell.

    With a `network`, `tree` is its minimum spanning tree, which has the same vertices and numbers them. Trips
    are then measured by `metric`, and never on `tree`.
    """

    tree: Tree
    r: int
    variant: str = "min-max"
    outliers: int = 0
    max_open: int | None = None
    must_open: tuple[str, ...] = ()
    must_close: tuple[str, ...] = ()
    capacity: int | None = None
    network: Network | None = None

    @classmethod
    def of(cls, given: "Tree | Network | nx.Graph", settings: Settings) -> "Problem":
        """What these settings ask of this graph. A network without a cycle counts as a tree."""
        graph = as_graph(given)
        return cls(
            tree=graph.spanning_tree,
            r=settings.r,
            variant=settings.variant,
            outliers=count_outliers(settings.outliers, graph.users),
            max_open=_within_arrays(settings.max_open),
            must_open=_candidate_ids(graph, "must_open", settings.must_open),
            must_close=_candidate_ids(graph, "must_close", settings.must_close),
            capacity=_within_arrays(settings.capacity),
            network=graph if isinstance(graph, Network) and graph.loops else None,
        )

    def __post_init__(self) -> None:
        # Without the proximity rule, a solution exists if these three find nothing.
        _check_users(self)
        _check_pins(self)
        _check_room(self)

    @property
    def graph(self) -> Tree | Network:
        """What the users travel on: the network if there is one, and otherwise the tree."""
        return self.network or self.tree

    @property
    def metric(self) -> Metric:
        """The distances and routes of `graph`."""
        return metric_of(self.graph)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """What every claim about this problem's optimum depends on."""
        conditions = []
        if self.graph.cut_edges:
            conditions.append(Condition.SPANNING_TREE)
        if self.must_open:
            conditions.append(Condition.KEPT_OPEN)
        if self.must_close:
            conditions.append(Condition.KEPT_CLOSED)
        return tuple(conditions)

    def qualified(self, claim: str) -> str:
        """A claim with this problem's conditions, as in "Proven optimal on the spanning tree"."""
        return qualified(claim, self.conditions)

    def names(self, ids: Sequence[str]) -> str:
        """The first few of these vertices by name, for a message."""
        names = ", ".join(repr(vertex_name(self.tree, vertex_id)) for vertex_id in ids[:_MOST_NAMED])
        if len(ids) > _MOST_NAMED:
            names += f" and {len(ids) - _MOST_NAMED:,} more"
        return names

    def infeasible(self, reason: str) -> InfeasibleError:
        """The error for a reason that depends on distances, and so on the problem's conditions."""
        if self.conditions:
            reason = f"{self.qualified('There is no solution')}. {reason}"
        return InfeasibleError(reason, conditions=self.conditions)

    @cached_property
    def most_load(self) -> NDArray[np.int64]:
        """By number in `Rooted`: the most users that a vertex may serve, and 0 if it cannot open.

        No limit counts as all the tree's users.
        """
        rooted = rooted_form(self.tree)
        users = self.tree.users
        common_limit = min(users, self.capacity or users)
        most = np.where(rooted.facility, common_limit, 0)
        for site in np.flatnonzero(rooted.facility).tolist():
            own_capacity = rooted.vertices[site].capacity
            if own_capacity is not None:
                most[site] = min(users, own_capacity)
        most[rooted.numbers(self.must_close)] = 0
        return np.where(most >= self.r, most, 0)

    @cached_property
    def forced(self) -> NDArray[np.bool_]:
        """By number in `Rooted`: whether a vertex must open."""
        forced = np.zeros(len(self.tree.vertices), dtype=np.bool_)
        forced[rooted_form(self.tree).numbers(self.must_open)] = True
        return forced

    @property
    def candidates(self) -> NDArray[np.bool_]:
        """By number in `Rooted`: whether a vertex may open."""
        return self.most_load > 0

    @cached_property
    def has_capacities(self) -> bool:
        """Whether some candidate that may open cannot take every user."""
        return bool((self.most_load[self.candidates] < self.tree.users).any())

    @property
    def most_open(self) -> int:
        """How many facilities the users can fill, within the cap."""
        return min(self.tree.users // self.r, self.max_open or self.tree.users)

    def capacity_of(self, facility: str) -> int | None:
        """A candidate's own capacity, or else the common one."""
        own = self.tree.vertex(facility).capacity
        return self.capacity if own is None else own

    @property
    def is_sum(self) -> bool:
        """Whether the cost is all trips plus opening costs, rather than the longest trip."""
        return VARIANTS[self.variant].is_sum

    @property
    def is_proximity(self) -> bool:
        """Whether everyone must go to the nearest open facility."""
        return VARIANTS[self.variant].is_proximity


def _within_arrays(limit: int | None) -> int | None:
    """A limit above the most users that there can be binds nobody, and would overflow an array."""
    return None if limit is None else min(limit, MAX_USERS)


def as_graph(given: object, expected: str = "a Tree") -> Tree | Network:
    """A tree or network as it is. A NetworkX graph becomes a tree."""
    if isinstance(given, (Tree, Network)):
        return given
    # Whoever has a graph has loaded NetworkX already.
    if "networkx" not in sys.modules or not isinstance(given, sys.modules["networkx"].Graph):
        raise InputError(
            f"Expected {expected} or a NetworkX graph, not a {type(given).__name__}. "
            "Make one with read_tree or Tree.from_dict."
        )
    return Tree.from_networkx(given)


def as_tree(given: object, expected: str = "a Tree") -> Tree:
    """A tree as it is, or the tree of a NetworkX graph."""
    graph = as_graph(given, expected)
    if graph.loops:
        raise InputError(f"Expected {expected}, not a network with cycles.")
    return graph.spanning_tree


def _candidate_ids(graph: Graph, option: str, sites: tuple[str, ...]) -> tuple[str, ...]:
    for site in sites:
        [site_id] = vertex_ids(graph, option, (site,))
        if not graph.vertex(site_id).facility:
            raise InputError(f"{option} names {site!r}, which is not a candidate facility.")
    return vertex_ids(graph, option, sites)


def vertex_ids(graph: Graph, option: str, sites: tuple[str, ...]) -> tuple[str, ...]:
    """The ids of the sites that an option names by id, or by a label that no other vertex has."""
    ids = set()
    for site in sites:
        if site in graph.index:
            named = [graph.vertex(site)]
        else:
            named = [vertex for vertex in graph.vertices if vertex.label == site]
        if not named:
            hint = _spelling_hint(graph, site)
            raise InputError(f"{option} names {site!r}, which is no vertex of the {graph.kind}.{hint}")
        if len(named) > 1:
            raise InputError(f"{option} names {site!r}, which is the label of several vertices; give its id.")
        ids.add(named[0].id)
    return tuple(sorted(ids))


def _spelling_hint(graph: Graph, site: str) -> str:
    labels = [vertex.label for vertex in graph.vertices if vertex.facility and vertex.label]
    alike = get_close_matches(site, {*graph.facilities, *labels}, n=1, cutoff=_LEAST_LIKENESS)
    return f" Did you mean {alike[0]!r}?" if alike else ""


def _check_users(problem: Problem) -> None:
    graph = problem.graph
    if not graph.facilities:
        raise InfeasibleError(f"No vertex of the {graph.kind} is a candidate facility, so nothing can open.")
    if graph.users < problem.r:
        raise InfeasibleError(
            f"An open facility needs r = {problem.r:,} users, and the whole {graph.kind} has {graph.users:,}."
        )


def _check_pins(problem: Problem) -> None:
    graph = problem.graph
    r = problem.r
    for site in problem.must_open:
        name = graph.vertex(site).name
        capacity = problem.capacity_of(site)
        if site in problem.must_close:
            raise InfeasibleError(f"{name!r} must both open and stay closed.")
        if capacity is not None and capacity < r:
            raise InfeasibleError(
                f"{name!r} must open with r = {r:,} users, and its capacity is {capacity:,}."
            )
    forced = len(problem.must_open)
    if problem.max_open and forced > problem.max_open:
        raise InfeasibleError(f"{forced:,} sites must open, and at most {problem.max_open:,} may.")
    if forced * r > graph.users:
        raise InfeasibleError(
            f"{forced:,} sites must open with r = {r:,} users each, "
            f"and the {graph.kind} has {graph.users:,} users."
        )


def _check_room(problem: Problem) -> None:
    graph = problem.graph
    r = problem.r
    if not problem.candidates.any():
        not_closed = set(graph.facilities) - set(problem.must_close)
        if not not_closed:
            raise InfeasibleError("Every candidate must stay closed, so nothing can open.")
        largest = max(problem.capacity_of(site) or 0 for site in not_closed)
        raise InfeasibleError(
            f"An open facility needs r = {r:,} users, and the largest capacity is {largest:,}."
        )

    forced = len(problem.must_open)
    other_rooms = problem.most_load[problem.candidates & ~problem.forced]
    largest_others = np.sort(other_rooms)[::-1][: problem.most_open - forced]
    room = int(problem.most_load[problem.forced].sum() + largest_others.sum())
    served = graph.users - problem.outliers
    if room < served:
        count = forced + len(largest_others)
        sites = "site" if count == 1 else "sites"
        why = f" with r = {r:,} users each" if count == graph.users // r else ""
        raise InfeasibleError(
            f"{served:,} users must be served, and the capacities leave room for {room:,}: "
            f"at most {count:,} {sites} can open{why}."
        )
