"""The lessons that change the problem: another r, outliers, a cap, another rule, and anonymity."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.words import count, number, shortened
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.drawing.layout import ROOMY, lay_out
from rgather.figures.plan.answer import cluster_table, cost_facts
from rgather.figures.plan.clusters import clusters_figure, describe, landmarks
from rgather.figures.plan.compare import side_by_side_scene
from rgather.figures.plan.exact import flow_scene, regions_scene
from rgather.lessons.model import Case, Part, lowered
from rgather.model.naming import cluster_names, vertex_name
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.traces.sweep import sweep_values

_MOST_RUNS_WHEN_LARGE = 4


def _runs(case: Case, option: str, values: Sequence[float]) -> dict[float, Result]:
    """A result for each value, until the budget ends. A large tree gets fewer, from the PTAS."""
    large = len(case.tree.vertices) > ROOMY
    results = dict[float, Result]()
    values = values[:: math.ceil(len(values) / _MOST_RUNS_WHEN_LARGE)] if large else values
    for value in values:
        results[value] = case.solve(method="ptas" if large else "exact", **{option: value})
        if results[value].status == "stopped":
            break
    return results


def _series(
    case: Case, runs: dict[float, Result], axis: str, tell: Callable[[Result], str], labels: bool = False
) -> Scene:
    """A step for each plan that differs from the one before, beside the curve of all costs."""
    keep = [v for result in runs.values() for v in landmarks(case.tree, result.solution)]
    layout = lay_out(case.tree, keep=keep)
    figures = {}
    steps = []
    curve = Series("", list(runs), [result.cost for result in runs.values()])
    rows = [[number(value), number(result.cost), f"{len(result.open):,}"] for value, result in runs.items()]
    costs = TextTable("The curve as a table", [axis, "Longest trip", "Open"], rows, folded=True)
    before: Result | None = None
    for value, result in runs.items():
        if before and (before.cost, len(before.open)) == (result.cost, len(result.open)):
            continue
        plan, chart, before = f"plan-{value}", f"curve-{value}", result
        figures[plan] = clusters_figure(result.problem, result.solution, case.theme, layout)
        now = Series("", [value], [result.cost], "no", "diamond", size=14)
        figures[chart] = curves_figure([curve, now], axis, "Longest trip", case.theme)
        frames = [Frame(plan, 360 if labels else 320), *([] if labels else [Frame(chart, 190, side=True)])]
        tables = [_published_table(result)] if labels else [costs]
        tables.append(cluster_table(result.problem, result.solution))
        steps.append(Step(frames, tell(result), facts=cost_facts(result)[:1], tables=tables))
    return Scene("series", figures, steps, side_width=300 if labels else 260)


def r_scene(case: Case) -> Scene:
    """The best plan as r rises from 1."""

    def tell(result: Result) -> str:
        r = result.problem.r
        rule = "With r = 1 the rule asks nothing" if r == 1 else f"With r = {r:,}"
        return f"{rule}: {describe(result.problem, result.solution)}"

    values = sweep_values(case.tree, Settings(case.problem.r), "r")
    return _series(case, _runs(case, "r", values), "r", tell)


def outliers_scene(case: Case) -> Scene:
    """The best plan as more and more users may be left out."""

    def tell(result: Result) -> str:
        allowed = result.problem.outliers
        rule = f"Up to {count(allowed, 'user')} may be left out" if allowed else "Everyone must be served"
        return f"{rule}. {describe(result.problem, result.solution)}"

    unit = min(vertex.users for vertex in case.problem.tree.vertices if vertex.users)
    values = sorted({min(unit * times, case.tree.users - case.r) for times in (0, 1, 2, 3, 4, 6, 8)})
    return _series(case, _runs(case, "outliers", values), "Outliers allowed", tell)


def cap_scene(case: Case) -> Scene:
    """The best plan as more and more facilities may open."""

    def tell(result: Result) -> str:
        return f"At most {result.problem.max_open:,} may open. {describe(result.problem, result.solution)}"

    values = sweep_values(case.tree, Settings(case.problem.r), "max_open")
    return _series(case, _runs(case, "max_open", values), "Cap", tell)


def proximity_scene(case: Case) -> Scene:
    """Being sent, against going to the nearest."""
    results = case.solve(), case.solve(variant="proximity-max")
    return side_by_side_scene(*results, ("Sent anywhere", "Nearest only"), case.theme)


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


def exposed_scene(case: Case) -> Scene:
    """Who stands out if every label is published as it is."""
    rare = [vertex for vertex in case.tree.vertices if 0 < vertex.users < case.r]
    exposed = f"{sum(vertex.users for vertex in rare):,} of {case.tree.users:,}"
    sentence = f"With k = {case.r:,}, {exposed} people have a label that fewer than k share."
    # The markers of a long list are too small to hold their counts.
    notes = {vertex.id: f"({vertex.users:,})" for vertex in rare}
    marks = Marks(ringed=list(notes), ring_means="Fewer than k", notes=notes)
    return marked_scene(case.tree, marks, case.theme, sentence, [Fact("People who stand out", exposed)], 380)


def anonymity_scene(case: Case) -> Scene:
    """What may be published as k rises."""

    def tell(result: Result) -> str:
        loads = result.solution.loads.values()
        labels = len(published(result))
        moves = f"Nobody moves farther than {number(result.cost)}." if result.cost else "Nobody has to move."
        shared = f" They share {count(labels, 'label')}." * (labels < len(loads))
        return (
            f"With k = {result.problem.r:,} there {'is' if len(loads) == 1 else 'are'} "
            f"{count(len(loads), 'group')}, and the smallest holds {min(loads):,}.{shared} {moves}"
        )

    values = sweep_values(case.tree, Settings(case.problem.r), "r")
    return _series(case, _runs(case, "r", values), "k", tell, labels=True)


def published(result: Result) -> dict[int, list[str]]:
    """The open facilities, by the lowest vertex whose label is true of all their users."""
    tree = rooted_form(result.problem.tree)
    members = defaultdict(list)
    for trip in result.assignments:
        members[trip.facility].append(tree.number[trip.vertex])
    labels = defaultdict(list)
    for facility, homes in members.items():
        labels[int(tree.common_ancestor(min(homes), max(homes)))].append(facility)
    return dict(sorted(labels.items()))


def _published_table(result: Result) -> TextTable:
    """A row for each group, as in the picture."""
    tree, loads = result.problem.tree, result.solution.loads
    names = cluster_names(tree, result.solution)
    ids = rooted_form(tree).ids
    rows = [
        [shortened(names[facility], 24), f"{loads[facility]:,}", shortened(vertex_name(tree, ids[label]), 24)]
        for label, facilities in published(result).items()
        for facility in facilities
    ]
    return TextTable(
        "What is published" + first_rows(len(rows)), ["Group at", "People", "Published as"], rows[:MOST_ROWS]
    )


WHY_R_PARTS = [
    Part(
        "Try it yourself",
        "Roads without loops form a *tree* of *vertices* and *edges*, drawn from its *root* at the left. "
        "Circles are users, and squares could open as facilities, but **only if r users come**. Which would "
        "you open, to keep the longest trip short? The best that any plan can do is the **optimum**.",
        "One more facility can make things *worse*: it has to be filled, even from far away.",
        "r=",
        "valley",
        "open facilities",
    ),
    Part(
        "Raise r",
        "How much does the rule cost? Step through the best plans as r rises. Each colour is a *cluster*: an "
        "open facility with its users.",
        "The optimum never falls as r rises. To find it we could try every set of squares, but each extra "
        "square doubles the work. The next lessons look for something cleverer.",
        "r",
        "valley",
        r_scene,
    ),
]
OUTLIERS_PARTS = [
    Part(
        "Leave some out",
        "The longest trip is set by one user, so one remote user can decide the whole plan. What if a few "
        "**outliers** may go unserved? Step forward.",
        "The solver chooses who is left out, and it need not be the most remote: those who stay must still "
        "fill every open facility. Each state only has to count its outliers too.",
        "r=",
        "outlier",
        outliers_scene,
    ),
    Part(
        "A cap",
        "A budget sets a **cap** on how many facilities may open. Step forward to raise it.",
        "The curve ends where the users can fill no more facilities, so a higher cap buys nothing. Each "
        "state only has to count its open facilities too.",
        "r=",
        "valley",
        cap_scene,
    ),
]
EXACT_PARTS = [
    Part(
        "Nearest only",
        "So far, people could be sent past a nearer facility. The **proximity** rule forbids it, at a cost.",
        "A facility that is nearest to fewer than r users cannot open, however useful it would be.",
        "r=",
        "proximity_costs_extra",
        proximity_scene,
    ),
    Part(
        "Regions",
        "The stricter rule makes the problem *easier*. Routes to different facilities can no longer meet.",
        "At each vertex a table need only know the nearest open facility and how many go there. So it finds "
        "the true optimum, with no rounding.",
        "r=",
        "proximity_costs_extra",
        borders_scene,
    ),
    Part(
        "The sum",
        "So far the goal was *min-max*: the least longest trip. **Min-sum** adds up all trips and opening "
        "costs.",
        "Min-sum serves the crowd, and min-max protects the worst off. Neither plan wins by the other's "
        "measure.",
        "r=",
        "sum_versus_max",
        sum_scene,
    ),
    Part(
        "Flows",
        "Min-sum is easy too. Two users who cross an edge in opposite directions can swap facilities and "
        "save that edge, so only the net number who cross it matters.",
        "A sum does not care *who* travels far, so one number sums up a subtree. Min-max does care, and has "
        "to count users by distance.",
        "r=",
        "sum_versus_max",
        flows_scene,
    ),
]
ANONYMITY_PARTS = [
    Part(
        "Who stands out",
        "A survey is to be published, and a rare job would give its holder away. **k-anonymity** asks that "
        "each published label be shared by at least k people. Read the tree as labels, broader toward the "
        "root.",
        "The cure is to report a rare label under a broader one. The farther it moves, the more detail is "
        "lost.",
        "k",
        "anonymity",
        exposed_scene,
    ),
    Part(
        "Hide in a group",
        "This is r-gathering with r = k: people are users, labels are facilities, and a trip is lost detail. "
        "Step forward to raise k.",
        "Each group is published under the most exact label that is true of all its members, which need "
        "not be where it gathers. A group of k can still share a secret, so this alone does not make data "
        "safe.",
        "k r",
        "anonymity",
        anonymity_scene,
    ),
]
