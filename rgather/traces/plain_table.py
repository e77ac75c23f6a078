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
    tree = rounded.tree
    K = rounded.K
    parts = []
    for child in tree.children[v]:
        d = int(rounded.length[child])
        moved = (Row(recurrence.climb(row.state, d, K), row.opened, (row.state,)) for row in tables[child])
        parts.append(Part(child, tables[child], judged(moved, rounded, prune)))
    if tree.users[v] or rounded.problem.candidates[v] or not parts:
        own = judged(_own_choices(rounded, v), rounded, prune)
        parts.append(Part(None, survivors(own), own))
    sums = []
    table = parts[0].moved
    for part in parts[1:]:
        tries = [_joined(x, y, K) for x, y in product(survivors(table), survivors(part.moved))]
        table = judged(tries, rounded, prune)
        sums.append(table)
    return Join(parts, sums)


def _joined(x: Row, y: Row, K: int) -> Row:
    return Row(recurrence.join(x.state, y.state, K), x.opened + y.opened, sources=(x.state, y.state))


def _own_choices(rounded: Rounded, v: int) -> list[Row]:
    """Each way to take the vertex's users, with each way to take its facility."""
    user_choices = recurrence.user_choices(rounded, v)
    may_leave_out = rounded.tree.users[v] > 0 and rounded.outliers > 0
    if not may_leave_out:
        user_choices = user_choices[:1]
    site_choices: recurrence.PlainTable = [(State(), ())]
    if rounded.problem.candidates[v]:
        site_choices = recurrence.facility_choices(rounded, v)
    return [
        Row(recurrence.join(users, site, rounded.K), opened)
        for (site, opened), (users, _) in product(site_choices, user_choices)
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
        for other in rows:
            if other is row or other.fate or not dominates(other, row):
                continue
            is_same = dominates(row, other)
            if is_same or prune:
                rows[place] = replace(row, fate="same" if is_same else "dominated", dominated_by=other.opened)
                break
    return rows


def _why_dropped(state: State, rounded: Rounded) -> Fate | None:
    if recurrence.is_alive(state, rounded):
        return None
    if any(group.x > rounded.K for group in state.waiting):
        return "stranded"
    if any(group.x < 0 for group in state.owed):
        return "unfilled"
    if state.opened * rounded.problem.r > rounded.problem.tree.users:
        return "too many"
    return "over a limit"


def dominates(a: Row, b: Row) -> bool:
    """Whether whatever completes b to a plan completes a too."""
    return recurrence.dominates(a.state, b.state)


def at_root(row: Row, K: int) -> Row:
    """The row with every user paired who can be. It has no fate if it is a plan."""
    # Across so long an edge every user would pass every place that it fits.
    paired = recurrence.climb(row.state, K + 1, K).pairs
    fate: Fate | None = None
    if row.state.waiting:
        fate = "stranded"
    elif not recurrence.accepts(row.state):
        fate = "unfilled"
    return Row(row.state._replace(pairs=paired), row.opened, (row.state,), fate)


def balance(state: State, K: int) -> list[tuple[int, int]]:
    """At 0, at K and wherever it changes: the free users up to a distance, less the places up to it."""
    changes = {0: 0, K: 0} | dict(recurrence.balance(state.free, state.owed))
    distances = sorted(changes)
    return list(zip(distances, accumulate(changes[x] for x in distances), strict=True))
