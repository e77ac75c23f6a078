"""The walk of the proximity table: at each vertex, the least cost for each nearest facility and count."""

from dataclasses import dataclass

import numpy as np

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number, plain
from rgather.figures.drawing.geometry import Point, coordinates
from rgather.figures.table import entry_plot, stepping
from rgather.figures.table.sentences import ingredients
from rgather.figures.table.tree_picture import Sketch, TreePicture
from rgather.model.problem import Problem
from rgather.solvers.budget import Budget
from rgather.traces.proximity_table import ProximityRecord, RegionEntry, RegionTable
from rgather.traces.window import most_listed

_MOST_FACILITIES = 6
_MOST_LISTED = 15
# About this many costs can be written side by side between the counts 0 and r.
_COSTS_IN_A_ROW = 6
_INTRODUCTION = (
    "The table holds a least cost for each facility that could be the nearest open one, "
    "and each count of the lit part's users who go to it."
)


def proximity_scene(
    problem: Problem, record: ProximityRecord, theme: Theme, drawing: str, budget: Budget
) -> Scene:
    """A step for each of the record's tables, which must run from the leaves up."""
    picture = TreePicture.of(problem.tree, record.tables, theme, drawing)
    description = "The subtree's least cost for each nearest facility and count of users."
    figures = {
        "tree": picture.figure("Settled", "To the nearest facility"),
        "table": entry_plot.entries_figure(theme, "Count (the cost is beside each entry)", "", description),
    }
    most = min(_MOST_LISTED, most_listed(picture.tree, list(picture.layout.numbers)))
    maker = _RegionSteps(problem, record, picture, most)
    tables = list(record.tables.values())
    steps = [maker.step(table) for table in stepping.paced(tables, budget)]
    return stepping.walk_scene(figures, stepping.introduced(steps, _INTRODUCTION), list(record.tables))


