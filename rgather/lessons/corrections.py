"""Where we depart from the printed paper: an example for each point, run by the printed rule and by ours."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rgather.figures.base.scene import Fact, Scene
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.lessons.greedy import trap
from rgather.lessons.model import Case, Lesson, Part
from rgather.lessons.printed import PrintedCost, PrintedFourthCase, TableErratum, table_says_yes
from rgather.lessons.probes import plan_cost
from rgather.model.parts import Edge, Vertex
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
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


def _tree(users: dict[str, int], facilities: str, *edges: tuple[str, str, float]) -> Tree:
    names = dict.fromkeys(end for edge in edges for end in edge[:2])
    vertices = (Vertex(name, users.get(name, 0), name in facilities.split()) for name in names)
    return Tree(tuple(vertices), tuple(Edge(*edge) for edge in edges))


def _printed(value: str, note: str, label: str = "As printed") -> Fact:
    return Fact(label, value, f"✗ {note}", "no")


def _ours(value: str, note: str) -> Fact:
    return Fact("Here", value, f"✓ {note}", "yes")


def _word(yes: bool) -> str:
    return "YES" if yes else "NO"


def contract() -> Example:
    """A probe in the fuzzy zone, where the printed contract forbids both answers."""
    case = Case(_tree({"Ada": 1}, "Hall", ("Ada", "Hall", 10)), 1)
    b = 9
    delta = 0.5
    optimum = case.optimum()
    demands = [word for word, due in (("YES", optimum <= (1 + delta) * b), ("NO", optimum > b)) if due]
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
    tree = trap(9)
    tree = Tree((*tree.vertices, Vertex("Depot", facility=True)), (*tree.edges, Edge("Centre", "Depot", 65)))
    problem = Problem(tree, 2)
    optimum = solve(tree, 2, method="exact").cost
    B = solve(tree, 2, method="three-approx").cost
    # The loop runs while the bracket, 2B/3 wide, is wider than εB/9: here never.
    rounded = Rounded.at(problem, B, epsilon / 2)
    rooted = rooted_form(tree)
    homes = rooted.users.nonzero()[0]
    depth = rounded.depth
    accepted = [
        facility
        for facility in tree.facilities
        for f in [rooted.number[facility]]
        if (depth[homes] + depth[f] - 2 * depth[rooted.common_ancestor(homes, f)]).max() <= rounded.K
    ]
    worst = max((solution_for(problem, [facility]) for facility in accepted), key=lambda plan: plan.cost)
    ours = solve(tree, 2, epsilon=epsilon, tidy=False)
    return Example(
        tree,
        f"With r = {problem.r} and ε = {epsilon}, OPT = {number(optimum)}, so the promise is a cost of at "
        f"most {number((1 + epsilon) * optimum)}. The printed search ends at once, with t = "
        f"{number(rounded.t)} and K = {rounded.K}.",
        [_printed(number(worst.cost), f"Opening only {worst.open[0]} passes, and may be returned")],
        _ours(number(ours.cost), f"Run with ε = {ours.epsilon:g}"),
    )


def zero_optimum() -> Example:
    """Nobody has to travel, so B, b and t are all 0."""
    tree = _tree({"West": 2, "East": 2}, "West East", ("West", "East", 5))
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
    rounded = Rounded(Problem(tree, r), 1.0, int(optimum))
    return Example(
        tree,
        f"Lengths are in grid steps, r = {r}, and the root is {tree.root}. The best plan's longest trip is "
        f"{number(optimum)}. Is there a plan within K = {rounded.K}?",
        [_printed(_word(table_says_yes(rounded, [erratum])), "The paper's table, with only this misprint")],
        _ours(_word(decide(rounded, Budget()).open is not None), "Our table"),
    )


def last_indices() -> Example:
    """A facility midway between two users."""
    tree = _tree({"Ada": 1, "Ben": 1}, "Hall", ("Ada", "Hall", 2), ("Hall", "Ben", 2))
    return _table_erratum("last indices", tree, 2)


def shift_of_q() -> Example:
    """A user and a facility on two sides of a fork."""
    return _table_erratum("shift of Q", _tree({"Ada": 1}, "Hall", ("Fork", "Ada", 1), ("Fork", "Hall", 2)), 1)


def user_on_v() -> Example:
    """A user directly above the only facility."""
    return _table_erratum("user on v", _tree({"Ada": 1}, "Hall", ("Ada", "Hall", 2)), 1)


def bracket() -> Example:
    """One far user, who may be left out."""
    tree = _tree({"Town": 3, "Hermit": 1}, "Hall", ("Town", "Hall", 2), ("Hall", "Hermit", 18))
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
    ]
    edges += [("Fork", "North", 10), ("North", "Dora", 2)]
    tree = _tree({"Ada": 2, "Ben": 1, "Cleo": 1, "Dora": 2}, "Hall East North", *edges)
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


def _part(name: str, run: Callable[[], Example], symbols: str, paper: str, trouble: str, here: str) -> Part:
    def scene(case: Case) -> Scene:
        tree, setting, printed, ours = run()
        return marked_scene(tree, Marks(), case.theme, setting, [*printed, ours], height=280)

    return Part(name, f"**In the paper,** {paper} {trouble}", f"**Here,** {here}", symbols, "", scene)


CORRECTIONS = Lesson(
    "paper",
    "Where we depart from the paper",
    "",
    [
        _part(
            "Oracle",
            contract,
            "r OPT b ε δ",
            "section 2.2, the oracle says YES if OPT ≤ (1 + δ)b, and NO if OPT > b.",
            "The two conditions overlap, so for some b no answer is allowed.",
            "it says YES if OPT ≤ b and NO if OPT > (1 + δ)b. In between, either will do.",
        ),
        _part(
            "Large ε",
            large_epsilon,
            "r OPT ε t K",
            "section 2.2, the proof ends with (1 + ε/3)(1 + ε/2) ≤ 1 + ε, for any ε.",
            "That holds only up to ε = 1. Well beyond it, the grid is coarse enough to let a bad plan "
            "through.",
            "a larger ε runs as 1, and the result says so.",
        ),
        _part(
            "Zero",
            zero_optimum,
            "r B b ε δ t K",
            "section 2.3, the grid step is t = bδ/4.",
            "If nobody has to travel, b is 0, and so is the step.",
            "whether the optimum is 0 is settled before any grid is drawn.",
        ),
        _part(
            "Last indices",
            last_indices,
            "r K",
            "section 2.4, a facility takes users W₁ from below and W₂ from outside, and the farthest of each "
            "may be K away in sum.",
            "That limits the distance between two users, who never travel to each other.",
            "there is no such rule. Each trip is within K already.",
        ),
        _part(
            "Shift of Q",
            shift_of_q,
            "r K P Q",
            "section 2.4, the users R who cross a fork are bounded by Q shifted to the right, as P is.",
            "But one step up brings the users outside nearer, so the places are looked for at the wrong "
            "distance.",
            "Q shifts to the left: an owed place loses reach as it climbs.",
        ),
        _part(
            "User on v",
            user_on_v,
            "r K P Q",
            "section 2.4, a user on the vertex v adds S₁ − S₂ to P: one if left free, minus one if assigned.",
            "The count can go below 0, and the user never fills a place in Q, so cannot go down to a "
            "facility.",
            "users and facilities join their vertex as leaves at distance 0.",
        ),
        _part(
            "Bracket",
            bracket,
            "r OPT B",
            "section 2.5, outliers and a cap only add a counter to the table, and the search still starts "
            "from B/3 to B.",
            "But the 3-approximation that gives B knows of neither.",
            "users with the greatest needs sit out of Best-or-Rest. If it opens more than the cap, coarse "
            "probes find the bracket.",
        ),
        _part(
            "Proximity",
            proximity,
            "r",
            "section 3.2, a vertex pays its trip when there are users on the *facility*, and the fourth case "
            "lets two children keep facilities of their own without asking whether those are nearest.",
            "The third case also has mistyped indices, which both runs below mend.",
            "a vertex pays for its own users, and a child keeps its own facility only if that is its "
            "nearest.",
        ),
    ],
)
