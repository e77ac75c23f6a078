"""The tests' own solver: try every set of open facilities. It uses none of rgather's algorithms."""

import math
import random
from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx

from rgather import Edge, Network, Tree, Vertex


def small_tree(seed, most_vertices=9, most_users=3):
    """A seeded tree full of ties, zero lengths and decimals, with at least one user and one candidate."""
    rng = random.Random(seed)
    size = rng.randint(1, most_vertices)
    names = rng.sample([f"v{number}" for number in range(20 + size)], size)
    lengths = rng.choice([[1], [0, 1, 2], [0.1, 0.2, 0.3], range(1, 30), [0, 0.5, 3, 17.25, 100]])
    pick = rng.choice([lambda v: v - 1, lambda v: max(0, v - 3), rng.randrange, rng.randrange])
    edges = [Edge(names[pick(v)], names[v], rng.choice(lengths)) for v in range(1, size)]
    user, candidate = rng.choice(names), rng.choice(names)
    vertices = [
        Vertex(
            name,
            users=max(int(name == user), rng.choice([0, 1, rng.randint(1, most_users)])),
            facility=name == candidate or rng.random() < 0.5,
            open_cost=rng.choice([0, 0, 0.5, 7]),
        )
        for name in names
    ]
    return Tree(vertices, edges, root=rng.choice(names))


def with_loops(seed, tree):
    """The tree with a few more edges, which may be parallel to others or end where they start."""
    rng = random.Random(f"loops {seed}")
    ids = list(tree.index)
    lengths = [edge.length for edge in tree.edges] or [1]
    more = [Edge(rng.choice(ids), rng.choice(ids), rng.choice(lengths)) for _ in range(rng.randint(1, 5))]
    return Network(tree.vertices, [*tree.edges, *more], tree.root)


def small_network(seed, **sizes):
    return with_loops(seed, small_tree(seed, **sizes))


def small_options(seed, tree):
    """Seeded min-max options that the tree can meet."""
    rng = random.Random(seed)
    return {
        "r": rng.randint(1, min(tree.users, 5)),
        "outliers": rng.choice([0, 0, 0, 1, 2, 5, 50]),
        "max_open": rng.choice([None, None, 1, 2, 3]),
    }


def all_distances(tree):
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertex.id for vertex in tree.vertices)
    graph.add_weighted_edges_from((e.source, e.target, Fraction(str(e.length))) for e in tree.edges)
    return dict(nx.all_pairs_dijkstra_path_length(graph))


def every_option(seed, **sizes):
    """A seeded tree, perhaps with capacities of its own, and any mix of options. It may have no solution."""
    rng, tree = random.Random(f"options {seed}"), small_tree(seed, **sizes)
    r = rng.randint(1, min(tree.users, 4))
    if rng.random() < 0.4:
        own = [replace(v, capacity=rng.choice([None, r - 1, r, r + 1, 2 * r, 9])) for v in tree.vertices]
        tree = replace(tree, vertices=own)
    sites = rng.sample(tree.facilities, len(tree.facilities))
    kept = rng.choice([0, 0, 1, 2])
    return tree, {
        "r": r,
        "outliers": rng.choice([0, 0, 1, 2, 5]),
        "max_open": rng.choice([None, None, None, 1, 2, 3]),
        "must_open": sites[:kept],
        "must_close": sites[kept + 1 :][: rng.choice([0, 0, 1, 2])],
        "capacity": rng.choice([None, None, r, r + 2, 3 * r]),
    }


def optimum(
    tree,
    r,
    variant="min-max",
    outliers=0,
    max_open=None,
    must_open=(),
    must_close=(),
    capacity=None,
    within=None,
):
    """The least cost as a float, or None without a solution. A sum may allow only trips `within` a length."""
    distance = all_distances(tree)
    users = {vertex.id: vertex.users for vertex in tree.vertices if vertex.users}
    limits = {v.id: (v.capacity, capacity, tree.users) for v in tree.vertices}
    room = {f: next(n for n in limits[f] if n is not None) for f in tree.facilities}
    sites = [f for f in tree.facilities if f not in must_close and room[f] >= r]
    reach = math.inf if within is None else Fraction(str(within))
    costs = []
    for count in range(1, min(tree.users // r, len(sites), max_open or len(sites)) + 1):
        for opened in filter(set(must_open).issubset, combinations(sites, count)):
            given = distance, users, opened, r, outliers
            if variant == "min-max":
                cost = least_radius(*given, room)
            elif variant == "min-sum":
                cost = _least_travel(*given, room, reach)
            else:
                cost = _nearest_cost(*given, room, reach, variant)
            if cost is not None:
                fees = sum(Fraction(str(tree.vertex(f).open_cost)) for f in opened)
                costs.append(cost + fees if variant.endswith("sum") else cost)
    return float(min(costs)) if costs else None


def least_radius(distance, users, opened, r, outliers, room=None):
    """The first radius at which a flow exists. Without capacities, counting is quicker."""
    if room is None or min(room[f] for f in opened) >= sum(users.values()):
        return _radius_by_counting(distance, users, opened, r, outliers)
    radii = sorted({distance[f][v] for f in opened for v in users})
    first = bisect_left(
        radii, True, key=lambda R: _least_travel(distance, users, opened, r, outliers, room, R) is not None
    )
    return radii[first] if first < len(radii) else None


def _radius_by_counting(distance, users, opened, r, outliers):
    """By Hall's theorem: every group of k open facilities needs k r users within reach."""
    groups = [group for count in range(len(opened)) for group in combinations(opened, count + 1)]

    def radius_for(group, wanted):
        ranked = sorted((min(distance[f][v] for f in group), count) for v, count in users.items())
        for reach, count in ranked:
            wanted -= count
            if wanted <= 0:
                return reach
        raise AssertionError("too few users")

    everyone = radius_for(opened, max(1, sum(users.values()) - outliers))
    return max(everyone, *(radius_for(group, r * len(group)) for group in groups))


def _least_travel(distance, users, opened, r, outliers, room, reach):
    network = nx.DiGraph()
    network.add_node("spare", demand=sum(users.values()) - r * len(opened))
    network.add_edge("left out", "spare", capacity=outliers)
    for vertex, count in users.items():
        network.add_node(("users", vertex), demand=-count)
        network.add_edge(("users", vertex), "left out")
    for facility in opened:
        network.add_node(("facility", facility), demand=r)
        network.add_edge(("facility", facility), "spare", capacity=room[facility] - r)
        for vertex in users:
            if distance[facility][vertex] <= reach:
                network.add_edge(("users", vertex), ("facility", facility), weight=distance[facility][vertex])
    try:
        return nx.min_cost_flow_cost(network)
    except nx.NetworkXUnfeasible:
        return None


def _nearest_cost(distance, users, opened, r, outliers, room, reach, variant):
    """Each facility serves the nearest users of its region: try every number left out of each."""
    regions = {facility: [] for facility in opened}
    for vertex, count in users.items():
        trip, facility = min((distance[f][vertex], f) for f in opened)
        regions[facility] += [trip] * count
    measure, least = max if variant == "proximity-max" else sum, {0: 0}
    for facility, trips in regions.items():
        trips.sort()
        loads = range(max(r, len(trips) - outliers), min(room[facility], len(trips)) + 1)
        before, least = least, {}
        for left_out, cost in before.items():
            for load in loads:
                gone, total = left_out + len(trips) - load, measure([cost, *trips[:load]])
                if gone <= outliers and trips[load - 1] <= reach:
                    least[gone] = min(least.get(gone, total), total)
    return min(least.values(), default=None)
