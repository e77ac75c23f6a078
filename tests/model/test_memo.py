import weakref

from rgather import sample, solve
from rgather.model.memo import cache_by_identity
from rgather.model.naming import cluster_names


class Thing:
    pass


def test_a_value_is_kept_until_any_of_its_arguments_is_freed():
    derive = cache_by_identity(lambda *_: Thing())
    lasting, passing = Thing(), Thing()
    value = weakref.ref(derive(lasting, passing))
    assert derive(lasting, passing) is value() is not derive(lasting, lasting)
    del passing
    assert value() is None


def test_a_solution_is_named_once():
    tree = sample("six_users")
    solution = solve(tree, 3).solution
    assert cluster_names(tree, solution) is cluster_names(tree, solution)
