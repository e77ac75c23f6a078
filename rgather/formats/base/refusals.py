"""How a reader refuses a file. A refusal keeps its parts, which the command and the page each word."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from rgather.errors import InputError, LimitError
from rgather.formats.base.understood import Understood
from rgather.model.parts import abridged

_LONGEST_REASON = 3_000
_LONGEST_CANDIDATE = 1_000


class Fault(Enum):
    """The kinds of refusal."""

    QUESTION = auto()  # More than one reading is likely.
    BAD_OPTION = auto()  # An option's value names nothing in the file.
    UNUSED_OPTION = auto()
    ENCODING = auto()
    EMPTY = auto()
    DAMAGED = auto()  # The file breaks the rules of its format.
    UNSUPPORTED = auto()  # The fact `format` names what was recognised.
    NO_TREE = auto()
    ODD_ROW = auto()  # A row or line that does not fit among the others.
    FORMULA = auto()
    MISSING_VALUE = auto()
    NEGATIVE_LENGTH = auto()
    BAD_VALUE = auto()
    UNKNOWN_VERTEX = auto()
    REPEATED_VERTEX = auto()
    CYCLE = auto()
    PIECES = auto()
    TOO_FAR = auto()  # The fact `names` has the points that are too far from the network.
    SWAPPED_COORDINATES = auto()
    FOREIGN_COORDINATES = auto()  # The points are not on the network's map at all.


class Place(NamedTuple):
    """Where in a file: its `unit` is "row", "line", "feature", "edge" or "node", counted from 1."""

    unit: str
    number: int

    def __str__(self) -> str:
        return f"{self.unit.capitalize()} {self.number:,}"


def _as_argument(option: str) -> str:
    return f"the option {option}"


class ReadError(InputError):
    """A file that gave no tree.

    Attributes:
        reason: What is wrong, in whole sentences that name neither the file nor an option.
        kind: The `Fault`. `facts` has what the reason was worded from.
        file: The file's name.
        place: The row or line at fault, if there is one.
        option: The `ReadOptions` field that may put it right, and `candidates` its likely values.
        repairs: The on-or-off options that would mend it, the best first, each with what it would do.
        understood: What had been made of the file up to there.
    """

    def __init__(
        self,
        message: str,
        option: str | None = None,
        *,
        kind: Fault = Fault.DAMAGED,
        place: Place | None = None,
        candidates: Sequence[str] = (),
        repairs: Mapping[str, str] | None = None,
        **facts: Any,
    ) -> None:
        super().__init__(message)
        self.reason = abridged(message, _LONGEST_REASON)
        self.kind = kind
        self.facts = facts
        self.file = ""
        self.place = place
        self.candidates = tuple(candidates)
        self.repairs = dict(repairs or {})
        self.option = option or next(iter(self.repairs), None)
        self.understood = Understood()

    def __str__(self) -> str:
        return self.worded(_as_argument)

    def worded(self, spell: Callable[[str], str]) -> str:
        """The whole message, in which `spell` says how the reader of it would write an option."""
        sentences = [f"{self.file}: {self.reason}" if self.file else self.reason]
        if self.option and self.kind is Fault.UNUSED_OPTION:
            return f"{sentences[0]} Leave out {spell(self.option)}."
        ways_on = [f"use {spell(option)}, which {effect}" for option, effect in self.repairs.items()]
        if self.option and self.candidates:
            candidates = listed(self.candidates, longest=_LONGEST_CANDIDATE)
            ways_on.insert(0, f"choose {spell(self.option)} from {candidates}")
        elif self.option and self.option not in self.repairs:
            ways_on.append(f"use {spell(self.option)}")
        for number, way in enumerate(ways_on):
            sentences.append(f"Or {way}." if number else f"{way[0].upper()}{way[1:]}.")
        return " ".join(sentences)


class AmbiguousError(ReadError):
    """A question for the user: read again with `option` set to one of the `candidates`.

    >>> from rgather.formats import AmbiguousError, read_bytes
    >>> try:
    ...     read_bytes(b"from,to,length_m,length_ft\\nMill,Farm,1,3.3", "pipes.csv")
    ... except AmbiguousError as question:
    ...     print(question.option, question.candidates)
    length ('length_m', 'length_ft')
    """

    def __init__(
        self,
        question: str,
        option: str = "",
        candidates: Sequence[str] = (),
        *,
        kind: Fault = Fault.QUESTION,
        **parts: Any,
    ) -> None:
        super().__init__(question, option, kind=kind, candidates=candidates, **parts)


class CycleError(ReadError):
    """A graph with cycles: read again with one of its `repairs`."""


class TooLargeError(LimitError):
    """A `file` that is past a limit, for this `reason`."""

    def __init__(self, reason: str, file: str = "") -> None:
        super().__init__(f"{file}: {reason}" if file else reason)
        self.reason = reason
        self.file = file


def unsupported(name: str, what: str, instead: str) -> ReadError:
    """The refusal of a format that was recognised. `what` is its `name` as it stands in a sentence."""
    reason = f"This is {what}, which rgather does not read. {instead}"
    return ReadError(reason, kind=Fault.UNSUPPORTED, format=name)


def listed(names: Sequence[str], most: int = 20, longest: int = 60) -> str:
    """Names for a message."""
    text = ", ".join(repr(name[:longest]) for name in names[:most])
    if len(names) > most:
        text += f" and {len(names) - most:,} more"
    return text
