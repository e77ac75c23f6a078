import pytest

from rgather import solve
from rgather.generate import generate
from rgather.model.problem import Problem
from rgather.model.verify import verify_solution
from rgather.solvers.min_sum import programme as min_sum
from rgather.solvers.min_sum.trips import solution_with_loads
from tests.exhaustive import optimum
from tests.solvers.exact_cases import line, medium_case, scaled, small_case


def use_pieces(monkeypatch):
    monkeypatch.setattr(min_sum, "DENSE_USERS", 0)
    monkeypatch.setattr(min_sum, "FIRST_DETAIL", 1)


def test_both_kinds_of_table_agree_with_exhaustive_search(monkeypatch):
    cases = [small_case(seed) for seed in range(120)]
    expected = pytest.approx([optimum(tree, r, "min-sum") for tree, r in cases])
    assert [solve(tree, r, "min-sum").cost for tree, r in cases] == expected
    use_pieces(monkeypatch)
    assert [solve(tree, r, "min-sum").cost for tree, r in cases] == expected


def test_outlined_tables_lose_nothing(monkeypatch):
    cases = [medium_case(seed) for seed in range(32)]
    dense = [solve(tree, r, "min-sum").cost for tree, r in cases]
    use_pieces(monkeypatch)
    assert [solve(tree, r, "min-sum").cost for tree, r in cases] == pytest.approx(dense)


def test_a_facility_borrows_users_when_that_is_cheaper_than_closing():
    result = solve(line(("a", 4, True), 10, ("b", 2, True)), 3, "min-sum")
    assert (result.cost, result.solution.loads) == (10, {"a": 3, "b": 3})


def test_an_opening_cost_closes_a_facility():
    result = solve(line(("a", 4, True), 10, ("b", 2, True, 10.5)), 3, "min-sum")
    assert (result.cost, result.open) == (20, ("a",))


def test_loads_that_force_a_detour_are_improved():
    problem = Problem(line(("a", 3, True), 1, ("b", 3, True), 1, ("c", 3, True)), 1, "min-sum")
    solution = solution_with_loads(problem, {0: 7, 1: 1, 2: 1})
    verify_solution(problem, solution)
    assert solution.cost == 0


def test_a_billion_users_cost_in_proportion():
    tree = generate("deep", 100, most_users=9)
    factor = 10**9 // tree.users
    crowd = solve(scaled(tree, users=factor), 20 * factor, "min-sum")
    assert crowd.status == "optimal"
    assert crowd.cost == pytest.approx(factor * solve(tree, 20, "min-sum").cost)


def test_a_deep_tree_needs_no_recursion():
    tree = generate("path", 4000, facility_share=0.01)
    assert solve(tree, 5, "min-sum").status == "optimal"
