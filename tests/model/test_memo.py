import weakref

from rgather import sample
from rgather.model.memo import cache_by_identity
from rgather.model.naming import derived_names


class Thing:
    pass


def test_a_value_is_kept_until_any_of_its_arguments_is_freed():
    derive = cache_by_identity(lambda *_: Thing())
    lasting, passing = Thing(), Thing()
    value = weakref.ref(derive(lasting, passing))
    assert derive(lasting, passing) is value() is not derive(lasting, lasting)
    del passing
    assert value() is None


def test_a_tree_is_named_once():
    tree = sample("six_users")
    assert derived_names(tree) is derived_names(tree)
