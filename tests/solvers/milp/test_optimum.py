import pytest

from rgather import solve
from rgather.model.variants import VARIANTS
from tests.exhaustive import every_option, optimum
from tests.solvers.exact_cases import cost_or_none, extreme_case, line, medium_case, scaled, small_case


@pytest.mark.parametrize("variant", VARIANTS)
def test_agrees_with_exhaustive_search(variant):
    for seed in range(30):
        tree, r = small_case(seed)
        result = solve(tree, r, variant, method="milp")
        assert (result.method, result.status) == ("milp", "optimal")
        assert result.cost == pytest.approx(optimum(tree, r, variant)), seed


@pytest.mark.parametrize("variant", VARIANTS)
def test_knows_every_option(variant):
    for seed in range(80):
        tree, options = every_option(seed)
        expected = optimum(tree, variant=variant, **options)
        assert cost_or_none(tree, variant=variant, method="milp", **options) == pytest.approx(expected), seed


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("users", "lengths"), [(1, 1), (1, 1e-40), (1, 1e40), (5_000_000, 1)])
def test_agrees_with_the_tables_at_any_magnitude(variant, users, lengths):
    for seed in range(3):
        tree, r = medium_case(seed, size=20)
        tree = scaled(tree, users, lengths)
        expected = solve(tree, r * users, variant, method="exact").cost
        assert solve(tree, r * users, variant, method="milp").cost == pytest.approx(expected, abs=0, rel=1e-8)


@pytest.mark.parametrize(
    ("variant", "least"),
    [("min-max", 5), ("min-sum", 6.001), ("proximity-max", 5), ("proximity-sum", 499_999_995.001)],
)
def test_one_user_in_a_hundred_million_counts(variant, least):
    r = 10**8
    tree = line(("a", r - 1, True), 5, ("b", r, True), 1, ("c", r, True), 1e-3, ("d", 1, False))
    assert solve(tree, r, variant, method="milp").cost == pytest.approx(least, rel=1e-12)


def test_one_user_beside_millions_gives_no_false_proof():
    stops = ("a", 10_000_001, True), 4e-6, ("b", 10_000_001, True, 1000), 8e-6, ("c", 1, True, 1000)
    result = solve(line(*stops), 20_000_000, "proximity-sum", method="milp")
    assert result.status == "optimal"
    assert result.cost == result.lower_bound == pytest.approx(40.000016, rel=1e-12)


@pytest.mark.parametrize(
    ("seed", "variant", "least"),
    [(132, "min-sum", 10.000016), (132, "proximity-sum", 10.000016), (724, "min-max", 1.2e-5)],
)
def test_cases_that_mislead_an_unrounded_model(seed, variant, least):
    tree, options = extreme_case(seed)
    assert cost_or_none(tree, variant=variant, method="milp", **options) == pytest.approx(least, rel=1e-12)


@pytest.mark.parametrize("variant", VARIANTS)
def test_agrees_with_the_tables_where_one_user_is_below_the_tolerances(variant):
    for seed in range(24):
        tree, options = extreme_case(seed)
        expected = cost_or_none(tree, variant=variant, method="exact", tidy=False, **options)
        found = cost_or_none(tree, variant=variant, method="milp", tidy=False, **options)
        assert found == (expected and pytest.approx(expected, abs=0, rel=2e-9)), seed
