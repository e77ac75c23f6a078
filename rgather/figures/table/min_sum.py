"""The walk of the min-sum table: at each vertex, the least cost against the flow out of its subtree."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number
from rgather.figures.drawing.geometry import Point, coordinates
from rgather.figures.table import entry_plot, stepping
from rgather.figures.table.sentences import ingredients
from rgather.figures.table.tree_picture import Sketch, TreePicture
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.traces.min_sum_table import FlowEntry, FlowTable, MinSumRecord
from rgather.traces.window import most_listed

_MOST_LISTED = 15
_MOST_PLOTTED = 300
_CAPTION = "Flow: users who leave the lit part, less those who enter."
_INTRODUCTION = (
    "Only the flow matters to the rest of the tree, so the table holds the least cost of each flow."
)


def min_sum_scene(
    problem: Problem, record: MinSumRecord, theme: Theme, drawing: str, budget: Budget
) -> Scene:
    """A step for each of the record's tables, which must run from the leaves up."""
    picture = TreePicture.of(problem.tree, record.tables, theme, drawing)
    figures = {
        "tree": picture.figure("Settled", "Going up", "Coming down"),
        "table": entry_plot.entries_figure(
            theme, "Flow", "Least cost", "The subtree's least cost against its flow."
        ),
    }
    most = min(_MOST_LISTED, most_listed(picture.tree, list(picture.layout.numbers)))
    maker = _FlowSteps(problem, record, picture, most)
    tables = list(record.tables.values())
    steps = [maker.step(table) for table in stepping.paced(tables, budget)]
    return stepping.walk_scene(figures, stepping.introduced(steps, _INTRODUCTION), list(record.tables))


def corners(entries: list[FlowEntry]) -> list[FlowEntry]:
    """The first and last of a run of entries, and those where its slope changes."""
    if len(entries) <= 2:
        return entries
    slopes = [(right.cost - left.cost) / (right.flow - left.flow) for left, right in pairwise(entries)]
    bends = [
        entry
        for entry, (before, after) in zip(entries[1:-1], pairwise(slopes), strict=True)
        if not math.isclose(before, after, rel_tol=1e-7)
    ]
    return [entries[0], *bends, entries[-1]]


@dataclass(frozen=True)
class _FlowSteps:
    """Makes the step of each vertex. Its menu offers at most `most_listed` flows."""

    problem: Problem
    record: MinSumRecord
    picture: TreePicture
    most_listed: int

    def step(self, table: FlowTable) -> Step:
        picture = self.picture
        runs = _corners_by_run(table)
        listed = self._listed(table, runs)
        possible = sum(last - first + 1 for first, last in table.runs)
        lit = picture.light(picture.part(table.vertex))
        facts = [
            Fact("Flows allowed", f"{self.problem.tree.users + 1:,}", "one more than the users"),
            Fact("Flows possible", f"{possible:,}", "by some choice of facilities"),
            Fact("Cost so far", number(table.answer.cost), f"of {number(self.record.solution.cost)} in all"),
        ]
        title = stepping.list_title("Flows", picture.name(table.vertex), len(listed), possible)
        options = [self._option(table, entry) for entry in listed]
        return Step(
            [stepping.tree_frame(lit, _CAPTION), _plot(table, runs, listed)],
            self._sentence(table),
            facts=facts,
            tables=[_as_text(table)],
            menu=Menu(title, options, listed.index(table.answer)),
        )

    def _listed(self, table: FlowTable, runs: list[list[FlowEntry]]) -> list[FlowEntry]:
        """All of a short table. Of a long one, some corners and the answer."""
        if len(table.entries) <= self.most_listed:
            return list(table.entries)
        telling = {table.answer}.union(*runs)
        by_flow = sorted(telling, key=lambda entry: entry.flow)
        return stepping.spread(by_flow, self.most_listed, table.answer)

    def _sentence(self, table: FlowTable) -> str:
        v = self.picture.tree.number[table.vertex]
        made_of = ingredients(self.problem, v, self.picture.name)
        if v == 0:
            optimum = number(table.answer.cost)
            return f"{made_of}. Nobody can leave the root, so flow 0 is the optimum: {optimum}."
        return f"{made_of}. In the best plan, {_crossing(table.answer.flow)}."

    def _option(self, table: FlowTable, entry: FlowEntry) -> Option:
        picture = self.picture
        partial = self.record.partial(table.vertex, entry)
        below = picture.tree.subtree(picture.tree.number[table.vertex])
        ignored = self.record.solution.ignored
        left_out = {home: users for home, users in ignored if picture.tree.number[home] in below}
        sketch = Sketch(
            open=partial.open,
            trips=[(trip.vertex, trip.facility) for trip in partial.assignments],
            free=dict(partial.leaving),
            owed=dict(partial.owed),
            left_out=left_out,
        )
        on_tree = picture.draw(picture.part(table.vertex), sketch, "up")
        on_plot = {entry_plot.CHOSEN: coordinates([_point(entry)])}
        text = f"Opens {picture.names(partial.open) or 'nothing'}, and {_crossing(entry.flow)}."
        notes = [f"{count(sum(left_out.values()), 'user is', 'users are')} left out."] if left_out else []
        option = Option(_title(entry), text, notes=notes, patches=[on_tree, on_plot])
        return stepping.starred(option, entry == table.answer)


def _corners_by_run(table: FlowTable) -> list[list[FlowEntry]]:
    """The corners of each stretch of possible flows."""
    return [
        corners([entry for entry in table.entries if first <= entry.flow <= last])
        for first, last in table.runs
    ]


def _plot(table: FlowTable, runs: list[list[FlowEntry]], listed: list[FlowEntry]) -> Frame:
    """The cost against the flow, with a point to click for each listed entry."""
    every_corner = [entry for run in runs for entry in run]
    plotted = set(stepping.spread(every_corner, _MOST_PLOTTED))
    line: list[Any] = []
    for run in runs:
        line += [_point(entry) for entry in run if entry in plotted]
        # No flow is possible between two runs, so the line breaks there.
        line.append((None, None))
    points = [_point(entry) for entry in listed]
    patches = {
        entry_plot.LINE: coordinates(line),
        entry_plot.ENTRIES: entry_plot.targets(points, [_title(entry) for entry in listed]),
        entry_plot.ANSWER: coordinates([_point(table.answer)]),
    }
    flows = [entry.flow for entry in table.entries]
    costs = [entry.cost for entry in table.entries]
    axes = {
        "xaxis": entry_plot.padded(flows) | entry_plot.whole_ticks(flows[-1] - flows[0]),
        "yaxis": entry_plot.padded([0, *costs], share=0.12),
    }
    return stepping.plot_frame(patches, axes)


def _point(entry: FlowEntry) -> Point:
    return entry.flow, entry.cost


def _title(entry: FlowEntry) -> str:
    sign = "−" if entry.flow < 0 else ""
    return f"Flow {sign}{abs(entry.flow):,} costs {number(entry.cost)}"


def _crossing(flow: int) -> str:
    if flow > 0:
        return f"{count(flow, 'user goes', 'users go')} up out of the subtree"
    if flow < 0:
        return f"{count(-flow, 'user comes', 'users come')} down into the subtree"
    return "nobody leaves or enters"


def _as_text(table: FlowTable) -> TextTable:
    rows = [
        [stepping.star(entry == table.answer), f"{entry.flow:,}", number(entry.cost)]
        for entry in stepping.spread(table.entries, MOST_ROWS, table.answer)
    ]
    title = stepping.text_title(len(table.entries))
    return TextTable(title, ["Answer", "Flow", "Least cost"], rows, folded=True)
