import random

import numpy as np
import pytest

from rgather import Edge, InfeasibleError, Tree, Vertex, solve
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.model.verify import verify_solution
from rgather.solvers.budget import Budget
from rgather.solvers.min_sum.seating import Transport
from rgather.solvers.min_sum.transport import cheapest_solution
from rgather.solvers.min_sum.trips import solution_without_detours
from tests.exhaustive import every_option, optimum
from tests.solvers.exact_cases import line


def problems(seeds, most_vertices=9, **fixed):
    for seed in seeds:
        tree, options = every_option(seed, most_vertices=most_vertices)
        options |= fixed
        try:
            yield Problem.of(tree, Settings(variant="min-sum", **options)), options, random.Random(seed)
        except InfeasibleError:
            continue


def some_sites(problem, options, rng):
    """A few candidates, and the options that leave exhaustive search no other choice."""
    candidates = np.flatnonzero(problem.candidates).tolist()
    sites = {
        *rng.sample(candidates, rng.randint(1, min(4, len(candidates)))),
        *np.flatnonzero(problem.forced),
    }
    ids = {rooted_form(problem.tree).ids[site] for site in sites}
    return sorted(sites), options | {"must_open": ids, "must_close": set(problem.tree.facilities) - ids}


def test_an_open_set_gets_its_cheapest_solution_under_every_option():
    for problem, options, rng in problems(range(120), 14):
        sites, pinned = some_sites(problem, options, rng)
        solution, least = (
            cheapest_solution(problem, sites, Budget()),
            optimum(problem.tree, variant="min-sum", **pinned),
        )
        assert (solution and solution.cost) == pytest.approx(least)
        if solution:
            verify_solution(problem, solution)


def test_a_radius_is_kept_at_the_least_travel():
    for problem, options, rng in problems(range(120), 14, outliers=0, max_open=None):
        (sites, pinned), tree = some_sites(problem, options, rng), rooted_form(problem.tree)
        radius = int(tree.distance(np.flatnonzero(tree.users)[:, None], sites).min(axis=1).max())
        radius = max(radius, int(tree.distance(rng.randrange(len(tree)), sites[0])))
        seating = Transport(problem, Budget(), radius).seat(np.array(sites), protected=rng.randint(0, 1))
        least = optimum(problem.tree, variant="min-sum", within=radius / tree.scale, **pinned)
        assert (least is None) == bool(seating.unseated or len(seating.short))
        if least is not None:
            lengths = tree.distance(seating.trips[:, 0], seating.trips[:, 1])
            fees = sum(tree.vertices[site].open_cost for site in sites)
            assert lengths.max() <= radius
            assert lengths @ seating.trips[:, 2] / tree.scale + fees == pytest.approx(least)


def test_an_edge_that_nobody_crosses_does_not_drown_the_short_ones():
    tree = line(("a", 1, True), 1e30, ("b", 2, True), 1, ("c", 1, False), 2, ("d", 1, False))
    assert cheapest_solution(Problem(tree, 1, "min-sum", outliers=1), [0, 1], Budget()).cost == 1
    tree = line(("a", 2, True, 1e-7), 3e-18, ("b", 1, True), 1, ("c", 0, True, 1000))
    assert solve(tree, 1, "min-sum", outliers=1).cost == 3e-18


def test_filling_sites_around_a_hub_takes_linear_work():
    def work(sites):
        leaves = [Vertex(f"v{n}", users=int(n >= sites), facility=n < sites) for n in range(11 * sites)]
        tree = Tree([Vertex("hub", 0, False), *leaves], [Edge("hub", leaf.id, 1) for leaf in leaves])
        problem = Problem(tree, 10, "min-sum")
        transport = Transport(problem, Budget())
        assert not len(transport.seat(np.flatnonzero(problem.candidates)).short)
        return transport.meter.spent

    assert work(32) < 6 * work(8)


def test_a_trip_of_just_the_radius_is_allowed_however_many_digits_it_has():
    tree = line(
        ("a", 0, False), 1 / 7, ("b", 1, False), 0.1 + 0.2 - 0.3, ("c", 0, False), 100 / 3, ("d", 0, True)
    )
    transport = Transport(Problem(tree, 1), Budget(), int(rooted_form(tree).distance(1, 3)))
    assert not transport.seat(np.array([3])).unseated


def test_crowds_trade_places_at_once_though_one_seat_is_free():
    crowd = 10**8
    problem = Problem(line(("a", crowd, True), 1, ("b", crowd + 1, True)), 1, "min-sum", capacity=crowd + 1)
    assert solution_without_detours(problem, np.array([(0, 1, crowd), (1, 0, crowd + 1)])).cost == 0
