"""The plain table's steps: its rows as strips, beside the tree with its lengths in grid steps."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, plain, shortened
from rgather.figures.drawing.annotated import Marks, marked_figure
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out, subtree
from rgather.figures.table.strips import Strip, balances_figure, strips_figure
from rgather.model.parts import Edge
from rgather.model.tree import Tree
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import Group, Row, State

MOST_STRIPS = 8
# Fewer strips than this are not stretched to fill the picture.
_FEWEST_SLOTS = 4
_STRIPS_HEIGHT = 332
_TREE_HEIGHT = 272
_TWO_STRIPS_HEIGHT = 142
_BALANCES_HEIGHT = 166
_WHOLE_TREE_UP_TO = 10
_LONGEST_NAME = 24


def in_steps(rounded: Rounded) -> Tree:
    """The tree as the table sees it: with lengths in grid steps."""
    tree = rounded.tree
    depth = rounded.depth.tolist()
    edges = []
    for v in range(1, len(tree)):
        parent = int(tree.parent[v])
        edges.append(Edge(tree.ids[parent], tree.ids[v], depth[v] - depth[parent]))
    return replace(rounded.problem.tree, edges=tuple(edges))


class Board:
    """Collects the steps of one scene. Vertices go by their `Rooted` numbers."""

    def __init__(self, rounded: Rounded, theme: Theme) -> None:
        self.rounded = rounded
        self.theme = theme
        self._tree = in_steps(rounded)
        self._figures: dict[str, Figure] = {}
        self._steps: list[Step] = []

    def name(self, v: int) -> str:
        """A vertex's name, short enough for a sentence."""
        return shortened(self.rounded.tree.vertices[v].name, _LONGEST_NAME)

    def title(self, opened: Sequence[int]) -> str:
        """A state, called by the facilities that it opens."""
        if not opened:
            return "None open"
        if len(opened) == 1:
            return f"{self.name(opened[0])} open"
        return " + ".join(map(self.name, opened))

    def strips(self, rows: Sequence[Row], heading: str = "", fates: bool = True) -> list[Strip]:
        """The rows, each with what has just happened to it. Without `fates`, none shows as dropped yet."""
        strips = [self._strip(row, fates) for row in rows]
        if strips:
            strips[0] = strips[0]._replace(heading=heading)
        return strips

    def add(
        self, sentence: str, strips: Sequence[Strip], v: int, lit: Sequence[int] = (), across: str = ""
    ) -> None:
        """A step at v. The subtrees of its children `lit` glow, and by default all do.

        Distances are from v, unless `across` says from what else.
        """
        shown = strips[:MOST_STRIPS]
        origin = plain(across or self.name(v), 40)
        name = self._keep("table", strips_figure(shown, self.rounded.K, origin, self.theme, _FEWEST_SLOTS))
        caption = f"The first {len(shown)} of {len(strips):,} rows" if len(shown) < len(strips) else ""
        frames = [self._tree_frame(v, lit), Frame(name, _STRIPS_HEIGHT, layout={"meta": {"title": caption}})]
        self._steps.append(Step(frames, sentence, tables=[self._as_text(strips)]))

    def add_balances(self, sentence: str, strips: Sequence[Strip], v: int) -> None:
        """A step at v with one or two strips, and their balances under them."""
        K = self.rounded.K
        origin = plain(self.name(v), 40)
        upper = self._keep("table", strips_figure(strips, K, origin, self.theme))
        lower = self._keep("balance", balances_figure(strips, K, origin, self.theme))
        frames = [
            self._tree_frame(v),
            Frame(upper, _TWO_STRIPS_HEIGHT, layout={"xaxis": {"visible": False}, "margin": {"b": 0}}),
            Frame(lower, _BALANCES_HEIGHT),
        ]
        self._steps.append(Step(frames, sentence, tables=[self._as_text(strips)]))

    def add_plan(self, sentence: str, strips: Sequence[Strip], marks: Marks) -> None:
        """A step at the root, with a plan on the tree."""
        self.add(sentence, strips, 0)
        canvas = self._canvas()
        self._figures["plan"] = marked_figure(self._tree, canvas, marks, canvas.layout.roomy)
        step = self._steps.pop()
        self._steps.append(replace(step, frames=[self._side_frame("plan"), *step.frames[1:]]))

    def scene(self, name: str) -> Scene:
        """All the steps so far."""
        return Scene(name, self._figures, self._steps, side_width=400)

    def _keep(self, kind: str, figure: Figure) -> str:
        """Store a figure for the coming step, and return its name."""
        name = f"{kind}-{len(self._steps)}"
        self._figures[name] = figure
        return name

    def _strip(self, row: Row, with_fate: bool) -> Strip:
        # Pairs are drawn between where the sources had their users and places.
        if not row.sources:
            row = replace(row, state=row.state._replace(pairs=()))
        notes = []
        if row.state.pairs:
            notes.append(self._pairs_note(row.state))
        if row.state.ignored:
            notes.append(f"{row.state.ignored:,} left out")
        if with_fate and row.fate:
            notes = [*notes[-1:], self._fate_note(row)]
            return Strip(self.title(row.opened), row, "\n".join(notes), tone="no")
        return Strip(self.title(row.opened), row, "\n".join(notes), tone="yes")

    def _pairs_note(self, state: State) -> str:
        if len(state.pairs) > 1:
            return f"{count(sum(users for _, _, users in state.pairs), 'user')} paired"
        home, facility, users = state.pairs[0]
        return f"{users:,} from {self.name(home)} to {self.name(facility)}"

    def _fate_note(self, row: Row) -> str:
        match row.fate:
            case "stranded":
                return f"✕ No facility for {self.name(max(row.state.waiting).vertex)}"
            case "unfilled":
                return f"✕ {self.name(_first_unfilled(row.state))} cannot be filled"
            case "same":
                return f"✕ Same as {self.title(row.dominated_by)}"
            case "dominated":
                return f"✕ Dominated by {self.title(row.dominated_by)}"
        if row.state.ignored > self.rounded.outliers:
            return "✕ Too many left out"
        return "✕ Too many open"

    def _tree_frame(self, v: int, lit: Sequence[int] = ()) -> Frame:
        name = f"tree-{v}-{'-'.join(map(str, lit))}"
        if name not in self._figures:
            self._figures[name] = self._tree_figure(v, lit or self.rounded.tree.children[v])
        return self._side_frame(name)

    def _tree_figure(self, v: int, lit: Sequence[int]) -> Figure:
        """The tree, or of a larger one only v's subtree."""
        rooted = self.rounded.tree
        here = rooted.ids[v]
        canvas = self._canvas(None if len(rooted) <= _WHOLE_TREE_UP_TO else subtree(self._tree, here))
        ways = [(here, rooted.ids[below]) for child in lit for below in rooted.subtree(child)]
        marks = Marks(ringed=[here], ring_means="Here", lit=ways)
        figure = marked_figure(self._tree, canvas, marks, canvas.layout.roomy)
        # A leaf has no edge to glow.
        spot = canvas.markers(canvas.places([v]), 1.6, color=self.theme.colour("glow"))
        figure["data"].insert(0, spot | {"meta": {"resize": True}})
        return figure

    def _canvas(self, only: Sequence[int] | None = None) -> Canvas:
        """Edges that have their lengths written on them are drawn equally long, so that each has room."""
        layout = lay_out(self._tree, only=only)
        if layout.roomy:
            levels = [0.0]
            for above in layout.parent[1:]:
                levels.append(levels[above] + 1)
            layout = layout.at_depths(levels)
        return Canvas(layout, self.theme, shows_ids=True)

    def _side_frame(self, name: str) -> Frame:
        caption = {"title": f"r = {self.rounded.problem.r:,}, K = {self.rounded.K:,}"}
        bare = {"showlegend": False, "xaxis": {"visible": False}, "margin": {"b": 8}, "meta": caption}
        return Frame(name, _TREE_HEIGHT, layout=bare, side=True)

    def _as_text(self, strips: Sequence[Strip]) -> TextTable:
        rows = []
        for strip in strips[:MOST_ROWS]:
            state = strip.row.state
            groups = [self._groups_text(groups) for groups in (state.free, state.waiting, state.owed)]
            reach = f"{state.reach:,}" if state.reach >= 0 else ""
            rows.append([strip.name, *groups, reach, strip.note.replace("\n", ". ")])
        columns = ["State", "Free users", "With nowhere to go", "Owed places", "Reach", "Note"]
        return TextTable("The states as text", columns, rows, folded=True)

    def _groups_text(self, groups: Sequence[Group]) -> str:
        return ", ".join(
            f"{group.number:,} of {self.name(group.vertex)} at {group.x:,}" for group in sorted(groups)
        )


def _first_unfilled(state: State) -> int:
    """Of the facilities whose places are out of reach or not all paired, the one with the least reach."""
    short = []
    for places in state.owed:
        paired = sum(users for _, facility, users in state.pairs if facility == places.vertex)
        if places.x < 0 or paired < places.number:
            short.append(places)
    return min(short or state.owed).vertex
