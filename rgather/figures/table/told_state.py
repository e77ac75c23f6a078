"""A state of the solver's table as a reader should see it, with each user in one role only.

The solver keeps left-out users in P, which costs it nothing: a user who could fill a place has a facility
in reach, and need not be left out. On screen they would be both free and left out, so they are taken from P.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from rgather.traces.min_max_table import PartialSolution, TableRecord, TableState
from rgather.traces.plain_table import Group, State


class ToldState(NamedTuple):
    """A state, and the partial solution that it stands for."""

    state: TableState
    partial: PartialSolution

    @property
    def unmarked(self) -> int:
        """How many of the users that the state counts as left out are shown as paired instead."""
        return self.state.ignored - sum(self.partial.ignored.values())


def told_state(record: TableRecord, state: TableState) -> ToldState:
    """The state without its left-out users in P."""
    partial = record.partial_solution(state)
    if not partial.ignored:
        return ToldState(state, partial)
    tree = record.rounded.tree
    unpaired = Counter(
        {home: int(tree.users[tree.number[home]]) for home in (*partial.ignored, *partial.free)}
    )
    for (home, _), users in partial.paired.items():
        unpaired[home] -= users
    # The table only has to know how many are left out, and may name one whom it has also paired.
    left_out = Counter(partial.ignored) & unpaired
    free = Counter(partial.free) & (unpaired - left_out)
    groups = tuple(
        group._replace(number=free[tree.ids[group.vertex]])
        for group in state.ends.free
        if free[tree.ids[group.vertex]]
    )
    return ToldState(
        replace(state, free=dict(by_distance(groups)), ends=state.ends._replace(free=groups)),
        partial._replace(free=dict(free), ignored=dict(left_out)),
    )


def by_distance(groups: Iterable[Group]) -> Counter[int]:
    """The groups' users or places, added up for each distance, the nearest first."""
    totals: Counter[int] = Counter()
    for group in sorted(groups):
        totals[group.x] += group.number
    return totals


def rivals(state: State, within: int) -> list[int]:
    """The facilities that owe places to users within so many steps, and so compete for the same users."""
    return [group.vertex for group in sorted(state.owed) if group.x <= within]
