"""What stands in for the search and the rounding of a run that has no such step."""

from dataclasses import replace

from rgather.figures.base.scene import Scene
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import cost_words, count
from rgather.figures.plan.answer import overview_scene
from rgather.figures.plan.clusters import plan_layout
from rgather.figures.plan.exact import flow_scene, regions_scene
from rgather.figures.plan.tidying import with_tidying
from rgather.model.result import Result
from rgather.model.variants import GIVEN_PLAN
from rgather.traces.search_plans import on_its_tree, untidied


def has_search(result: Result) -> bool:
    """Whether `search_scene` has anything to show."""
    start = on_its_tree(result).start
    return start is not None and start.B > 0


def has_rounding(result: Result) -> bool:
    """Whether any probe rounded the tree."""
    searched = on_its_tree(result)
    return searched.epsilon is not None and bool(searched.trace)


def spanning_tree_note(result: Result) -> str:
    """What to say above a picture of `on_its_tree(result)`. It is empty if that is the result itself."""
    if result.on_tree is None:
        return ""
    measure = "total cost" if result.problem.is_sum else "longest trip"
    return (
        f"This is the spanning tree behind the best plan: the network without "
        f"{count(result.problem.graph.loops, 'edge')}. Its numbers hold on that tree only. "
        f"On the whole network, the plan's {measure} is {cost_words(result, result.cost)}."
    )


def scene_without_search(result: Result, theme: Theme, drawing: str = "tidy") -> Scene:
    """On a tree, regions for proximity and flows for min-sum. Otherwise the plan. Then any tidying."""
    result = on_its_tree(result)
    problem = result.problem
    # In a given plan, users may pass each other on an edge, which one flow cannot show.
    has_flows = problem.is_sum and result.method != GIVEN_PLAN
    if problem.is_proximity and not problem.network:
        make_scene = regions_scene
    elif has_flows and not problem.network:
        make_scene = flow_scene
    else:
        make_scene = overview_scene
    # Where nobody travels there is nothing to tidy.
    if result.tidying is None or result.tidying.before.cost == 0:
        return make_scene(result, theme, drawing)
    scene = make_scene(untidied(result), theme, drawing)
    [step] = scene.steps
    if result.tidying.before != result.solution:
        cost, *others = step.facts
        facts = [cost._replace(label=f"{cost.label} before tidying"), *others]
        step = replace(
            step, sentence=f"This is the plan before tidying. {step.sentence}".strip(), facts=facts
        )
    layout = plan_layout(problem, result.solution, drawing)
    return with_tidying(replace(scene, steps=[step]), result, theme, layout)


def why_no_search(result: Result) -> str:
    """Why the run did without."""
    result = on_its_tree(result)
    if result.method == GIVEN_PLAN:
        return "This plan was given, and only checked and scored."
    if result.method == "milp":
        return "The integer program answered: it hands the true lengths to a general solver."
    if result.problem.network:
        return "This plan was built on the network itself, and no spanning tree led to it."
    if result.problem.is_proximity:
        return (
            "A table on the true lengths finds the optimum, by choosing each vertex's nearest open facility."
        )
    if result.problem.is_sum:
        return "A table on the true lengths finds the optimum, by choosing how many users cross each edge."
    if result.method == "three-approx":
        return "The 3-approximation builds one plan on the true lengths, and stops."
    if result.method == "exact":
        return "The exact method asks the table about the true lengths."
    if result.status == "stopped":
        return "The run stopped before its first probe was answered."
    return "Nobody has to travel at all, so the first plan cannot be improved."
