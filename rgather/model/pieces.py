"""Union-find: the connected pieces of a graph, as its edges are added one by one."""


class Pieces:
    """Which of the vertices 0 to count - 1 the edges so far connect."""

    def __init__(self, count: int) -> None:
        self._leader = list(range(count))

    def find(self, place: int) -> int:
        """The vertex that stands for this one's piece."""
        leader = self._leader
        while leader[place] != place:
            leader[place] = leader[leader[place]]
            place = leader[place]
        return place

    def join(self, first: int, second: int) -> bool:
        """Add an edge, and say whether it connected two pieces."""
        first = self.find(first)
        second = self.find(second)
        self._leader[second] = first
        return first != second
