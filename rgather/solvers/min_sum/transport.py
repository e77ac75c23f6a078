"""The cheapest min-sum solution that opens a given set of sites."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.meter import Meter, OutOfWork
from rgather.solvers.min_sum.seating import Transport
from rgather.solvers.min_sum.trips import solution_without_detours


def cheapest_solution(problem: Problem, opened: Iterable[int], budget: Budget) -> Solution | None:
    """The solution of least cost that opens exactly these candidates, or None if there is none."""
    found = cheapest_metered(problem, opened, budget, Meter())
    assert not isinstance(found, OutOfWork)
    return found


def cheapest_metered(
    problem: Problem, opened: Iterable[int], budget: Budget, meter: Meter
) -> Solution | OutOfWork | None:
    """`cheapest_solution`, unless it takes more steps than the meter allows."""
    sites = np.unique(np.fromiter(opened, dtype=np.int64))
    if not _can_open(problem, sites):
        return None
    tree = rooted_form(problem.tree)
    outliers = min(problem.outliers, problem.tree.users - problem.r * len(sites))
    longest = int(tree.length.max())
    while True:
        transport = Transport(problem, budget, meter=meter, longest=longest)
        seating = transport.seat(sites, outliers=outliers)
        if isinstance(seating, OutOfWork):
            return seating
        solution = solution_without_detours(problem, seating.trips, budget)
        # No edge longer than all the travel is worth crossing, and it may have drowned the short ones.
        long_enough = math.ceil(2 * Fraction(solution.travel) * tree.scale)
        if transport.is_exact or not 0 < 2 * long_enough < longest:
            return solution
        longest = long_enough


def _can_open(problem: Problem, sites: Ints) -> bool:
    """Whether these sites keep to the cap and the pins, and the users can both fill them and fit."""
    capacities = problem.most_load[sites]
    return bool(
        0 < len(sites) <= problem.most_open
        and capacities.all()
        and problem.forced[sites].sum() == len(problem.must_open)
        and capacities.sum() + problem.outliers >= problem.tree.users
    )
