"""Remarks that keep their parts, so that no code has to search a sentence for words."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import Any, Self


class Note(str):
    """A sentence, with the `kind` of remark that it is and the `facts` that it was worded from.

    It is a string, because `Tree.notes` and `Result.notes` are public as strings. Each layer has an Enum of
    its own kinds. A note that was read back from a file has only its words.
    """

    kind: Enum | None
    facts: dict[str, Any]

    def __new__(cls, text: str, kind: Enum | None = None, **facts: Any) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        note.facts = facts
        return note


class RunNote(Enum):
    """The kinds of a solver's notes."""

    STOPPED = auto()  # Its facts are the `cause`, and the `detail` if that has one.
    HANDED_OVER = auto()  # The integer program answered in a table's place.
    EPSILON_UNUSED = auto()
    EPSILON_CAPPED = auto()
    ENDED_EARLY = auto()  # The guarantee was proven before the search had run its course.
    TIDYING_CUT_SHORT = auto()
    LARGER_R_POSSIBLE = auto()  # The largest r is from `low` to `high`.
    LARGEST_R = auto()  # No larger `r` keeps every trip `within` the distance.
    NETWORK_SEARCH = auto()  # How many spanning `trees` were solved, and that no guarantee carries over.
    GIVEN_PLAN = auto()  # What `evaluate` knows of the whole problem: its `best_cost` and `lower_bound`.
    TIED_USERS = auto()  # Under proximity, the `vertices` whose users are equally near to several open sites.
    SENT_AWAY = auto()  # Some `users` at open `sites` go to another site.


def find_note(notes: Iterable[str], kind: Enum) -> Note | None:
    """The first note of this kind."""
    return next((note for note in notes if isinstance(note, Note) and note.kind is kind), None)
