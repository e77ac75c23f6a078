"""What differs between two plans, whose trees may differ too."""

from collections import Counter, defaultdict

from rgather.figures.base.words import cost_words, count, measured
from rgather.model.graph import Graph
from rgather.model.result import Result

# For each vertex, its users by the id of their facility. None stands for being left out.
Destinations = dict[str, Counter[str | None]]


def destinations(result: Result) -> Destinations:
    """Where each vertex's users end up."""
    found: Destinations = defaultdict(Counter)
    for trip in result.assignments:
        found[trip.vertex][trip.facility] = trip.users
    for vertex, users in result.ignored:
        found[vertex][None] = users
    return dict(found)


def is_same_tree(first: Graph, second: Graph) -> bool:
    """Whether one tree or network is the other or an edit of it, so that equal ids stand for the same places.

    Two files may well share ids such as "a" or "school" by chance, but hardly most of their edges as well.
    """
    if first is second:
        return True
    edges, other_edges = (
        {(frozenset([edge.source, edge.target]), edge.length) for edge in tree.edges}
        for tree in (first, second)
    )
    return 2 * len(edges & other_edges) >= min(len(edges), len(other_edges))


def movers(left: Result, right: Result) -> dict[str, int]:
    """How many of each vertex's users end up elsewhere. Users whom only one tree has do not count."""
    if not is_same_tree(left.problem.graph, right.problem.graph):
        return {}
    before = destinations(left)
    after = destinations(right)
    moved = {}
    for vertex, was in before.items():
        now = after.get(vertex, was)
        if now != was:
            gone = (was - now).total()
            arrived = (now - was).total()
            if gone and arrived:
                moved[vertex] = min(gone, arrived)
    return moved


def mean_trip_words(result: Result) -> str:
    """The mean trip, with its unit."""
    return measured(result.mean_trip, result.problem.graph)


def shift_words(measure: str, old: str, new: str, verb: str = "") -> str:
    """As in "mean trip 350 m to 410 m" and "mean trip stays 350 m"."""
    return f"{measure} stays {new}" if old == new else f"{measure} {verb}{old} to {new}"


def effect_words(before: Result, after: Result) -> str:
    """As in "longest trip 7.8 to 9.2, 125 users move." Both must measure their cost alike."""
    measure = "total cost" if after.problem.is_sum else "longest trip"
    moved = sum(movers(before, after).values())
    old = cost_words(before, before.cost)
    new = cost_words(after, after.cost)
    cost = shift_words(measure, old, new)
    if old != new:
        in_doubt = max(before.lower_bound, after.lower_bound) <= min(before.cost, after.cost)
        if in_doubt:
            cost += " (within the accuracy)"
    elif moved:
        cost += f", {shift_words('mean', mean_trip_words(before), mean_trip_words(after))}"
    moves = count(moved, "user moves", "users move") if moved else "nobody moves"
    return f"{cost}, {moves}."
