"""A tiny example for each correction, run by the paper's printed rule and by ours."""

import math
from typing import NamedTuple

from rgather.figures.base.scene import Fact
from rgather.figures.base.words import number
from rgather.lessons.course.corrections.printed import (
    PrintedCost,
    PrintedFourthCase,
    TableErratum,
    table_says_yes,
)
from rgather.lessons.course.greedy import trap
from rgather.lessons.model import Case
from rgather.lessons.probes import plan_cost
from rgather.lessons.small_trees import example_tree
from rgather.model.parts import Edge, Vertex
from rgather.model.problem import Problem
from rgather.model.tree import Tree
from rgather.solvers.budget import Budget
from rgather.solvers.dispatch import solve
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.profile_table import decide
from rgather.solvers.min_max.rounding import Rounded


class Example(NamedTuple):
    """A tree, what is asked of it, and what came of the printed rule and of ours."""

    tree: Tree
    setting: str
    printed: list[Fact]
    ours: Fact


def _printed(value: str, note: str, label: str = "As printed") -> Fact:
    return Fact(label, value, f"✗ {note}", "no")


def _ours(value: str, note: str) -> Fact:
    return Fact("Here", value, f"✓ {note}", "yes")


def _word(yes: bool) -> str:
    return "YES" if yes else "NO"


def contract() -> Example:
    """A probe in the fuzzy zone, where the printed contract forbids both answers."""
    case = Case(example_tree({"Ada": 1}, ["Hall"], [("Ada", "Hall", 10)]), 1)
    b = 9
    delta = 0.5
    optimum = case.optimum()
    demands = []
    if optimum <= (1 + delta) * b:
        demands.append("YES")
    if optimum > b:
        demands.append("NO")
    cost = plan_cost(case, b, delta)
    return Example(
        case.tree,
        f"With r = {case.r}, OPT = {number(optimum)}. A probe asks about b = {b} with δ = {delta}.",
        [_printed(" and ".join(demands), "Demanded at once")],
        _ours(_word(cost is not None), f"Either is allowed up to OPT = {number((1 + delta) * b)}"),
    )


def large_epsilon() -> Example:
    """With a large ε the printed search stops at once, and its probe accepts a plan beyond the promise."""
    epsilon = 6
    town = trap(9)
    depot = Vertex("Depot", facility=True)
    tree = Tree((*town.vertices, depot), (*town.edges, Edge("Centre", depot.id, 65)))
    problem = Problem(tree, 2)
    optimum = solve(tree, 2, method="exact").cost
    B = solve(tree, 2, method="three-approx").cost
    # The loop runs while the bracket, 2B/3 wide, is wider than εB/9: here never.
    rounded = Rounded.at(problem, B, epsilon / 2)
    accepted = [facility for facility in tree.facilities if _serves_everyone(rounded, facility)]
    plans = [solution_for(problem, [facility]) for facility in accepted]
    worst = max(plans, key=lambda plan: plan.cost)
    ours = solve(tree, 2, epsilon=epsilon, tidy=False)
    return Example(
        tree,
        f"With r = {problem.r} and ε = {epsilon}, OPT = {number(optimum)}, so the promise is a cost of at "
        f"most {number((1 + epsilon) * optimum)}. The printed search ends at once, with t = "
        f"{number(rounded.t)} and K = {rounded.K}.",
        [_printed(number(worst.cost), f"Opening only {worst.open[0]} passes, and may be returned")],
        _ours(number(ours.cost), f"Run with ε = {ours.epsilon:g}"),
    )


def _serves_everyone(rounded: Rounded, facility: str) -> bool:
    """Whether every user is within K steps of this facility, on the grid."""
    tree = rounded.tree
    depth = rounded.depth
    homes = tree.users.nonzero()[0]
    site = tree.number[facility]
    steps = depth[homes] + depth[site] - 2 * depth[tree.common_ancestor(homes, site)]
    return bool(steps.max() <= rounded.K)


