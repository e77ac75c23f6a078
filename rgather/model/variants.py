"""The one table of variants and methods: objective, rule, solver, guarantee and place in the paper."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple


class Objective(Enum):
    """What a plan costs."""

    LONGEST_TRIP = auto()
    TOTAL_COST = auto()  # All trips plus the opening costs.


class Rule(Enum):
    """Which open facility a user may be sent to."""

    ANY = auto()
    NEAREST = auto()


class Solver(Enum):
    """A package of `rgather.solvers`. `solvers.methods` has the function that each stands for."""

    MIN_MAX = auto()
    MIN_SUM = auto()
    PROXIMITY = auto()
    MILP = auto()


class Algorithm(NamedTuple):
    """What runs for one variant and method, and its section of the paper, if it is from there."""

    solver: Solver
    section: str | None = None


class Method(NamedTuple):
    """A plain name, and the factor by which the cost may pass the optimum. None stands for 1 + ε."""

    name: str
    factor: int | None

    @property
    def is_exact(self) -> bool:
        """Whether a finished run has the optimum."""
        return self.factor == 1


class Variant(NamedTuple):
    """`goal` ends the question "Which should open, ...". The first of the `methods` is the default."""

    name: str
    goal: str
    objective: Objective
    rule: Rule
    methods: Mapping[str, Algorithm]

    @property
    def is_sum(self) -> bool:
        """Whether the cost is all trips plus opening costs, rather than the longest trip."""
        return self.objective is Objective.TOTAL_COST

    @property
    def is_proximity(self) -> bool:
        """Whether everyone must go to the nearest open facility."""
        return self.rule is Rule.NEAREST

    @property
    def default_method(self) -> str:
        """The method that runs if none is named."""
        return next(iter(self.methods))


METHODS = {
    "ptas": Method("Within 1 + ε (PTAS)", factor=None),
    "three-approx": Method("Within 3 × (Best-or-Rest)", factor=3),
    "textbook": Method("PTAS on the plain table", factor=None),
    "exact": Method("Exact", factor=1),
    "milp": Method("Integer program (HiGHS)", factor=1),
}

# The `method` of a result whose plan the user gave. No solver has this name.
GIVEN_PLAN = "given"

VARIANTS = {
    "min-max": Variant(
        name="Longest trip",
        goal="so that the longest trip is as short as it can be?",
        objective=Objective.LONGEST_TRIP,
        rule=Rule.ANY,
        methods={
            "ptas": Algorithm(Solver.MIN_MAX, section="2"),
            "three-approx": Algorithm(Solver.MIN_MAX, section="2.2"),
            "textbook": Algorithm(Solver.MIN_MAX, section="2"),
            "exact": Algorithm(Solver.MIN_MAX),
            "milp": Algorithm(Solver.MILP),
        },
    ),
    "min-sum": Variant(
        name="Total cost",
        goal="so that all trips and opening costs add up to the least?",
        objective=Objective.TOTAL_COST,
        rule=Rule.ANY,
        methods={"exact": Algorithm(Solver.MIN_SUM, section="3.1"), "milp": Algorithm(Solver.MILP)},
    ),
    "proximity-max": Variant(
        name="Nearest, longest",
        goal="if all go to the nearest one and the longest trip is to be short?",
        objective=Objective.LONGEST_TRIP,
        rule=Rule.NEAREST,
        methods={"exact": Algorithm(Solver.PROXIMITY, section="3.2"), "milp": Algorithm(Solver.MILP)},
    ),
    "proximity-sum": Variant(
        name="Nearest, total",
        goal="if all go to the nearest one and the total cost is to be least?",
        objective=Objective.TOTAL_COST,
        rule=Rule.NEAREST,
        methods={"exact": Algorithm(Solver.PROXIMITY, section="3.2"), "milp": Algorithm(Solver.MILP)},
    ),
}


def method_name(method: str) -> str:
    """What to call a result's method."""
    return "Your own plan" if method == GIVEN_PLAN else METHODS[method].name


def variant_of(objective: Objective, rule: Rule) -> str:
    """The name of the variant with this objective and rule."""
    return next(
        name for name, about in VARIANTS.items() if (about.objective, about.rule) == (objective, rule)
    )
