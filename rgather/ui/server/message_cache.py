"""Keeps Streamlit from referring to a large message that the browser may have forgotten.

With each request the browser lists the messages that it holds, and gets only their hashes back. It forgets
those that two runs in a row did not use. If that happens while a request is under way, as with a quick Undo,
the hash finds nothing and the tab loses its connection for good. Turning the cache off would send a large
picture again at every step of its player.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rgather.ui.server import internals


@dataclass
class MessageUse:
    """The hashes of the large messages that a visitor's last run used. Empty if it did not finish."""

    last_run: set[object] = field(default_factory=set)


class _Hashes(frozenset[str]):
    """Streamlit looks up every large message of a run here, so `asked` ends as the ones that it used."""

    asked: set[object]

    def __contains__(self, digest: object) -> bool:
        self.asked.add(digest)
        return super().__contains__(digest)


@contextmanager
def only_fresh_references(use: MessageUse) -> Iterator[None]:
    """Surrounds a run, which may refer only to messages of the run before, and only if that one finished."""
    last_run = use.last_run
    use.last_run = set()
    this_run: set[object] = set()

    def fresh(held: frozenset[str]) -> _Hashes:
        hashes = _Hashes(held & last_run)
        hashes.asked = this_run
        return hashes

    internals.narrow_message_hashes(fresh)
    yield
    use.last_run = this_run
