"""Small tables as a picture: a row of cells for each, with a number in every cell that has an entry."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from rgather.figures.base.scene import TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import plain

# Half the width and height of a cell, where cells are 1 apart.
_HALF_WIDTH = 0.46
_HALF_HEIGHT = 0.4


class CellRow(NamedTuple):
    """`cells` has a text for some columns. Those in `lit` glow."""

    name: str
    cells: Mapping[str, str]
    lit: Collection[str] = ()


def cells_figure(
    rows: Sequence[CellRow], columns: Sequence[str], across: str, theme: Theme, slots: int = 0
) -> Figure:
    """The rows from the top down, in room for at least `slots` of them. `across` names the columns."""
    boxes = []
    xs = []
    ys = []
    texts = []
    for y, row in enumerate(rows):
        for column, text in row.cells.items():
            x = columns.index(column)
            fill = theme.colour("glow" if column in row.lit else "grid")
            box = {
                "x0": x - _HALF_WIDTH,
                "x1": x + _HALF_WIDTH,
                "y0": y - _HALF_HEIGHT,
                "y1": y + _HALF_HEIGHT,
            }
            boxes.append(box | {"type": "rect", "layer": "below", "fillcolor": fill, "line": {"width": 0}})
            xs.append(x)
            ys.append(y)
            texts.append(f"<b>{text}</b>" if column in row.lit else text)

    bare = {"showline": False, "ticks": "", "automargin": True, "tickfont": theme.font(14)}
    top_axis = theme.axis(across, side="top", range=[-0.5, len(columns) - 0.5], tickangle=0)
    top_axis |= bare | {"tickvals": list(range(len(columns))), "ticktext": list(columns)}
    left_axis = theme.axis(range=[max(slots, len(rows)) - 0.5, -0.5])
    left_axis |= bare | {
        "tickvals": list(range(len(rows))),
        "ticktext": [f"{plain(row.name)} " for row in rows],
    }
    return theme.figure(
        [{"mode": "text", "x": xs, "y": ys, "text": texts, "textfont": theme.font(14)}],
        f"Tables as rows of cells: {'; '.join(row.name for row in rows)}.",
        xaxis=top_axis,
        yaxis=left_axis,
        shapes=boxes,
        margin={"l": 8, "r": 8, "t": 46 * theme.size, "b": 4},
    )


def cells_table(rows: Sequence[CellRow], columns: Sequence[str], across: str) -> TextTable:
    """The same as text."""
    lines = [[row.name, *(row.cells.get(column, "") for column in columns)] for row in rows]
    return TextTable("The tables as text", [across, *columns], lines, folded=True)
