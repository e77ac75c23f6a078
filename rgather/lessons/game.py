"""Try it yourself: the visitor opens facilities, and the solver does the best that can be done with them."""

from collections.abc import Sequence
from dataclasses import replace

from rgather.errors import InfeasibleError
from rgather.figures.base.scene import Fact, Frame, Scene, Step
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.model.naming import vertex_name
from rgather.model.nearest import nearest_open
from rgather.model.problem import Problem
from rgather.model.result import Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.assignment import solution_for

_HEIGHT = 340


def attempt(problem: Problem, opened: Sequence[str]) -> Solution | None:
    """The best plan that opens exactly these, or None if there are none or too many."""
    if not opened:
        return None
    try:
        return solution_for(problem, opened)
    except InfeasibleError:
        return None


def game_scene(
    goal: Result, opened: Sequence[str], plan: Solution | None, best: float | None, theme: Theme
) -> Scene:
    """The visitor's `plan` for the `opened` facilities, their `best` cost so far, and the one to match."""
    problem = goal.problem
    longest = Fact("Longest trip", number(plan.cost) if plan else "–", f"{len(opened):,} open")
    facts = [longest, _best(goal, best), _to_match(goal)]
    if plan is None:
        marks = Marks(groups=dict.fromkeys(opened, ()))
        sentence = _no_plan(problem, len(opened))
        return replace(marked_scene(problem.tree, marks, theme, sentence, facts, _HEIGHT), name="game")
    table = cluster_table(problem, plan)
    step = Step([Frame("tree", _HEIGHT)], _verdict(goal, plan), facts=facts, tables=[table])
    return Scene("game", {"tree": clusters_figure(problem, plan, theme)}, [step], side_width=260)


def _to_match(goal: Result) -> Fact:
    if goal.status == "optimal":
        return Fact("Optimum", number(goal.cost))
    return Fact("The solver's best", number(goal.cost), f"The optimum is at least {number(goal.lower_bound)}")


def _best(goal: Result, best: float | None) -> Fact:
    if best is None:
        return Fact("Your best", "–", "No plan yet")
    if best <= goal.lower_bound:
        return Fact("Your best", number(best), "✓ Optimal", "yes")
    return Fact("Your best", number(best), f"{number(best - goal.lower_bound)} to go")


def _no_plan(problem: Problem, opened: int) -> str:
    if not opened:
        return f"Click a square to open it. The tree has {count(problem.tree.users, 'user')} to serve."
    return (
        f"Too many: {opened:,} facilities need {opened:,} × {problem.r:,} = {opened * problem.r:,} users, "
        f"and there are only {problem.tree.users:,}. Close one."
    )


def _verdict(goal: Result, plan: Solution) -> str:
    tree = goal.problem.tree
    rooted = rooted_form(tree)
    trip = plan.longest_trip
    start = vertex_name(tree, trip.vertex)
    end = vertex_name(tree, trip.facility)
    if plan.cost <= goal.lower_bound:
        return f"No plan is better. Its longest trip runs from {start} to {end}."
    nearest = nearest_open(rooted, rooted.numbers(plan.open))
    v = rooted.number[trip.vertex]
    if nearest.distance[v] < rooted.distance(v, rooted.number[trip.facility]):
        nearer = vertex_name(tree, rooted.ids[nearest.facility[v]])
        return f"{end} is short of users, so it has to fetch some from {start}, though {nearer} is nearer."
    return f"The longest trip runs from {start} to {end}, and nothing nearer is open."
