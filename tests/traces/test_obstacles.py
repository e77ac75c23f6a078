from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

import pytest

from rgather import InfeasibleError, sample, solve
from rgather.figures.base.options import listed
from rgather.figures.plan.reasons import about_obstacle, about_vertex
from rgather.model.settings import Settings
from rgather.samples import samples
from rgather.solvers.budget import Budget
from rgather.traces.few_outliers import A_LOT, a_few, few_outliers
from rgather.traces.obstacles import costly_rule, obstacle
from tests.exhaustive import all_distances, every_option, optimum, small_tree, with_loops

RUNS = [{"method": "exact"}, {"epsilon": 1}, {"method": "three-approx"}, {"variant": "proximity-max"}]


@pytest.fixture(scope="module")
def cases():
    options = {"r": 60, "capacity": 120, "must_open": ["old"]}
    found = [(solve(sample("schools"), **options, method="exact"), options)]
    for seed in range(500):
        tree, options = every_option(seed)
        with suppress(InfeasibleError):
            found.append((solve(tree, **options, **RUNS[seed % len(RUNS)], tidy=False), options))
    for seed in range(60):
        tree, options = every_option(seed)
        with suppress(InfeasibleError):
            found.append((solve(with_loops(seed, tree), **options, **RUNS[seed % len(RUNS)]), options))
    return found


def check_counts(problem, found):
    """Count again what the obstacle claims, from all distances."""
    tree, r, distance = problem.graph, problem.r, all_distances(problem.graph)
    limit = Fraction(found.length) * (1 - Fraction(1, 10**9))

    def near(sources, among):
        return {v for v in among if any(distance[source][v] < limit for source in sources)}

    def users(vertices):
        return sum(tree.vertex(v).users for v in vertices)

    room = {f: tree.users if (own := problem.capacity_of(f)) is None else own for f in tree.facilities}
    may_open = {f for f in room if room[f] >= r and f not in problem.must_close}
    usable = {f for f in may_open if users(near([f], tree.index)) >= r}
    assert all(users([home]) for home in found.homes + found.stranded)
    if found.kind in ("far", "few"):
        assert users(found.homes + found.stranded) == found.needed > problem.outliers
        assert near(found.homes, may_open) == set(found.sites)
        assert all(bool(near([home], may_open)) == (found.kind == "few") for home in found.homes)
        assert not near(found.stranded, may_open)
        assert max((users(near([f], tree.index)) for f in found.sites), default=0) == found.have < r
    elif found.kind == "forced":
        assert set(found.sites) <= set(problem.must_open)
        assert users(near(found.sites, tree.index)) == found.have < r
    elif found.kind == "full":
        assert near(found.homes, usable) == set(found.sites)
        assert found.homes and all(near([home], usable) for home in found.homes)
        assert not near(found.stranded, usable)
        assert sum(room[f] for f in found.sites) == found.have
        assert users(found.homes + found.stranded) == found.needed > found.have + problem.outliers
    else:
        assert set(found.sites) <= set(problem.must_open)
        assert all(users([v]) > problem.outliers for v in found.homes)
        choices = [near([v], usable) for v in found.homes] + [{f} for f in found.sites]
        assert not any(first & second for first, second in combinations(choices, 2))
        pool = users(near(set().union(*choices), tree.index))
        counts = (problem.max_open, len(choices)) if found.kind == "cap" else (pool, r * len(choices))
        assert counts == (found.have, found.needed)
        assert found.have < found.needed


def test_every_reason_is_true_under_every_option(cases):
    kinds = Counter()
    for result, options in cases:
        if not result.lower_bound:
            continue
        found, problem = obstacle(result, Budget()), result.problem
        kinds[found.kind] += 1
        if found.kind in ("table", "search"):
            assert optimum(problem.graph, variant=problem.variant, **options) >= found.length * (1 - 1e-9)
        else:
            check_counts(problem, found)
        assert found.length == result.lower_bound
        for named in (found.homes, found.stranded):
            assert listed(problem.graph, named) in about_obstacle(result, found)
        kinds["with stranded homes"] += bool(found.stranded)
        assert ("may not be the best" in about_obstacle(result, found)) == (result.status != "optimal")
    assert kinds.pop("with stranded homes") > 0
    assert kinds.keys() == {"far", "few", "forced", "full", "cap", "shared", "table", "search"}, kinds


@pytest.mark.parametrize("name", ["outlier", "valley", "schools", "six_users"])
def test_the_reason_for_each_samples_plan_is_true(name):
    example = samples()[name]
    result = solve(example.tree, **example.settings.arguments())
    found = obstacle(result, Budget())
    if found.kind not in ("table", "search"):
        check_counts(result.problem, found)
    assert found.length == result.lower_bound


def test_where_no_count_fails_the_rule_to_blame_is_named(cases):
    blamed = set()
    for result, options in cases:
        variant = result.problem.variant
        if not result.lower_bound or (found := obstacle(result, Budget())).kind not in ("table", "search"):
            continue
        settings = Settings(**options, variant=variant)
        if rule := costly_rule(result, settings, Budget()):
            blamed.add(rule.setting)
            others = {k: v for k, v in {**options, "variant": variant}.items() if k != rule.setting}
            assert optimum(result.problem.graph, **others) <= rule.cost * (1 + 1e-9) < result.lower_bound
            assert " would do." in about_obstacle(result, found, rule)
    assert {"variant", "capacity"} <= blamed


def test_each_vertex_is_told_the_true_reason_for_its_trip(cases):
    heard = Counter()
    for result, _ in cases:
        problem, loads, distance = result.problem, result.solution.loads, all_distances(result.problem.graph)
        for vertex in problem.graph.index:
            trips = [trip for trip in result.assignments if trip.vertex == vertex]
            reasons = {"left out" for row in result.ignored if row.vertex == vertex}
            for trip in trips:
                nearer = [f for f in loads if distance[vertex][f] < distance[vertex][trip.facility]]
                if any(loads[f] != problem.capacity_of(f) for f in nearer):
                    assert loads[trip.facility] == problem.r
                    reasons.add("would fall short")
                elif trip.facility != vertex:
                    reasons.add("it is full" if nearer else "no open site is nearer")
            said, known = about_vertex(result, vertex), ("left out", "would fall short", "it is full")
            if len(trips) <= 3:
                assert {reason for reason in (*known, "no open site is nearer") if reason in said} == reasons
            heard.update(reasons)
    assert len(heard) == 4, heard


def test_the_words_for_the_valley():
    result = solve(sample("valley"), 100, epsilon=0.5)
    assert about_vertex(result, "tarn") == "Tarn's 25 users go to Mill, 7.8 away: no open site is nearer."
    assert about_obstacle(result, obstacle(result, Budget())).startswith(
        "No plan keeps every trip under 7.4."
    )


def test_a_few_outliers_are_offered_just_when_they_save_a_lot():
    offers = 0
    for seed in range(60):
        tree, settings = small_tree(seed), Settings(2, method="exact")
        if tree.users < 5:
            continue
        result = solve(tree, **settings.arguments())
        saving, best = few_outliers(result, settings, Budget()), optimum(tree, 2, outliers=a_few(tree.users))
        assert bool(saving) == (result.cost > 0 and best <= A_LOT * result.cost)
        if saving:
            offers += 1
            assert optimum(tree, 2, outliers=saving.outliers - 1) > saving.cost
            assert optimum(tree, 2, outliers=saving.outliers) == saving.cost <= A_LOT * result.cost
            assert few_outliers(result, settings, Budget(stop=lambda: True)) is None
    assert offers > 5
