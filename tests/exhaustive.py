"""The tests' own solver: try every set of open facilities. It uses none of rgather's algorithms."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx

from rgather import Edge, Tree, Vertex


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


def small_options(seed, tree):
    """Seeded min-max options that the tree can meet."""
    rng = random.Random(seed)
    return {
        "r": rng.randint(1, min(tree.users, 5)),
        "outliers": rng.choice([0, 0, 0, 1, 2, 5, 50]),
        "max_open": rng.choice([None, None, 1, 2, 3]),
    }


def all_distances(tree):
    graph = nx.Graph()
    graph.add_nodes_from(vertex.id for vertex in tree.vertices)
    graph.add_weighted_edges_from((e.source, e.target, Fraction(str(e.length))) for e in tree.edges)
    return dict(nx.all_pairs_dijkstra_path_length(graph))


def optimum(tree, r, variant="min-max", outliers=0, max_open=None):
    """The least cost, as a float."""
    distance = all_distances(tree)
    users = {vertex.id: vertex.users for vertex in tree.vertices if vertex.users}
    most = min(len(tree.facilities), tree.users // r, max_open or tree.users)
    costs = []
    for count in range(1, most + 1):
        for opened in combinations(tree.facilities, count):
            if variant == "min-max":
                cost = least_radius(distance, users, opened, r, outliers)
            elif variant == "min-sum":
                cost = _least_travel(distance, users, opened, r)
            else:
                cost = _nearest_cost(distance, users, opened, r, variant)
            if cost is not None:
                fees = sum(Fraction(str(tree.vertex(f).open_cost)) for f in opened)
                costs.append(cost + fees if variant.endswith("sum") else cost)
    return float(min(costs))


def least_radius(distance, users, opened, r, outliers):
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


def _least_travel(distance, users, opened, r):
    network = nx.DiGraph()
    network.add_node("spare", demand=sum(users.values()) - r * len(opened))
    for facility in opened:
        network.add_node(("facility", facility), demand=r)
        network.add_edge(("facility", facility), "spare", weight=0)
        for vertex, count in users.items():
            network.add_node(("users", vertex), demand=-count)
            network.add_edge(("users", vertex), ("facility", facility), weight=distance[facility][vertex])
    return nx.min_cost_flow_cost(network)


def _nearest_cost(distance, users, opened, r, variant):
    choice = {vertex: min((distance[f][vertex], f) for f in opened) for vertex in users}
    if any(sum(users[v] for v in users if choice[v][1] == f) < r for f in opened):
        return None
    if variant == "proximity-max":
        return max(trip for trip, _ in choice.values())
    return sum(users[vertex] * trip for vertex, (trip, _) in choice.items())
