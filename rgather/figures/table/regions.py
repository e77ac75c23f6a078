"""The proximity table: at each vertex, the least cost for each nearest facility and count of users."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rgather.figures.base.scene import MOST_ROWS, Fact, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number, plain
from rgather.figures.drawing.geometry import coordinates
from rgather.figures.table import plots, walk
from rgather.figures.table.picture import Patches, Picture, Sketch
from rgather.figures.table.sentences import ingredients
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.traces.proximity_table import ProximityRecord, RegionEntry, RegionTable
from rgather.traces.window import most_listed

_MOST_FACILITIES, _MOST_LISTED = 6, 15
_FIRST = (
    " The table holds a least cost for each facility that could be the nearest open one, "
    "and each count of the lit part's users who go to it."
)


def proximity_scene(
    problem: Problem, record: ProximityRecord, theme: Theme, drawing: str, budget: Budget
) -> Scene:
    """A step for each of the record's tables, which must run from the leaves up."""
    picture = Picture.of(problem.tree, record.tables, theme, drawing)
    most = min(_MOST_LISTED, most_listed(picture.tree, list(picture.layout.numbers)))
    stepper = _Walk(problem, record, picture, most)
    description = "The subtree's least cost for each nearest facility and count of users."
    figures = {
        "tree": picture.figure("Settled", "To the nearest facility"),
        "table": plots.entries_figure(theme, "Count (the cost is beside each entry)", "", description),
    }
    steps = [stepper.step(table) for table in walk.paced([*record.tables.values()], budget)]
    return walk.walk_scene(figures, walk.introduced(steps, _FIRST), list(record.tables))


@dataclass(frozen=True)
class _Walk:
    problem: Problem
    record: ProximityRecord
    picture: Picture
    most: int

    def step(self, table: RegionTable) -> Step:
        picture, problem, answer = self.picture, self.problem, table.answer
        cheapest = list(dict.fromkeys([answer, *sorted(table.entries, key=lambda entry: entry.cost)]))
        facilities = list(dict.fromkeys(entry.facility for entry in cheapest))[:_MOST_FACILITIES]
        chosen = set([entry for entry in cheapest if entry.facility in facilities][: self.most])
        listed = [entry for entry in table.entries if entry in chosen]
        rows = list(dict.fromkeys(entry.facility for entry in listed))
        points = [(entry.count, -rows.index(entry.facility)) for entry in listed]
        names = [plain(picture.name(facility), 10) for facility in rows]
        top = max(problem.r, *(entry.count for entry in listed))
        axes = {
            "xaxis": {"range": [-0.08 * top, 1.25 * top]} | plots.whole_ticks(top),
            "yaxis": {"range": [0.4 - len(rows), 0.6], "tickvals": [-row for row in range(len(rows))]}
            | {"ticktext": names, "showgrid": True},
        }
        options = [self._option(table, entry, point) for entry, point in zip(listed, points, strict=True)]
        title = walk.list_title("Entries", picture.name(table.vertex), len(listed), len(table.entries))
        caption = f"A count stops at r = {problem.r:,}, which is enough."
        if problem.has_capacities:
            caption = "A count stops at r, or runs up to the facility's capacity if it has one."
        most = problem.most_load[problem.candidates]
        allowed = int(np.where(most < problem.tree.users, most, problem.r).sum()) + len(most)
        return Step(
            walk.frames(
                picture.light(picture.part(table.vertex)), caption, self._plot(listed, points, answer), axes
            ),
            self._sentence(table),
            facts=[
                Fact("Entries allowed", f"{allowed:,}", "each candidate with each count"),
                Fact("Entries kept", f"{len(table.entries):,}", "undominated for their facility"),
                Fact(
                    "Cost so far", number(answer.cost), f"of {number(self.record.solution.cost)} in the end"
                ),
            ],
            tables=[self._as_text(table)],
            menu=Menu(title, options, listed.index(answer)),
        )

    def _plot(self, listed: list[RegionEntry], points: list[tuple[int, int]], answer: RegionEntry) -> Patches:
        costs = [number(entry.cost) for entry in listed]
        # A cost is written only where the next entry of its row leaves room.
        roomy = [
            row != next_row or next_count - count > self.problem.r / 6
            for (count, row), (next_count, next_row) in pairwise([*points, (0, 1)])
        ]
        return {
            plots.ENTRIES: plots.targets(points, [f"Cost {cost}" for cost in costs]),
            plots.ANSWER: coordinates([points[listed.index(answer)]]),
            plots.LABELS: coordinates(points)
            | {"text": [cost * fits for cost, fits in zip(costs, roomy, strict=True)]},
        }

    def _sentence(self, table: RegionTable) -> str:
        tree, name, answer = self.picture.tree, self.picture.name, table.answer
        v = tree.number[table.vertex]
        made = ingredients(self.problem, v, name)
        if v == 0:
            return (
                f"{made}. At the root the count must reach r, and the cheapest such entry is the optimum: "
                f"{number(answer.cost)}."
            )
        return f"{made}. In the best plan, its nearest open facility is {name(answer.facility)}."

    def _option(self, table: RegionTable, entry: RegionEntry, point: tuple[int, int]) -> Option:
        picture = self.picture
        partial = self.record.partial(table.vertex, entry)
        going = {trip.vertex: trip.users for trip in partial.assignments if trip.facility == entry.facility}
        trips = [(trip.vertex, trip.facility) for trip in partial.assignments if trip.vertex not in going]
        sketch = Sketch({*partial.open, entry.facility}, trips, going, goal=entry.facility)
        others = picture.names(set(partial.open) - {entry.facility})
        missing = max(0, self.problem.r - entry.count)
        need = f"needs {missing:,} more" if missing else "has enough"
        option = Option(
            f"{picture.name(entry.facility)}, count {entry.count:,}: cost {number(entry.cost)}",
            f"It gets {count(sum(going.values()), 'user')} from the subtree, and {need}.",
            [f"Also open, and full: {others}." if others else ""],
            [
                picture.draw(picture.part(table.vertex), sketch, "counted"),
                {plots.CHOSEN: coordinates([point])},
            ],
        )
        return walk.starred(option, entry == table.answer)

    def _as_text(self, table: RegionTable) -> TextTable:
        rows = [
            [
                "★" * (entry == table.answer),
                self.picture.name(entry.facility),
                f"{entry.count:,}",
                number(entry.cost),
            ]
            for entry in walk.spread(table.entries, MOST_ROWS, table.answer)
        ]
        columns = ["Answer", "Nearest open facility", "Count", "Least cost"]
        return TextTable(walk.text_title(len(table.entries)), columns, rows, folded=True)
