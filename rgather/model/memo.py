"""A cache for what is derived from trees and solutions, which are too large to hash."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, TypeVarTuple
from weakref import ref

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


def cache_by_identity(derive: Callable[[*Arguments], T]) -> Callable[[*Arguments], T]:
    """Keeps each value until one of its arguments is freed. The value must not refer to them, or change."""
    known: dict[tuple[int, ...], tuple[T, object]] = {}

    @wraps(derive)
    def cached(*arguments: *Arguments) -> T:
        key = tuple(map(id, arguments))
        if key not in known:
            value = derive(*arguments)
            # A weak reference calls back only while it is itself alive, so these are kept with the value.
            watchers = [ref(argument, lambda _: known.pop(key, None)) for argument in arguments]
            known[key] = (value, watchers)
        return known[key][0]

    return cached
