"""What keeps a graph from being one tree, its likely cause, and the options that mend it.

Each repair says in a note what it changed.
"""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from rgather.formats.base.column_names import end_pairs, is_parent
from rgather.formats.base.content import Content
from rgather.formats.base.edge_ends import Ends, count_pieces
from rgather.formats.base.end_columns import try_pairs
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import CycleError, Fault, ReadError, listed
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.edges import EdgeList
from rgather.formats.building.spellings import one_spelling_each, renamed, two_spellings
from rgather.model.notes import find_note
from rgather.model.parts import Edge
from rgather.model.pieces import Pieces
from rgather.model.tree import name_cycle

# In fewer rows, columns of small numbers often make a tree by chance.
_TELLING_ROWS = 8


@dataclass(frozen=True)
class Draft:
    """A graph whose vertices are still only ids. `root` is empty unless the file implies one."""

    ids: list[str]
    edges: list[Edge]
    root: str = ""
    # How many edges were dropped to leave a spanning tree.
    cut_edges: int = 0

    def piece_of_each(self) -> list[int]:
        """For each vertex, a number that is the same throughout its connected piece."""
        index = {name: place for place, name in enumerate(self.ids)}
        pieces = Pieces(len(index))
        for edge in self.edges:
            pieces.join(index[edge.source], index[edge.target])
        return [pieces.find(place) for place in range(len(index))]

    def largest_piece(self) -> "Draft":
        """The piece with the most vertices; of equally large ones, the earlier."""
        piece_of = self.piece_of_each()
        [(largest, _)] = Counter(piece_of).most_common(1)
        ids = [name for name, piece in zip(self.ids, piece_of, strict=True) if piece == largest]
        kept = set(ids)
        return replace(self, ids=ids, edges=[edge for edge in self.edges if edge.source in kept])

    def closing_edges(self) -> set[int]:
        """The places of the edges that Kruskal's rule drops. Of equally long edges, it keeps the earlier."""
        index = {name: place for place, name in enumerate(self.ids)}
        pieces = Pieces(len(index))
        by_length = sorted(enumerate(self.edges), key=lambda item: item[1].length)
        return {place for place, edge in by_length if not pieces.join(index[edge.source], index[edge.target])}


def repair(
    ids: list[str], edge_list: EdgeList, content: Content, options: ReadOptions, understood: Understood
) -> Draft:
    """One connected graph. It has cycles only if an option says what to do about them."""
    if not ids:
        raise ReadError("The tree has no vertices.", kind=Fault.EMPTY)
    ends = edge_list.ends
    draft = Draft(ids, edge_list.edges)
    roots = _roots(ends, ids, is_table=content.vertices is None)
    diagnosis = _Diagnosis(ends, content, options, understood)

    if options.common_root and len(roots) > 1:
        draft = _under_one_root(draft, roots, edge_list, options, understood)
        roots = [draft.root]
    if options.largest_piece:  # Before the cycles, since those of the other pieces do not matter.
        draft = _only_largest_piece(draft, understood)
    closing = draft.closing_edges()
    is_connected = len(draft.edges) - len(closing) == len(draft.ids) - 1
    if closing and not (options.network or options.spanning_tree):
        raise diagnosis.of_cycles(draft, closing)
    if not is_connected:
        raise diagnosis.of_pieces(draft, roots)

    if ends.parental and not draft.root:
        kept = set(draft.ids)
        draft = replace(draft, root=next((root for root in roots if root in kept), ""))
        if length := (edge_list.above_roots or {}).get(draft.root):
            note = f"The length {length:g} above the root {draft.root!r} joins nothing, and was left out."
            understood.note(ReadNote.PART_LEFT_OUT, note)
    return draft


def with_cycles_settled(
    draft: Draft, content: Content, options: ReadOptions, understood: Understood
) -> Draft:
    """A spanning tree, or the network without the edges that no trip takes. Points are placed before this."""
    if len(draft.edges) < len(draft.ids):
        return draft
    if options.spanning_tree:
        return _spanning_tree(draft, draft.closing_edges(), understood)
    return draft if content.is_network else _without_longer_parallels(draft, understood)


