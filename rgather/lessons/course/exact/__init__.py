"""Proximity and min-sum: the two variants that a table solves exactly."""

from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import number
from rgather.figures.plan.compare import side_by_side_scene
from rgather.figures.plan.exact import flow_scene, regions_scene
from rgather.lessons.course.exact.flow_table import flow_table_scene
from rgather.lessons.course.exact.region_table import region_table_scene
from rgather.lessons.course.why_r import falls_short
from rgather.lessons.model import Case, Lesson, Part, Question, lowered
from rgather.lessons.questions import choices_picture, plan_picture, some, which_is_least
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.solvers.solutions import nearest_solution


def proximity_scene(case: Case) -> Scene:
    """Being sent, against going to the nearest."""
    sent = case.solve()
    nearest = case.solve(variant="proximity-max")
    return side_by_side_scene(sent, nearest, ("Sent anywhere", "Nearest only"), case.theme)


def borders_scene(case: Case) -> Scene:
    """The regions that make proximity easy."""
    return regions_scene(case.solve(variant="proximity-max"), case.theme)


def sum_scene(case: Case) -> Scene:
    """The least longest trip against the least total, each by both measures."""
    worst = case.solve()
    total = case.solve(variant="min-sum")
    scene = side_by_side_scene(worst, total, ("Min-max", "Min-sum"), case.theme)
    sentence = " ".join(
        f"Under {result.problem.variant} the trips add up to {number(result.solution.travel)}, "
        f"and the longest is {number(result.solution.longest_trip.distance)}."
        for result in (worst, total)
    )
    return replace(scene, steps=[replace(scene.steps[0], sentence=sentence)])


def flows_scene(case: Case) -> Scene:
    """The flows that make min-sum easy."""
    return lowered(flow_scene(case.solve(variant="min-sum"), case.theme), 380)


def cheapest_single(case: Case, rng: Random) -> Question | None:
    """Which one facility gives the least total?"""
    problem = Problem(case.tree, case.tree.users, "min-sum")
    tree = rooted_form(case.tree)
    choices = some(case.tree.facilities, 3, rng)
    plans = {facility: nearest_solution(problem, [tree.number[facility]]) for facility in choices}
    best = min(plans.values(), key=lambda plan: plan.cost)
    return which_is_least(
        case,
        prompt="Only one facility may open, at no cost. Which of these makes the sum of all trips least?",
        scores={facility: plan.cost for facility, plan in plans.items()},
        why="A sum follows the crowd: crossing an edge pays if most users live beyond it. The sums:",
        scene=choices_picture(case, choices),
        reveal=plan_picture(case, problem, best),
    )


LESSON = Lesson(
    key="exact",
    title="Proximity and min-sum",
    page="compare",
    parts=[
        Part(
            key="0",
            name="Nearest only",
            text="So far, people could be sent past a nearer facility. Under the **proximity** rule, "
            "everyone goes to the nearest one that is open. That has a cost.",
            point="A facility that is nearest to fewer than r users cannot open, however useful it would be.",
            symbols="r=",
            sample="proximity_costs_extra",
            scene=proximity_scene,
        ),
        Part(
            key="1",
            name="Regions",
            text="The stricter rule makes the problem *easier*. Routes to different facilities can no "
            "longer meet.",
            point="Two users whose routes meet have the same nearest facility from there on. So everyone "
            "who passes a vertex goes to one and the same facility.",
            symbols="r=",
            sample="proximity_costs_extra",
            scene=borders_scene,
        ),
        Part(
            key="region-table",
            name="Region table",
            text="So a subtree is summed up by two things: the open facility that is nearest to its top, "
            "inside it or not, and a count of its users who go there. We try every facility as that "
            "nearest one. Counting stops at r, which is enough.",
            point="Every other open facility in the subtree is out of bounds to the rest of the tree, so "
            "nothing else needs remembering. A table has r + 1 cells for each facility: exact, and "
            "polynomial.",
            symbols="r",
            scene=region_table_scene,
        ),
        Part(
            key="2",
            name="The sum",
            text="So far the goal was *min-max*: the least longest trip. **Min-sum** adds up all trips and "
            "opening costs.",
            point="Min-sum serves the crowd, and min-max protects the worst off. Neither plan wins by the "
            "other's measure.",
            symbols="r=",
            sample="sum_versus_max",
            scene=sum_scene,
        ),
        Part(
            key="3",
            name="Flows",
            text="Min-sum is easy too. Two users who cross an edge in opposite directions can swap "
            "facilities and save that edge. So each edge has one **flow**: the net number who cross "
            "it.",
            point="A sum does not care *who* travels far: each edge costs its flow times its length. "
            "Min-max does care, and has to count users by distance.",
            symbols="r=",
            sample="sum_versus_max",
            scene=flows_scene,
        ),
        Part(
            key="flow-table",
            name="Flow table",
            text="So a subtree is summed up by one number: the flow out of it, which is negative if users "
            "come in. Its table holds the least cost of each flow.",
            point="From the subtree's top onward, all who cross are alike, so nothing else needs "
            "remembering. With n users a table has n + 1 cells, and a join takes about n² steps: "
            "exact, and polynomial.",
            symbols="r n",
            scene=flow_table_scene,
        ),
    ],
    askers=[cheapest_single, falls_short],
    practice="opening_costs",
)
