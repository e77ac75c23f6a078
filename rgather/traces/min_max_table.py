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

from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.kernels import node_layout as layout
from rgather.solvers.min_max.fast.kernels import table_layout as at
from rgather.solvers.min_max.fast.profile_table import sure_pass
from rgather.solvers.min_max.fast.schedule import make_schedule, shown_by_default
from rgather.solvers.min_max.fast.table_pass import TablePass
from rgather.solvers.min_max.recurrence import Group, State
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_drops import Cause, Reason, causes, dominated, dropped_tries, left_closed
from rgather.traces.min_max_replay import Replay, Sources

Stage = Literal["users", "facility", "climb", "join"]
# The dropped states that are shown for one vertex.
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
    state needs more `outliers` or more open facilities (`cap`) than are allowed, or leaves users `unseated`.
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
        tree = rounded.tree
        self.rounded = rounded
        self.wanted = list(range(len(tree)))
        if vertex_ids is not None:
            self.wanted = sorted(tree.number[vertex] for vertex in vertex_ids)
        shown = shown_by_default(len(tree))
        shown[self.wanted] = 1
        table = sure_pass(make_schedule(rounded, budget, shown), budget, remember=True)
        assert isinstance(table, TablePass)
        self._table = table
        self._replay = Replay(table, budget)
        self.feasible = table.feasible
        self.kept = table.decision().states
        # A YES may have been found with only some of the undominated states.
        self.thinned = table.thinned

        self.open: tuple[str, ...] = ()
        self.solution: Solution | None = None
        self.dead_end: DeadEnd | None = None
        answer: set[int] = set()
        if table.feasible:
            self.open = tuple(tree.ids[facility] for facility in table.opened())
            self.solution = solution_for(rounded.problem, self.open)
            answer = set(table.answer().tolist())
        else:
            self.dead_end = self._dead_end()

        last_node = table.schedule.last_node.tolist()
        finished = [v for v in self.wanted if last_node[v] < table.nodes_finished]
        finished.sort(key=last_node.__getitem__)
        self.tables = tuple(self._vertex_table(v, answer) for v in finished)

    def partial_solution(self, state: TableState) -> PartialSolution:
        """The facilities that the state opens, the places filled so far, and the loose ends."""
        ids = self.rounded.tree.ids
        ends = state.ends
        history = [ends]
        opened: list[int] = []
        for source in state.sources:
            lineage = self._table.lineage(*source)
            for node in np.flatnonzero(lineage >= 0).tolist():
                history.append(self._replay.ends(node, int(lineage[node])))
            opened += self._table.opened(lineage)
        if not state.sources:  # At a leaf, only a facility that has just opened owes places.
            opened += [group.vertex for group in ends.owed]

        paired: Counter[tuple[str, str]] = Counter()
        ignored = Counter({ids[v]: users for v, users in self._written_off(state.vertex).items()})
        for step in history:
            for user, facility, count in step.pairs:
                paired[ids[user], ids[facility]] += count
            for group in step.left_out:
                ignored[ids[group.vertex]] += group.number
        return PartialSolution(
            open=tuple(sorted(ids[facility] for facility in opened)),
            paired=dict(paired),
            free={ids[group.vertex]: group.number for group in ends.free},
            owed={ids[group.vertex]: group.number for group in ends.owed},
            waiting=tuple(ids[group.vertex] for group in ends.waiting),
            ignored=dict(ignored),
        )

    def _written_off(self, vertex_id: str) -> dict[int, int]:
        """Users below the vertex whom the schedule counted as outliers before the table began."""
        tree = self.rounded.tree
        top = tree.number[vertex_id]
        below = np.arange(top, top + tree.size[top])
        gone = below[tree.users[below] > self._table.schedule.folding.users[below]]
        return dict(zip(gone.tolist(), tree.users[gone].tolist(), strict=True))

    def _vertex_table(self, v: int, answer: set[int]) -> VertexTable:
        """`answer` has the rows of the states that lead to the answer."""
        table = self._table
        vertex_id = self.rounded.tree.ids[v]
        node = int(table.schedule.last_node[v])
        written_off = sum(self._written_off(vertex_id).values())
        states = []
        for row in table.rows(node):
            ends = self._replay.ends(node, row)
            sources = self._replay.sources(node, row)
            states.append(_state(vertex_id, ends, sources, written_off, row in answer))
        own_nodes = np.flatnonzero(table.schedule.nodes[:, layout.VERTEX] == v).tolist()
        tally = table.tally[own_nodes].sum(axis=0).tolist()
        dropped = causes(tally)
        return VertexTable(
            vertex=vertex_id,
            states=tuple(states),
            tried=tally[at.ALIVE] + sum(dropped.values()),
            dropped=dropped,
            dominated=sum(dominated(table, own) for own in own_nodes),
            examples=tuple(islice(self._examples(vertex_id, own_nodes[::-1]), _MOST_EXAMPLES)),
        )

    def _examples(self, vertex_id: str, nodes: list[int]) -> Iterator[DroppedState]:
        """The dropped states of these nodes, which come last first."""
        table = self._table
        written_off = sum(self._written_off(vertex_id).values())
        has_shown_closed = False
        for node in nodes:
            kind = table.schedule.nodes[node, layout.KIND]
            # A closed facility that lost is shown at its join, with what the vertex had by then, or alone.
            if has_shown_closed and kind == layout.FACILITY:
                continue
            tries = dropped_tries(table, self._replay, node)
            if closed := left_closed(table, self._replay, node):
                has_shown_closed = True
                tries = chain([closed], tries)
            step, child = _stage(table, node)
            for ends, sources, reason in tries:
                state = _state(vertex_id, ends, sources, written_off)
                yield DroppedState(state, reason, step, child, alone=bool(kind != layout.JOIN))

    def _dead_end(self) -> DeadEnd:
        table = self._table
        node = table.nodes_finished
        vertex_id = self.rounded.tree.ids[table.dead_end]
        step, child = _stage(table, node)
        nodes = [node]
        if step == "facility":
            # An opening that failed on its own, just before the join, is half of the reason.
            nodes += self._replay.inputs(node)[1:]
        drops = (drop for drop in self._examples(vertex_id, nodes) if drop.reason.cause != "dominated")
        counted = causes(table.tally[nodes].sum(axis=0).tolist())
        return DeadEnd(vertex_id, step, child, counted, tuple(islice(drops, _MOST_EXAMPLES)))


