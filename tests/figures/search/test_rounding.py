from itertools import combinations

import pytest

from rgather import solve
from rgather.figures.base.theme import Theme
from rgather.figures.drawing.routes import path_edges
from rgather.figures.search.rounding import distortion, rounding_scene
from rgather.generate import generate
from rgather.samples import samples
from rgather.solvers.min_max.rounding import Rounded

THEME = Theme()


@pytest.mark.parametrize("seed", range(6))
def test_the_distortion_is_the_extreme_over_all_pairs(seed):
    result = solve(generate("random", 25, seed, decimals=2), 3, epsilon=1)
    rounded = Rounded.of(result.problem, result.trace[0])
    tree = rounded.tree

    def change(first, second):
        steps = sum(rounded.depth[v] - rounded.depth[tree.parent[v]] for v in path_edges(tree, first, second))
        return steps * rounded.t - float(tree.real(tree.distance(first, second)))

    changes = [change(*pair) for pair in combinations(range(len(tree)), 2)]
    for found, extreme in zip(distortion(rounded), (min(changes), max(changes)), strict=True):
        assert found.change == pytest.approx(extreme) == change(found.first, found.second)
        assert abs(found.change) < 2 * rounded.t


@pytest.mark.parametrize("epsilon", [1, 0.3, 0.01])
def test_rounding_ends_on_rulers_that_stretch_with_b_and_keep_k(epsilon):
    result = solve(samples()["valley"].tree, 100, epsilon=epsilon, tidy=False)
    scene, probe = rounding_scene(result, 0, THEME), result.trace[0]
    ends = [ruler["x"][-1] for ruler in scene.figures["rulers"]["data"]]
    assert ends == pytest.approx([share * probe.K * probe.t for share in (0.5, 1, 2)])
    assert {row[-1] for row in scene.steps[-1].tables[0].rows} == {str(probe.K)}
    assert scene.opens_last
