"""Why a proximity problem that `Problem` accepts has no solution, on a tree or on a network."""

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.jit import Ints

_RULE = "Everyone who is served must go to the nearest open facility"
# A tie is looked for at the fullest vertices only, as far as this many distances go.
_MOST_DISTANCES = 1_000_000


def refuse_plain_conflicts(problem: Problem) -> None:
    """Raise `InfeasibleError` for what the proximity rule rules out without a search."""
    if not problem.is_proximity:
        return
    if conflict := _starved_site(problem) or _crowded_vertex(problem):
        raise problem.infeasible(f"{_RULE}. {conflict}")


def no_solution(problem: Problem) -> InfeasibleError:
    """The error for a search that ended with nothing. Only capacities can cause that."""
    room = problem.most_load[problem.candidates]
    least = int(room.min())
    most = int(room.max())
    capacities = f"{least:,}" if least == most else f"{least:,} to {most:,}"
    terms = [f"its capacity ({capacities})"]
    if problem.must_open:
        terms.append(f"with {problem.names(problem.must_open)} open")
    if problem.must_close:
        terms.append(f"with {problem.names(problem.must_close)} closed")
    if problem.max_open:
        terms.append(f"with at most {problem.max_open:,} open")
    if problem.outliers:
        terms.append(f"with at most {problem.outliers:,} left out")
    homes = np.flatnonzero(rooted_form(problem.tree).users)
    return problem.infeasible(
        f"{_RULE}, full or not. No choice of sites then gives each between r = {problem.r:,} users and "
        f"{', '.join(terms)}. Raise the capacities, allow more outliers, or drop the proximity rule."
        f"{_possible_tie(problem, homes)}"
    )


def _name(problem: Problem, vertex: int) -> str:
    return problem.names([problem.metric.ids[vertex]])


def _starved_site(problem: Problem) -> str | None:
    """A site that must open is short of users when only such sites are. Any other would only take more."""
    if len(problem.must_open) < 2:
        return None
    metric = problem.metric
    users = rooted_form(problem.tree).users
    facility, distance = metric.nearest(metric.numbers(sorted(problem.must_open)))
    loads = np.bincount(facility, users, len(users)).astype(np.int64)
    forced = np.flatnonzero(problem.forced)
    emptiest = int(forced[loads[forced].argmin()])
    if loads[emptiest] >= problem.r:
        return None
    to_emptiest = metric.distance(np.arange(len(users)), emptiest)
    rivals = sorted(forced[forced != emptiest], key=to_emptiest.__getitem__)
    conflict = (
        f"With {problem.names([metric.ids[site] for site in rivals])} open too, "
        f"{_name(problem, emptiest)} gets at most {loads[emptiest]:,} of the r = {problem.r:,} users "
        "that it needs to stay open."
    )
    lost_by_a_tie = np.flatnonzero((to_emptiest == distance) & (facility != emptiest) & (users > 0))
    if not len(lost_by_a_tie):
        return conflict
    home = lost_by_a_tie[0]
    return f"{conflict} {_tie(problem, home, winner=facility[home], loser=emptiest)}"


def _crowded_vertex(problem: Problem) -> str | None:
    """The users of one vertex share a facility, and none has room for them."""
    users = rooted_form(problem.tree).users
    largest = int(problem.most_load.max())
    without_room = int(np.maximum(users - largest, 0).sum())
    if without_room <= problem.outliers:
        return None
    fullest = int(users.argmax())
    return (
        f"So the {users[fullest]:,} users at {_name(problem, fullest)} share one, and the largest capacity "
        f"is {largest:,}. That leaves {without_room:,} without room, and {problem.outliers:,} may be "
        f"left out.{_possible_tie(problem, np.flatnonzero(users > largest))}"
    )


def _possible_tie(problem: Problem, homes: Ints) -> str:
    """A further sentence if the users at one of these vertices are equally near two candidates."""
    metric = problem.metric
    users = rooted_form(problem.tree).users
    fullest_first = homes[np.argsort(-users[homes], kind="stable")]
    homes = fullest_first[: max(1, _MOST_DISTANCES // len(users))]
    by_id = np.array(sorted(np.flatnonzero(problem.candidates), key=metric.ids.__getitem__))
    distances = metric.distance(by_id, homes[:, None])
    preference = distances.argsort(axis=1, kind="stable")
    rising = np.take_along_axis(distances, preference, axis=1)
    # Listing the ties by preference puts first those between a vertex's nearest candidates.
    ranks, rows = np.nonzero((rising[:, :-1] == rising[:, 1:]).T)
    if not len(rows):
        return ""
    rank, row = ranks[0], rows[0]
    winner, loser = by_id[preference[row, rank : rank + 2]]
    return f" {_tie(problem, homes[row], winner, loser)}"


def _tie(problem: Problem, home: int, winner: int, loser: int) -> str:
    return (
        f"A tie may decide this: {_name(problem, home)} is equally near {_name(problem, winner)} and "
        f"{_name(problem, loser)}, and all its users prefer {_name(problem, winner)}, whose id sorts first."
    )
