"""What keeps a graph from being a tree, and the options that mend it. Each says what it changed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rgather.formats.base.column_names import spelling
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import CycleError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import Column, as_number
from rgather.model.notes import find_note
from rgather.model.parts import Edge
from rgather.model.tree import Pieces, name_cycle


def without_negatives(lengths: Column, allowed: bool, understood: Understood) -> Column:
    """The lengths with 0 for each negative one, as neighbour joining leaves them."""
    numbers = [as_number(value) for value in lengths.values]
    negative = [row for row, number in enumerate(numbers) if number < 0]
    if not negative:
        return lengths
    least = min(numbers[row] for row in negative)
    if not allowed:
        raise ReadError(
            f"{lengths.place(negative[0])} has {numbers[negative[0]]:g} as its {lengths.name!r}, "
            "but a length must not be negative.",
            kind=Fault.NEGATIVE_LENGTH,
            repairs={
                "negative_to_zero": f"sets each negative length to 0 ({len(negative):,}, down to {least:g})"
            },
        )
    understood.note(
        ReadNote.REPAIRED,
        f"Negative lengths were set to 0 ({len(negative):,}, down to {least:g}), so distances change.",
    )
    return replace(
        lengths, values=[0.0 if n < 0 else v for n, v in zip(numbers, lengths.values, strict=True)]
    )


def under_one_root(
    ids: Sequence[str], roots: Mapping[str, float], name: str, understood: Understood
) -> tuple[list[str], list[Edge]]:
    """The ids with a new root first, and its edges to the old `roots`, which have these lengths."""
    taken = set(ids)
    while name in taken:
        name += "'"
    lengths = sorted({min(roots.values()), max(roots.values())})
    understood.note(
        ReadNote.REPAIRED,
        f"The {len(roots):,} roots were hung from a new vertex {name!r}, by edges of length "
        f"{' to '.join(f'{length:g}' for length in lengths)}.",
    )
    return [name, *ids], [Edge(name, root, length) for root, length in roots.items()]


def connected(
    ids: list[str], edges: list[Edge], roots: Sequence[str], options: ReadOptions, understood: Understood
) -> tuple[list[str], list[Edge]]:
    """The piece with the most vertices; of equally large ones, the earlier. `roots` are a hierarchy's."""
    index = {name: place for place, name in enumerate(ids)}
    pieces = Pieces(len(ids))
    for edge in edges:
        pieces.join(index[edge.source], index[edge.target])
    sizes = Counter(map(pieces.find, range(len(ids))))
    if len(sizes) < 2:
        return ids, edges
    [(largest, size)] = sizes.most_common(1)
    kept = {name: None for place, name in enumerate(ids) if pieces.find(place) == largest}
    lost = [name for name in ids if name not in kept]
    if not options.largest_piece:
        repairs = {"largest_piece": f"keeps only the largest, with {size:,} of the {len(ids):,} vertices"}
        cause = f"No path leads from {next(iter(kept))!r} to {lost[0]!r}"
        if len(roots) > 1:
            repairs["common_root"] = "hangs them all from one new root"
            cause = f"It has several roots or outlets: {listed(roots, 3)}"
        if find_note(understood.notes, ReadNote.OUT_OF_SERVICE):
            cause += ", once the edges that are out of service are left out"
        spellings = {spelling(name): name for name in kept}
        if twin := next((name for name in lost if spelling(name) in spellings), None):
            cause += f". {twin!r} and {spellings[spelling(twin)]!r} differ only in spelling"
        raise ReadError(
            f"This is not a tree: it falls into {len(sizes):,} pieces that are not connected. {cause}.",
            kind=Fault.PIECES,
            repairs=repairs,
        )
    understood.note(
        ReadNote.REPAIRED,
        f"Only the largest of {len(sizes):,} pieces was kept, without {len(lost):,} of the {len(ids):,} "
        f"vertices: {listed(lost, 3)}.",
    )
    return list(kept), [edge for edge in edges if edge.source in kept]


def without_cycles(
    ids: Sequence[str], edges: list[Edge], allowed: bool, understood: Understood
) -> list[Edge]:
    """A minimum spanning forest by Kruskal's rule. Of equally long edges, the earlier is kept."""
    index = {name: place for place, name in enumerate(ids)}
    pieces = Pieces(len(ids))
    order = sorted(range(len(edges)), key=lambda place: edges[place].length)
    closing = {i for i in order if not pieces.join(index[edges[i].source], index[edges[i].target])}
    if not closing:
        return edges
    kept = [edge for place, edge in enumerate(edges) if place not in closing]
    if not allowed:
        edge = edges[min(closing)]
        twins = [other for other in kept if {other.source, other.target} == {edge.source, edge.target}]
        cause = f" (one edge with two lengths, {twins[0].length:g} and {edge.length:g})" if twins else ""
        raise CycleError(
            f"This is not a tree: it has the cycle {name_cycle(kept, edge)}{cause}.",
            kind=Fault.CYCLE,
            repairs={
                "spanning_tree": f"keeps a minimum spanning tree, without {len(closing):,} of the "
                f"{len(edges):,} edges, so distances change"
            },
        )
    understood.note(
        ReadNote.REPAIRED,
        f"The graph has cycles. Its minimum spanning tree was kept, without {len(closing):,} of the "
        f"{len(edges):,} edges, so distances change: some are longer than in the graph.",
    )
    return kept
