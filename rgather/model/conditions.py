"""What a claim about a plan depends on, and the one wording of it."""

from collections.abc import Collection
from enum import Enum


class Condition(Enum):
    """Something that narrows the plans among which a result is the best. The values appear in exports."""

    SPANNING_TREE = "spanning-tree"
    KEPT_OPEN = "kept-open"
    KEPT_CLOSED = "kept-closed"


def qualified(claim: str, conditions: Collection[Condition]) -> str:
    """The claim with its conditions after it.

    >>> qualified("optimal", [Condition.SPANNING_TREE, Condition.KEPT_OPEN])
    'optimal on the spanning tree with these sites kept open'
    """
    words = [claim]
    if Condition.SPANNING_TREE in conditions:
        words.append("on the spanning tree")
    pins = []
    if Condition.KEPT_OPEN in conditions:
        pins.append("open")
    if Condition.KEPT_CLOSED in conditions:
        pins.append("closed")
    if pins:
        words.append(f"with these sites kept {' or '.join(pins)}")
    return " ".join(words)
