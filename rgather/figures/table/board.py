"""The plain table's steps: its rows as strips, beside the tree with its lengths in grid steps."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.figures.base.scene import MOST_ROWS, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, listing, plain, shortened
from rgather.figures.drawing.annotated import Marks, even_canvas, marked_figure
from rgather.figures.drawing.layout import subtree
from rgather.figures.table.sentences import unfilled_words
from rgather.figures.table.strips import Strip, balances_figure, strips_figure
from rgather.figures.table.told_state import rivals
from rgather.model.naming import vertex_name
from rgather.model.parts import Edge
from rgather.model.tree import Tree
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.plain_table import Group, Row, State, balance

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
        return shortened(vertex_name(self.rounded.problem.tree, self.rounded.tree.ids[v]), _LONGEST_NAME)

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
        canvas = even_canvas(self._tree, self.theme)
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

    def pairs_words(self, state: State) -> str:
        """Who has just been paired, as in "2 from Barn and 1 from Ash to Mill"."""
        by_facility: dict[int, list[str]] = {}
        for home, facility, users in state.pairs:
            by_facility.setdefault(facility, []).append(f"{users:,} from {self.name(home)}")
        return "; ".join(f"{listing(homes)} to {self.name(site)}" for site, homes in by_facility.items())

    def _pairs_note(self, state: State) -> str:
        """The same in the room beside a strip."""
        if len(state.pairs) == 1:
            return self.pairs_words(state)
        if len(state.pairs) == 2:
            return "Paired: " + ", ".join(f"{users:,} of {self.name(home)}" for home, _, users in state.pairs)
        return f"{count(sum(users for _, _, users in state.pairs), 'user')} paired"

    def _fate_note(self, row: Row) -> str:
        match row.fate:
            case "stranded":
                return f"✕ No facility for {self.name(max(row.state.waiting).vertex)}"
            case "unfilled":
                return f"✕ {self._unfilled_note(row.state)}"
            case "same":
                return f"✕ Same as {self.title(row.dominated_by)}"
            case "dominated":
                return f"✕ Dominated by {self.title(row.dominated_by)}"
        if row.state.ignored > self.rounded.outliers:
            return "✕ Too many left out"
        return "✕ Too many open"

    def _unfilled_note(self, state: State) -> str:
        nearest = min(state.owed)
        if nearest.x < 0:
            return f"{self.name(nearest.vertex)} is left short"
        # At the root, the places that compete are those up to the first distance with too few users.
        first_short = next(x for x, height in balance(state, self.rounded.K) if height < 0)
        facilities = [self.name(v) for v in rivals(state, first_short)]
        if len(facilities) > 1:
            return f"Too few users for {len(facilities)} facilities"
        return unfilled_words(facilities)

    def _tree_frame(self, v: int, lit: Sequence[int] = ()) -> Frame:
        name = f"tree-{v}-{'-'.join(map(str, lit))}"
        if name not in self._figures:
            self._figures[name] = self._tree_figure(v, lit or self.rounded.tree.children[v])
        return self._side_frame(name)

    def _tree_figure(self, v: int, lit: Sequence[int]) -> Figure:
        """The tree, or of a larger one only v's subtree."""
        rooted = self.rounded.tree
        here = rooted.ids[v]
        only = None if len(rooted) <= _WHOLE_TREE_UP_TO else subtree(self._tree, here)
        canvas = even_canvas(self._tree, self.theme, only)
        ways = [(here, rooted.ids[below]) for child in lit for below in rooted.subtree(child)]
        marks = Marks(ringed=[here], ring_means="Here", lit=ways)
        figure = marked_figure(self._tree, canvas, marks, canvas.layout.roomy)
        # A leaf has no edge to glow.
        spot = canvas.markers(canvas.places([v]), 1.6, color=self.theme.colour("glow"))
        figure["data"].insert(0, spot | {"meta": {"resize": True}})
        return figure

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
