"""What the three walks share: their layout, and which entries of a long table get listed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from rgather.figures.base.scene import MOST_ROWS, Frame, Option, Scene, Step
from rgather.figures.base.theme import Figure
from rgather.figures.table.picture import Patches
from rgather.solvers.budget import Budget

T = TypeVar("T")

TREE_HEIGHT = 375


def frames(
    lit: Patches, caption: str, plot: Patches, layout: Mapping[str, Any], tree: str = "tree"
) -> list[Frame]:
    """The tree, and the table's plot beside it."""
    return [
        Frame(tree, TREE_HEIGHT, lit, {"meta": {"title": caption}}),
        Frame("table", 190, plot, layout, side=True),
    ]


def walk_scene(
    figures: Mapping[str, Figure], steps: Sequence[Step], visited: Sequence[str], others: Sequence[str] = ()
) -> Scene:
    """The steps start with the `visited` vertices. A click goes to theirs, or for `others` to the last."""
    jumps = [(vertex_id, step) for step, vertex_id in enumerate(visited)]
    jumps += [(vertex_id, len(steps) - 1) for vertex_id in others]
    return Scene("table", figures, steps, side_width=400, jumps=jumps)


def introduced(steps: Sequence[Step], words: str) -> list[Step]:
    """The steps, with these words after the first one's sentence."""
    return [replace(steps[0], sentence=steps[0].sentence + words), *steps[1:]]


def paced(tables: Sequence[T], budget: Budget) -> Iterator[T]:
    """The tables, with progress reported and a chance to stop before each."""
    budget.begin("Drawing the tables", 0.6, 1.0)
    for done, table in enumerate(tables):
        budget.check(done / len(tables))
        yield table


def starred(option: Option, leads_to_answer: bool) -> Option:
    """The option, marked if it leads to the answer."""
    return replace(option, badge="★ Leads to the answer", tone="yes") if leads_to_answer else option


def spread(entries: Sequence[T], most: int, keep: T | None = None) -> list[T]:
    """At most this many entries, evenly spaced and in order, with `keep` among them."""
    if len(entries) <= most:
        return list(entries)
    places = [round(turn * (len(entries) - 1) / (most - 1)) for turn in range(most)]
    if keep is not None:
        wanted = entries.index(keep)
        places[min(range(most), key=lambda turn: abs(places[turn] - wanted))] = wanted
    return [entries[place] for place in places]


def text_title(total: int) -> str:
    """The heading of a vertex's table as text."""
    return "This vertex's table as text" + f" ({MOST_ROWS} of {total:,} rows)" * (total > MOST_ROWS)


def list_title(what: str, where: str, listed: int, total: int) -> str:
    """The heading of a vertex's list."""
    part = f" ({listed:,} of {total:,})" if listed < total else ""
    return f"{what} at {where}{part}. Choose one to see it on the tree."
