"""The plain table of `recurrence`, with every try kept and named, to be shown row by row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, product
from typing import Literal, NamedTuple

from rgather.solvers.budget import Budget
from rgather.solvers.min_max import recurrence
from rgather.solvers.min_max.recurrence import Group as Group
from rgather.solvers.min_max.recurrence import State as State
from rgather.solvers.min_max.rounding import Rounded

Fate = Literal["stranded", "unfilled", "too many", "over a limit", "same", "dominated"]


@dataclass(frozen=True)
class Row:
    """A state, the facilities that it opens, and the states that it was just made from.

    A row with a `fate` is dropped: if as the same or as dominated, `dominated_by` is what the other opens.
    """

    state: State
    opened: tuple[int, ...]
    sources: tuple[State, ...] = ()
    fate: Fate | None = None
    dominated_by: tuple[int, ...] = ()


class Part(NamedTuple):
    """What a vertex takes in: a child's table, `moved` up its edge, or without a `child` its own choices."""

    child: int | None
    rows: Sequence[Row]
    moved: Sequence[Row]


class Join(NamedTuple):
    """How a vertex's table is made. `sums[i]` has every try at taking in `parts[i + 1]`."""

    parts: Sequence[Part]
    sums: Sequence[Sequence[Row]]

    @property
    def stages(self) -> list[Sequence[Row]]:
        """The rows after each part."""
        return [self.parts[0].moved, *self.sums]


def plain_tables(rounded: Rounded, budget: Budget, prune: bool, top: int = 0) -> dict[int, list[Row]]:
    """The table of each vertex up to `top`. Raises `LimitError` if they grow too large."""
    tables = {}
    for v, table in recurrence.fill(rounded, budget, prune):
        tables[v] = [Row(state, opened) for state, opened in table]
        if v == top:
            break
    return tables


def record_join(rounded: Rounded, tables: Mapping[int, Sequence[Row]], v: int, prune: bool) -> Join:
    """Make v's table again from its children's, for a problem without capacities."""
    tree, K = rounded.tree, rounded.K
    parts = []
    for child in tree.children[v]:
        d = int(rounded.length[child])
        moved = (Row(recurrence.climb(row.state, d, K), row.opened, (row.state,)) for row in tables[child])
        parts.append(Part(child, tables[child], judged(moved, rounded, prune)))
    if tree.users[v] or rounded.problem.candidates[v] or not parts:
        own = judged(_own_choices(rounded, v), rounded, prune)
        parts.append(Part(None, survivors(own), own))
    sums, table = [], parts[0].moved
    for part in parts[1:]:
        pairs = product(survivors(table), survivors(part.moved))
        tries = (
            Row(recurrence.join(x.state, y.state, K), x.opened + y.opened, (x.state, y.state))
            for x, y in pairs
        )
        table = judged(tries, rounded, prune)
        sums.append(table)
    return Join(parts, sums)


def _own_choices(rounded: Rounded, v: int) -> list[Row]:
    # The second way to take a vertex's users is to leave them out.
    homes = recurrence.user_choices(rounded, v)[: 2 if rounded.tree.users[v] and rounded.outliers else 1]
    sites = recurrence.facility_choices(rounded, v) if rounded.problem.candidates[v] else [(State(), ())]
    return [
        Row(recurrence.join(home, site, rounded.K), opened) for site, opened in sites for home, _ in homes
    ]


def survivors(rows: Iterable[Row]) -> list[Row]:
    """The rows that are not dropped, without their history."""
    return [Row(row.state, row.opened) for row in rows if not row.fate]


def judged(tries: Iterable[Row], rounded: Rounded, prune: bool) -> list[Row]:
    """The tries, each with its fate."""
    rows = [replace(row, fate=_why_dropped(row.state, rounded)) for row in tries]
    for place in reversed(range(len(rows))):
        row = rows[place]
        if row.fate:
            continue
        for better in (other for other in rows if other is not row and not other.fate):
            if dominates(better, row) and ((same := dominates(row, better)) or prune):
                rows[place] = replace(row, fate="same" if same else "dominated", dominated_by=better.opened)
                break
    return rows


def _why_dropped(state: State, rounded: Rounded) -> Fate | None:
    if recurrence.is_alive(state, rounded):
        return None
    if any(group.x > rounded.K for group in state.waiting):
        return "stranded"
    if any(group.x < 0 for group in state.owed):
        return "unfilled"
    return "too many" if state.opened * rounded.problem.r > rounded.problem.tree.users else "over a limit"


def dominates(a: Row, b: Row) -> bool:
    """Whether whatever completes b to a plan completes a too."""
    return recurrence.dominates(a.state, b.state)


def at_root(row: Row, K: int) -> Row:
    """The row with every user paired who can be. It has no fate if it is a plan."""
    # Across so long an edge every user would pass every place that it fits.
    paired = recurrence.climb(row.state, K + 1, K).pairs
    fate: Fate | None = (
        None if recurrence.accepts(row.state) else "stranded" if row.state.waiting else "unfilled"
    )
    return Row(row.state._replace(pairs=paired), row.opened, (row.state,), fate)


def balance(state: State, K: int) -> list[tuple[int, int]]:
    """At 0, at K and wherever it changes: the free users up to a distance, less the places up to it."""
    changes = dict(sorted(({0: 0, K: 0} | dict(recurrence.balance(state.free, state.owed))).items()))
    return list(zip(changes, accumulate(changes.values()), strict=True))
