"""The min-max table of one probe: a step for each vertex, then the answer or the dead end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number, plain
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.figures.table import sentences, walk
from rgather.figures.table.picture import Picture, Sketch
from rgather.figures.table.profile import backdrop, profile_figure, profile_of
from rgather.figures.table.sizes import size_facts
from rgather.solvers.budget import Budget
from rgather.traces.min_max_table import DeadEnd, DroppedState, TableRecord, TableState, VertexTable
from rgather.traces.sizes import Reached
from rgather.traces.window import WHOLE_TREE_UP_TO, most_listed, window

_LEGEND = "Paired", "Free (P)", "Owed (Q)"


def table_scene(
    record: TableRecord,
    theme: Theme,
    drawing: str = "tidy",
    reached: Reached | None = None,
    budget: Budget | None = None,
) -> Scene:
    """Step i shows `record.tables[i]`, and the last step the verdict. `reached` is from `count_reached`."""
    rounded, tree, dead_end = record.rounded, record.rounded.tree, record.dead_end
    shown = record.wanted if len(record.wanted) <= WHOLE_TREE_UP_TO else window(tree, record.wanted[0])
    picture = Picture(rounded.problem.tree, shown, theme, drawing)
    stepper = _Walk(record, picture, reached, most_listed(tree, shown))
    figures = {"tree": picture.figure(*_LEGEND), "table": profile_figure(rounded.K, theme)}
    tables = [table for table in record.tables if tree.number[table.vertex] in picture.layout.place]
    steps = [
        stepper.step(table, hint)
        for table, hint in zip(walk.paced(tables, budget or Budget()), _hints(record, tables), strict=True)
    ]
    visited = [table.vertex for table in tables]
    if dead_end:
        if tree.number[dead_end.vertex] not in picture.layout.place:
            elsewhere = Picture(
                rounded.problem.tree, window(tree, tree.number[dead_end.vertex]), theme, drawing
            )
            stepper = replace(stepper, picture=elsewhere, figure="dead_end")
            figures["dead_end"] = elsewhere.figure(*_LEGEND)
        # The vertices that the table never got to all lead to the reason why.
        unreached = [tree.ids[v] for v in shown if tree.ids[v] not in visited]
        return walk.walk_scene(figures, [*steps, stepper.dead_end(dead_end)], visited, unreached)
    solution = record.solution
    assert solution
    layout = picture.layout if len(shown) == len(tree) else None
    figures["answer"] = clusters_figure(rounded.problem, solution, theme, layout)
    sentence = (
        "YES. A state survives at the root, so free users can fill every place still owed. Following the ★ "
        f"states back down opens {count(len(solution.open), 'facility', 'facilities')}, and the users are "
        "then assigned on the true lengths."
    )
    facts = [Fact("Answer", "YES", f"Its longest trip is {number(solution.cost)}", "yes")]
    clusters = replace(cluster_table(rounded.problem, solution), folded=False)
    verdict = Step([Frame("answer", walk.TREE_HEIGHT)], sentence, facts=facts, tables=[clusters])
    return walk.walk_scene(figures, [*steps, verdict], visited)


def _hints(record: TableRecord, tables: Sequence[VertexTable]) -> list[str]:
    """For each step, the ideas that appear there for the first time."""
    hints = [""] * len(tables)
    if tables:
        hints[0] = (
            " A state is one way to handle the yellow part, summed up by its loose ends. "
            "P[i] counts the users i steps below who are free: no facility has taken them yet."
        )
    owing = next((i for i, table in enumerate(tables) if any(state.owed for state in table.states)), None)
    if owing is not None:
        hints[owing] += (
            f" An open facility owes r\u00a0=\u00a0{count(record.rounded.problem.r, 'place')}. "
            "Q[i] counts those that need a user within i steps. Pairing waits until the last moment."
        )
    return hints


def _extent(drop: DroppedState, picture: Picture) -> str:
    if drop.child:
        return f"On {'the way up from' if drop.alone else 'joining'} {picture.name(drop.child)}."
    return ""


@dataclass(frozen=True)
class _Walk:
    record: TableRecord
    picture: Picture
    reached: Reached | None
    most: int
    figure: str = "tree"

    def step(self, table: VertexTable, hint: str) -> Step:
        name, rounded = self.picture.name, self.record.rounded
        answer = table.answer
        listed = walk.spread(table.states, self.most, answer)
        drops = table.examples[: self.most // 2]
        options = [*map(self._kept, listed), *map(self._dropped, drops)]
        title = walk.list_title("States", name(table.vertex), len(listed), len(table.states))
        return Step(
            self._frames(table.vertex, [*listed, *(drop.state for drop in drops)]),
            sentences.step_sentence(rounded.problem, table, name) + hint,
            facts=size_facts(rounded, table.vertex, self.reached, len(table.states)),
            tables=[self._as_text(table)],
            menu=Menu(title, options, listed.index(answer) if answer else 0),
        )

    def dead_end(self, dead_end: DeadEnd) -> Step:
        name, drops = self.picture.name, dead_end.examples
        title = walk.list_title(
            "The last states", name(dead_end.vertex), len(drops), sum(dead_end.causes.values())
        )
        return Step(
            self._frames(dead_end.vertex, [drop.state for drop in drops])[: 2 if drops else 1],
            sentences.dead_end_sentence(dead_end, name),
            facts=size_facts(self.record.rounded, dead_end.vertex, self.reached, 0),
            menu=Menu(title, [self._dropped(drop) for drop in drops]) if drops else None,
        )

    def _frames(self, vertex_id: str, states: list[TableState]) -> list[Frame]:
        rounded = self.record.rounded
        others, heights = backdrop(states, rounded.K)
        caption = (
            f"A step is t = {number(rounded.t)} long. No trip may take over K = {count(rounded.K, 'step')}."
        )
        across = {"title": {"text": f"Steps from {plain(self.picture.name(vertex_id))}"}}
        axes = {"xaxis": across, "yaxis": {"range": heights}}
        return walk.frames(
            self.picture.light(self.picture.part(vertex_id)), caption, others, axes, self.figure
        )

    def _kept(self, state: TableState) -> Option:
        return walk.starred(self._option(state), state.leads_to_answer)

    def _dropped(self, drop: DroppedState) -> Option:
        option = self._option(drop.state, drop)
        why = sentences.reason_sentence(drop.reason, self.picture.name)
        option = replace(option, text=why, notes=[option.notes[0], _extent(drop, self.picture)])
        if drop.reason.cause == "dominated":
            return replace(option, badge="✕ Dominated")
        return replace(option, badge="✕ Dropped", tone="no")

    def _option(self, state: TableState, drop: DroppedState | None = None) -> Option:
        picture = self.picture
        partial = self.record.partial_solution(state)
        tree = self.record.rounded.problem.tree
        # Users too far down to fill a place still show as free while they wait for a facility.
        free = {home: tree.vertex(home).users for home in partial.waiting}
        sketch = Sketch(partial.open, partial.paired, free | partial.free, partial.owed, partial.ignored)
        lit = picture.part(state.vertex)
        if drop and drop.child:
            lit = picture.part(state.vertex, drop.child, drop.alone)
        elif drop and drop.alone:
            lit = lit[:1]
        if drop and drop.alone and drop.step != "users":
            sketch = replace(sketch, with_top=False)
        if drop and drop.reason.cause == "stranded":
            sketch = replace(sketch, stranded=drop.reason.culprit)
        vectors = f"{sentences.vector('P', state.free)}  ·  {sentences.vector('Q', state.owed)}"
        drawn = picture.draw(lit, sketch, "free") | (picture.light(lit) if drop else {})
        return Option(
            f"Opens {picture.names(partial.open) or 'nothing'}",
            sentences.state_sentence(state),
            [vectors, sentences.cover_sentence(state)],
            [drawn, profile_of(state, self.record.rounded.K)],
        )

    def _as_text(self, table: VertexTable) -> TextTable:
        rows = [
            [
                "★" * state.leads_to_answer,
                sentences.vector("P", state.free),
                sentences.vector("Q", state.owed),
                f"{state.opened:,}",
                f"{sentences.state_sentence(state)} {sentences.cover_sentence(state)}",
            ]
            for state in walk.spread(table.states, MOST_ROWS, table.answer)
        ]
        columns = ["Answer", "Free users", "Places owed", "Open", "In words"]
        return TextTable(walk.text_title(len(table.states)), columns, rows, folded=True)
