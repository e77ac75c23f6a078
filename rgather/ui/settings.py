"""What the visitor has asked for."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from rgather.problem import DEFAULT_EPSILON, EPSILON_METHODS, METHODS

LONGEST_RUN = 600.0


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `solve`. An option that is disabled waits here until it applies again."""

    r: int = 2
    variant: str = "min-max"
    method: str | None = None
    epsilon: float = DEFAULT_EPSILON
    outliers: int | str = 0
    max_open: int | None = None
    time_limit: float = 30.0

    def why_not(self, option: str) -> str | None:
        """Why "epsilon", "outliers" or "max_open" is disabled, or None if it applies."""
        if option != "epsilon":
            return None if self.variant == "min-max" else "Only min-max takes outliers or a cap."
        method = self.in_force().method
        if method in EPSILON_METHODS:
            return None
        return f"No ε: this method {'promises a factor of 3' if method == 'three-approx' else 'is exact'}."

    def in_force(self) -> "Settings":
        """These settings with the method named, and without the options that are disabled."""
        methods = METHODS[self.variant]
        chosen = replace(self, method=self.method if self.method in methods else methods[0])
        if chosen.method not in EPSILON_METHODS:
            chosen = replace(chosen, epsilon=DEFAULT_EPSILON)
        return chosen if self.variant == "min-max" else replace(chosen, outliers=0, max_open=None)

    def arguments(self) -> dict[str, Any]:
        """For `solve(tree, **settings.arguments())`."""
        return asdict(self.in_force())
