"""A solution as the graph sees it: which clusters use each edge, and a colour for each cluster."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from rgather.figures.base.theme import ALL_COLOURS, CLUSTER_COLOURS, CLUSTER_STYLES, Theme
from rgather.figures.drawing.layout import ROOMY, ROOMY_ROWS
from rgather.figures.drawing.links import links_of
from rgather.figures.drawing.rows import MOST_GATHERED, gathered_order, rows_of
from rgather.figures.drawing.streets import has_map, streets_of
from rgather.model.memo import cache_by_identity
from rgather.model.naming import is_road_map, vertex_name
from rgather.model.network import Network
from rgather.model.result import Assignment, Result, Solution
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.tree import Tree

# On a map, a cluster differs from so many of the nearest. Among more clusters, none can be told apart anyway.
_NEAR_ON_MAP = 3
_MOST_ON_MAP = 500


@dataclass(frozen=True)
class Routes:
    """Vertices go by their numbers in `Rooted`, edges by those in `Links`, clusters by their site."""

    graph: Tree | Network
    solution: Solution
    # The colours that sites had in other plans. They keep them here unless two neighbours would look alike.
    kept: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def named(
        cls,
        graph: Tree | Network,
        solution: Solution,
        theme: Theme | None = None,
        like: Solution | None = None,
    ) -> "Routes":
        """The routes, with the sites' colours that the theme remembers, and else those of the plan `like`."""
        kept = dict(theme.site_colours) if theme else {}
        if like is not None:
            kept = cls(graph, like, kept).colour | kept
        return cls(graph, solution, kept)

    @cached_property
    def tree(self) -> Rooted:
        """What numbers the vertices. On a network, trips do not follow it."""
        return rooted_form(self.graph.spanning_tree)

    @cached_property
    def names(self) -> dict[str, str]:
        """What each open site is called."""
        return {site: vertex_name(self.graph, site) for site in self.solution.open}

    @cached_property
    def trips(self) -> dict[int, list[Assignment]]:
        """Each vertex's trips, the largest group first."""
        trips = defaultdict(list)
        for trip in sorted(self.solution.assignments, key=lambda trip: -trip.users):
            trips[self.tree.number[trip.vertex]].append(trip)
        return dict(trips)

    @cached_property
    def cluster_at(self) -> dict[int, str]:
        """The cluster of each vertex's largest group, the vertices ascending."""
        return {v: self.trips[v][0].facility for v in sorted(self.trips)}

    @cached_property
    def reach(self) -> dict[str, list[int]]:
        """The vertices on each cluster's routes, ascending."""
        if self._next_steps:
            return {site: sorted(steps) for site, steps in self._next_steps.items()}
        number = self.tree.number
        parent = self.tree.parent.tolist()
        members = {facility: [number[facility]] for facility in self.solution.open}
        for trip in self.solution.assignments:
            members[trip.facility].append(number[trip.vertex])
        # In preorder, the common ancestor of a group's first and last is that of them all.
        firsts = [min(group) for group in members.values()]
        lasts = [max(group) for group in members.values()]
        tops = self.tree.common_ancestor(firsts, lasts).tolist()
        reach = {}
        for (facility, group), top in zip(members.items(), tops, strict=True):
            seen = {top}
            for v in group:
                while v not in seen:
                    seen.add(v)
                    v = parent[v]
            reach[facility] = sorted(seen)
        return reach

    @cached_property
    def links(self) -> dict[str, list[int]]:
        """The edges on each cluster's routes."""
        if not self._next_steps:
            return {site: reach[1:] for site, reach in self.reach.items()}
        between = links_of(self.graph).between
        return {
            site: [between(v, ahead) for v, ahead in steps.items() if v != ahead]
            for site, steps in self._next_steps.items()
        }

    def path(self, trip: Assignment) -> list[int]:
        """The vertices of one of the solution's trips, from its home to its site."""
        start, end = self.tree.numbers([trip.vertex, trip.facility])
        if not self._next_steps:
            return self.tree.path(start, end)
        path = [start]
        while path[-1] != end:
            path.append(self._next_steps[trip.facility][path[-1]])
        return path

    def way(self, trip: Assignment) -> list[int]:
        """The edges of one of the solution's trips."""
        if not self._next_steps:
            return path_edges(self.tree, *self.tree.numbers([trip.vertex, trip.facility]))
        return links_of(self.graph).along(self.path(trip))

    @cached_property
    def _next_steps(self) -> Mapping[str, Mapping[int, int]]:
        """Empty on a tree, which has only one way between two vertices."""
        if isinstance(self.graph, Network) and self.graph.loops:
            return _steps_to_sites(self.graph, self.solution)
        return {}

    @cached_property
    def colour(self) -> dict[str, int]:
        """Each cluster's colour number. Neighbours differ unless over `CLUSTER_STYLES` of them meet."""
        neighbours = _neighbours(self.graph, self.solution)
        colour = dict[str, int]()
        uses = Counter(self.kept.values())
        kept_first = sorted(self.reach, key=lambda site: (site not in self.kept, self.reach[site]))
        # A map is read against a list of sites, so each gets a colour of its own if there are enough.
        all_can_differ = is_road_map(self.graph) and len(self.reach) <= ALL_COLOURS
        usual = max(len(self.reach), CLUSTER_COLOURS) if all_can_differ else CLUSTER_COLOURS
        for turn, site in enumerate(kept_first):
            choices = [(turn + shift) % usual for shift in range(usual)]
            if site in self.kept:
                choices.insert(0, self.kept[site])
            elif self.kept:
                # A new site avoids the colours of the earlier ones, which may open again.
                choices.sort(key=uses.__getitem__)
            choices += range(usual, CLUSTER_STYLES)
            nearby = Counter(colour[other] for other in neighbours[site] if other in colour)
            colour[site] = min(choices, key=nearby.__getitem__)
            if site not in self.kept:
                uses[colour[site]] += 1
        return colour

    def find_neighbours(self) -> dict[str, set[str]]:
        """Clusters that meet, that lie one below the other, or that are side by side in some drawing."""
        present = defaultdict(list)
        for facility, reach in self.reach.items():
            for v in reach:
                present[v].append(facility)
        # In the radial drawing the last lies beside the first.
        pairs = {pair for order in self._orders() for pair in pairwise(order + order[:1])}
        pairs.update(self._close_on_map())
        # For each vertex, the clusters at it, or else those at the nearest vertex above that has any.
        nearest: list[list[str]] = []
        for v, parent in enumerate(self.tree.parent.tolist()):
            above = nearest[parent] if v else []
            here = present.get(v, [])
            nearest.append(here[:CLUSTER_STYLES] or above)
            if here and (len(here) > 1 or here != above):
                pairs.update(product(here, {*above, *nearest[v]}))
        if self.graph.loops:
            for upper, lower in links_of(self.graph).ends.values():
                pairs.update(product(present.get(upper, ()), present.get(lower, ())))
        neighbours: dict[str, set[str]] = {facility: set() for facility in self.reach}
        for first, second in pairs:
            neighbours[first].add(second)
            neighbours[second].add(first)
        return neighbours

    def _close_on_map(self) -> list[tuple[str, str]]:
        sites = list(self.reach)
        if not CLUSTER_COLOURS < len(sites) <= _MOST_ON_MAP:
            return []
        if not (self.graph.loops or has_map(self.graph)):
            return []
        spots = np.array(streets_of(self.graph).spots)
        middles = np.array([np.median(spots[reach], axis=0) for reach in self.reach.values()])
        by_distance = np.linalg.norm(middles[:, None] - middles, axis=2).argsort(kind="stable")
        nearest_others = by_distance[:, 1 : 1 + _NEAR_ON_MAP]
        return [
            (site, sites[other]) for site, near in zip(sites, nearest_others, strict=True) for other in near
        ]

    def _orders(self) -> Iterator[list[str]]:
        """The users' clusters down the page, in each order that a tree of this size may have."""
        if self.graph.loops:
            return
        cluster_at = self.cluster_at
        gathered = ROOMY_ROWS < len(self.tree) <= MOST_GATHERED
        if not gathered or len(self.tree) <= ROOMY:
            yield list(cluster_at.values())
        if gathered:
            row = rows_of(gathered_order(self.tree.parent.tolist(), cluster_at), [False] * len(self.tree))
            yield [cluster_at[v] for v in sorted(cluster_at, key=row.__getitem__)]