def _roots(ends: Ends, ids: list[str], is_table: bool) -> list[str]:
    """The vertices without a parent. An edge list has parents if just one of its columns never repeats."""
    if ends.parental:
        children = {child for parent, child in ends.pairs if parent}
    else:
        distinct = [side for side in (ends.sources, ends.targets) if len(set(side)) == len(side)]
        if not is_table or len(distinct) != 1:
            return []
        children = set(distinct[0])
    return [name for name in ids if name not in children]


def _under_one_root(
    draft: Draft, roots: list[str], edge_list: EdgeList, options: ReadOptions, understood: Understood
) -> Draft:
    taken = set(draft.ids)
    name = options.root if options.root and options.root not in taken else "All"
    while name in taken:
        name += "'"
    above = edge_list.above_roots
    edges = [Edge(name, root, 1.0 if above is None else above.get(root, 0.0)) for root in roots]
    lengths = [edge.length for edge in edges]
    extent = " to ".join(f"{length:g}" for length in sorted({min(lengths), max(lengths)}))
    note = f"The {len(roots):,} roots were hung from a new vertex {name!r}, by edges of length {extent}."
    understood.note(ReadNote.REPAIRED, note, option="common_root", count=len(roots))
    return Draft([name, *draft.ids], [*edges, *draft.edges], root=name)


def _only_largest_piece(draft: Draft, understood: Understood) -> Draft:
    largest = draft.largest_piece()
    kept = set(largest.ids)
    if lost := [name for name in draft.ids if name not in kept]:
        note = (
            f"Only the largest of {len(set(draft.piece_of_each())):,} pieces was kept, without {len(lost):,} "
            f"of the {len(draft.ids):,} vertices: {listed(lost, 3)}."
        )
        understood.note(ReadNote.REPAIRED, note, option="largest_piece", count=len(lost))
    return largest if largest.root in kept else replace(largest, root="")


def _spanning_tree(draft: Draft, closing: set[int], understood: Understood) -> Draft:
    note = (
        f"The graph has cycles. Its minimum spanning tree was kept, without {len(closing):,} of the "
        f"{len(draft.edges):,} edges, so distances change: some are longer than in the graph."
    )
    understood.note(ReadNote.REPAIRED, note, option="spanning_tree", count=len(closing))
    kept = [edge for place, edge in enumerate(draft.edges) if place not in closing]
    return replace(draft, edges=kept, cut_edges=len(closing))


def _without_longer_parallels(draft: Draft, understood: Understood) -> Draft:
    """The shortest edge between each two vertices. No shortest path takes another, or a loop."""
    shortest: dict[frozenset[str], Edge] = {}
    for edge in draft.edges:
        pair = frozenset((edge.source, edge.target))
        if len(pair) == 2 and (pair not in shortest or edge.length < shortest[pair].length):
            shortest[pair] = edge
    if dropped := len(draft.edges) - len(shortest):
        note = (
            "Of parallel edges the shortest was kept, and edges that end where they start were left out "
            f"({dropped:,} in all). No distance changes."
        )
        understood.note(ReadNote.REPAIRED, note, option="network", count=dropped)
    return replace(draft, edges=list(shortest.values()))


