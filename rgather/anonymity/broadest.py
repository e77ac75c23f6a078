"""Which vertex of a tree is the broadest label. Under any other root, records would climb to untrue labels.

A tree whose file states no root hangs from its first vertex. So that one is trusted only if the edges agree.
"""

from collections.abc import Collection
from dataclasses import replace

from rgather.errors import InputError
from rgather.model.tree import Tree

# Labels that are true of every value. The reader hangs several tops from "All".
_ALWAYS_TRUE = frozenset(("*", "all", "any"))


def rooted_at_broadest(tree: Tree) -> Tree:
    """The tree with the root that its edges all lead from, or all lead to."""
    is_stated = tree.root != tree.vertices[0].id
    if is_stated or tree.vertex(tree.root).name.casefold() in _ALWAYS_TRUE:
        return tree
    tops = _tops(tree)
    if tree.root in tops:
        return tree
    if len(tops) != 1:
        raise InputError(
            "The hierarchy does not show which label is the broadest. "
            "Write every edge from the broader label to the narrower."
        )
    return replace(tree, root=tops.pop())


def with_checked_root(tree: Tree, values: Collection[str]) -> Tree:
    """The same for a caller's own tree. Its root may be meant, so it moves only if it cannot be."""
    upright = rooted_at_broadest(tree)
    if upright.root != tree.root and not hangs_from_a_value(tree, values):
        raise InputError(
            f"The hierarchy's root is {tree.root!r}, but its edges make {upright.root!r} the broadest label. "
            f"Give it root={upright.root!r}, or write every edge from the broader label to the narrower."
        )
    return upright


def hangs_from_a_value(tree: Tree, values: Collection[str]) -> bool:
    """Whether the root is a leaf and one of the values, and so true of no other."""
    is_leaf = sum(tree.root in (edge.source, edge.target) for edge in tree.edges) == 1
    return is_leaf and (tree.root in values or tree.vertex(tree.root).name in values)


def _tops(tree: Tree) -> set[str]:
    """If no two edges end at one vertex, all lead from the vertex at which none does. Likewise backwards."""
    tops = set()
    for lower_ends in ({edge.target for edge in tree.edges}, {edge.source for edge in tree.edges}):
        if len(lower_ends) == len(tree.edges):
            tops |= tree.index.keys() - lower_ends
    return tops
