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
from rgather.traces.plain_table import Group, Row

MOST_STRIPS = 8
_HEIGHT = 332
_WHOLE_TREE_UP_TO = 10


def in_steps(rounded: Rounded) -> Tree:
    """The tree as the table sees it: with lengths in grid steps."""
    tree = rounded.tree
    depth = rounded.depth.tolist()
    edges = (
        Edge(tree.ids[p], tree.ids[v], depth[v] - depth[p]) for v, p in enumerate(tree.parent.tolist()) if v
    )
    return replace(rounded.problem.tree, edges=tuple(edges))


class Board:
    """Collects the steps of one scene."""

    def __init__(self, rounded: Rounded, theme: Theme) -> None:
        self.rounded = rounded
        self.theme = theme
        self._tree = in_steps(rounded)
        self._figures: dict[str, Figure] = {}
        self.steps: list[Step] = []

    def name(self, v: int) -> str:
        """A vertex's name, short enough for a sentence."""
        return shortened(self.rounded.tree.vertices[v].name, 24)

    def title(self, opened: Sequence[int]) -> str:
        """A state, called by the facilities that it opens."""
        return (" + ".join(map(self.name, opened)) or "None") + " open" * (len(opened) < 2)

    def strips(self, rows: Sequence[Row], heading: str = "", fates: bool = True) -> list[Strip]:
        """The rows, each with what has just happened to it."""
        strips: list[Strip] = []
        for row in rows:
            pairs = row.state.pairs if row.sources else ()
            notes = [f"{n:,} from {self.name(user)} to {self.name(site)}" for user, site, n in pairs]
            notes = [f"{count(sum(n for *_, n in pairs), 'user')} paired"] if pairs[1:] else notes
            notes += [f"{row.state.ignored:,} left out"] * bool(row.state.ignored)
            dropped = fates and row.fate is not None
            note = "\n".join([*notes, self._fate(row)][-2:] if dropped else notes)
            shown = replace(row, state=row.state._replace(pairs=pairs))
            strips.append(
                Strip(self.title(row.opened), shown, note, "no" if dropped else "yes", heading * (not strips))
            )
        return strips

    def _fate(self, row: Row) -> str:
        if row.fate == "stranded":
            return f"✕ No facility for {self.name(max(row.state.waiting).vertex)}"
        if row.fate == "unfilled":
            short = [
                g
                for g in row.state.owed
                if g.x < 0 or g.number > sum(p[2] for p in row.state.pairs if p[1] == g.vertex)
            ]
            return f"✕ {self.name(min(short or row.state.owed).vertex)} cannot be filled"
        if row.fate in ("too many", "over a limit"):
            return "✕ Too many left out" if row.state.ignored > self.rounded.outliers else "✕ Too many open"
        return f"✕ {'Same as' if row.fate == 'same' else 'Dominated by'} {self.title(row.dominated_by)}"

    def add(
        self,
        sentence: str,
        strips: Sequence[Strip],
        v: int,
        lit: Sequence[int] = (),
        across: str = "",
        balances: bool = False,
    ) -> None:
        """A step at v. The subtrees of its children `lit` glow, and by default all do."""
        K = self.rounded.K
        place = len(self.steps)
        theme = self.theme
        across = plain(across or self.name(v), 40)
        shown = strips[:MOST_STRIPS]
        self._figures[f"table-{place}"] = strips_figure(shown, K, across, theme, 0 if balances else 4)
        cut = f"The first {len(shown)} of {len(strips):,} rows" * (len(shown) < len(strips))
        frames = [Frame(f"table-{place}", _HEIGHT, layout={"meta": {"title": cut}})]
        if balances:
            self._figures[f"balance-{place}"] = balances_figure(strips, K, across, theme)
            frames = [Frame(f"table-{place}", 142, layout={"xaxis": {"visible": False}, "margin": {"b": 0}})]
            frames.append(Frame(f"balance-{place}", _HEIGHT - 166))
        self.steps.append(Step([self._beside(v, lit), *frames], sentence, tables=[self._as_text(strips)]))

    def _beside(self, v: int, lit: Sequence[int]) -> Frame:
        """The tree, or of a larger one only v's subtree."""
        rooted = self.rounded.tree
        name = f"tree-{v}-{'-'.join(map(str, lit))}"
        if name not in self._figures:
            only = None if len(rooted) <= _WHOLE_TREE_UP_TO else subtree(self._tree, rooted.ids[v])
            canvas = self._canvas(only)
            below = [u for child in lit or rooted.children[v] for u in rooted.subtree(child)]
            ways = [(rooted.ids[v], rooted.ids[u]) for u in below]
            marks = Marks(ringed=[rooted.ids[v]], ring_means="Here", lit=ways)
            figure = self._figures[name] = marked_figure(self._tree, canvas, marks, canvas.layout.roomy)
            # A leaf has no edge to glow.
            spot = canvas.markers(canvas.places([v]), 1.6, color=self.theme.colour("glow"))
            figure["data"].insert(0, spot | {"meta": {"resize": True}})
        return self._aside(name)

    def _canvas(self, only: Sequence[int] | None = None) -> Canvas:
        """Edges that have their lengths written on them are drawn equally long, so that each has room."""
        layout = lay_out(self._tree, only=only)
        levels = [0.0]
        for above in layout.parent[1:]:
            levels.append(levels[above] + 1)
        return Canvas(layout.at_depths(levels) if layout.roomy else layout, self.theme, shows_ids=True)

    def add_plan(self, sentence: str, strips: Sequence[Strip], marks: Marks) -> None:
        """A step at the root, with a plan on the tree."""
        self.add(sentence, strips, 0)
        canvas = self._canvas()
        step = self.steps[-1]
        self._figures["plan"] = marked_figure(self._tree, canvas, marks, canvas.layout.roomy)
        self.steps[-1] = replace(step, frames=[self._aside("plan"), *step.frames[1:]])

    def _aside(self, name: str) -> Frame:
        caption = {"title": f"r = {self.rounded.problem.r:,}, K = {self.rounded.K:,}"}
        bare = {"showlegend": False, "xaxis": {"visible": False}, "margin": {"b": 8}, "meta": caption}
        return Frame(name, _HEIGHT - 60, layout=bare, side=True)

    def _as_text(self, strips: Sequence[Strip]) -> TextTable:
        def groups(found: Sequence[Group]) -> str:
            return ", ".join(f"{g.number:,} of {self.name(g.vertex)} at {g.x:,}" for g in sorted(found))

        rows = [
            [
                name,
                groups(row.state.free),
                groups(row.state.waiting),
                groups(row.state.owed),
                reach,
                note.replace("\n", ". "),
            ]
            for name, row, note, *_ in strips[:MOST_ROWS]
            for reach in [f"{row.state.reach:,}" * (row.state.reach >= 0)]
        ]
        columns = ["State", "Free users", "With nowhere to go", "Owed places", "Reach", "Note"]
        return TextTable("The states as text", columns, rows, folded=True)

    def scene(self, name: str) -> Scene:
        """All the steps so far."""
        return Scene(name, self._figures, self.steps, side_width=400)
