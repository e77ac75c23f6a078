"""The table of one probe, read back vertex by vertex for display. Ordinary runs never come here.

The table stores counts alone. Following its back pointers with names attached gives each state's P and Q
(before any user whom nobody can need is forgotten) and the partial solution behind them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Literal, NamedTuple

import numpy as np

from rgather.solvers.budget import Budget
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.kernels import columns as at
from rgather.solvers.min_max.fast.kernels import nodes as layout
from rgather.solvers.min_max.fast.profile_table import Table, settle
from rgather.solvers.min_max.fast.schedule import WHOLE_TREE_UP_TO, make_schedule
from rgather.solvers.min_max.recurrence import Group, State
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_drops import Cause, Reason, causes, dominated, dropped_tries, left_closed
from rgather.traces.min_max_replay import Replay, Sources

Stage = Literal["users", "facility", "climb", "join"]
_MOST_EXAMPLES = 4


@dataclass(frozen=True)
class TableState:
    """One way to handle a subtree. Distances are in grid steps from its vertex.

    `free` is the paper's P, as {distance: users}, and `owed` its Q, as {greatest distance: places}.
    `waiting` is the distance of the farthest user who still needs a facility, and `reach` how much further
    an open facility reaches. Under capacities both count seats: a user waits if the open facilities in reach
    are full, and `ends.seats` and `ends.standing` make up the second profile.
    """

    vertex: str
    free: dict[int, int]
    owed: dict[int, int]
    waiting: int | None
    reach: int | None
    ignored: int
    opened: int
    leads_to_answer: bool
    ends: State = field(repr=False)
    sources: Sources = field(repr=False)

    def profile(self, K: int) -> list[tuple[int, int]]:
        """The steps (x, N(x)) of the balance profile, from x = 0 to x = K."""
        steps, total = [], 0
        for x in sorted({0, K, *self.free, *self.owed}):
            total += self.free.get(x, 0) - self.owed.get(x, 0)
            steps.append((x, total))
        return steps


@dataclass(frozen=True)
class DroppedState:
    """A state not kept. It covers all that its vertex had taken in by that `step`, or the step `alone`."""

    state: TableState
    reason: Reason
    step: Stage
    child: str | None
    alone: bool


@dataclass(frozen=True)
class VertexTable:
    """A vertex's states once its subtree is finished.

    Of the `tried` combinations made at this vertex, `dropped` counts by cause those that could lead to no
    solution, and `dominated` those that gave way to a better one. `examples` has a few of both kinds.
    """

    vertex: str
    states: tuple[TableState, ...]
    tried: int
    dropped: dict[Cause, int]
    dominated: int
    examples: tuple[DroppedState, ...]

    @property
    def answer(self) -> TableState | None:
        """The state that leads to the answer, if that is YES."""
        return next((state for state in self.states if state.leads_to_answer), None)


@dataclass(frozen=True)
class DeadEnd:
    """Where the last state died: at `vertex`, while taking in its users or facility, or the branch `child`.

    Causes: a user is `stranded` beyond every candidate's reach, owed places must stay `unfilled`, or the
    state needs more `outliers` or more open facilities (`cap`) than are allowed.
    """

    vertex: str
    step: Stage
    child: str | None
    causes: dict[Cause, int]
    examples: tuple[DroppedState, ...]


class PartialSolution(NamedTuple):
    """What a state stands for. `free`, `owed` and `ignored` count users or places by vertex id."""

    open: tuple[str, ...]
    paired: dict[tuple[str, str], int]
    free: dict[str, int]
    owed: dict[str, int]
    waiting: tuple[str, ...]
    ignored: dict[str, int]


class TableRecord:
    """The real table of a rounded problem. `tables` goes from the leaves to the root, as far as it got.

    A small tree is recorded whole. For a larger one, name the vertices wanted. The rest is then folded as
    in any run, so the number of states can differ from the probe's, though never the answer.
    """

    def __init__(self, rounded: Rounded, vertex_ids: Iterable[str] | None, budget: Budget) -> None:
        self.rounded, tree = rounded, rounded.tree
        wanted = range(len(tree)) if vertex_ids is None else [tree.number[vertex] for vertex in vertex_ids]
        self.wanted = sorted(wanted)
        pinned = np.full(len(tree), len(tree) <= WHOLE_TREE_UP_TO, dtype=np.int64)
        pinned[list(wanted)] = 1
        self._table = table = settle(make_schedule(rounded, budget, pinned), budget, remember=True)
        self._replay = Replay(table, budget)
        self.feasible, self.kept = table.feasible, table.kept
        # A YES may have been found with only some of the undominated states.
        self.thinned = table.thinned
        self.dead_end = None if table.feasible else self._dead_end()
        self.open = tuple(tree.ids[facility] for facility in table.opened()) if table.feasible else ()
        self.solution = solution_for(rounded.problem, self.open) if table.feasible else None
        answer = set(table.answer().tolist()) if table.feasible else set()
        finished = [v for v in wanted if table.schedule.last_node[v] < table.cursor[at.NODE]]
        finished.sort(key=lambda v: int(table.schedule.last_node[v]))
        self.tables = tuple(self._vertex_table(v, answer) for v in finished)

    def partial_solution(self, state: TableState) -> PartialSolution:
        """The facilities that the state opens, the places filled so far, and the loose ends."""
        table, ids, ends = self._table, self.rounded.tree.ids, state.ends
        made = [ends]
        opened = list[int]()
        for source in state.sources:
            lineage = table.lineage(*source)
            below = np.flatnonzero(lineage >= 0)
            made += map(self._replay.ends, below.tolist(), lineage[below].tolist())
            opened += table.opened(lineage)
        if not state.sources:
            opened += [group.vertex for group in ends.owed]
        paired: Counter[tuple[str, str]] = Counter()
        ignored = {ids[v]: users for v, users in self._written_off(state.vertex).items()}
        for part in made:
            for user, facility, count in part.pairs:
                paired[ids[user], ids[facility]] += count
            for group in part.left_out:
                ignored[ids[group.vertex]] = ignored.get(ids[group.vertex], 0) + group.number
        return PartialSolution(
            tuple(sorted(ids[facility] for facility in opened)),
            dict(paired),
            {ids[group.vertex]: group.number for group in ends.free},
            {ids[group.vertex]: group.number for group in ends.owed},
            tuple(ids[group.vertex] for group in ends.waiting),
            ignored,
        )

    def _written_off(self, vertex_id: str) -> dict[int, int]:
        """Users below the vertex whom the schedule counted as outliers before the table began."""
        tree, top = self.rounded.tree, self.rounded.tree.number[vertex_id]
        below = np.arange(top, top + tree.size[top])
        gone = below[tree.users[below] > self._table.schedule.users[below]]
        return dict(zip(gone.tolist(), tree.users[gone].tolist(), strict=True))

    def _vertex_table(self, v: int, answer: set[int]) -> VertexTable:
        table, vertex_id = self._table, self.rounded.tree.ids[v]
        node = int(table.schedule.last_node[v])
        written_off = sum(self._written_off(vertex_id).values())
        states = []
        for row in table.rows(node):
            ends = self._replay.ends(node, row)
            sources = self._replay.sources(node, row)
            states.append(_state(vertex_id, ends, sources, written_off, row in answer))
        own = np.flatnonzero(table.schedule.nodes[:, layout.VERTEX] == v)
        fates = table.tally[own].sum(axis=0).tolist()
        dropped = causes(fates)
        examples = tuple(islice(self._examples(vertex_id, own[::-1].tolist()), _MOST_EXAMPLES))
        tried = fates[at.ALIVE] + sum(dropped.values())
        lost = sum(dominated(table, made) for made in own.tolist())
        return VertexTable(vertex_id, tuple(states), tried, dropped, lost, examples)

    def _examples(self, vertex_id: str, nodes: list[int]) -> Iterator[DroppedState]:
        table = self._table
        written_off = sum(self._written_off(vertex_id).values())
        shown_closed = False
        for node in nodes:
            if shown_closed and table.schedule.nodes[node, layout.KIND] == layout.FACILITY:
                continue
            closed = left_closed(table, self._replay, node)
            shown_closed |= closed is not None
            tries = chain([closed] if closed else [], dropped_tries(table, self._replay, node))
            for ends, sources, reason in tries:
                state = _state(vertex_id, ends, sources, written_off)
                yield DroppedState(state, reason, *_stage(table, node), len(self._replay.inputs(node)) < 2)

    def _dead_end(self) -> DeadEnd:
        table = self._table
        node = int(self._table.cursor[at.NODE])
        vertex_id = self.rounded.tree.ids[table.schedule.nodes[node, layout.VERTEX]]
        step, child = _stage(table, node)
        # An opening that failed on its own, just before, is half of the reason.
        nodes = [node, *self._replay.inputs(node)[1:]] if step == "facility" else [node]
        drops = (drop for drop in self._examples(vertex_id, nodes) if drop.reason.cause != "dominated")
        counted = causes(table.tally[nodes].sum(axis=0).tolist())
        return DeadEnd(vertex_id, step, child, counted, tuple(islice(drops, _MOST_EXAMPLES)))


def _state(
    vertex_id: str, ends: State, sources: Sources, written_off: int, answer: bool = False
) -> TableState:
    waiting = max((group.x for group in ends.waiting), default=None)
    reach = ends.reach if ends.reach >= 0 and waiting is None else None
    free = _by_distance(ends.free)
    owed = _by_distance(ends.owed)
    return TableState(
        vertex_id, free, owed, waiting, reach, ends.ignored + written_off, ends.opened, answer, ends, sources
    )


def _by_distance(groups: Iterable[Group]) -> dict[int, int]:
    counts: Counter[int] = Counter()
    for group in sorted(groups):
        counts[group.x] += group.number
    return dict(counts)


def _stage(table: Table, node: int) -> tuple[Stage, str | None]:
    """What a node takes in, and the child if that is a branch."""
    nodes, ids = table.schedule.nodes, table.schedule.rounded.tree.ids
    joined = nodes[node, layout.KIND] == layout.JOIN
    arriving = nodes[node, layout.RIGHT] if joined else node
    if nodes[arriving, layout.KIND] == layout.CLIMB:
        return "join" if joined else "climb", ids[nodes[nodes[arriving, layout.LEFT], layout.VERTEX]]
    return "users" if nodes[arriving, layout.KIND] == layout.USERS else "facility", None
