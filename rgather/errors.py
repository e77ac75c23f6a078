"""Every error that rgather raises on purpose."""

from enum import Enum


class RGatherError(Exception):
    """The root of rgather's errors. Its message is written for the person at the keyboard."""


class InputError(RGatherError):
    """A file, tree or option that cannot be used."""


class InfeasibleError(RGatherError):
    """The problem has no solution. `conditions` are those of `Result.conditions` that this depends on."""

    def __init__(self, *args: object, conditions: tuple[Enum, ...] = ()) -> None:
        super().__init__(*args)
        self.conditions = conditions


class LimitError(RGatherError):
    """A limit of size, time or memory was reached with nothing to return."""


class VerificationError(RGatherError):
    """A solver's answer failed the independent check. This is a bug in rgather."""
