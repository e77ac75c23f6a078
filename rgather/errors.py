"""Every error that rgather raises on purpose."""

from enum import Enum
from typing import Any


class RGatherError(Exception):
    """The root of rgather's errors. Its message is written for the person at the keyboard."""


class InputError(RGatherError):
    """A file, tree or option that cannot be used."""


class PlanError(InputError):
    """A given plan breaks a `rule`, which is a `PlanRule`. `facts` has the vertices and numbers involved."""

    def __init__(self, message: str, rule: Enum | None = None, facts: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.rule = rule
        self.facts = facts or {}


class InfeasibleError(RGatherError):
    """The problem has no solution. `conditions` are those of `Result.conditions` that this depends on."""

    def __init__(self, *args: object, conditions: tuple[Enum, ...] = ()) -> None:
        super().__init__(*args)
        self.conditions = conditions


class LimitError(RGatherError):
    """A limit of size, time or memory was reached with nothing to return."""


class VerificationError(RGatherError):
    """A solver's answer failed the independent check. This is a bug in rgather."""
