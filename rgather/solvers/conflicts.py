"""Why a proximity problem that `Problem` accepts has no solution."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from rgather.errors import InfeasibleError
from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form

_RULE = "Everyone who is served must go to the nearest open facility"


def refuse_plain_conflicts(problem: Problem) -> None:
    """Raise `InfeasibleError` for what the proximity rule rules out without a search."""
    for conflict in _plain_conflicts(problem) if problem.is_proximity else ():
        raise InfeasibleError(f"{_RULE}. {conflict}")


def no_solution(problem: Problem) -> InfeasibleError:
    """The error for a search that ended with nothing. Only capacities can cause that."""
    room = problem.most_load[problem.candidates]
    least = int(room.min())
    most = int(room.max())
    terms = [f"its capacity ({least:,}{f' to {most:,}' * (least < most)})"]
    if problem.must_open:
        terms.append(f"with {_names(problem, problem.must_open)} open")
    if problem.must_close:
        terms.append(f"with {_names(problem, problem.must_close)} closed")
    if problem.max_open:
        terms.append(f"with at most {problem.max_open:,} open")
    if problem.outliers:
        terms.append(f"with at most {problem.outliers:,} left out")
    return InfeasibleError(
        f"{_RULE}, full or not. No choice of sites then gives each between r = {problem.r:,} users and "
        f"{', '.join(terms)}. Raise the capacities, allow more outliers, or drop the proximity rule."
    )


def _plain_conflicts(problem: Problem) -> Iterator[str]:
    tree = rooted_form(problem.tree)
    forced = np.flatnonzero(problem.forced).tolist()
    if len(forced) > 1:
        # Opening any other site can only take users away from these.
        loads: Counter[int] = Counter()
        for facility, count in zip(nearest_open(tree, forced).facility, tree.users.tolist(), strict=True):
            loads[facility] += count
        if loads[site := min(forced, key=loads.__getitem__)] < problem.r:
            others = sorted({*forced} - {site}, key=lambda f: (int(tree.distance(site, f)), f))
            yield (
                f"With {_names(problem, [tree.ids[f] for f in others])} open too, "
                f"{tree.vertices[site].name!r} gets at most {loads[site]:,} of the r = {problem.r:,} users "
                "that it needs to stay open."
            )
    most = int(problem.most_load.max())
    fullest = tree.vertices[int(tree.users.argmax())]
    if (excess := int(np.maximum(tree.users - most, 0).sum())) > problem.outliers:
        yield (
            f"So the {fullest.users:,} users at {fullest.name!r} share one, and the largest capacity is "
            f"{most:,}. That leaves {excess:,} without room, and {problem.outliers:,} may be left out."
        )


def _names(problem: Problem, sites: Sequence[str]) -> str:
    names = ", ".join(repr(problem.tree.vertex(site).name) for site in sites[:3])
    return names + f" and {len(sites) - 3:,} more" * (len(sites) > 3)
