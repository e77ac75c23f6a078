"""Every error that rgather raises on purpose."""


class RGatherError(Exception):
    """The root of rgather's errors. Its message is written for the person at the keyboard."""


class InputError(RGatherError):
    """A file, tree or option that cannot be used."""


class InfeasibleError(RGatherError):
    """The problem has no solution."""


class LimitError(RGatherError):
    """A limit of size, time or memory was reached with nothing to return."""


class VerificationError(RGatherError):
    """A solver's answer failed the independent check. This is a bug in rgather."""
