"""What is to be solved: a tree, a variant and its options."""

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

from rgather.errors import InfeasibleError, InputError
from rgather.tree import Tree

# Each variant's methods, the default first.
METHODS = {
    "min-max": ("ptas", "three-approx", "textbook", "exact", "milp"),
    "min-sum": ("exact", "milp"),
    "proximity-max": ("exact", "milp"),
    "proximity-sum": ("exact", "milp"),
}
VARIANTS = tuple(METHODS)
# The methods that take an accuracy, its default, and the values that the app offers.
EPSILON_METHODS = ("ptas", "textbook")
DEFAULT_EPSILON = 0.25
EPSILONS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0)


@dataclass(frozen=True)
class Problem:
    """An instance of r-gathering that has a solution; making any other raises an error."""

    tree: Tree
    r: int
    variant: str = "min-max"
    outliers: int = 0
    max_open: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.tree, Tree):
            raise InputError(
                f"Expected a Tree, not a {type(self.tree).__name__}. "
                "Make one with read_tree, Tree.from_dict or Tree.from_networkx."
            )
        if self.variant not in VARIANTS:
            raise InputError(f"There is no variant {self.variant!r}. Choose from {', '.join(VARIANTS)}.")
        object.__setattr__(self, "r", whole_number("r", self.r, least=1))
        object.__setattr__(self, "outliers", whole_number("outliers", self.outliers, least=0))
        if self.max_open is not None:
            object.__setattr__(self, "max_open", whole_number("max_open", self.max_open, least=1))
        if self.variant != "min-max" and (self.outliers or self.max_open):
            option = "outliers" if self.outliers else "cap on open facilities (max_open)"
            raise InputError(f"The variant {self.variant} takes no {option}; only min-max does.")
        if not self.tree.facilities:
            raise InfeasibleError("No vertex of the tree is a candidate facility, so nothing can open.")
        if self.tree.users < self.r:
            raise InfeasibleError(
                f"An open facility needs r = {self.r:,} users, and the whole tree has {self.tree.users:,}."
            )

    @property
    def is_sum(self) -> bool:
        """Whether the cost is all trips plus opening costs, rather than the longest trip."""
        return self.variant.endswith("sum")

    @property
    def is_proximity(self) -> bool:
        """Whether everyone must go to the nearest open facility."""
        return self.variant.startswith("proximity")


def whole_number(name: str, value: object, least: int) -> int:
    """The option's value as an int, or an error that names the option."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def count_outliers(outliers: int | str, users: int) -> int:
    """Turn a count, or a share such as "5%", into a count. A share rounds down."""
    if not isinstance(outliers, str):
        return outliers
    text = outliers.strip()
    try:
        if not text.endswith("%"):
            return int(text)
        percent = float(text[:-1])
    except ValueError:
        raise InputError(f"outliers must be a count such as 3 or a share such as 5%, not {text!r}.") from None
    if not 0 <= percent <= 100:
        raise InputError(f"A share of outliers must be from 0% to 100%, not {text}.")
    return math.floor(Fraction(repr(percent)) * users / 100)