@dataclass(frozen=True)
class _Diagnosis:
    """Makes the refusals. Each looks for a cause first, because a repair would only hide that."""

    ends: Ends
    content: Content
    options: ReadOptions
    understood: Understood

    def of_cycles(self, draft: Draft, closing: set[int]) -> CycleError:
        forest = [edge for place, edge in enumerate(draft.edges) if place not in closing]
        edge = draft.edges[min(closing)]
        reason = f"This is not a tree: it has the cycle {name_cycle(forest, edge)}."
        parallel = [other for other in forest if {other.source, other.target} == {edge.source, edge.target}]
        child, parents = self._child_of_several()
        if parallel:
            reason += f" That is one edge with two lengths, {parallel[0].length:g} and {edge.length:g}."
        elif child:
            reason += (
                f" {child!r} has more than one parent: {listed(parents, 3)}. "
                "If those rows mean different vertices, give each an id of its own."
            )
        repairs = {
            "network": "keeps the cycles, so that each trip is a shortest path",
            "spanning_tree": f"keeps a minimum spanning tree, without {len(closing):,} of the "
            f"{len(draft.edges):,} edges, so distances change",
        }
        hint, columns = self._other_columns()
        return CycleError(
            reason + hint,
            "source" if columns else "spanning_tree",
            kind=Fault.CYCLE,
            candidates=columns,
            repairs=repairs,
            child=child,
            cut_edges=len(closing),
        )

    def of_pieces(self, draft: Draft, roots: list[str]) -> ReadError:
        count = len(set(draft.piece_of_each()))
        largest = draft.largest_piece().ids
        reason = f"This is not a tree: it falls into {count:,} pieces that are not connected."
        repairs = {
            "largest_piece": f"keeps the largest, with {len(largest):,} of the {len(draft.ids):,} vertices"
        }
        if len(roots) > 1:
            reason += f" It has several roots or outlets: {listed(roots, 3)}"
            repairs["common_root"] = "hangs them all from one new root"
        else:
            kept = set(largest)
            stray = next(name for name in draft.ids if name not in kept)
            reason += f" No path leads from {largest[0]!r} to {stray!r}"
        if find_note(self.understood.notes, ReadNote.OUT_OF_SERVICE):
            reason += ", once the edges that are out of service are left out"
        reason += "." + self._blank_parent()

        links = [(edge.source, edge.target) for edge in draft.edges]
        names = one_spelling_each(links)
        pieces_joined = count_pieces(links) - count_pieces(renamed(links, names))
        if pieces_joined:
            one, other = two_spellings(names, draft.ids)
            reason += f" Some ids differ only in spelling, such as {one!r} and {other!r}."
        if pieces_joined and self.content.vertices is None:
            merging = {"merge_spellings": "takes such ids as one vertex"}
            repairs = merging if pieces_joined == count - 1 else merging | repairs
        hint, columns = self._other_columns()
        option = "source" if columns else None
        if self.content.find_snap and (snap := self.content.find_snap()):
            hint = " Some lines end just short of another, and those gaps can be closed."
            option = "snap"
            columns = [snap]
        return ReadError(
            reason + hint,
            option,
            kind=Fault.PIECES,
            candidates=columns,
            repairs=repairs,
            pieces=count,
            roots=tuple(roots),
        )

    def _blank_parent(self) -> str:
        """A sentence about a row that joins nothing, as where merged cells were saved as CSV."""
        if not self.ends.parental or self.content.vertices is not None:
            return ""
        parents = set(self.ends.sources)
        for (parent_above, _), (parent, child) in pairwise(self.ends.pairs):
            if parent_above and not parent and child not in parents:
                return f" {child!r} has no parent. If that means {parent_above!r}, as above, fill it in."
        return ""

    def _child_of_several(self) -> tuple[str, list[str]]:
        """A vertex of a parent table that has several parents, and those. Otherwise nothing."""
        if not self.ends.parental:
            return "", []
        links = [pair for pair in dict.fromkeys(self.ends.pairs) if pair[0]]
        repeated = [child for child, count in Counter(child for _, child in links).items() if count > 1]
        if not repeated:
            return "", []
        return repeated[0], [parent for parent, child in links if child == repeated[0]]

    def _other_columns(self) -> tuple[str, list[str]]:
        """A sentence about other columns that do make a tree, and the sources to choose from."""
        if self.content.vertices is not None or (self.options.source and self.options.target):
            return "", []
        source, target = self.ends.columns
        are_named = end_pairs(self.ends.columns) or is_parent(source, target)
        if len(self.ends.sources) < _TELLING_ROWS and (are_named or not self.ends.table.headed):
            return "", []
        length = self.understood.choices["length"].value
        trees = [(trial.first, trial.second) for trial in try_pairs(self.ends.table) if trial.is_tree]
        others = [pair for pair in trees if length not in pair and set(pair) != set(self.ends.columns)]
        if not others:
            return "", []
        first, second = others[0]
        sources = [name for pair in others for name in pair if name not in self.ends.columns]
        return f" The columns {first!r} and {second!r} do make a tree.", list(dict.fromkeys(sources))
