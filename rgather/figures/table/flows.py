"""The min-sum table: at each vertex, the least cost against the flow out of its subtree."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from rgather.figures.base.scene import MOST_ROWS, Fact, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.table import plots, walk
from rgather.figures.table.picture import Picture, Sketch
from rgather.figures.table.sentences import ingredients
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.traces.min_sum_table import FlowEntry, FlowTable, MinSumRecord
from rgather.traces.window import most_listed

_MOST_LISTED, _MOST_PLOTTED = 15, 300
_CAPTION = "Flow: users who leave the lit part, less those who enter."
_FIRST = " Only the flow matters to the rest of the tree, so the table holds the least cost of each flow."


def min_sum_scene(
    problem: Problem, record: MinSumRecord, theme: Theme, drawing: str, budget: Budget
) -> Scene:
    """A step for each of the record's tables, which must run from the leaves up."""
    picture = Picture.of(problem.tree, record.tables, theme, drawing)
    most = min(_MOST_LISTED, most_listed(picture.tree, list(picture.layout.numbers)))
    stepper = _Walk(problem, record, picture, most)
    figures = {
        "tree": picture.figure("Settled", "Going up", "Coming down"),
        "table": plots.entries_figure(
            theme, "Flow", "Least cost", "The subtree's least cost against its flow."
        ),
    }
    steps = [stepper.step(table) for table in walk.paced([*record.tables.values()], budget)]
    return walk.walk_scene(figures, walk.introduced(steps, _FIRST), list(record.tables))


def corners(entries: list[FlowEntry]) -> list[FlowEntry]:
    """The first and last of a run of entries, and those where its slope changes."""
    slopes = [(b.cost - a.cost) / (b.flow - a.flow) for a, b in pairwise(entries)]
    bends = [not math.isclose(before, after, rel_tol=1e-7) for before, after in pairwise(slopes)]
    return [entry for entry, bend in zip(entries, [True, *bends, True], strict=False) if bend]


@dataclass(frozen=True)
class _Walk:
    problem: Problem
    record: MinSumRecord
    picture: Picture
    most: int

    def step(self, table: FlowTable) -> Step:
        picture, answer = self.picture, table.answer
        # No flow is possible between two runs, so the line breaks there.
        runs = [corners([e for e in table.entries if first <= e.flow <= last]) for first, last in table.runs]
        bends = [entry for run in runs for entry in run]
        telling = table.entries if len(table.entries) <= self.most else {*bends, answer}
        listed = walk.spread(sorted(telling, key=lambda entry: entry.flow), self.most, answer)
        drawn = set(walk.spread(bends, _MOST_PLOTTED))
        line = list[Any]()
        for run in runs:
            line += [*((entry.flow, entry.cost) for entry in run if entry in drawn), (None, None)]
        plot = {
            plots.LINE: coordinates(line),
            plots.ENTRIES: plots.targets(
                [(entry.flow, entry.cost) for entry in listed], [_cost(entry) for entry in listed]
            ),
            plots.ANSWER: coordinates([(answer.flow, answer.cost)]),
        }
        flows = [entry.flow for entry in table.entries]
        costs = [entry.cost for entry in table.entries]
        axes = {
            "xaxis": plots.padded(flows) | plots.whole_ticks(flows[-1] - flows[0]),
            "yaxis": plots.padded([0, *costs], 0.12),
        }
        possible = sum(last - first + 1 for first, last in table.runs)
        title = walk.list_title("Flows", picture.name(table.vertex), len(listed), possible)
        return Step(
            walk.frames(picture.light(picture.part(table.vertex)), _CAPTION, plot, axes),
            self._sentence(table),
            facts=[
                Fact("Flows allowed", f"{self.problem.tree.users + 1:,}", "one more than the users"),
                Fact("Flows possible", f"{possible:,}", "by some choice of facilities"),
                Fact("Cost so far", number(answer.cost), f"of {number(self.record.solution.cost)} in all"),
            ],
            tables=[_as_text(table)],
            menu=Menu(title, [self._option(table, entry) for entry in listed], listed.index(answer)),
        )

    def _sentence(self, table: FlowTable) -> str:
        tree = self.picture.tree
        v = tree.number[table.vertex]
        made = ingredients(self.problem, v, self.picture.name)
        if v == 0:
            return (
                f"{made}. Nobody can leave the root, so flow 0 is the optimum: {number(table.answer.cost)}."
            )
        return f"{made}. In the best plan, {_crossing(table.answer.flow)}."

    def _option(self, table: FlowTable, entry: FlowEntry) -> Option:
        picture = self.picture
        partial = self.record.partial(table.vertex, entry)
        trips = [(trip.vertex, trip.facility) for trip in partial.assignments]
        sketch = Sketch(partial.open, trips, dict(partial.leaving), dict(partial.owed))
        option = Option(
            _cost(entry),
            f"Opens {picture.names(partial.open) or 'nothing'}, and {_crossing(entry.flow)}.",
            [],
            [
                picture.draw(picture.part(table.vertex), sketch, "up"),
                {plots.CHOSEN: coordinates([(entry.flow, entry.cost)])},
            ],
        )
        return walk.starred(option, entry == table.answer)


def _cost(entry: FlowEntry) -> str:
    return f"Flow {entry.flow:,} costs {number(entry.cost)}".replace(" -", " −")


def _crossing(flow: int) -> str:
    if flow > 0:
        return f"{count(flow, 'user goes', 'users go')} up out of the subtree"
    return (
        f"{count(-flow, 'user comes', 'users come')} down into the subtree"
        if flow
        else "nobody leaves or enters"
    )


def _as_text(table: FlowTable) -> TextTable:
    rows = [
        ["★" * (e == table.answer), f"{e.flow:,}", number(e.cost)]
        for e in walk.spread(table.entries, MOST_ROWS, table.answer)
    ]
    return TextTable(walk.text_title(len(table.entries)), ["Answer", "Flow", "Least cost"], rows, folded=True)
