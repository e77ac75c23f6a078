"""Best-or-Rest turn by turn, and a family of trees that fools it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, marked_figure, tree_table
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, landmarks
from rgather.lessons.model import Case, Dial, Part, Unsuited
from rgather.model.parts import Edge, Vertex
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.tree import Tree
from rgather.solvers.min_max.assignment import solution_for
from rgather.traces.greedy_turns import Turn, record_turns

_MOST_TURNS = 16
_HEIGHT = 320
_CODE = (
    "give each user a best facility",
    "for each user in turn:",
    "    if their best is closed, and they and",
    "    the r − 1 nearest to it are free:",
    "        open it, and take those r",
    "    else: wait with the rest",
    "send the rest to open facilities",
)
_TRAP_STEP = 10.0


def turns_scene(case: Case) -> Scene:
    """The real turns of the 3-approximation, and the plan that they lead to."""
    tree = case.tree
    turns = record_turns(case.problem, case.budget)
    opened = [turn.facility for turn in turns if turn.outcome == "opened"]
    if not opened:
        raise Unsuited("Best-or-Rest would take too long on this tree with this r. Try a smaller r.")
    plan = solution_for(case.problem, opened)
    shown = turns[:_MOST_TURNS]
    keep = [rooted_form(tree).number[vertex] for turn in shown for vertex in (turn.vertex, turn.facility)]
    canvas = Canvas(lay_out(tree, keep=keep + landmarks(tree, plan)), case.theme)
    neediest = max(turns, key=lambda turn: turn.need)
    first = _pointing(case, neediest, {}, "Greatest need")
    base = marked_figure(tree, canvas, first, canvas.layout.roomy)

    def frame(marks: Marks) -> Frame:
        figure = marked_figure(tree, canvas, marks, canvas.layout.roomy)
        patch = {i: trace for i, trace in enumerate(figure["data"]) if trace != base["data"][i]}
        return Frame("turns", _HEIGHT, patch, {"meta": figure["layout"]["meta"]})

    facts = [Fact("Greatest need", number(neediest.need), _setter_note(case, neediest))]
    steps = [Step([Frame("turns", _HEIGHT)], _opening(case, neediest), [0], facts, [tree_table(tree, first)])]
    groups: dict[str, list[str]] = {}
    taken: Counter[str] = Counter()
    for turn in shown:
        groups = groups | ({turn.facility: list(turn.group)} if turn.outcome == "opened" else {})
        taken.update(turn.group)
        partly = {vertex: f"{n:,} taken" for vertex, n in taken.items() if n < tree.vertex(vertex).users}
        marks = replace(_pointing(case, turn, groups, "Its turn"), notes=partly)
        lines = [2, 3, 4] if turn.outcome == "opened" else [5]
        need = [Fact("This user's need", number(turn.need), _setter_note(case, turn))]
        steps.append(Step([frame(marks)], _turn(case, turn), lines, need, [tree_table(tree, marks)]))
    closing = _closing(plan, neediest.need, len(turns) - len(shown))
    ratio = (
        f"{plan.cost / neediest.need:.3g} × the greatest need, {number(neediest.need)}"
        if neediest.need
        else ""
    )
    facts = [Fact("Longest trip", number(plan.cost), ratio)]
    steps.append(Step([Frame("plan", _HEIGHT)], closing, [6], facts, [cluster_table(case.problem, plan)]))
    ways = [
        [turn.vertex, turn.facility, turn.blocker, site]
        for turn in shown
        for site, group in groups.items()
        if turn.blocker and turn.blocker in group
    ]
    if ways:
        steps.append(
            _three_hops(case, max(ways, key=lambda way: sum(_hops(case, way))), neediest.need, frame)
        )
    figures = {"turns": base, "plan": clusters_figure(case.problem, plan, case.theme, canvas.layout)}
    return Scene("turns", figures, steps, _CODE, side_width=270)


def _hops(case: Case, way: Sequence[str]) -> list[float]:
    rooted = rooted_form(case.tree)
    stops = np.array(rooted.numbers(way))
    return list(map(float, rooted.real(rooted.distance(stops[:-1], stops[1:]))))


def _three_hops(case: Case, way: Sequence[str], need: float, frame: Callable[[Marks], Frame]) -> Step:
    """A blocked user's way to an open facility: by their best one, and the user who blocked it."""
    user, best, blocker, site = names = [case.name(vertex) for vertex in way]
    notes = {vertex: f"(hop {hop})" for hop, vertex in enumerate(way[1:], 1)}
    marks = Marks({way[-1]: []}, way[:1], "Waits", list(pairwise(way)), notes)
    rows = [[*ends, number(hop)] for ends, hop in zip(pairwise(names), _hops(case, way), strict=True)]
    sentence = (
        f"Why never over three times? A user at {user} can hop to their best facility, {best}, on to the "
        f"taken users at {blocker}, and on to {site}, which took them. No hop is over the greatest need, "
        f"{number(need)}."
    )
    table = TextTable("The three hops", ["From", "To", "Length"], rows)
    return Step([frame(marks)], sentence, [6], tables=[table, tree_table(case.tree, marks)])


def _farthest(case: Case, turn: Turn) -> str:
    """Whose trip sets the need: the user's own, or that of the facility's r-th nearest user."""
    rooted = rooted_form(case.tree)
    far = rooted.distance(np.int64(rooted.number[turn.facility]), np.arange(len(rooted)))
    order = np.argsort(far, kind="stable")
    last = order[np.searchsorted(np.cumsum(rooted.users[order]), case.r)]
    return rooted.ids[last] if far[last] > far[rooted.number[turn.vertex]] else turn.vertex


