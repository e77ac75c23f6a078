"""The best plan that opens exactly the given sites, on a tree or on a network."""

from collections.abc import Collection, Iterable

import numpy as np

from rgather.model.notes import Note
from rgather.model.plan_rules import PlanRule, capacity, refuse, site_faults
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.verify import verify_solution
from rgather.solvers import jit
from rgather.solvers.budget import Budget
from rgather.solvers.jit import Ints
from rgather.solvers.meter import OutOfWork
from rgather.solvers.min_max.assignment import place
from rgather.solvers.min_sum.seating import Transport
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.nearest_plan import nearest_plan
from rgather.solvers.tidy.best_plan import BestPlan


def seated_at(problem: Problem, site_ids: Collection[str], budget: Budget) -> Solution:
    """The verified plan of least cost; for min-max, with little travel too.

    Raises `PlanError` with the rule in the way if these sites have no plan, and `Stopped` at a limit.
    """
    refuse(site_faults(problem, site_ids))
    refuse(_room_faults(problem, site_ids))
    if problem.is_proximity:
        refuse(_nearest_faults(problem, site_ids))
    sites = np.array(sorted(problem.metric.numbers(site_ids)), dtype=np.int64)
    solution = _on_network(problem, sites, budget) if problem.network else _on_tree(problem, sites, budget)
    verify_solution(problem, solution)
    return solution


def _room_faults(problem: Problem, site_ids: Collection[str]) -> Iterable[Note]:
    r = problem.r
    users = problem.graph.users
    if not site_ids:
        yield Note("no facility is open", PlanRule.CANDIDATES)
    if len(site_ids) * r > users:
        text = f"{len(site_ids):,} sites need r = {r:,} users each, and there are {users:,} in all"
        yield Note(text, PlanRule.AT_LEAST_R, count=users, limit=len(site_ids) * r)
    for site in site_ids:
        if (room := capacity(problem, site)) < r:
            text = f"{problem.names([site])} needs r = {r:,} users to open, and its capacity is {room:,}"
            yield Note(text, PlanRule.CAPACITY, site=site, count=r, limit=room)
    all_room = sum(min(users, capacity(problem, site)) for site in site_ids)
    served = users - problem.outliers
    if all_room < served:
        text = f"{served:,} users must be served, and these sites have room for {all_room:,}"
        yield Note(text, PlanRule.CAPACITY, count=served, limit=all_room)


def _nearest_faults(problem: Problem, site_ids: Collection[str]) -> Iterable[Note]:
    """Under proximity the sites fix the loads, but for the users who are left out."""
    metric = problem.metric
    by_id = sorted(site_ids)
    sites = metric.numbers(by_id)
    users = rooted_form(problem.tree).users
    counts = np.bincount(metric.nearest(sites)[0], users, len(users))[sites].astype(np.int64)
    loads = dict(zip(by_id, counts.tolist(), strict=True))
    for site, load in loads.items():
        if load < problem.r:
            text = f"{problem.names([site])} is nearest for {load:,} of the r = {problem.r:,} users it needs"
            yield Note(text, PlanRule.AT_LEAST_R, site=site, count=load, limit=problem.r)
    overflow = {site: max(0, load - capacity(problem, site)) for site, load in loads.items()}
    if sum(overflow.values()) > problem.outliers:
        site = max(by_id, key=overflow.__getitem__)
        room = capacity(problem, site)
        text = f"{problem.names([site])} is nearest for {loads[site]:,} users, and has room for {room:,}"
        yield Note(text, PlanRule.CAPACITY, site=site, count=loads[site], limit=room)


def _on_network(problem: Problem, sites: Ints, budget: Budget) -> Solution:
    # Only networks wait for SciPy to load.
    from rgather.solvers.network.instance import NetworkInstance
    from rgather.solvers.network.seating import seat

    instance = NetworkInstance(problem)
    jit.prepare(instance.size, budget)
    return instance.solution(seat(instance, sites, budget, exact=True))


def _on_tree(problem: Problem, sites: Ints, budget: Budget) -> Solution:
    jit.prepare(len(problem.tree.vertices), budget)
    if problem.is_proximity:
        solution = nearest_plan(problem, sites.tolist())
    elif problem.is_sum:
        solution = cheapest_solution(problem, sites.tolist(), budget)
    else:
        solution = _least_travel(problem, sites, place(problem, sites.tolist(), budget).solution(), budget)
    assert solution
    return solution


def _least_travel(problem: Problem, sites: Ints, shortest: Solution, budget: Budget) -> Solution:
    """The same users at the same sites within the same longest trip, as near as they can be."""
    best = BestPlan(problem, shortest)
    seating = Transport(problem, budget, best.radius).seat(sites, required=best.served)
    if not isinstance(seating, OutOfWork):
        best.offer(seating)
    return best.solution()
