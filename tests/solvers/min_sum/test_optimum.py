import pytest

from rgather import InfeasibleError, solve
from rgather.generate import generate
from rgather.model.notes import RunNote, find_note
from rgather.model.problem import Problem
from rgather.model.verify import verify_solution
from rgather.solvers.min_sum import optimum as min_sum
from rgather.solvers.min_sum import pricing, recurrence, tuning
from rgather.solvers.min_sum.trips import solution_with_loads
from tests.exhaustive import every_option, optimum
from tests.solvers.exact_cases import gapped_cases, line, medium_case, scaled, small_case


def use_pieces(monkeypatch):
    monkeypatch.setattr(tuning, "DENSE_USERS", 0)
    monkeypatch.setattr(tuning, "FIRST_DETAIL", 1)


def test_both_kinds_of_table_agree_with_exhaustive_search(monkeypatch):
    cases = [small_case(seed) for seed in range(120)]
    expected = pytest.approx([optimum(tree, r, "min-sum") for tree, r in cases])
    assert [solve(tree, r, "min-sum").cost for tree, r in cases] == expected
    use_pieces(monkeypatch)
    assert [solve(tree, r, "min-sum").cost for tree, r in cases] == expected


def test_corners_and_outlines_lose_nothing(monkeypatch):
    cases = [medium_case(seed) for seed in range(32)]
    dense = [solve(tree, r, "min-sum").cost for tree, r in cases]
    for width in 0, 10**6:
        monkeypatch.setattr(tuning, "PLAIN_WIDTH", width)
        assert [solve(tree, r, "min-sum").cost for tree, r in cases] == pytest.approx(dense, rel=1e-12)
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
    tree = generate("path", 1900, facility_share=0.01)
    assert solve(tree, 5, "min-sum").status == "optimal"


def with_every_option(seeds):
    for seed in seeds:
        tree, options = every_option(seed)
        try:
            yield tree, options, solve(tree, variant="min-sum", **options)
        except InfeasibleError:
            assert optimum(tree, variant="min-sum", **options) is None


def test_every_table_honours_every_option(monkeypatch):
    cases = list(with_every_option(range(100)))
    expected = pytest.approx([optimum(tree, variant="min-sum", **options) for tree, options, _ in cases])
    assert [result.cost for *_, result in cases] == expected
    assert [recurrence.optimum(result.problem) for *_, result in cases] == expected
    assert {(result.method, result.status) for *_, result in cases} == {("exact", "optimal")}
    use_pieces(monkeypatch)
    monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    assert [result.cost for *_, result in with_every_option(range(100))] == expected


@pytest.mark.parametrize("pieces", [False, True])
def test_counting_closes_the_gap_that_prices_leave(pieces, monkeypatch):
    counted = []
    count = min_sum.Counters
    monkeypatch.setattr(min_sum, "Counters", lambda *given: counted.append(given) or count(*given))
    if pieces:
        use_pieces(monkeypatch)
    for tree, options in gapped_cases():
        try:
            result = solve(tree, variant="min-sum", **options)
        except InfeasibleError:
            continue
        assert (result.method, result.cost) == ("exact", pytest.approx(recurrence.optimum(result.problem)))
    assert len(counted) >= 3


def test_a_gap_among_crowds_goes_to_the_integer_program_with_the_bound_so_far():
    tree = scaled(line(("a", 3, True), 10, ("b", 3, True), 10, ("c", 3, True)), users=10**5)
    options = {"r": 4 * 10**5, "variant": "min-sum", "outliers": 150_000}
    result = solve(tree, **options)
    assert (result.method, result.status) == ("milp", "optimal")
    assert find_note(result.notes, RunNote.HANDED_OVER)
    assert not find_note(solve(tree, **options, method="milp").notes, RunNote.HANDED_OVER)
    stages = []
    stopped = solve(tree, **options, progress=stages.append, stop=lambda: "integer" in str(stages[-1:]))
    assert stopped.status == "stopped" and 0 < stopped.lower_bound < result.cost <= stopped.cost


def test_windows_alone_can_prove_a_p_median(monkeypatch):
    tree = generate("deep", 30, 1)
    expected = solve(tree, 1, "min-sum", max_open=3).cost
    monkeypatch.setattr(tuning, "WINDOW_VERTICES", 0)
    monkeypatch.delattr(pricing, "Programme")
    assert solve(tree, 1, "min-sum", max_open=3).cost == expected


def test_the_example_in_the_docs():
    tree = line(("a", 4, True), 10, ("b", 2, True))
    tables = recurrence.fill(Problem(tree, 3, "min-sum"))
    assert {flow: cost for (flow, _, _), cost in tables[1].items()} == {2: 0, -1: 0, -2: 0, -3: 0, -4: 0}
    assert tables[0][0, 0, 0] == 10