def _setter_note(case: Case, turn: Turn) -> str:
    return f"In yellow: {case.name(_farthest(case, turn))} to {case.name(turn.facility)}"


def _pointing(case: Case, turn: Turn, groups: dict[str, list[str]], meaning: str) -> Marks:
    return Marks(groups, [turn.vertex], meaning, [(_farthest(case, turn), turn.facility)])


def _opening(case: Case, neediest: Turn) -> str:
    far = _farthest(case, neediest)
    need = number(neediest.need)
    why = (
        f"is {need} away"
        if far == neediest.vertex
        else f"must reach {need}, to {case.name(far)}, to find r users"
    )
    return (
        f"The greatest need is at {case.name(neediest.vertex)}: even its best facility, "
        f"{case.name(neediest.facility)}, {why}. So every plan has a trip at least that long."
    )


def _turn(case: Case, turn: Turn) -> str:
    facility = case.name(turn.facility)
    wish = (
        f"The best facility for {case.name(turn.vertex)} is {facility}, with a need of {number(turn.need)}."
    )
    if turn.outcome == "opened":
        group = [f"{users:,} from {case.name(vertex)}" for vertex, users in turn.group.items()]
        taken = ", ".join(group[:4]) + (" and more" if len(group) > 4 else "")
        return f"{wish} The users that it wants are all free, so it opens and takes {taken}."
    if turn.blocker is not None:
        return f"{wish} But it wants users at {case.name(turn.blocker)} who are taken, so it stays closed."
    if turn.outcome == "served":
        return f"{wish} But an earlier group has taken users here, so any who remain wait with the rest."
    return f"{wish} That is open already, so these users wait with the rest."


def _closing(plan: Solution, bound: float, skipped: int) -> str:
    later = f"After {count(skipped, 'more turn')}, the" if skipped else "The"
    ratio = f", which is {plan.cost / bound:.3g} × the greatest need, {number(bound)}" if bound else ""
    return f"{later} rest go to the facilities that opened. The longest trip is {number(plan.cost)}{ratio}."


def trap(gap: float) -> Tree:
    """Two pairs of users, each around a facility, and one more facility `gap` from the inner two."""
    ways = ("Centre", "Ada", "West", "Ben"), ("Centre", "Dora", "East", "Finn")
    edges = [Edge(a, b, gap if a == "Centre" else _TRAP_STEP) for way in ways for a, b in pairwise(way)]
    vertices = [Vertex(name, facility=True) for name in ("Centre", "West", "East")]
    vertices += [Vertex(name, users=1) for name in ("Ada", "Ben", "Dora", "Finn")]
    return Tree(tuple(vertices), tuple(edges))


def trap_scene(case: Case) -> Scene:
    """The 3-approximation beside the optimum, on the trap or on the visitor's tree."""
    case = case if case.own else replace(case, tree=trap(case.dial), r=2)
    rough = case.solve(method="three-approx")
    exact = case.solve()
    layout = lay_out(
        case.tree, keep=landmarks(case.tree, rough.solution) + landmarks(case.tree, exact.solution)
    )
    plans = {"Best-or-Rest": rough, "Optimum" if exact.status == "optimal" else "Best found": exact}
    figures = {
        name: clusters_figure(case.problem, plan.solution, case.theme, layout) for name, plan in plans.items()
    }
    title = {"x": 0, "pad": {"l": 4}, "font": case.theme.font(15)}
    frame = {"showlegend": False, "margin": {"t": 32 * case.theme.size}}
    frames = [
        Frame(name, 340, layout=frame | {"title": title | {"text": f"<b>{name}</b>"}}, half=True)
        for name in plans
    ]
    facts = [Fact(name, number(plan.cost)) for name, plan in plans.items()]
    facts += [Fact("Ratio", f"{rough.cost / exact.cost:.3g} ×", "Never above 3")] if exact.cost else []
    tables = [
        replace(cluster_table(case.problem, plan.solution), title=f"{name} as a table")
        for name, plan in plans.items()
    ]
    return Scene("trap", figures, [Step(frames, facts=facts, tables=tables)], side_width=140)


GREEDY_PARTS = [
    Part(
        "Step by step",
        "Armon's method **Best-or-Rest** finds a first plan quickly. To serve you, a facility must reach far "
        "enough to find r users, with you among them. That distance is your *need* there, and your "
        "*best* facility is where it is least.",
        "Whoever waits is at most three hops from an open facility. No hop is longer than the greatest need, "
        "and no plan beats that need. So the longest trip is at most 3 times the optimum.",
        "r=",
        "valley",
        turns_scene,
    ),
    Part(
        "Close to 3",
        "Can all three hops be long at once? While Centre is Ada's best facility, it opens for her and "
        "Dora. That leaves Ben and Finn with no partner, so they must come to Centre too. **Slide Centre "
        "farther away.**",
        "The ratio creeps up to 3, and drops to 1 once Ada prefers West. Armon proved that on a network "
        "with loops, always beating 3 is **NP-hard**: no quick method is known, and one would crack "
        "thousands of other hard puzzles too. On a tree we can do far better.",
        "r=",
        "greedy_trap",
        trap_scene,
        Dial("From Centre to Ada and Dora", (1, 3, 5, 7, 9, 9.5, 9.9, 10.5), 5),
        "How close to 3 does Best-or-Rest come on your tree?",
    ),
]
