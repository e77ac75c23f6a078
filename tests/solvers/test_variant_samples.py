"""The samples that set two variants against each other show what their stories claim."""

import json
from dataclasses import replace
from pathlib import Path

import rgather
from rgather import Tree, solve


def both_sides(name):
    (path,) = Path(rgather.__file__).parents[1].glob(f"sample_trees/{name}.json")
    data = json.loads(path.read_text(encoding="utf-8"))
    tree, settings = Tree.from_dict(data), data["graph"]["settings"]
    return solve(tree, **settings), solve(tree, **settings | data["graph"]["compare_with"])


def test_proximity_shuts_a_school_and_more_than_doubles_the_longest_trip():
    nearest, free = both_sides("proximity_costs_extra")
    assert set(free.open) - set(nearest.open) == {"hill-school"}
    assert nearest.cost > 2 * free.cost
    assert not nearest.ties


def test_min_sum_and_min_max_each_do_badly_by_the_other_measure():
    total, longest = both_sides("sum_versus_max")
    assert total.open == ("market", "new-estate", "old-town")
    assert ("market", "moor-gate") in {(trip.vertex, trip.facility) for trip in longest.assignments}
    assert total.solution.longest_trip.distance > 2 * longest.cost
    assert longest.tidying.before.travel > 2 * total.cost
    assert longest.solution.travel > 1.3 * total.cost


def test_prices_shut_the_two_dearest_clinics():
    priced, longest = both_sides("opening_costs")
    tree = priced.problem.tree
    free = replace(tree, vertices=[replace(vertex, open_cost=0) for vertex in tree.vertices])
    by_price = sorted(tree.facilities, key=lambda facility: tree.vertex(facility).open_cost)
    assert len(solve(free, priced.problem.r, "min-sum").open) == len(by_price) == 5
    assert set(priced.open) == set(by_price[:3])
    assert "marsh-end" in longest.open
