"""What the three variants' walks share: their layout, and which entries of a long table get listed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from rgather.figures.base.scene import MOST_ROWS, Frame, Option, Scene, Step
from rgather.figures.base.theme import Figure
from rgather.figures.table.tree_picture import Patches
from rgather.solvers.budget import Budget

T = TypeVar("T")

TREE_HEIGHT = 375
_PLOT_HEIGHT = 190
_SIDE_WIDTH = 400
# The share of the progress bar that recording the tables has used up.
_RECORDED = 0.6


def tree_frame(lit: Patches, caption: str, figure: str = "tree") -> Frame:
    """The tree, with the finished subtree lit."""
    return Frame(figure, TREE_HEIGHT, lit, {"meta": {"title": caption}})


def plot_frame(patches: Patches, layout: Mapping[str, Any], height: int = _PLOT_HEIGHT) -> Frame:
    """The plot of a vertex's table, beside the tree."""
    return Frame("table", height, patches, layout, side=True)


def walk_scene(
    figures: Mapping[str, Figure], steps: Sequence[Step], visited: Sequence[str], others: Sequence[str] = ()
) -> Scene:
    """The steps start with the `visited` vertices. A click goes to theirs, or for `others` to the last."""
    jumps = [(vertex_id, step) for step, vertex_id in enumerate(visited)]
    jumps += [(vertex_id, len(steps) - 1) for vertex_id in others]
    return Scene("table", figures, steps, side_width=_SIDE_WIDTH, jumps=jumps)


def introduced(steps: Sequence[Step], words: str) -> list[Step]:
    """The steps, with these words after the first one's sentence."""
    first, *rest = steps
    return [replace(first, sentence=f"{first.sentence} {words}"), *rest]


def paced(tables: Sequence[T], budget: Budget) -> Iterator[T]:
    """The tables, with progress reported and a chance to stop before each."""
    budget.begin("Drawing the tables", _RECORDED, 1.0)
    for done, table in enumerate(tables):
        budget.check(done / len(tables))
        yield table


def starred(option: Option, leads_to_answer: bool) -> Option:
    """The option, marked if it leads to the answer."""
    if not leads_to_answer:
        return option
    return replace(option, badge="★ Leads to the answer", tone="yes")


def star(leads_to_answer: bool) -> str:
    """The same mark, for a table of text."""
    return "★" if leads_to_answer else ""


def spread(entries: Sequence[T], most: int, keep: T | None = None) -> list[T]:
    """At most this many entries, evenly spaced and in order, with `keep` among them."""
    if len(entries) <= most:
        return list(entries)
    places = [round(turn * (len(entries) - 1) / (most - 1)) for turn in range(most)]
    if keep is not None:
        wanted = entries.index(keep)
        nearest = min(range(most), key=lambda turn: abs(places[turn] - wanted))
        places[nearest] = wanted
    return [entries[place] for place in places]


def text_title(total: int) -> str:
    """The heading of a vertex's table as text."""
    if total > MOST_ROWS:
        return f"This vertex's table as text ({MOST_ROWS} of {total:,} rows)"
    return "This vertex's table as text"


def list_title(what: str, where: str, listed: int, total: int) -> str:
    """The heading of a vertex's list."""
    part = f" ({listed:,} of {total:,})" if listed < total else ""
    return f"{what} at {where}{part}. Choose one to see it on the tree."
