"""Predict-then-reveal questions about one probe: its answer, its grid and its table."""

import math
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Scene
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks
from rgather.figures.table.board import in_steps
from rgather.lessons.model import Case, Question
from rgather.lessons.probes import plan_cost
from rgather.lessons.questions import picture, plan_picture
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord

_PROMISES = "It must say YES", "It may say either", "It must say NO"


def _short(value: float) -> float:
    return float(f"{value:.2g}")


def probe_answer(case: Case, rng: Random) -> Question | None:
    """Will this probe say YES? It is never asked inside the fuzzy zone, where nobody could know."""
    best = case.solve()
    delta = 0.1
    b = _short(best.cost * rng.choice([0.6, 0.75, 0.85, 1.1, 1.25, 1.5]))
    if best.status != "optimal" or b <= best.cost <= (1 + delta) * b:
        return None
    said = "NO" if plan_cost(case, b, delta) is None else "YES"
    prompt = (
        f"With r = {case.r:,} and δ = {delta}, a probe asks whether every trip can be at most "
        f"b = {number(b)}. Will it say YES?"
    )
    reason = (
        "which is within b" if said == "YES" else f"which is above even (1 + δ)b = {number((1 + delta) * b)}"
    )
    explanation = f"The oracle says {said}. The best plan, now drawn, costs {number(best.cost)}, {reason}."
    reveal = plan_picture(case, best.problem, best.solution)
    return Question(prompt, ["YES", "NO"], [said], explanation, picture(case), reveal)


def probe_promise(case: Case, rng: Random) -> Question | None:
    """Given the optimum, what does the contract demand?"""
    best = case.solve()
    delta = rng.choice([0.25, 0.5])
    b = _short(best.cost * rng.choice([0.5, 0.6, 0.85, 0.9, 1.1, 1.2]))
    slack = (1 + delta) * b
    if best.status != "optimal" or not best.cost or min(abs(best.cost / x - 1) for x in (b, slack)) < 0.01:
        return None
    zone = (best.cost > b) + (best.cost > slack)
    cost = plan_cost(case, b, delta)
    prompt = (
        f"With r = {case.r:,} the plan below is optimal, and costs {number(best.cost)}. A probe with "
        f"δ = {delta} asks about b = {number(b)}. What does the oracle's promise demand?"
    )
    where = ("at most b", "above b but within (1 + δ)b", "above (1 + δ)b")[zone]
    said = "NO" if cost is None else f"YES, with a plan of cost {number(cost)}"
    explanation = f"(1 + δ)b = {number(slack)}, so the optimum is {where}. The real oracle says {said}."
    scene = plan_picture(case, best.problem, best.solution)
    return Question(prompt, _PROMISES, [_PROMISES[zone]], explanation, scene, scene)


def _grid(case: Case, rng: Random) -> Rounded | None:
    """A coarse rounding whose step is easy to divide by."""
    step = max(edge.length for edge in case.tree.edges) / rng.uniform(1.5, 4) if case.tree.edges else 0
    return Rounded(case.problem, float(f"{step:.1g}"), 0) if step else None


def _near(answer: int, rng: Random) -> list[str]:
    first = max(0, answer - rng.randrange(4))
    return [str(value) for value in range(first, first + 4)]


def _on_grid(case: Case, rounded: Rounded, marks: Marks) -> Scene:
    """The true tree over its grid lines, with the line that each ringed vertex lands on."""
    tree = rounded.tree
    notes = {vertex: f"→ line {rounded.depth[tree.number[vertex]]}" for vertex in marks.ringed}
    scene = picture(case, replace(marks, notes=notes))
    lines = {"showgrid": True, "tick0": 0, "dtick": rounded.t, "gridcolor": case.theme.colour("edge")}
    scene.figures["tree"]["layout"]["xaxis"] |= lines
    return scene


def landing(case: Case, rng: Random) -> Question | None:
    """Where does this vertex land?"""
    if (rounded := _grid(case, rng)) is None:
        return None
    tree = rounded.tree
    v = rng.randrange(1, len(rounded.tree))
    name = tree.vertices[v].name
    depth = float(tree.real(tree.depth[v]))
    line = int(rounded.depth[v])
    if math.isclose(depth / rounded.t, line):
        return None
    prompt = (
        f"Grid lines lie t = {number(rounded.t)} apart, with line 0 at the root, {tree.vertices[0].name}. "
        f"On which line does {name} land?"
    )
    explanation = (
        f"{name} lies {depth:,.10g} from the root, which is {depth / rounded.t:.5g} steps. "
        f"A vertex only ever slides toward the root, so it lands on line {line}."
    )
    marks = Marks(ringed=[tree.ids[v]], ring_means="This vertex")
    reveal = _on_grid(case, rounded, replace(marks, lit=[(tree.ids[0], tree.ids[v])]))
    return Question(prompt, _near(line, rng), [str(line)], explanation, picture(case, marks), reveal)


