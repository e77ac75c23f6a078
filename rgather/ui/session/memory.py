"""The memory that all visitors' runs share, counted in table states as `Budget.hold` counts them."""

import threading
from collections.abc import Hashable

from rgather.solvers.budget import DEFAULT_STATE_LIMIT

# Every run starts with this many states, about 16 MB.
SMALL_RUN = 250_000


class Pool:
    """So many states, in shares. Those who wait for a share are served in turn."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._shares: dict[Hashable, int] = {}
        self._waiting: list[Hashable] = []
        self._lock = threading.Lock()

    def take(self, holder: Hashable, states: int) -> bool:
        """Make the holder's share this large if there is room. If not, a newcomer joins the queue."""
        with self._lock:
            if holder not in self._shares and holder not in self._waiting:
                self._waiting.append(holder)
            in_turn = holder in self._shares or self._waiting[0] == holder
            others = sum(self._shares.values()) - self._shares.get(holder, 0)
            if not in_turn or others + states > self._size:
                return False
            if holder not in self._shares:
                del self._waiting[0]
            self._shares[holder] = states
            return True

    def leave(self, holder: Hashable) -> None:
        """Give up a share, or a place in the queue."""
        with self._lock:
            self._shares.pop(holder, None)
            self._waiting = [other for other in self._waiting if other != holder]


# Two pools, so that large runs never keep a small one waiting.
small_runs = Pool(64 * SMALL_RUN)
large_runs = Pool(2 * DEFAULT_STATE_LIMIT)
