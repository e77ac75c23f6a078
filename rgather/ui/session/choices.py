"""A visitor's choices about the current graph, such as a cluster or a probe.

They go by name, because share links carry them so. A link may hold any value under any name, so whoever
reads a choice checks it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.store import visitors

T = TypeVar("T")


class _Choice(NamedTuple):
    graph: Tree | Network
    value: object


@dataclass
class _Choices:
    by_name: dict[str, _Choice] = field(default_factory=dict)


def choose(name: str, value: object) -> None:
    """Store a choice about the current graph. None takes it back."""
    visitors(_Choices).by_name[name] = _Choice(state.graph(), value)


def choice(name: str) -> Any:
    """What `choose` stored under this name, or None. It is kept across pages, but not across trees."""
    stored = visitors(_Choices).by_name.get(name)
    if stored and state.is_current(stored.graph):
        return stored.value
    return None


def choices() -> dict[str, Any]:
    """Every choice about the current graph, by name."""
    by_name = visitors(_Choices).by_name
    return {
        name: stored.value
        for name, stored in sorted(by_name.items())
        if stored.value is not None and state.is_current(stored.graph)
    }


def chosen_among(name: str, options: Sequence[T], default: T) -> T:
    """The choice if it is one of these options, and otherwise the default."""
    value = choice(name)
    return options[options.index(value)] if value in options else default


def chosen_vertex(name: str) -> str | None:
    """The choice if it is the id of a vertex, and otherwise None."""
    value = choice(name)
    if isinstance(value, str) and value in state.graph().index:
        return value
    return None
