"""Rounding: why depths are rounded and not edges, and why the number of grid steps in a trip is fixed."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.words import number, shortened
from rgather.figures.drawing.annotated import Marks
from rgather.figures.drawing.layout import MOST_DRAWN, ROOMY
from rgather.figures.search.rounding import grid_figure, rounding_scene
from rgather.figures.search.rulers import cancelling, rulers_table
from rgather.lessons.model import Case, Lesson, Part, Question, Unsuited, lowered
from rgather.lessons.probes import epsilon_dial, paper_search
from rgather.lessons.questions import in_full, picture
from rgather.lessons.small_trees import to_digits
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.rounding import Rounded

# How many times longer every edge of the "far larger tree" is.
_STRETCH = 1000
_FIRST_GRID = (
    "With b = {b}, a step is t = bδ/4 = {t} long. A trip may be b + 2t = {limit}, which is {K} steps."
)
_DOUBLED = "Double the limit, to b = {b}. The step doubles too, to t = {t}. It is still {K} steps."
_LARGER_TREE = (
    "On a far larger tree, b = {b} and t = {t}. Still {K} steps: b is always 4/δ steps, and 2 more are added."
)
_OPTIONS = 4


def drift_scene(case: Case) -> Scene:
    """How far each vertex moves if every edge is rounded down, against rounding its depth."""
    rounded = Rounded.of(case.problem, paper_search(case).trace[0])
    tree = rounded.tree
    depths = tree.real(tree.depth).tolist()
    by_edge, by_depth = _rounding_errors(rounded)

    drawn = slice(None, None, len(tree) // MOST_DRAWN + 1)
    size = 11 if len(tree) <= ROOMY else 4
    series = [
        Series("Round each edge", depths[drawn], by_edge[drawn], "no", "x", joined=False, size=size),
        Series("Round each depth", depths[drawn], by_depth[drawn], "accent", joined=False, size=size),
    ]
    figure = curves_figure(series, "A vertex's distance from the root", "Error, in grid steps", case.theme)
    facts = [
        Fact("Grid step t", number(rounded.t)),
        Fact("Worst error, rounding edges", f"{max(by_edge):.3g} t", "No limit: it adds up", "no"),
        Fact("Worst error, rounding depths", f"{max(by_depth):.3g} t", "Always under t", "yes"),
    ]
    rows = [
        [shortened(case.name(vertex.id)), number(depths[v]), f"{by_edge[v]:g} t", f"{by_depth[v]:g} t"]
        for v, vertex in enumerate(tree.vertices[:MOST_ROWS])
    ]
    columns = ["Vertex", "Depth", "Error, rounding edges", "Error, rounding depths"]
    table = TextTable("The errors as a table" + first_rows(len(tree)), columns, rows, folded=True)
    return Scene("drift", {"drift": figure}, [Step([Frame("drift", 350)], facts=facts, tables=[table])])


def _rounding_errors(rounded: Rounded) -> tuple[list[float], list[float]]:
    """The steps that each vertex's depth loses if every edge is rounded down, and if the depth itself is."""
    tree = rounded.tree
    edge_steps = tree.real(tree.length) / rounded.t
    # Rounding to nine places keeps floating point from losing a whole step.
    by_edge = edge_steps - np.floor(np.round(edge_steps, 9))
    for v in range(1, len(tree)):
        by_edge[v] += by_edge[tree.parent[v]]
    by_depth = tree.real(tree.depth) / rounded.t - rounded.depth.astype(np.float64)
    return np.maximum(by_edge, 0).round(3).tolist(), np.maximum(by_depth, 0).round(3).tolist()


def slide_scene(case: Case) -> Scene:
    """The first probe's rounding at the dial's ε. Its last step, on K, has a part of its own."""
    scene = rounding_scene(paper_search(case), 0, case.theme)
    return lowered(replace(scene, steps=scene.steps[:-1]), 310)


def stretch_scene(case: Case) -> Scene:
    """The grid for larger and larger b, and then on a far larger tree."""
    tree = rooted_form(case.tree)
    deepest = float(tree.real(tree.depth.max()))
    if not deepest:
        raise Unsuited("This tree has no length to measure. Try the lesson's tree.")
    delta = case.dial / 2
    first_b = to_digits(deepest / 4, 1)
    long_edges = tuple(replace(edge, length=_STRETCH * edge.length) for edge in case.tree.edges)
    larger = replace(case, tree=replace(case.tree, edges=long_edges))
    probes = [
        (case.problem, first_b, _FIRST_GRID),
        (case.problem, 2 * first_b, _DOUBLED),
        (larger.problem, 3 * first_b * _STRETCH, _LARGER_TREE),
    ]
    figures = {}
    steps = []
    grids_so_far: dict[float, Rounded] = {}
    for place, (problem, b, wording) in enumerate(probes):
        grid = Rounded.at(problem, b, delta)
        grids_so_far[b] = grid
        name = f"grid-{place}"
        figures[name] = grid_figure(grid, case.theme)
        sentence = wording.format(b=number(b), t=number(grid.t), limit=number(b + 2 * grid.t), K=grid.K)
        facts = [cancelling(grid, delta)]
        steps.append(Step([Frame(name, 320)], sentence, facts=facts, tables=[rulers_table(grids_so_far)]))
    return Scene("stretch", figures, steps, side_width=260)


