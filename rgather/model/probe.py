"""One step of the min-max search, as a result's trace keeps it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Probe:
    """One question of the binary search: is there a solution within b?

    [low, high] is the bracket before the answer, t the grid step, and K the longest trip allowed in grid
    steps. A YES has the facilities that it opened and the cost of the best assignment to them. `lower_bound`
    and `best_cost` are what is known after the answer.

    `states` adds up the finished tables of the vertices, in the pass that gave the answer, and `widest` is
    the largest of them. A vertex that was folded into another counts as one state, and a NO counts no other
    vertex from its dead end on.
    """

    low: float
    high: float
    b: float
    t: float
    K: int
    feasible: bool
    states: int
    lower_bound: float
    best_cost: float
    open: tuple[str, ...] = field(default=(), repr=False)
    cost: float | None = None
    widest: int = 0

    def to_dict(self) -> dict[str, Any]:
        """The probe as JSON-ready data."""
        return {name: value for name, value in vars(self).items() if name != "open"}
