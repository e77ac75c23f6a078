"""Real probes and searches, for the lessons on the oracle, the rounding and the table."""

from rgather.lessons.model import Case, Dial, Unsuited
from rgather.model.result import Result
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.profile_table import decide
from rgather.solvers.min_max.rounding import Rounded


def epsilon_dial(start: float) -> Dial:
    """The slider for ε."""
    return Dial("ε, how far above the optimum", (0.1, 0.25, 0.5, 1.0), start)


def plan_cost(case: Case, b: float, delta: float) -> float | None:
    """Put one probe to the real table: the true cost of its plan after a YES, and None after a NO."""
    rounded = Rounded.at(case.problem, b, delta)
    opened = decide(rounded, case.budget).open
    if opened is None:
        return None
    return solution_for(case.problem, [rounded.tree.ids[facility] for facility in opened]).cost


def paper_search(case: Case) -> Result:
    """The paper's search, with the dial as ε and without tidying. It has at least one probe."""
    result = case.solve(method="ptas", epsilon=case.dial, tidy=False)
    if not result.trace:
        raise Unsuited(" ".join(result.notes) or "Nobody on this tree has to travel, so no probe is needed.")
    return result