def edge_steps(case: Case, rng: Random) -> Question | None:
    """How long is this edge after rounding?"""
    if (rounded := _grid(case, rng)) is None:
        return None
    tree = rounded.tree
    v = rng.randrange(1, len(rounded.tree))
    ends = int(tree.parent[v]), v
    upper, lower = (tree.vertices[end].name for end in ends)
    top, bottom = (int(rounded.depth[end]) for end in ends)
    prompt = (
        f"The grid step is t = {number(rounded.t)} and the root is {tree.vertices[0].name}. "
        f"How many steps long is the edge from {upper} to {lower} after rounding?"
    )
    alone = tree.edge_length(v) / rounded.t
    if math.isclose(alone, round(alone)):
        return None
    explanation = (
        f"{upper} lands on line {top} and {lower} on line {bottom}, so {bottom} − {top} = {bottom - top}. "
        f"The edge's own length is {alone:.3g} steps: it is the two ends that are rounded, not the edge."
    )
    ids = [tree.ids[end] for end in ends]
    marks = Marks(ringed=ids, ring_means="The edge's ends", lit=[(ids[0], ids[1])])
    scenes = picture(case, marks), _on_grid(case, rounded, marks)
    return Question(prompt, _near(bottom - top, rng), [str(bottom - top)], explanation, *scenes)


def _recorded(case: Case, rng: Random) -> tuple[Case, TableRecord] | None:
    """A probe's real table, and the tree as that table sees it: with lengths in grid steps."""
    cost = case.solve().cost
    if not cost:
        return None
    rounded = Rounded.at(case.problem, cost * rng.choice([1, 1.2, 1.5]), 0.5)
    return replace(case, tree=in_steps(rounded)), TableRecord(rounded, None, case.budget)


def _entries(users: Mapping[int, int]) -> str:
    return ", ".join(f"{users[distance]:,} at {distance}" for distance in sorted(users))


def free_users(case: Case, rng: Random) -> Question | None:
    """What is P, with nothing open below a vertex?"""
    if (recorded := _recorded(case, rng)) is None:
        return None
    case, record = recorded
    tree = record.rounded.tree
    states = [s for table in record.tables for s in table.states if any(s.free)]
    states = [s for s in states if len(s.free) <= 3 and not record.partial_solution(s).open]
    if not states:
        return None
    state = rng.choice(states)
    v, free = tree.number[state.vertex], state.free
    shift = max(1, int(record.rounded.length[v]))
    name = case.name(state.vertex)
    wrong = [
        {distance + shift: users for distance, users in free.items()},
        {max(free) - (len(free) == 1): sum(free.values())},
        {record.rounded.K - distance: users for distance, users in free.items()},
    ]
    prompt = (
        f"Lengths are in grid steps. One state opens nothing in the yellow subtree of {name}. "
        "What is its P, as “users at distance”?"
    )
    explanation = (
        f"With nothing open every user there is free, and P counts them by their distance from {name}."
    )
    below = [tree.ids[u] for u in tree.subtree(v)]
    marks = Marks(
        ringed=[state.vertex], ring_means="The table is here", lit=[(state.vertex, u) for u in below]
    )
    depth = record.rounded.depth
    notes = {u: f"at {depth[tree.number[u]] - depth[v]}" for u in record.partial_solution(state).free}
    options = sorted({_entries(users) for users in (free, *wrong)})
    rng.shuffle(options)
    scenes = picture(case, marks), picture(case, replace(marks, notes=notes))
    return Question(prompt, options, [_entries(free)], explanation, *scenes)


def owed_reach(case: Case, rng: Random) -> Question | None:
    """At what distance does Q hold a facility's unfilled places?"""
    if (recorded := _recorded(case, rng)) is None:
        return None
    case, record = recorded
    plans = [(s, record.partial_solution(s)) for table in record.tables for s in table.states if s.owed]
    plans = [(state, plan) for state, plan in plans if len(plan.owed) == 1 and state.vertex not in plan.owed]
    if not plans:
        return None
    state, plan = rng.choice(plans)
    ((facility, places),) = plan.owed.items()
    (reach,) = state.owed
    K = record.rounded.K
    here = case.name(state.vertex)
    there = case.name(facility)
    prompt = (
        f"Lengths are in grid steps, and K = {K}. A state at {here} has opened {there} and still owes it "
        f"{count(places, 'user')}. How far from {here} may such a user be: at what distance does Q hold the "
        "owed places?"
    )
    explanation = (
        f"The way from {here} down to {there} uses {K - reach} of the trip's {K} steps, which leaves "
        f"{reach}. As the table climbs, free users get farther away and owed places have fewer steps to "
        "spare."
    )
    marks = Marks({facility: ()}, [state.vertex], "The table is here")
    options = [str(value) for value in sorted({reach, K - reach, K, 2 * K - reach, math.ceil(reach / 2)})]
    scenes = picture(case, marks), picture(case, replace(marks, lit=[(state.vertex, facility)]))
    return Question(prompt, options, [str(reach)], explanation, *scenes)
