"""A stopped run writes out a valid solution with little more work, which is counted and not timed."""

import math
import random

import numpy as np
import pytest

from rgather import solve
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.model.rooted import Rooted, rooted_form
from rgather.model.verify import verify_solution
from rgather.solvers import nearest_plan
from rgather.solvers.budget import Budget
from rgather.solvers.min_max import shrinking_sites, tuning
from rgather.solvers.min_max.assignment import place
from rgather.solvers.min_max.fallback import fallback_sites, fallback_solution
from rgather.solvers.min_max.fast import quotas
from rgather.solvers.min_max.overtime import Overtime
from rgather.solvers.min_max.shrinking_sites import ShrinkingSites
from tests.solvers.min_max.test_assignment import solvable


@pytest.fixture
def no_time(monkeypatch):
    monkeypatch.setattr(tuning, "OVERTIME_SECONDS", 0)
    return Overtime(Budget(stop=lambda: True))


def calls_to(monkeypatch, owner, name):
    calls = []
    original = getattr(owner, name)

    def counted(*arguments):
        calls.append(arguments)
        return original(*arguments)

    monkeypatch.setattr(owner, name, counted)
    return calls


def hub(vertices):
    return generate("short-spider", vertices, 1, longest=10**6, most_users=100, facility_share=0.5)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_nearest_site_is_found_while_sites_go(shape):
    tree = rooted_form(generate(shape, 50, longest=3))
    rng = random.Random(1)
    left = rng.sample(range(len(tree)), 20)
    sites = ShrinkingSites(tree, left)
    while left:
        for v in rng.sample(range(len(tree)), 10):
            assert sites.nearest(v) == min(zip(tree.distance(v, left), left, strict=True))[1]
        sites.remove(left.pop())


@pytest.mark.parametrize("shape", ["short-spider", "path"])
def test_a_question_takes_logarithmically_many_steps(monkeypatch, shape):
    tree = rooted_form(generate(shape, 300))
    offers = calls_to(monkeypatch, shrinking_sites._Level, "best_offer")
    sites = ShrinkingSites(tree, list(range(len(tree))))
    for _ in range(100):
        sites.remove(sites.nearest(0))
    assert 0 < len(offers) <= 100 * (1 + math.log2(len(tree)))


def test_without_any_time_the_solution_still_honours_every_option(no_time):
    for _, problem, _ in solvable(300):
        verify_solution(problem, fallback_solution(problem, no_time))
        verify_solution(problem, place(problem, fallback_sites(problem), Budget()).solution(no_time))


def test_a_run_that_is_stopped_at_once_searches_for_no_radius(monkeypatch, no_time):
    fills = calls_to(monkeypatch, quotas, "fill_facilities")
    result = solve(hub(390), 500, capacity=530, stop=lambda: True, tidy=False)
    assert result.status == "stopped"
    assert not fills
    best = place(result.problem, fallback_sites(result.problem), Budget())
    assert result.cost <= 1.25 * best.cost


@pytest.mark.parametrize("options", [{}, {"capacity": 300, "outliers": 3000}], ids=["detours", "outliers"])
def test_polishing_ends_with_the_overtime(monkeypatch, no_time, options):
    problem = Problem(hub(390), 300, **options)
    placement = place(problem, np.flatnonzero(problem.candidates)[:40], Budget())
    measurements = calls_to(monkeypatch, Rooted, "distance")
    hurried = placement.solution(no_time)
    in_a_hurry = len(measurements)
    polished = placement.solution()
    assert len(measurements) - in_a_hurry >= in_a_hurry + 20
    assert hurried.cost == polished.cost
    assert hurried.travel >= polished.travel


@pytest.mark.parametrize("variant", ["min-sum", "proximity-max"])
def test_the_other_variants_do_not_thin_a_first_plan_after_the_overtime(monkeypatch, no_time, variant):
    rounds = calls_to(monkeypatch, nearest_plan, "regions")
    result = solve(hub(390), 500, variant, stop=lambda: True, tidy=False)
    assert result.status == "stopped"
    assert len(rounds) == 1
