"""What is near what, on a tree or on a network. Vertices go by number, and lengths are the graph's own."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rgather.model.network import Network
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.min_max.fast.float_tree import FloatTree


class _OnTree:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem = problem
        self._tree = rooted_form(problem.tree)
        self._float_tree = FloatTree(self._tree, budget)

    def from_nearest(self, sources: ArrayLike) -> NDArray[np.float64]:
        """From each vertex to the nearest of the sources."""
        return self._float_tree.nearest(sources)[0] / float(self._float_tree.scale)

    def within(self, vertices: Ints, site: int, limit: float) -> NDArray[np.bool_]:
        """Whether each of these vertices is closer to the site than the limit."""
        return self._tree.real(self._tree.distance(vertices, site)) < limit

    def can_gather(self, limit: float) -> NDArray[np.bool_]:
        """True for every candidate with r users closer than the limit, and perhaps for a few more."""
        # Where the walks gave up, a radius is 0.
        radius, _ = self._float_tree.gathering_radii(self._problem.r, candidates=self._problem.candidates)
        return radius / float(self._float_tree.scale) < limit


class _OnNetwork:
    """The same, by Dijkstra's algorithm."""

    def __init__(self, problem: Problem, network: Network, budget: Budget) -> None:
        # Only networks wait for SciPy to load.
        from rgather.model.shortest_paths import shortest_paths

        self._problem = problem
        self._paths = shortest_paths(network)
        self._budget = budget

    def from_nearest(self, sources: ArrayLike) -> NDArray[np.float64]:
        if not np.size(sources):
            return np.full(len(self._paths.ids), np.inf)
        return self._paths.real(self._paths.spread(sources))

    def within(self, vertices: Ints, site: int, limit: float) -> NDArray[np.bool_]:
        units = self._paths.spread([site], limit * self._paths.scale)
        return self._paths.real(units[vertices]) < limit

    def can_gather(self, limit: float) -> NDArray[np.bool_]:
        users = rooted_form(self._problem.tree).users
        homes = np.flatnonzero(users)
        can = np.zeros(len(users), dtype=np.bool_)
        for site in np.flatnonzero(self._problem.candidates).tolist():
            self._budget.check()
            can[site] = users[homes[self.within(homes, site, limit)]].sum() >= self._problem.r
        return can


def nearness_of(problem: Problem, budget: Budget) -> _OnTree | _OnNetwork:
    """The one that measures on the problem's graph."""
    if problem.network:
        return _OnNetwork(problem, problem.network, budget)
    return _OnTree(problem, budget)
