"""Predict-then-reveal questions about plans. Each is asked of a small tree with its lengths in view."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random

from rgather.figures.base.scene import Frame, Scene, Step
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure
from rgather.lessons.model import Asker, Case, Question, Unsuited
from rgather.lessons.pieces import is_cramped, small_case
from rgather.model.nearest import tied_vertices
from rgather.model.problem import Problem
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.min_max.fast.walker import Walker
from rgather.solvers.solutions import nearest_solution

_DRAWS = 24
_MOST_OPTIONS = 5
YES_NO = ("Yes", "No")


def ask(askers: Sequence[Asker], case: Case, turn: int) -> Question:
    """A lesson's question number `turn`: always the same one for the same tree. The kinds take turns."""
    for draw in range(_DRAWS * len(askers)):
        case.budget.check()
        rng = Random(f"{turn} {draw}")
        small = small_case(case, rng)
        if small.tree.notes and draw % _DRAWS < _DRAWS // 2 and is_cramped(small.tree):
            continue
        question = askers[(turn + draw // _DRAWS) % len(askers)](small, rng)
        if question:
            return replace(question, prompt=" ".join([*small.tree.notes, question.prompt]))
    raise Unsuited("This tree is too plain for a fair question here. Try the lesson's tree.")


def picture(case: Case, marks: Marks | None = None) -> Scene:
    """The tree with its lengths, and with the exact number of users where a marker shortens it."""
    marks = marks or Marks()
    crowds = {vertex.id: f"{vertex.users:,}" for vertex in case.tree.vertices if vertex.users >= 1000}
    return marked_scene(case.tree, replace(marks, notes=crowds | dict(marks.notes)), case.theme)


def plan_picture(case: Case, problem: Problem, plan: Solution) -> Scene:
    """A plan, for after the answer."""
    step = Step([Frame("plan", 400)], tables=[cluster_table(problem, plan)])
    return Scene("plan", {"plan": clusters_figure(problem, plan, case.theme)}, [step])


def _some(ids: Sequence[str], most: int, rng: Random) -> list[str]:
    return [ids[place] for place in sorted(rng.sample(range(len(ids)), min(most, len(ids))))]


def _least(case: Case, prompt: str, scores: Mapping[str, float], why: str, *scenes: Scene) -> Question | None:
    """Which of these vertices has the least score? All that tie are right."""
    names = {case.name(vertex): float(f"{score:.12g}") for vertex, score in scores.items()}
    right = [name for name, score in names.items() if score == min(names.values())]
    listed = ", ".join(f"{name} {score:,.10g}" for name, score in sorted(names.items(), key=lambda p: p[1]))
    if len(right) == len(names):
        return None
    return Question(prompt, list(names), right, f"{why} {listed}.", *scenes)


def best_single(case: Case, rng: Random) -> Question | None:
    """Which one facility gives the shortest longest trip?"""
    plans = {f: solution_for(case.problem, [f]) for f in _some(case.tree.facilities, 3, rng)}
    reveal = plan_picture(case, case.problem, min(plans.values(), key=lambda plan: plan.cost))
    prompt = (
        f"Suppose r = {case.tree.users:,}: all the users, so only one facility can open. "
        "Which of these makes the longest trip shortest?"
    )
    scores = {facility: plan.cost for facility, plan in plans.items()}
    why = "Only the farthest user counts, however few live there. The longest trips:"
    return _least(case, prompt, scores, why, _choices(case, list(plans)), reveal)


def cheapest_single(case: Case, rng: Random) -> Question | None:
    """Which one facility gives the least total?"""
    problem = Problem(case.tree, case.tree.users, "min-sum")
    number_of = rooted_form(case.tree).number
    plans = {f: nearest_solution(problem, [number_of[f]]) for f in _some(case.tree.facilities, 3, rng)}
    reveal = plan_picture(case, problem, min(plans.values(), key=lambda plan: plan.cost))
    prompt = "Only one facility may open, at no cost. Which of these makes the sum of all trips least?"
    why = "A sum follows the crowd: crossing an edge pays if most users live beyond it. The sums:"
    scores = {facility: plan.cost for facility, plan in plans.items()}
    return _least(case, prompt, scores, why, _choices(case, list(plans)), reveal)


def _choices(case: Case, ids: Sequence[str]) -> Scene:
    return picture(case, Marks(ringed=ids, ring_means="The choices"))


def falls_short(case: Case, rng: Random) -> Question | None:
    """If all go to the nearest open facility, which one has too few?"""
    tree = rooted_form(case.tree)
    opened = _some(case.tree.facilities, min(3, case.tree.users // case.r), rng)
    numbers = tree.numbers(opened)
    if len(opened) < 2 or tied_vertices(tree, numbers):
        return None
    plan = nearest_solution(case.problem, numbers)
    loads = {case.name(facility): plan.loads.get(facility, 0) for facility in opened}
    short = [name for name, load in loads.items() if load < case.r]
    prompt = (
        f"The coloured squares are open, and everyone goes to the nearest one. With r = {case.r:,}, "
        "which of them falls short of users? Name any that does."
    )
    verdict = (
        "A facility that falls short cannot open, unless users are sent to it past a nearer one."
        if short
        else "Each has at least r, so nobody needs a detour."
    )
    explanation = f"{', '.join(f'{name} gets {load:,}' for name, load in loads.items())}. {verdict}"
    groups = {f: [trip.vertex for trip in plan.assignments if trip.facility == f] for f in opened}
    notes = {facility: f"gets {loads[case.name(facility)]:,}" for facility in opened}
    scenes = picture(case, Marks(dict.fromkeys(opened, ()))), picture(case, Marks(groups, notes=notes))
    return Question(prompt, [*loads, "None falls short"], short or ["None falls short"], explanation, *scenes)


def _radii(case: Case) -> dict[str, float]:
    """How far each candidate must reach to find r users."""
    tree = rooted_form(case.tree)
    walker = Walker(tree, case.budget)
    radius, _ = walker.gathering_radii(case.r)
    return {facility: walker.real(radius[tree.number[facility]]) for facility in case.tree.facilities}


def least_need(case: Case, rng: Random) -> Question | None:
    """Which facility would Best-or-Rest prefer for this user?"""
    tree = rooted_form(case.tree)
    radii = _radii(case)
    home = rng.choice([vertex.id for vertex in case.tree.vertices if vertex.users])
    trips = {f: float(tree.real(tree.distance(tree.number[home], tree.number[f]))) for f in radii}
    needs = {f: max(trips[f], radii[f]) for f in sorted(sorted(trips, key=trips.__getitem__)[:3])}
    prompt = (
        f"With r = {case.r:,}, where is the need of a user at {case.name(home)} least? A need is the larger "
        "of the user's own trip and how far the facility must reach to find r users."
    )
    marks = Marks(ringed=[home], ring_means="The user")
    notes = {facility: f"reach {number(radii[facility])}" for facility in needs}
    reveal = replace(marks, notes=notes, lit=[(home, min(needs, key=needs.__getitem__))])
    why = "The picture now shows how far each must reach. The needs:"
    return _least(case, prompt, needs, why, picture(case, marks), picture(case, reveal))


def both_fill(case: Case, rng: Random) -> Question | None:
    """Two facilities can each be filled alone. Can both be, at once?"""
    pair = _some(case.tree.facilities, 2, rng)
    radii = _radii(case)
    if len(pair) < 2 or 2 * case.r > case.tree.users:
        return None
    # With everyone else free to stay at home, the cost is the least radius that fills both.
    problem = Problem(case.tree, case.r, outliers=case.tree.users)
    plan = solution_for(problem, pair)
    alone = max(radii[facility] for facility in pair)
    fits = plan.cost <= alone
    names = " and ".join(map(case.name, pair))
    if fits != (rng.random() < 0.25):
        return None
    prompt = (
        f"With trips of at most {alone:,.10g}, each of {names} could find r = {case.r:,} users if it were "
        "alone. Can both, at the same time? Other users need not be served."
    )
    explanation = (
        "There are enough users for each to have its own."
        if fits
        else f"They count on the same users. Filling both takes a trip of {plan.cost:,.10g}. "
        "Such competition is why the choices on different legs cannot be made one by one."
    )
    scenes = picture(case, Marks(dict.fromkeys(pair, ()))), plan_picture(case, problem, plan)
    return Question(prompt, YES_NO, [YES_NO[not fits]], explanation, *scenes)


def left_out(case: Case, rng: Random) -> Question | None:
    """Who is left out? Right is anyone whom some optimal plan leaves out."""
    homes = [vertex for vertex in case.tree.vertices if vertex.users]
    allowed = rng.choice(homes).users + rng.choice([0, rng.choice(homes).users])
    if case.tree.users - allowed < case.r:
        return None
    before = case.solve()
    after = case.solve(outliers=allowed)
    if after.cost >= before.cost or after.status != "optimal":
        return None

    def can_go(home: str) -> bool:
        vertices = tuple(replace(v, users=v.users - (v.id == home)) for v in case.tree.vertices)
        without = replace(case, tree=replace(case.tree, vertices=vertices))
        return without.solve(outliers=allowed - 1).cost <= after.cost

    chosen = {after.ignored[0].vertex, *_some([home.id for home in homes], _MOST_OPTIONS - 1, rng)}
    options = {home.name: can_go(home.id) for home in homes if home.id in chosen}
    if all(options.values()):
        return None
    prompt = (
        f"With r = {case.r:,}, up to {count(allowed, 'user')} may be left out to make the longest trip as "
        "short as it can be. Who is left out? Name a place that an optimal plan takes an outlier from."
    )
    gone = ", ".join(f"{row.users:,} at {case.name(row.vertex)}" for row in after.ignored)
    explanation = (
        f"Leaving out {gone} cuts the longest trip from {number(before.cost)} to {number(after.cost)}."
    )
    right = [name for name, goes in options.items() if goes]
    reveal = plan_picture(case, after.problem, after.solution)
    return Question(prompt, list(options), right, explanation, picture(case), reveal)


def hiding_label(case: Case, rng: Random) -> Question | None:
    """How far up the hierarchy must a label go before k people share it?"""
    tree = rooted_form(case.tree)
    home = rng.choice([v for v in range(len(tree)) if tree.users[v]])
    below = {v: int(tree.users[v : v + tree.size[v]].sum()) for v in tree.path(home, 0)}
    k = rng.choice(list(below.values())) + rng.choice([0, 1])
    if len(below) < 2 or not 2 <= k <= case.tree.users:
        return None
    top = next(v for v, people in below.items() if people >= k)
    names = {v: tree.vertices[v].name for v in below}
    prompt = (
        f"With k = {k:,}, what is the most exact label under which someone at {names[home]} could be hidden? "
        "A label covers its own people, and all on the branches to its right."
    )
    counts = ", ".join(f"{names[v]} covers {people:,}" for v, people in below.items() if v >= top)
    marks = Marks(ringed=[tree.ids[home]], ring_means="To be hidden")
    reveal = replace(marks, lit=[(tree.ids[top], tree.ids[v]) for v in tree.subtree(top)])
    scenes = picture(case, marks), picture(case, reveal)
    return Question(
        prompt, list(names.values()), [names[top]], f"{counts}: the first with k or more.", *scenes
    )


def least_cost(case: Case, rng: Random) -> Question | None:
    """What is the optimum? The other options are distances that occur in the tree."""
    tree = rooted_form(case.tree)
    result = case.solve()
    homes = [v for v in range(len(tree)) if tree.users[v]]
    trips = tree.real(tree.distance([[tree.number[f]] for f in case.tree.facilities], homes))
    answer = f"{result.cost:,.10g}"
    others = {f"{trip:,.10g}": trip for trip in sorted(trips.ravel().tolist())}
    wrong = _some([text for text in others if text != answer], 3, rng)
    if not wrong or result.status != "optimal":
        return None
    prompt = f"Every group needs at least {case.r:,} people. How far must the one who moves farthest go?"
    trip = result.solution.longest_trip
    explanation = (
        f"The best plan's longest move is {answer}, from {case.name(trip.vertex)} to "
        f"{case.name(trip.facility)}, and the solver proves that no plan does better."
    )
    options = [text for text in others if text in (answer, *wrong)]
    reveal = plan_picture(case, result.problem, result.solution)
    return Question(prompt, options, [answer], explanation, picture(case), reveal)
