"""What is to be solved: a tree, a variant and its options."""

from dataclasses import dataclass

from rgather.errors import InfeasibleError, InputError
from rgather.model.settings import Settings, count_outliers
from rgather.model.tree import Tree


@dataclass(frozen=True)
class Problem:
    """An instance of r-gathering that has a solution; making any other raises an error."""

    tree: Tree
    r: int
    variant: str = "min-max"
    outliers: int = 0
    max_open: int | None = None

    @classmethod
    def of(cls, tree: Tree, settings: Settings) -> "Problem":
        """What these settings ask of this tree."""
        if not isinstance(tree, Tree):
            raise InputError(
                f"Expected a Tree, not a {type(tree).__name__}. "
                "Make one with read_tree, Tree.from_dict or Tree.from_networkx."
            )
        outliers = count_outliers(settings.outliers, tree.users)
        return cls(tree, settings.r, settings.variant, outliers, settings.max_open)

    def __post_init__(self) -> None:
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
