import random
from statistics import fmean

import pytest

from rgather import Edge, InfeasibleError, Tree, Vertex, solve
from rgather.generate import generate
from rgather.model.notes import RunNote
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.verify import verify
from rgather.solvers import jit
from rgather.solvers.budget import Budget, StopCause
from rgather.solvers.incumbent import Incumbent
from rgather.solvers.solutions import nearest_solution
from rgather.solvers.tidy import tuning
from rgather.solvers.tidy.plan import tidied
from tests.exhaustive import every_option, optimum
from tests.figures.phylogeny import phylogeny
from tests.solvers.exact_cases import line, scaled


def clades(levels=5):
    """A made-up ultrametric tree: a pair of species apart from all the rest, so every site is as good."""
    names = [f"n{number}" for number in range(1, 2 << levels)]
    edges = [Edge(f"n{number // 2}", f"n{number}", 1) for number in range(2, 2 << levels)]
    vertices = [
        Vertex(name, users=int(place >= len(names) // 2), facility=True) for place, name in enumerate(names)
    ]
    vertices += [Vertex("root", users=0, facility=True), Vertex("apart", users=2, facility=True)]
    return Tree(vertices, [*edges, Edge("root", "n1", 20), Edge("root", "apart", 20 + levels)], root="root")


def served(solution):
    return sum(trip.users for trip in solution.assignments)


def cases(seeds, variant):
    for seed in seeds:
        tree, options = every_option(seed, most_vertices=12)
        tree = Tree(
            [Vertex(v.id, users=v.users, facility=v.facility, capacity=v.capacity) for v in tree.vertices],
            tree.edges,
        )
        try:
            yield tree, options, solve(tree, variant=variant, method="exact", **options)
        except InfeasibleError:
            continue


@pytest.mark.parametrize("table", ["every flow", "window", "no work"])
def test_under_every_option_a_plan_gets_no_worse_and_its_bound_holds(table, monkeypatch):
    if table == "window":
        monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    if table == "no work":
        monkeypatch.setattr(tuning, "MOST_PROPOSALS", 1)
    excess = []
    for tree, options, result in cases(range(90), "min-max"):
        before, bound = result.tidying
        assert result.cost == before.cost and result.status == "optimal"
        assert result.solution.travel <= before.travel and served(result.solution) >= served(before)
        if not options["outliers"]:
            least = optimum(tree, variant="min-sum", within=result.cost, **options)
            assert (bound or 0) <= least + 1e-9
            excess.append(result.solution.travel / least if least else 1)
    assert fmean(excess) < 1.01


def test_one_far_corner_does_not_merge_everything():
    result = solve(clades(), 4, method="exact")
    assert result.tidying.before.travel == 25 * 34
    assert result.cost == 25 and len(result.open) == 8
    assert result.tidying.bound <= result.solution.travel <= 4 * 25 + 32 * 2


@pytest.mark.parametrize(("leaves", "seed"), [(12, 26), (24, 134), (36, 13)])
def test_clusters_of_one_size_are_tidied_though_no_further_site_can_open(leaves, seed):
    tree, rng = phylogeny(leaves, seed), random.Random(seed)
    tree = Tree(tree.vertices, [Edge(edge.source, edge.target, rng.randint(1, 9)) for edge in tree.edges])
    result = solve(tree, 3, capacity=3, method="exact")
    assert result.mean_trip < 1.12 * result.mean_trip_bound


def test_the_papers_plan_and_trace_are_kept():
    tidy, plain = solve(clades(), 4), solve(clades(), 4, tidy=False)
    assert plain.tidying is None and tidy.tidying.before == plain.solution
    assert (tidy.trace, tidy.start, tidy.lower_bound) == (plain.trace, plain.start, plain.lower_bound)
    assert solve(clades(), 4, method="three-approx").tidying is None
    assert solve(clades(), 4, "min-sum").tidying is None


def test_a_limit_while_tidying_keeps_the_status():
    stages = []
    result = solve(
        clades(), 4, method="exact", progress=stages.append, stop=lambda: "Tidy" in (stages or [[""]])[-1][0]
    )
    assert (result.status, result.cost) == ("optimal", 25)
    (note,) = result.notes
    assert (note.kind, note.facts["cause"]) == (RunNote.TIDYING_CUT_SHORT, StopCause.ASKED)


def test_nobody_stays_left_out_whom_another_site_can_serve():
    tree = line(("a", 2, True), 1, ("b", 2, True), 30, ("c", 1, False), 5, ("d", 0, True), 5, ("e", 9, False))
    result = solve(tree, 2, method="exact", outliers=4)
    assert result.cost == 5 and not result.ignored


def test_the_plan_does_not_depend_on_how_often_kernels_pause(monkeypatch):
    monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    monkeypatch.setattr(tuning, "BASE_STEPS", 0)
    tree, plans = generate("deep", 120, 1), []
    for steps in 50, 10**7:
        monkeypatch.setattr(jit, "quota", lambda steps=steps: steps)
        plans.append(solve(tree, 6, method="exact"))
    assert plans[0] == plans[1] and plans[0].solution.travel < plans[0].tidying.before.travel


def test_crowds_are_tidied_in_bundles(monkeypatch):
    monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    monkeypatch.setattr(tuning, "MOST_WIDTH", 24)
    result = solve(scaled(clades(), users=10**6), 4 * 10**6, method="exact")
    assert result.solution.travel == 10**6 * solve(clades(), 4, method="exact").solution.travel
    assert result.tidying.bound is None


def test_the_longest_trip_is_kept_to_the_last_digit():
    for seed in range(6):
        rng, tree = random.Random(seed), clades(4)
        noisy = [
            Edge(e.source, e.target, e.length / 7 * (1 + rng.randint(-3, 3) * 2e-16)) for e in tree.edges
        ]
        result = solve(Tree(tree.vertices, noisy), 4, method="exact")
        assert result.cost <= result.tidying.before.cost and len(result.open) > 2


def test_proximity_gets_the_least_travel_and_its_own_ties():
    gains = 0
    for tree, options, result in cases(range(60), "proximity-max"):
        before = result.tidying.before
        assert result.cost == before.cost and result.solution.travel <= before.travel
        assert result.ties == Incumbent(result.problem, "exact").optimal(result.solution).ties
        about_ties = [note.facts["vertices"] for note in result.notes if note.kind is RunNote.TIED_USERS]
        assert about_ties == ([result.ties] if result.ties else [])
        if not options["outliers"]:
            least = optimum(tree, variant="proximity-sum", within=result.cost, **options)
            assert result.solution.travel == pytest.approx(least)
        gains += result.solution.travel < before.travel
    assert gains


def test_a_longest_trip_that_falls_to_the_bound_is_optimal():
    problem = Problem(line(("a", 2, False), 1, ("b", 0, True), 1, ("c", 0, True)), 2)
    result = tidied(Result(problem, "ptas", "approximate", nearest_solution(problem, [2]), 1, 1), Budget())
    verify(result)
    assert (result.cost, result.status, result.tidying.before.cost) == (1, "optimal", 2)
