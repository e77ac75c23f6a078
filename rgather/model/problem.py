"""What is to be solved: a tree, a variant and its options."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rgather.errors import InfeasibleError, InputError
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings, count_outliers
from rgather.model.tree import Tree
from rgather.model.variants import VARIANTS

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Problem:
    """An instance of r-gathering. Making one whose options plainly conflict raises `InfeasibleError`.

    Under proximity one that passes may still have no solution, which only a solver can tell.
    """

    tree: Tree
    r: int
    variant: str = "min-max"
    outliers: int = 0
    max_open: int | None = None
    must_open: tuple[str, ...] = ()
    must_close: tuple[str, ...] = ()
    capacity: int | None = None

    @classmethod
    def of(cls, given: "Tree | nx.Graph", settings: Settings) -> "Problem":
        """What these settings ask of this tree or NetworkX graph."""
        tree = as_tree(given)
        outliers = count_outliers(settings.outliers, tree.users)
        kept = _candidates(tree, "must_open", settings.must_open)
        closed = _candidates(tree, "must_close", settings.must_close)
        return cls(
            tree, settings.r, settings.variant, outliers, settings.max_open, kept, closed, settings.capacity
        )

    def __post_init__(self) -> None:
        for conflict in _conflicts(self):
            raise InfeasibleError(conflict)

    @cached_property
    def most_load(self) -> NDArray[np.int64]:
        """By number in `Rooted`: the most users that a vertex may serve, and 0 if it cannot open.

        No limit counts as all the tree's users.
        """
        rooted = rooted_form(self.tree)
        users = self.tree.users
        most = rooted.facility * min(users, self.capacity or users)
        for v in np.flatnonzero(rooted.facility).tolist():
            if (own := rooted.vertices[v].capacity) is not None:
                most[v] = min(users, own)
        most[rooted.numbers(self.must_close)] = 0
        return np.where(most >= self.r, most, 0)

    @cached_property
    def forced(self) -> NDArray[np.bool_]:
        """By number in `Rooted`: whether a vertex must open."""
        forced = np.zeros(len(self.tree.vertices), dtype=np.bool_)
        forced[rooted_form(self.tree).numbers(self.must_open)] = True
        return forced

    @property
    def candidates(self) -> NDArray[np.bool_]:
        """By number in `Rooted`: whether a vertex may open."""
        return self.most_load > 0

    @cached_property
    def has_capacities(self) -> bool:
        """Whether some candidate that may open cannot take every user."""
        return bool((self.most_load[self.candidates] < self.tree.users).any())

    @property
    def most_open(self) -> int:
        """How many facilities the users can fill, within the cap."""
        return min(self.tree.users // self.r, self.max_open or self.tree.users)

    def capacity_of(self, facility: str) -> int | None:
        """A candidate's own capacity, or else the common one."""
        own = self.tree.vertex(facility).capacity
        return self.capacity if own is None else own

    @property
    def is_sum(self) -> bool:
        """Whether the cost is all trips plus opening costs, rather than the longest trip."""
        return VARIANTS[self.variant].is_sum

    @property
    def is_proximity(self) -> bool:
        """Whether everyone must go to the nearest open facility."""
        return VARIANTS[self.variant].is_proximity


def as_tree(given: object, expected: str = "a Tree") -> Tree:
    """A tree as it is, or the tree of a NetworkX graph."""
    if isinstance(given, Tree):
        return given
    # Whoever has a graph has loaded NetworkX already.
    if "networkx" in sys.modules and isinstance(given, sys.modules["networkx"].Graph):
        return Tree.from_networkx(given)
    raise InputError(
        f"Expected {expected} or a NetworkX graph, not a {type(given).__name__}. "
        "Make one with read_tree or Tree.from_dict."
    )


def _candidates(tree: Tree, option: str, sites: tuple[str, ...]) -> tuple[str, ...]:
    """The ids of sites that are named by id, or by a label that no other vertex has."""
    ids = set()
    for site in sites:
        named = [tree.vertex(site)] if site in tree.index else [v for v in tree.vertices if v.label == site]
        if not named:
            names = {name for v in tree.vertices if v.facility for name in (v.id, v.label) if name}
            hint = "".join(f" Did you mean {name!r}?" for name in get_close_matches(site, names, 1, 0.8))
            raise InputError(f"{option} names {site!r}, which is no vertex of the tree.{hint}")
        if len(named) > 1:
            raise InputError(f"{option} names {site!r}, which is the label of several vertices; give its id.")
        if not named[0].facility:
            raise InputError(f"{option} names {site!r}, which is not a candidate facility.")
        ids.add(named[0].id)
    return tuple(sorted(ids))


def _conflicts(problem: Problem) -> Iterator[str]:
    """Why no solution can exist. Without the proximity rule, one exists if there is no such reason."""
    tree = problem.tree
    r = problem.r
    forced = len(problem.must_open)
    if not tree.facilities:
        yield "No vertex of the tree is a candidate facility, so nothing can open."
    if tree.users < r:
        yield f"An open facility needs r = {r:,} users, and the whole tree has {tree.users:,}."
    for site in problem.must_open:
        name = tree.vertex(site).name
        capacity = problem.capacity_of(site)
        if site in problem.must_close:
            yield f"{name!r} must both open and stay closed."
        if capacity is not None and capacity < r:
            yield f"{name!r} must open with r = {r:,} users, and its capacity is {capacity:,}."
    if forced > (problem.max_open or forced):
        yield f"{forced:,} sites must open, and at most {problem.max_open:,} may."
    if forced * r > tree.users:
        yield f"{forced:,} sites must open with r = {r:,} users each, and the tree has {tree.users:,} users."
    if not problem.candidates.any():
        left = [problem.capacity_of(site) or 0 for site in {*tree.facilities} - {*problem.must_close}]
        if not left:
            yield "Every candidate must stay closed, so nothing can open."
        yield f"An open facility needs r = {r:,} users, and the largest capacity is {max(left):,}."
    others = np.sort(problem.most_load[problem.candidates & ~problem.forced])[::-1][
        : problem.most_open - forced
    ]
    room = int(problem.most_load[problem.forced].sum() + others.sum())
    served = tree.users - problem.outliers
    if room < served:
        count = forced + len(others)
        why = f" with r = {r:,} users each" if count == tree.users // r else ""
        yield (
            f"{served:,} users must be served, and the capacities leave room for {room:,}: "
            f"at most {count:,} {'site' if count == 1 else 'sites'} can open{why}."
        )
