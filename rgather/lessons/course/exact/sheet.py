"""The steps of a small exact table: its rows of cells, beside the tree."""

from collections.abc import Sequence

from rgather.figures.base.scene import Frame, Scene, Step
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.drawing.annotated import Marks, even_canvas, marked_figure
from rgather.figures.table.cells import CellRow, cells_figure, cells_table
from rgather.model.problem import Problem


class Worksheet:
    """Collects the steps. All have the same `columns`, which `across` names, and room for `slots` rows."""

    def __init__(
        self, problem: Problem, columns: Sequence[str], across: str, slots: int, theme: Theme
    ) -> None:
        self._problem = problem
        self._columns = columns
        self._across = across
        self._slots = slots
        self._canvas = even_canvas(problem.tree, theme)
        self._figures: dict[str, Figure] = {}
        self._steps: list[Step] = []

    def add(self, sentence: str, rows: Sequence[CellRow], marks: Marks) -> None:
        """A step with these rows, and these marks on the tree."""
        cells = f"cells-{len(self._steps)}"
        tree = f"tree-{len(self._steps)}"
        self._figures[cells] = cells_figure(
            rows, self._columns, self._across, self._canvas.theme, self._slots
        )
        self._figures[tree] = marked_figure(self._problem.tree, self._canvas, marks, lengths=True)
        caption = {"title": f"r = {self._problem.r}"}
        bare = {"showlegend": False, "xaxis": {"visible": False}, "margin": {"b": 8}, "meta": caption}
        frames = [Frame(tree, 260, layout=bare, side=True), Frame(cells, 300)]
        self._steps.append(Step(frames, sentence, tables=[cells_table(rows, self._columns, self._across)]))

    def scene(self, name: str) -> Scene:
        """All the steps so far."""
        return Scene(name, self._figures, self._steps, side_width=380)