def keep_colours(theme: Theme, result: Result) -> Theme:
    """The theme, remembering the colours of this plan's sites as well, so that later plans keep them."""
    colours = dict(theme.site_colours) | Routes.named(result.problem.graph, result.solution, theme).colour
    return replace(theme, site_colours=tuple(sorted(colours.items())))


@cache_by_identity
def _neighbours(graph: Tree | Network, solution: Solution) -> Mapping[str, set[str]]:
    return Routes(graph, solution).find_neighbours()


@cache_by_identity
def _steps_to_sites(network: Network, solution: Solution) -> Mapping[str, Mapping[int, int]]:
    """For each open site and each vertex on its users' shortest paths, the next one. A site is its own."""
    # Only networks wait for SciPy to load.
    from rgather.model.shortest_paths import shortest_paths

    paths = shortest_paths(network)
    home_ids = defaultdict(list)
    for trip in solution.assignments:
        home_ids[trip.facility].append(trip.vertex)
    steps = {}
    for site in solution.open:
        end, *homes = paths.numbers([site, *home_ids[site]])
        towards_site = paths.steps_towards(end, paths.spread_to(end, homes))
        ahead = {end: end}
        for v in homes:
            while v not in ahead:
                ahead[v] = int(towards_site[v])
                v = ahead[v]
        steps[site] = ahead
    return steps


def path_edges(tree: Rooted, start: int, end: int) -> list[int]:
    """The edges between two vertices of a tree, each by its lower end."""
    _highest, *lower_ends = sorted(tree.path(start, end))
    return lower_ends