def zero_optimum() -> Example:
    """Nobody has to travel, so B, b and t are all 0."""
    tree = example_tree({"West": 2, "East": 2}, ["West", "East"], [("West", "East", 5)])
    B = solve(tree, 2, method="three-approx").cost
    t = Rounded.at(Problem(tree, 2), B, 0.5).t
    try:
        outcome = f"K = {math.floor((B + 2 * t) / t)}"
    except ZeroDivisionError:
        outcome = "Divides by 0"
    ours = solve(tree, 2)
    return Example(
        tree,
        f"With r = {ours.problem.r}, the first plan costs B = {number(B)}, and the last probe has b = B.",
        [_printed(outcome, f"K = ⌊(b + 2t) / t⌋ with t = {number(t)}")],
        _ours(number(ours.cost), f"Optimal, after {len(ours.trace)} probes"),
    )


def _table_erratum(erratum: TableErratum, tree: Tree, r: int) -> Example:
    optimum = solve(tree, r, method="exact").cost
    rounded = Rounded(Problem(tree, r), t=1.0, K=int(optimum))
    return Example(
        tree,
        f"Lengths are in grid steps, r = {r}, and the root is {tree.root}. The best plan's longest trip is "
        f"{number(optimum)}. Is there a plan within K = {rounded.K}?",
        [_printed(_word(table_says_yes(rounded, [erratum])), "The paper's table, with only this misprint")],
        _ours(_word(decide(rounded, Budget()).open is not None), "Our table"),
    )


def last_indices() -> Example:
    """A facility midway between two users."""
    tree = example_tree({"Ada": 1, "Ben": 1}, ["Hall"], [("Ada", "Hall", 2), ("Hall", "Ben", 2)])
    return _table_erratum("last indices", tree, 2)


def shift_of_q() -> Example:
    """A user and a facility on two sides of a fork."""
    return _table_erratum(
        "shift of Q", example_tree({"Ada": 1}, ["Hall"], [("Fork", "Ada", 1), ("Fork", "Hall", 2)]), 1
    )


def user_on_v() -> Example:
    """A user directly above the only facility."""
    return _table_erratum("user on v", example_tree({"Ada": 1}, ["Hall"], [("Ada", "Hall", 2)]), 1)


def bracket() -> Example:
    """One far user, who may be left out."""
    tree = example_tree({"Town": 3, "Hermit": 1}, ["Hall"], [("Town", "Hall", 2), ("Hall", "Hermit", 18)])
    B = solve(tree, 3, method="three-approx").cost
    optimum = solve(tree, 3, outliers=1, method="exact")
    ours = solve(tree, 3, outliers=1).trace[0]
    return Example(
        tree,
        f"With r = {optimum.problem.r} and {optimum.problem.outliers} outlier, OPT = {number(optimum.cost)}. "
        "The search needs a first bracket that holds OPT.",
        [_printed(f"{number(B / 3)} to {number(B)}", "From Best-or-Rest, which serves everyone")],
        _ours(f"{number(ours.low)} to {number(ours.high)}", "From a first plan that knows of outliers"),
    )


def proximity() -> Example:
    """Ben lives nearer to Hall than to East, so East cannot count on him."""
    edges = [
        ("Hall", "Ada", 2),
        ("Hall", "Fork", 2),
        ("Fork", "Ben", 2),
        ("Ben", "East", 7),
        ("East", "Cleo", 2),
        ("Fork", "North", 10),
        ("North", "Dora", 2),
    ]
    tree = example_tree({"Ada": 2, "Ben": 1, "Cleo": 1, "Dora": 2}, ["Hall", "East", "North"], edges)
    ours = solve(tree, 2, "proximity-max")
    printed = [
        _printed(number(PrintedCost(ours.problem).optimum), "No trip is ever charged", "The printed cost"),
        _printed(
            number(PrintedFourthCase(ours.problem).optimum),
            "Ben is sent past a nearer facility",
            "The printed fourth case",
        ),
    ]
    setting = f"With r = {ours.problem.r} and the proximity rule, what is the least longest trip?"
    return Example(tree, setting, printed, _ours(number(ours.cost), f"Opens {' and '.join(ours.open)}"))
