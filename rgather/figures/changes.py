"""What differs between two plans, whose trees may differ too."""

from collections import Counter, defaultdict

from rgather.figures.words import count, number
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


def movers(left: Result, right: Result) -> dict[str, int]:
    """How many of each vertex's users end up elsewhere. Users whom only one tree has do not count."""
    before, after = destinations(left), destinations(right)
    return {
        vertex: moved
        for vertex, was in before.items()
        if (now := after.get(vertex))
        and was != now
        and (moved := min((was - now).total(), (now - was).total()))
    }


def effect_words(before: Result, after: Result) -> str:
    """As in "longest trip 7.8 to 9.2, 125 users move." Both must measure their cost alike."""
    measure, moved = (
        "total cost" if after.problem.is_sum else "longest trip",
        sum(movers(before, after).values()),
    )
    old, new = number(before.cost), number(after.cost)
    cost = f"{measure} stays {new}" if old == new else f"{measure} {old} to {new}"
    in_doubt = old != new and max(before.lower_bound, after.lower_bound) <= min(before.cost, after.cost)
    moves = count(moved, "user moves", "users move") if moved else "nobody moves"
    return f"{cost}{' (within the accuracy)' * in_doubt}, {moves}."
