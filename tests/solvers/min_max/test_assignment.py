import random
from collections import Counter
from itertools import combinations

import pytest

from rgather import InfeasibleError
from rgather.generate import SHAPES, generate
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.solvers.min_max.assignment import Fault, solution_for
from rgather.solvers.min_max.fallback import fallback_sites
from tests.exhaustive import all_distances, every_option, least_radius
from tests.solvers.exact_cases import line


def solvable(seeds, **sizes):
    """The seeded mixes of options that have a solution, as (seed, problem, options)."""
    for seed in range(seeds):
        tree, options = every_option(seed, **sizes)
        try:
            yield seed, Problem.of(tree, Settings(**options)), options
        except InfeasibleError:
            continue


def test_an_open_set_gets_its_best_assignment_or_is_refused():
    outcomes = Counter()
    for seed, problem, _ in solvable(250, most_users=5):
        tree, rng = problem.tree, random.Random(seed)
        room = dict(zip(rooted_form(tree).ids, problem.most_load.tolist(), strict=True))
        opened = {*problem.must_open, *(f for f in tree.facilities if room[f] and rng.random() < 0.7)}
        users, best = {v.id: v.users for v in tree.vertices if v.users}, None
        if 0 < len(opened) <= min(tree.users // problem.r, problem.max_open or tree.users):
            best = least_radius(all_distances(tree), users, opened, problem.r, problem.outliers, room)
        outcomes[best is None, problem.has_capacities] += 1
        if best is None:
            with pytest.raises(InfeasibleError):
                solution_for(problem, opened)
        else:
            assert solution_for(problem, opened).cost == float(best), seed
    assert len(outcomes) == 4


@pytest.mark.parametrize("shape", SHAPES)
def test_tight_capacities_leave_no_needless_detour_and_no_needless_outlier(shape):
    for seed in range(6):
        tree = generate(shape, 40, seed, longest=9, most_users=10**seed, facility_share=0.3)
        share, distance = tree.users // len(tree.facilities), all_distances(tree)
        r, capacity = max(1, share - seed % 3), share + 1
        problem = Problem(tree, r, outliers=seed % 2 * share, capacity=capacity)
        opened = tree.facilities[: tree.users // r]
        solution = solution_for(problem, opened)
        with_room = [f for f in opened if solution.loads[f] < capacity]
        assert all(distance[v][f] > solution.cost for v, _ in solution.ignored for f in with_room)


def test_a_full_site_leaves_out_its_farthest_users():
    tree = line(("a", 3, True), 1, ("b", 1, False), 1, ("c", 3, False))
    solution = solution_for(Problem(tree, 2, outliers=2, capacity=5), ["a"])
    assert (solution.cost, solution.ignored) == (2, (("c", 2),))


def test_the_bisection_ends_between_radii_that_barely_differ():
    tree = line(
        ("a", 0, True), 2.6e-11, ("b", 1, True), 6e-6, ("c", 2, True), 19, ("d", 2, True), 2e7,
        ("e", 3, True), 2e-11, ("f", 0, True), 18, ("g", 1, False), 2.9e-11, ("h", 0, True),
    )  # fmt: skip
    users, room = {v.id: v.users for v in tree.vertices if v.users}, dict.fromkeys(tree.facilities, 6)
    for opened in combinations(tree.facilities, 3):
        best = least_radius(all_distances(tree), users, opened, 2, 0, room)
        assert solution_for(Problem(tree, 2, capacity=6), opened).cost == pytest.approx(best, rel=1e-11)


def test_the_fallback_honours_every_option():
    for seed, problem, _ in solvable(400):
        ids = rooted_form(problem.tree).ids
        opened = [ids[v] for v in fallback_sites(problem)]
        assert solution_for(problem, opened).open == tuple(sorted(opened)), seed


@pytest.mark.parametrize(
    ("options", "opened", "kind", "facts"),
    [
        ({"capacity": 4}, "a", Fault.TOO_LITTLE_ROOM, {"served": 7, "room": 4}),
        ({"must_open": ("c",)}, "a", Fault.MUST_OPEN, {"site": "c"}),
        ({"must_close": ("c",)}, "ac", Fault.MUST_CLOSE, {"site": "c"}),
        ({"max_open": 1}, "ac", Fault.OVER_CAP, {"count": 2, "cap": 1}),
        ({}, "ab", Fault.NOT_A_CANDIDATE, {"site": "b"}),
        ({}, "", Fault.CANNOT_FILL, {"count": 0, "r": 2, "users": 7}),
    ],
)
def test_a_refusal_names_its_reason(options, opened, kind, facts):
    tree = line(("a", 3, True), 1, ("b", 1, False), 1, ("c", 3, True))
    with pytest.raises(InfeasibleError) as refusal:
        solution_for(Problem(tree, 2, **options), opened)
    reason = refusal.value.args[0]
    assert (reason.kind, reason.facts) == (kind, facts)
