from itertools import combinations
from random import Random

import pytest

from rgather import solve
from rgather.lessons import spiders
from rgather.lessons.model import Case
from rgather.samples import samples
from tests.exhaustive import optimum


def subsets(numbers):
    return [taken for size in range(len(numbers) + 1) for taken in combinations(numbers, size)]


def case(target):
    return Case(samples()["valley"].tree, 1, dial=target)


def test_over_every_open_set_a_plan_is_within_the_limit_exactly_when_a_subset_has_the_sum():
    for target in range(6):
        problem = spiders.subset_spider((1, 4), target)
        assert (optimum(problem.tree, problem.r) <= spiders.LIMIT) == (target in (0, 1, 4, 5))


def test_the_exact_method_solves_subset_sum_on_the_spider():
    rng, answers = Random(0), set()
    puzzles = [(spiders.NUMBERS, target) for target in spiders.TARGETS]
    puzzles += [(rng.sample(range(10, 60), 4), rng.randrange(46)) for _ in range(12)]
    for numbers, target in puzzles:
        problem, solvable = spiders.subset_spider(numbers, target), target in map(sum, subsets(numbers))
        assert (solve(problem.tree, problem.r, method="exact", tidy=False).cost <= spiders.LIMIT) == solvable
        answers.add(solvable)
    assert answers == {True, False}


@pytest.mark.parametrize("target", [12, 13])
def test_the_game_shows_the_subset_beside_its_plan(target):
    for taken in subsets(spiders.NUMBERS):
        scene = spiders.puzzle_scene(case(target), taken)
        step, traces = scene.steps[0], scene.figures["spider"]["data"]
        assert next(trace["x"] for trace in traces if trace.get("name") == "Borrowed users")
        (subset, trip), (borrowing, clusters) = step.facts, step.tables
        verdict = "Solved" if sum(taken) == target else "Too much" if sum(taken) > target else "Too little"
        assert step.sentence.startswith(verdict) and subset.value.endswith(str(sum(taken)))
        assert float(trip.value) == max(float(row[2]) for row in clusters.rows)
        enough = all(int(need) <= int(have) for _, need, have in borrowing.rows)
        assert (float(trip.value) <= spiders.LIMIT) == enough == (verdict == "Solved")