def landing(case: Case, rng: Random) -> Question | None:
    """Where does this vertex land? It is not asked of one that lies on a line already."""
    rounded = _coarse_grid(case, rng)
    if rounded is None:
        return None
    tree = rounded.tree
    v = rng.randrange(1, len(tree))
    name = tree.vertices[v].name
    depth = float(tree.real(tree.depth[v]))
    line = int(rounded.depth[v])
    if math.isclose(depth / rounded.t, line):
        return None
    marks = Marks(ringed=[tree.ids[v]], ring_means="This vertex")
    return Question(
        prompt=f"Grid lines lie t = {number(rounded.t)} apart, with line 0 at the root, "
        f"{tree.vertices[0].name}. On which line does {name} land?",
        options=_numbers_around(line, rng),
        right=[str(line)],
        explanation=f"{name} lies {in_full(depth)} from the root, which is {depth / rounded.t:.5g} steps. "
        f"A vertex only ever slides toward the root, so it lands on line {line}.",
        scene=picture(case, marks),
        reveal=_on_grid(case, rounded, replace(marks, lit=[(tree.ids[0], tree.ids[v])])),
    )


def edge_steps(case: Case, rng: Random) -> Question | None:
    """How long is this edge after rounding? It is not asked of one that is whole steps long already."""
    rounded = _coarse_grid(case, rng)
    if rounded is None:
        return None
    tree = rounded.tree
    child = rng.randrange(1, len(tree))
    parent = int(tree.parent[child])
    true_steps = tree.edge_length(child) / rounded.t
    if math.isclose(true_steps, round(true_steps)):
        return None
    upper = tree.vertices[parent].name
    lower = tree.vertices[child].name
    upper_line = int(rounded.depth[parent])
    lower_line = int(rounded.depth[child])
    steps = lower_line - upper_line
    ends = (tree.ids[parent], tree.ids[child])
    marks = Marks(ringed=ends, ring_means="The edge's ends", lit=[ends])
    return Question(
        prompt=f"The grid step is t = {number(rounded.t)} and the root is {tree.vertices[0].name}. "
        f"How many steps long is the edge from {upper} to {lower} after rounding?",
        options=_numbers_around(steps, rng),
        right=[str(steps)],
        explanation=f"{upper} lands on line {upper_line} and {lower} on line {lower_line}, so {lower_line} − "
        f"{upper_line} = {steps}. The edge's own length is {true_steps:.3g} steps: it is the two ends that "
        "are rounded, not the edge.",
        scene=picture(case, marks),
        reveal=_on_grid(case, rounded, marks),
    )


def _coarse_grid(case: Case, rng: Random) -> Rounded | None:
    """A rounding whose step has one digit, and so is easy to divide by. None if the tree has no length."""
    longest = max((edge.length for edge in case.tree.edges), default=0)
    if not longest:
        return None
    return Rounded(case.problem, t=to_digits(longest / rng.uniform(1.5, 4), 1), K=0)


def _numbers_around(answer: int, rng: Random) -> list[str]:
    """A few whole numbers in a row, with the answer anywhere among them."""
    first = max(0, answer - rng.randrange(_OPTIONS))
    return [str(value) for value in range(first, first + _OPTIONS)]


def _on_grid(case: Case, rounded: Rounded, marks: Marks) -> Scene:
    """The true tree over its grid lines, with the line that each ringed vertex lands on."""
    notes = {vertex: f"→ line {rounded.depth[rounded.tree.number[vertex]]}" for vertex in marks.ringed}
    scene = picture(case, replace(marks, notes=notes))
    lines = {"showgrid": True, "tick0": 0, "dtick": rounded.t, "gridcolor": case.theme.colour("edge")}
    scene.figures["tree"]["layout"]["xaxis"] |= lines
    return scene


LESSON = Lesson(
    key="rounding",
    title="Rounding",
    page="rounding",
    parts=[
        Part(
            key="0",
            name="The wrong way",
            text="The oracle counts users by distance, so it measures on a **grid**, in whole steps of "
            "length t. Each cross is a vertex, and shows how much of its distance from the root is "
            "lost if every edge on the way is rounded down.",
            point="Small errors add up along a path. Round each vertex's *depth*, its distance from the "
            "root, and there is only ever one error.",
            symbols="t ε",
            sample="line",
            scene=drift_scene,
            dial=epsilon_dial(start=1.0),
        ),
        Part(
            key="1",
            name="Snap to the grid",
            text="So draw grid lines t = bδ/4 apart, and let every vertex slide toward the root until it "
            "meets one.",
            point="Rounding may add 2t to a trip, so the probe allows b + 2t and misses no plan. It may "
            "also hide 2t, so a plan that passes is truly within b + 4t = (1 + δ)b. Hence the 4.",
            symbols="b ε δ t",
            sample="valley",
            scene=slide_scene,
            dial=epsilon_dial(start=1.0),
        ),
        Part(
            key="2",
            name="b cancels",
            text="A probe allows trips of b + 2t, which is K = (b + 2t)/t steps. Does a larger b, or a "
            "larger tree, mean more steps? Step forward, and count them.",
            point="The step t is a fixed share of b, so b cancels: **K = 4/δ + 2, whatever the tree**. The "
            "oracle only ever has to tell the distances 0 to K apart. A smaller ε is what costs more.",
            symbols="b ε δ t K",
            sample="valley",
            scene=stretch_scene,
            dial=epsilon_dial(start=1.0),
        ),
    ],
    askers=[landing, edge_steps],
    symbols="t",
    practice="six_users",
)
