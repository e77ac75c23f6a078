"""Makes an uploaded, pasted or generated tree the current one, with settings that suit it."""

import math
from dataclasses import dataclass, replace

from rgather.figures.base.words import count
from rgather.model.network import Network
from rgather.model.settings import DEFAULTS, SETTINGS, Settings
from rgather.model.tree import Tree
from rgather.ui.session import state
from rgather.ui.session.store import visitors

_OPTIONS = ("outliers", "max_open", "capacity", "method", "tidy")


@dataclass
class _Fitting:
    """What `adopt` last did."""

    # The settings that it chose, where the visitor had not.
    given: Settings | None = None
    # Its changes in words, and the tree and settings that they led to.
    note: str = ""
    graph: Tree | Network | None = None
    settings: Settings | None = None


def suitable_r(users: int) -> int:
    """An r that this many users can meet, and that leaves several clusters where it can."""
    return max(1, min(users, max(2, math.isqrt(users))))


def starting_r(graph: Tree | Network) -> int:
    """An r large enough to matter where candidates are few, and small enough for their capacities."""
    r = suitable_r(graph.users)
    if graph.facilities:
        r = max(r, graph.users // (2 * len(graph.facilities)))
    capacities = [vertex.capacity for vertex in graph.vertices if vertex.facility and vertex.capacity]
    if capacities:
        r = min(r, min(capacities) // 2)
    return max(1, r)


def fitted(settings: Settings, graph: Tree | Network, given: Settings | None) -> tuple[Settings, str]:
    """Settings for a new tree, and what was changed in words.

    What was `given` to the visitor, by a sample or for the tree before, goes. Their own choices stay unless
    they cannot be met. Pins never stay: the same id is another place here.
    """
    left_over = {name for name in SETTINGS if given and getattr(given, name) == getattr(settings, name)}
    reset = {name: DEFAULTS[name] for name in (*_OPTIONS, "epsilon") if name in left_over}
    new = replace(settings, must_open=(), must_close=(), **reset)
    if graph.users and ("r" in left_over or settings.r > graph.users):
        new = replace(new, r=starting_r(graph))

    said = []
    if new.r != settings.r:
        said.append(f"r is now {new.r:,}, to suit {count(graph.users, 'user')}.")
    cleared = [SETTINGS[name].short for name in _OPTIONS if getattr(new, name) != getattr(settings, name)]
    if cleared:
        said.append(f"Cleared: the sample's {', '.join(cleared)}.")
    return new, " ".join(said)


def adopt(graph: Tree | Network) -> None:
    """Switch to a tree that the visitor has brought."""
    fitting = visitors(_Fitting)
    sample = state.sample()
    before = state.settings()
    given = sample.settings if sample else fitting.given
    settings, fitting.note = fitted(before, graph, given)
    r_was_given = given is not None and given.r == before.r
    r_is_ours = r_was_given or settings.r != before.r
    fitting.given = Settings(r=settings.r) if r_is_ours else None
    fitting.graph = graph
    fitting.settings = settings
    state.set_graph(graph)
    state.set_settings(settings)


def fitting_note() -> str:
    """What `adopt` changed in the settings, until the tree or the settings change again."""
    fitting = visitors(_Fitting)
    if fitting.graph is state.graph() and fitting.settings == state.settings():
        return fitting.note
    return ""