@dataclass(frozen=True)
class _RegionSteps:
    """Makes the step of each vertex. Its menu offers at most `most_listed` entries."""

    problem: Problem
    record: ProximityRecord
    picture: TreePicture
    most_listed: int

    def step(self, table: RegionTable) -> Step:
        picture = self.picture
        listed = self._listed(table)
        # The plot has a row for each facility, from 0 downward.
        facilities = _facilities_of(listed)
        points = {entry: (entry.count, -facilities.index(entry.facility)) for entry in listed}
        lit = picture.light(picture.part(table.vertex))
        title = stepping.list_title("Entries", picture.name(table.vertex), len(listed), len(table.entries))
        options = [self._option(table, entry, points[entry]) for entry in listed]
        return Step(
            [stepping.tree_frame(lit, self._caption()), self._plot(listed, points, table.answer)],
            self._sentence(table),
            facts=self._facts(table),
            tables=[self._as_text(table)],
            menu=Menu(title, options, listed.index(table.answer)),
        )

    def _listed(self, table: RegionTable) -> list[RegionEntry]:
        """The answer and the cheapest entries of a few facilities, in the table's order."""
        others = [entry for entry in table.entries if entry != table.answer]
        ranked = [table.answer, *sorted(others, key=lambda entry: entry.cost)]
        facilities = _facilities_of(ranked)[:_MOST_FACILITIES]
        eligible = [entry for entry in ranked if entry.facility in facilities]
        chosen = set(eligible[: self.most_listed])
        return [entry for entry in table.entries if entry in chosen]

    def _caption(self) -> str:
        if self.problem.has_capacities:
            return "A count stops at r, or runs up to the facility's capacity if it has one."
        return f"A count stops at r = {self.problem.r:,}, which is enough."

    def _facts(self, table: RegionTable) -> list[Fact]:
        problem = self.problem
        capacities = problem.most_load[problem.candidates]
        highest_counts = np.where(capacities < problem.tree.users, capacities, problem.r)
        allowed = int((highest_counts + 1).sum())
        optimum = number(self.record.solution.cost)
        return [
            Fact("Entries allowed", f"{allowed:,}", "each candidate with each count"),
            Fact("Entries kept", f"{len(table.entries):,}", "undominated for their facility"),
            Fact("Cost so far", number(table.answer.cost), f"of {optimum} in the end"),
        ]

    def _plot(
        self, listed: list[RegionEntry], points: dict[RegionEntry, tuple[int, int]], answer: RegionEntry
    ) -> Frame:
        every_point = list(points.values())
        tooltips = [f"Cost {number(entry.cost)}" for entry in listed]
        patches = {
            entry_plot.ENTRIES: entry_plot.targets(every_point, tooltips),
            entry_plot.ANSWER: coordinates([points[answer]]),
            entry_plot.LABELS: coordinates(every_point) | {"text": self._cost_labels(listed)},
        }
        facilities = _facilities_of(listed)
        highest = max(self.problem.r, *(entry.count for entry in listed))
        across = {"range": [-0.08 * highest, 1.25 * highest]} | entry_plot.whole_ticks(highest)
        rows = {
            "range": [0.4 - len(facilities), 0.6],
            "tickvals": [-row for row in range(len(facilities))],
            "ticktext": [plain(self.picture.name(facility), 10) for facility in facilities],
            "showgrid": True,
        }
        return stepping.plot_frame(patches, {"xaxis": across, "yaxis": rows})

    def _cost_labels(self, listed: list[RegionEntry]) -> list[str]:
        """A cost is written only where the next entry of its row leaves room."""
        labels = [number(entry.cost) for entry in listed]
        for place, following in enumerate(listed[1:]):
            entry = listed[place]
            is_close = following.count - entry.count <= self.problem.r / _COSTS_IN_A_ROW
            if following.facility == entry.facility and is_close:
                labels[place] = ""
        return labels

    def _sentence(self, table: RegionTable) -> str:
        v = self.picture.tree.number[table.vertex]
        made_of = ingredients(self.problem, v, self.picture.name)
        if v == 0:
            return (
                f"{made_of}. At the root the count must reach r, and the cheapest such entry is the optimum: "
                f"{number(table.answer.cost)}."
            )
        nearest = self.picture.name(table.answer.facility)
        return f"{made_of}. In the best plan, its nearest open facility is {nearest}."

    def _option(self, table: RegionTable, entry: RegionEntry, point: Point) -> Option:
        picture = self.picture
        partial = self.record.partial(table.vertex, entry)
        counted = {trip.vertex: trip.users for trip in partial.assignments if trip.facility == entry.facility}
        sketch = Sketch(
            open={*partial.open, entry.facility},
            trips=[
                (trip.vertex, trip.facility) for trip in partial.assignments if trip.vertex not in counted
            ],
            free=counted,
            goal=entry.facility,
        )
        on_tree = picture.draw(picture.part(table.vertex), sketch, "counted")
        on_plot = {entry_plot.CHOSEN: coordinates([point])}
        missing = self.problem.r - entry.count
        need = f"needs {missing:,} more" if missing > 0 else "has enough"
        others = picture.names(set(partial.open) - {entry.facility})
        option = Option(
            title=f"{picture.name(entry.facility)}, count {entry.count:,}: cost {number(entry.cost)}",
            text=f"It gets {count(sum(counted.values()), 'user')} from the subtree, and {need}.",
            notes=[f"Also open, and full: {others}." if others else ""],
            patches=[on_tree, on_plot],
        )
        return stepping.starred(option, entry == table.answer)

    def _as_text(self, table: RegionTable) -> TextTable:
        rows = []
        for entry in stepping.spread(table.entries, MOST_ROWS, table.answer):
            star = stepping.star(entry == table.answer)
            rows.append([star, self.picture.name(entry.facility), f"{entry.count:,}", number(entry.cost)])
        columns = ["Answer", "Nearest open facility", "Count", "Least cost"]
        return TextTable(stepping.text_title(len(table.entries)), columns, rows, folded=True)


def _facilities_of(entries: list[RegionEntry]) -> list[str]:
    """Each once, in order of first appearance."""
    return list(dict.fromkeys(entry.facility for entry in entries))
