"""Hierarchies in which a vertex's count includes those below it. Read as they stand, users count twice."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from rgather.formats.base.options import ReadOptions
from rgather.formats.base.refusals import AmbiguousError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.formats.building.repairs import Draft

# A leaf such as "Total", "North total" or "Subtotal#2", as in a pivot table, beside the rows it adds up.
_TOTAL = re.compile(
    r"(?:.*\b(?:sub-?)?tota(?:ls?|le|al)\b.*|all|suma?|summe|zwischensumme|(?:ins)?gesamt)(?:#\d+)?",
    re.IGNORECASE,
)
_TOTAL_WORD = re.compile(r"\b(?:sub-?)?totals?\b", re.IGNORECASE)
# Published figures are rounded.
_TOLERANCE = 0.005
# Smaller counts often add up by chance.
_LEAST_TELLING_SUM = 10


def without_subtotals(
    draft: Draft, users: Sequence[int], options: ReadOptions, understood: Understood
) -> Sequence[int]:
    """Each vertex's own users. Asks if the counts add up as subtotals do."""
    if options.subtotals == "no":
        understood.chose("subtotals", "no", ("yes", "no"))
        return users
    is_hierarchy = draft.root in draft.ids and len(draft.edges) == len(draft.ids) - 1
    if not is_hierarchy:
        return users
    given = dict(zip(draft.ids, users, strict=True))
    parts = _parts_of_each_sum(draft, given)
    if options.subtotals is None:
        _ask_if_they_add_up(given, parts, understood)
        return users
    understood.chose("subtotals", "yes", ("yes", "no"))
    own = [max(0, given[vertex] - sum(parts.get(vertex, ()))) for vertex in draft.ids]
    note = f"Subtotals were not counted again, which leaves {sum(own):,} users of {sum(users):,}."
    understood.note(ReadNote.REPAIRED, note, option="subtotals", count=sum(users) - sum(own))
    return own


def _parts_of_each_sum(draft: Draft, given: dict[str, int]) -> dict[str, list[int]]:
    """For each vertex whose count may be a subtotal, the counts that it would add up."""
    children = _children_from_the_top(draft)
    sums = _leaves_that_add_up(children, given)
    parts: dict[str, list[int]] = {}
    # For each vertex, the totals of its children that are above 0, and its own total.
    counts_below: dict[str, list[int]] = {}
    total: dict[str, int] = {}
    for vertex, below in reversed(children.items()):
        if not below:
            counts_below[vertex] = []
            total[vertex] = given[vertex]
            continue
        leaves = [child for child in below if not children[child]]
        sum_rows = [leaf for leaf in leaves if leaf in sums or _TOTAL.fullmatch(leaf[:100])]
        counted = set(below).difference(sum_rows)
        if not any(total[child] for child in counted):  # Then nothing else says how many are here.
            counted = set(below)
            sum_rows = []
        counts_below[vertex] = [total[child] for child in counted if total[child]]
        total[vertex] = given[vertex] or sum(counts_below[vertex])
        parts[vertex] = counts_below[vertex]
        for row in sum_rows:
            group = _TOTAL_WORD.sub("", row).strip(" :-–")
            if group in counted:  # "North total" stands beside North.
                parts[row] = counts_below[group] or [total[group]]
            else:
                parts[row] = counts_below[vertex]
    return {vertex: counts for vertex, counts in parts.items() if given[vertex] and any(counts)}


def _leaves_that_add_up(children: dict[str, list[str]], given: dict[str, int]) -> set[str]:
    """Totals in any wording: the leaves of a name that recurs, each time with the sum of its siblings."""
    namesakes = defaultdict(list)
    adding_up = set()
    for siblings in children.values():
        counts = [given[vertex] for vertex in siblings if given[vertex]]
        together = sum(counts)
        for leaf in (vertex for vertex in siblings if not children[vertex]):
            namesakes[leaf.partition("#")[0]].append(leaf)  # A name that repeats is numbered: Both#2.
            if len(counts) > 2 and 2 * given[leaf] == together:
                adding_up.add(leaf)
    recurring = [leaves for leaves in namesakes.values() if len(leaves) > 1]
    return {leaf for leaves in recurring if adding_up.issuperset(leaves) for leaf in leaves}


def _children_from_the_top(draft: Draft) -> dict[str, list[str]]:
    """Each vertex's children. A parent comes before them."""
    neighbours: dict[str, list[str]] = {vertex: [] for vertex in draft.ids}
    for edge in draft.edges:
        neighbours[edge.source].append(edge.target)
        neighbours[edge.target].append(edge.source)
    children: dict[str, list[str]] = {}
    waiting = [draft.root]
    while waiting:
        vertex = waiting.pop()
        children[vertex] = [other for other in neighbours[vertex] if other not in children]
        waiting += children[vertex]
    return children


def _ask_if_they_add_up(given: dict[str, int], parts: dict[str, list[int]], understood: Understood) -> None:
    matching = [
        vertex for vertex in parts if math.isclose(given[vertex], sum(parts[vertex]), rel_tol=_TOLERANCE)
    ]
    telling = [vertex for vertex in matching if len(parts[vertex]) > 1]
    if 2 * len(matching) <= len(parts) or sum(given[vertex] for vertex in telling) < _LEAST_TELLING_SUM:
        return
    understood.chose("subtotals", None, ("yes", "no"))
    example = telling[-1]
    question = (
        f"{example!r} has {given[example]:,} users, the sum of those under it or beside it. "
        "Are such counts subtotals, which must not be counted twice?"
    )
    raise AmbiguousError(question, "subtotals", ("yes", "no"))
