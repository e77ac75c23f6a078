"""Under proximity, the best exchange of one open site for another.

Moving a site to the centre of its cluster shifts every border around it, and often leaves a neighbour short.
But as the sites fix the seating, all exchanges can be scored at once, loads included.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rgather.solvers.jit import Floats, Ints


class Choices(NamedTuple):
    """`units` and `costs` have a row for each site, in the order of their ids, and a column for each home.

    `room`, `fees` and `forced` go by site, and `users` by home.
    """

    units: Floats
    costs: Floats
    room: Ints
    fees: Floats
    forced: NDArray[np.bool_]
    users: Ints
    r: int
    outliers: int


def best_swap(choices: Choices, chosen: tuple[int, ...]) -> tuple[int, ...]:
    """The rows after the exchange that misses the limits on loads by least, and then costs least."""
    best = chosen
    best_score = (np.inf, np.inf)
    for leaving in chosen:
        if choices.forced[leaving]:
            continue
        kept = [site for site in chosen if site != leaving]
        violation, cost = _with_each_site(choices, kept)
        violation[list(chosen)] = np.inf
        site = int(np.lexsort((cost, violation))[0])
        score = (violation[site], cost[site])
        if site not in chosen and score < best_score:
            best = tuple(sorted((*kept, site)))
            best_score = score
    return best


def _with_each_site(choices: Choices, kept: list[int]) -> tuple[Floats, Floats]:
    """By site: the violation and the cost if it opens beside the kept ones."""
    units, users = choices.units, choices.users
    site_count, home_count = units.shape
    homes = np.arange(home_count)
    takes = np.ones(units.shape, dtype=np.bool_)
    costs = choices.costs
    loads = np.zeros((site_count, 0))
    if kept:
        nearest = np.array(kept)[units[kept].argmin(axis=0)]
        wins_a_tie = np.arange(site_count)[:, None] < nearest
        takes = (units < units[nearest, homes]) | ((units == units[nearest, homes]) & wins_a_tie)
        costs = np.where(takes, costs, costs[nearest, homes])
        # Whole numbers, so the product is exact in whatever order a machine adds it up.
        users_by_kept = (nearest[:, None] == kept) * users[:, None].astype(np.float64)
        loads = ~takes @ users_by_kept

    own_load = (takes * users).sum(axis=1)
    shortfall = np.maximum(choices.r - loads, 0).sum(axis=1) + np.maximum(choices.r - own_load, 0)
    overflow = np.maximum(loads - choices.room[kept], 0).sum(axis=1) + np.maximum(own_load - choices.room, 0)
    violation = shortfall + np.maximum(overflow - choices.outliers, 0)
    cost = (costs * users).sum(axis=1) + choices.fees + choices.fees[kept].sum()
    return np.where(np.isfinite(cost), violation, np.inf), cost
