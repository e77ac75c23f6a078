"""Users at an open site stay there whenever that costs nothing."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.generate import generate
from rgather.model.notes import RunNote, find_note
from rgather.model.problem import Problem
from rgather.model.result import Result, Tidying
from rgather.model.rooted import rooted_form
from rgather.model.variants import VARIANTS
from rgather.model.verify import verify
from rgather.solvers.budget import Budget
from rgather.solvers.solutions import build_solution
from rgather.solvers.tidy.staying import kept_at_own_sites
from tests.exhaustive import all_distances
from tests.solvers.exact_cases import line


class Plan(NamedTuple):
    travel: int
    longest: int
    trips: Counter

    def stayers(self):
        return Counter({home: users for (home, site), users in self.trips.items() if home == site})


def small_problem(seed, variant):
    """Six or seven users and three sites that must open, on a tree with many ties."""
    rng = random.Random(seed)
    names = list("abcdef")
    sites = sorted(rng.sample(names, 3))
    users = Counter(rng.choices(names + sites, k=rng.choice([6, 7])))
    edges = [Edge(rng.choice(names[:v]), names[v], rng.randint(1, 3)) for v in range(1, len(names))]
    tree = Tree([Vertex(name, users[name], name in sites) for name in names], edges)
    return Problem(
        tree, rng.choice([1, 2, 2]), variant, must_open=tuple(sites), capacity=rng.choice([None, 3])
    )


def every_plan(problem):
    distance = all_distances(problem.tree)
    homes = [vertex.id for vertex in problem.tree.vertices for _ in range(vertex.users)]
    most = problem.capacity or len(homes)
    for sites in product(problem.must_open, repeat=len(homes)):
        if all(problem.r <= sites.count(site) <= most for site in problem.must_open):
            trips = list(zip(homes, sites, strict=True))
            lengths = [int(distance[home][site]) for home, site in trips]
            yield Plan(sum(lengths), max(lengths), Counter(trips))


def as_result(problem, trips):
    number = rooted_form(problem.tree).number
    numbered = {(number[home], number[site]): users for (home, site), users in trips.items()}
    return Result(problem, "exact", "stopped", build_solution(problem, numbered), 0)


def as_plan(solution):
    trips = Counter({(trip.vertex, trip.facility): trip.users for trip in solution.assignments})
    return Plan(solution.travel, solution.longest_trip.distance, trips)


@pytest.mark.parametrize("variant", ["min-max", "min-sum"])
def test_no_plan_that_is_as_good_keeps_more_users_at_their_sites(variant):
    mended = explained = 0
    for seed in range(120):
        problem = small_problem(seed, variant)
        plans = list(every_plan(problem))
        if not problem.is_sum:
            shortest = min(plan.longest for plan in plans)
            plans = [plan for plan in plans if plan.longest == shortest]
        given = min(plans, key=lambda plan: (plan.travel, plan.stayers().total()))
        result = kept_at_own_sites(as_result(problem, given.trips), Budget())
        verify(result)
        found = as_plan(result.solution)
        assert found.travel == given.travel and (problem.is_sum or found.longest == given.longest)
        assert not any(plan.stayers() > found.stayers() for plan in plans if plan.travel == given.travel), (
            seed
        )

        away = Counter({site: problem.tree.vertex(site).users for site in result.open}) - found.stayers()
        note = find_note(result.notes, RunNote.SENT_AWAY)
        assert bool(note) == bool(away)
        if note:
            assert (note.facts["users"], note.facts["sites"]) == (away.total(), tuple(sorted(away)))
            loads = result.solution.loads
            for home, site in found.trips:
                if home in away and home != site:
                    assert home in note.facts["full"] or loads[site] == problem.r
        mended += found.stayers() > given.stayers()
        explained += bool(note)
    assert mended > 3 and explained > 3


@pytest.mark.parametrize("travel_was_saved", [False, True])
def test_a_site_that_serves_others_in_place_of_its_own_may_use_what_tidying_saved(travel_was_saved):
    # The visitors are too far from t. So the user at s can stay only if x, whom u can spare, goes to t.
    tree = line(
        ("visitors", 2, False), 5, ("s", 1, True), 1, ("t", 1, True), 3, ("x", 1, False), 1, ("u", 2, True)
    )
    problem = Problem(tree, 2)
    trips = {("visitors", "s"): 2, ("s", "t"): 1, ("t", "t"): 1, ("x", "u"): 1, ("u", "u"): 2}
    given = as_result(problem, trips)
    if travel_was_saved:
        one_cluster = as_result(problem, {(vertex.id, "s"): vertex.users for vertex in tree.vertices})
        given = replace(given, tidying=Tidying(one_cluster.solution))
    result = kept_at_own_sites(given, Budget())
    verify(result)
    stays = "s" in as_plan(result.solution).stayers()
    assert (result.cost, stays, bool(result.notes)) == (5, travel_was_saved, not travel_was_saved)
    assert result.solution.travel == (13 if stays else 12)


@pytest.mark.parametrize("variant", VARIANTS)
def test_users_who_are_left_out_at_an_open_site_get_its_seats(variant):
    tree = line(("a", 2, True), 1, ("b", 2, False))
    given = as_result(Problem(tree, 2, variant, outliers=2, capacity=3), {("b", "a"): 2})
    result = kept_at_own_sites(given, Budget())
    verify(result)
    assert as_plan(result.solution).trips == {("a", "a"): 2, ("b", "a"): 1}


@pytest.mark.parametrize(
    ("variant", "method"),
    [(name, method) for name, variant in VARIANTS.items() for method in variant.methods],
)
def test_every_method_leaves_no_swap_undone_and_names_the_sites_that_users_still_leave(variant, method):
    size = 7 if method == "textbook" else 16
    for seed in range(6):
        tree = generate("deep", size, seed, longest=3, most_users=4, user_share=1, facility_share=1)
        options = {"variant": variant, "method": method, "epsilon": 1}
        own, result = solve(tree, 4, tidy=False, **options), solve(tree, 4, **options)
        assert result.cost <= own.cost and result.solution.travel <= own.solution.travel
        assert not find_note(own.notes, RunNote.SENT_AWAY)

        distance = all_distances(tree)
        trips = [(trip.vertex, trip.facility) for trip in result.assignments if trip.vertex != trip.facility]
        away = [(home, site) for home, site in trips if home in result.open]
        for own_site, other in away:
            visitors = [home for home, site in trips if site == own_site]
            assert all(distance[visitor][other] > result.cost for visitor in visitors), seed
        note = find_note(result.notes, RunNote.SENT_AWAY)
        assert set(note.facts["sites"] if note else ()) == {home for home, _ in away}