def _state(
    vertex_id: str, ends: State, sources: Sources, written_off: int, leads_to_answer: bool = False
) -> TableState:
    return TableState(
        vertex=vertex_id,
        free=_by_distance(ends.free),
        owed=_by_distance(ends.owed),
        waiting=max((group.x for group in ends.waiting), default=None),
        reach=ends.reach if ends.reach >= 0 and not ends.waiting else None,
        ignored=ends.ignored + written_off,
        opened=ends.opened,
        leads_to_answer=leads_to_answer,
        ends=ends,
        sources=sources,
    )


def _by_distance(groups: Iterable[Group]) -> dict[int, int]:
    counts: Counter[int] = Counter()
    for group in sorted(groups):
        counts[group.x] += group.number
    return dict(counts)


def _stage(table: TablePass, node: int) -> tuple[Stage, str | None]:
    """What a node takes in, and the child if that is a branch."""
    nodes = table.schedule.nodes
    is_join = nodes[node, layout.KIND] == layout.JOIN
    arriving = nodes[node, layout.RIGHT] if is_join else node
    if nodes[arriving, layout.KIND] == layout.USERS:
        return "users", None
    if nodes[arriving, layout.KIND] == layout.FACILITY:
        return "facility", None
    below = nodes[arriving, layout.LEFT]
    child = table.schedule.rounded.tree.ids[nodes[below, layout.VERTEX]]
    if is_join:
        return "join", child
    return "climb", child
