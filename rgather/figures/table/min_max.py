"""The walk of one min-max probe: a step for each vertex's table, then the plan or the dead end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Menu, Option, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number, plain
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.figures.table import sentences, stepping
from rgather.figures.table.sizes import size_facts
from rgather.figures.table.strips import single_strip_figure, strip_of
from rgather.figures.table.told_state import ToldState, told_state
from rgather.figures.table.tree_picture import Patches, Sketch, TreePicture
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.solvers.budget import Budget
from rgather.traces.min_max_table import DeadEnd, DroppedState, TableRecord, TableState, VertexTable
from rgather.traces.sizes import Reached
from rgather.traces.window import WHOLE_TREE_UP_TO, most_listed, window

_LEGEND = ("Paired", "Free (P)", "Owed (Q)")
_STRIP_HEIGHT = 170


def table_scene(
    record: TableRecord,
    theme: Theme,
    drawing: str = "tidy",
    reached: Reached | None = None,
    budget: Budget | None = None,
) -> Scene:
    """Step i shows `record.tables[i]`, and the last step the verdict. `reached` is from `count_reached`."""
    problem = record.rounded.problem
    tree = record.rounded.tree
    shown = record.wanted
    if len(shown) > WHOLE_TREE_UP_TO:
        shown = window(tree, shown[0])
    picture = TreePicture(problem.tree, shown, theme, drawing)
    figures = {"tree": picture.figure(*_LEGEND), "table": single_strip_figure(record.rounded.K, theme)}

    maker = _StateSteps(record, picture, reached, most_listed(tree, shown))
    tables = [table for table in record.tables if tree.number[table.vertex] in picture.layout.place]
    hints = _hints(tables, problem.r)
    steps = [maker.step(table, hints[table.vertex]) for table in stepping.paced(tables, budget or Budget())]
    visited = [table.vertex for table in tables]

    if record.solution:
        layout = picture.layout if len(shown) == len(tree) else None
        figures["answer"] = clusters_figure(problem, record.solution, theme, layout)
        steps.append(_yes_step(problem, record.solution))
        return stepping.walk_scene(figures, steps, visited)

    assert record.dead_end
    died_at = tree.number[record.dead_end.vertex]
    if died_at not in picture.layout.place:
        elsewhere = TreePicture(problem.tree, window(tree, died_at), theme, drawing)
        figures["dead_end"] = elsewhere.figure(*_LEGEND)
        maker = replace(maker, picture=elsewhere, figure="dead_end")
    steps.append(maker.no_step(record.dead_end))
    # The vertices that the table never got to all lead to the reason why.
    unreached = [tree.ids[v] for v in shown if tree.ids[v] not in visited]
    return stepping.walk_scene(figures, steps, visited, unreached)


def _yes_step(problem: Problem, solution: Solution) -> Step:
    sentence = (
        "YES. A state survives at the root, so free users can fill every place still owed. Following the ★ "
        f"states back down opens {count(len(solution.open), 'facility', 'facilities')}, and the users are "
        "then assigned on the true lengths."
    )
    answer = Fact(
        "Answer", "YES", f"This probe's plan, before tidying: longest trip {number(solution.cost)}", "yes"
    )
    clusters = replace(cluster_table(problem, solution), folded=False)
    return Step([Frame("answer", stepping.TREE_HEIGHT)], sentence, facts=[answer], tables=[clusters])


def _hints(tables: Sequence[VertexTable], r: int) -> dict[str, list[str]]:
    """By vertex, the ideas that appear at its step for the first time."""
    hints: dict[str, list[str]] = {table.vertex: [] for table in tables}
    if tables:
        hints[tables[0].vertex].append(
            "A state is one way to handle the yellow part, summed up by its loose ends. "
            "P[i] counts the users i steps below who are free: no facility has taken them yet."
        )
    owing = [table for table in tables if any(state.owed for state in table.states)]
    if owing:
        hints[owing[0].vertex].append(
            f"An open facility owes r\u00a0=\u00a0{count(r, 'place')}. "
            "Q[i] counts those that need a user within i steps. Pairing waits until the last moment."
        )
    return hints


@dataclass(frozen=True)
class _StateSteps:
    """Makes the step of each vertex, on the tree called `figure`. A menu has at most `most_listed` states."""

    record: TableRecord
    picture: TreePicture
    reached: Reached | None
    most_listed: int
    figure: str = "tree"

    def step(self, table: VertexTable, hints: Sequence[str]) -> Step:
        rounded = self.record.rounded
        name = self.picture.name
        kept = stepping.spread(table.states, self.most_listed, table.answer)
        dropped = table.examples[: self.most_listed // 2]
        options = [self._kept_option(state) for state in kept]
        options += [self._dropped_option(drop) for drop in dropped]
        title = stepping.list_title("States", name(table.vertex), len(kept), len(table.states))
        chosen = kept.index(table.answer) if table.answer else 0
        return Step(
            [self._tree_frame(table.vertex), self._strip_frame(table.vertex)],
            " ".join([sentences.step_sentence(rounded.problem, table, name), *hints]),
            facts=size_facts(rounded, table.vertex, self.reached, len(table.states)),
            tables=[self._as_text(table)],
            menu=Menu(title, options, chosen),
        )

    def no_step(self, dead_end: DeadEnd) -> Step:
        """The last step of a NO. One that a count over the whole tree proves has no state to show."""
        name = self.picture.name
        dropped = dead_end.examples
        frames = [self._tree_frame(dead_end.vertex)]
        menu = None
        if dropped:
            frames.append(self._strip_frame(dead_end.vertex))
            total = sum(dead_end.causes.values())
            title = stepping.list_title("The last states", name(dead_end.vertex), len(dropped), total)
            menu = Menu(title, [self._dropped_option(drop) for drop in dropped])
        facts = size_facts(self.record.rounded, dead_end.vertex, self.reached, kept=0)
        return Step(frames, sentences.dead_end_sentence(dead_end, name), facts=facts, menu=menu)

    def _tree_frame(self, vertex_id: str) -> Frame:
        rounded = self.record.rounded
        limit = count(rounded.K, "step")
        caption = f"A step is t = {number(rounded.t)} long. No trip may take over K = {limit}."
        lit = self.picture.light(self.picture.part(vertex_id))
        return stepping.tree_frame(lit, caption, self.figure)

    def _strip_frame(self, vertex_id: str) -> Frame:
        across = {"title": {"text": f"Steps from {plain(self.picture.name(vertex_id))}"}}
        return stepping.plot_frame({}, {"xaxis": across}, _STRIP_HEIGHT)

    def _strip(self, state: TableState) -> Patches:
        return strip_of(state.ends, self.record.rounded.K, self.picture.theme)

    def _kept_option(self, kept: TableState) -> Option:
        told = told_state(self.record, kept)
        state = told.state
        sketch = self._sketch(told)
        on_tree = self.picture.draw(self.picture.part(state.vertex), sketch, "free")
        option = Option(
            title=self._title(sketch),
            text=sentences.state_sentence(state),
            notes=[
                sentences.vectors(state),
                sentences.cover_sentence(state),
                *sentences.unmarked_notes(told),
            ],
            patches=[on_tree, self._strip(state)],
        )
        return stepping.starred(option, state.leads_to_answer)

    def _dropped_option(self, drop: DroppedState) -> Option:
        picture = self.picture
        told = told_state(self.record, drop.state)
        sketch = self._sketch(told)
        if drop.alone and drop.step != "users":
            sketch = replace(sketch, with_top=False)
        if drop.reason.cause == "stranded":
            sketch = replace(sketch, stranded=drop.reason.culprit)
        part = self._part_covered(drop)
        on_tree = picture.draw(part, sketch, "free") | picture.light(part)
        dominated = drop.reason.cause == "dominated"
        return Option(
            title=self._title(sketch) + sentences.moment_words(drop, picture.name),
            text=sentences.reason_sentence(drop, picture.tree.ids, picture.name),
            notes=[sentences.vectors(told.state), *sentences.unmarked_notes(told)],
            patches=[on_tree, self._strip(told.state)],
            badge="✕ Dominated" if dominated else "✕ Dropped",
            tone="" if dominated else "no",
        )

    def _part_covered(self, drop: DroppedState) -> list[int]:
        """A state may be dropped before its vertex has taken in its whole subtree."""
        vertex_id = drop.state.vertex
        if drop.child:
            return self.picture.part(vertex_id, drop.child, drop.alone)
        whole = self.picture.part(vertex_id)
        return whole[:1] if drop.alone else whole

    def _sketch(self, told: ToldState) -> Sketch:
        partial = told.partial
        tree = self.record.rounded.problem.tree
        # Users too far down to fill a place still show as free while they wait for a facility.
        waiting = {home: tree.vertex(home).users - partial.ignored.get(home, 0) for home in partial.waiting}
        return Sketch(
            open=partial.open,
            trips=partial.paired,
            free=waiting | partial.free,
            owed=partial.owed,
            left_out=partial.ignored,
        )

    def _title(self, sketch: Sketch) -> str:
        return f"Opens {self.picture.names(sketch.open) or 'nothing'}"

    def _as_text(self, table: VertexTable) -> TextTable:
        listed = stepping.spread(table.states, MOST_ROWS, table.answer)
        states = [told_state(self.record, state).state if state.ignored else state for state in listed]
        rows = [
            [
                stepping.star(state.leads_to_answer),
                sentences.vector("P", state.free),
                sentences.vector("Q", state.owed),
                f"{state.opened:,}",
                f"{sentences.state_sentence(state)} {sentences.cover_sentence(state)}",
            ]
            for state in states
        ]
        columns = ["Answer", "Free users", "Places owed", "Open", "In words"]
        return TextTable(stepping.text_title(len(table.states)), columns, rows, folded=True)
