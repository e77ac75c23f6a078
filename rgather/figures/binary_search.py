"""The binary search, step by step: the start, a question and an answer for each probe, and the end."""

import math

from rgather.figures.answer import cluster_table
from rgather.figures.bracket import bracket_after, bracket_figure
from rgather.figures.clusters import clusters_figure, landmarks
from rgather.figures.layout import lay_out
from rgather.figures.scene import Frame, Scene, Step, Table
from rgather.figures.theme import Theme
from rgather.figures.words import count, number, proof
from rgather.model.result import Probe, Result, Start
from rgather.traces.search_plans import SearchRecord

_PTAS = (
    "B ← cost of a plan within 3 × optimum",
    "low, high ← B/3, B",
    "while high − low > εB/9:",
    "    b ← (low + high) / 2",
    "    round the tree to a grid of step t",
    "    ask the table: trips within K steps?",
    "    YES: high ← b, and note the plan",
    "    NO: low ← b, as the optimum is > b",
    "return the best plan found",
)
_EXACT = (
    "B ← cost of a plan within 3 × optimum",
    "low, high ← its lower bound, B",
    "while low < high:",
    "    b ← a distance from low to high",
    "    keep the lengths as they are",
    "    ask the table: trips within b?",
    "    YES: high ← the cost of its plan",
    "    NO: low ← just above b",
    "return the best plan found",
)


def search_scene(record: SearchRecord, theme: Theme, drawing: str = "tidy") -> Scene:
    """The search of a result that has a `start`. Probe i is asked at step 2i + 1 and answered at 2i + 2."""
    result, plans = record.result, record.plans
    problem, start, trace = result.problem, result.start, result.trace
    if start is None:
        raise ValueError("This result has no search.")
    keep = [v for plan in plans.values() for v in landmarks(problem.tree, plan)[: 2 + 120 // len(plans)]]
    layout = lay_out(problem.tree, drawing, keep=keep)
    names = {opened: f"plan-{place}" for place, opened in enumerate(plans)}
    figures = {names[opened]: clusters_figure(problem, plan, theme, layout) for opened, plan in plans.items()}
    tables = {opened: cluster_table(problem, plan) for opened, plan in plans.items()}

    def step(asked: int, answered: int, shown: tuple[str, ...], sentence: str, *lines: int) -> Step:
        bracket = f"bracket-{asked}-{answered}"
        figures[bracket] = bracket_figure(result, start, theme, asked, answered)
        found = [index for index in range(answered) if trace[index].open == shown]
        source = f"Probe {found[-1] + 1}'s plan" if found else "The first plan"
        caption = {"meta": {"title": f"{source}: longest trip {number(plans[shown].cost)}"}}
        frames = [Frame(bracket, 150), Frame(names[shown], 335, layout=caption)]
        probes = [_probe_table(result, asked, answered)] if asked else []
        return Step(frames, sentence, lines, tables=[*probes, tables[shown]])

    shown = start.open
    steps = [step(0, 0, shown, _opening(result, start), 0, 1)]
    for index, probe in enumerate(trace):
        steps.append(step(index + 1, index, shown, _question(result, index), 3, 4, 5))
        shown = probe.open or shown
        steps.append(step(index + 1, index + 1, shown, _answer(result, index), 6 if probe.feasible else 7))
    if result.method == "three-approx":
        return Scene("search", figures, steps, _PTAS[:2], side_width=300)
    steps.append(step(len(trace), len(trace), result.open, _closing(result, start), 2, 8))
    return Scene("search", figures, steps, _code(result, start), side_width=300)


def _opening(result: Result, start: Start) -> str:
    finder = "The 3-approximation" if start.source == "best-or-rest" else "A coarse run of the table"
    found = f"{finder} finds a first plan whose longest trip is B = {number(start.B)}."
    if result.method == "exact":
        return f"{found} It also proves that no plan does better than {number(start.lower_bound)}."
    return (
        f"{found} That is never more than three times the optimum, so the optimum lies between "
        f"B/3 = {number(start.B / 3)} and {number(start.B)}. Its own proof puts the lower bound at "
        f"{number(start.lower_bound)}."
    )


def _off_centre(probe: Probe) -> bool:
    return not math.isclose(probe.b, (probe.low + probe.high) / 2)


def _ended_early(result: Result, start: Start) -> bool:
    """Whether a PTAS run finished with its bracket still wider than the paper's loop leaves it."""
    if result.status == "stopped" or result.epsilon is None:
        return False
    low, high = bracket_after(result, len(result.trace) - 1) if result.trace else (start.B / 3, start.B)
    return high - low > result.epsilon * start.B / 9


def _code(result: Result, start: Start) -> list[str]:
    """The algorithm, with the lines in which this run departed from it."""
    if result.method == "exact":
        return list(_EXACT)
    code = list(_PTAS)
    if _ended_early(result, start):
        code[2] = "until best ≤ (1 + ε) × lower bound:"
    if any(map(_off_centre, result.trace)):
        code[3] = "    b ← the middle, or beside it"
    return code


def _question(result: Result, index: int) -> str:
    probe = result.trace[index]
    question = f"Probe {index + 1} asks: can every trip be at most b = {number(probe.b)}?"
    if result.method == "exact":
        return f"{question} The table works on the true lengths, so its answer is exact."
    if _off_centre(probe):
        return (
            f"{question} That is off-centre, because the middle would need a very large table. "
            f"The grid step is t = {number(probe.t)}, and no trip may be over K = {probe.K:,} steps."
        )
    return (
        f"{question} To answer quickly, the tree is rounded to a grid of step t = {number(probe.t)}, "
        f"and the table looks for a plan with no trip over K = {probe.K:,} steps."
    )


def _answer(result: Result, index: int) -> str:
    probe = result.trace[index]
    low, high = bracket_after(result, index)
    bracket = f"The bracket is now {number(low)} to {number(high)}."
    if probe.cost is None:
        finding = (
            "found no such plan" if probe.states else "ruled out every plan before it kept a single state"
        )
        return f"NO. The table {finding}, which proves that the optimum is above {number(probe.b)}. {bracket}"
    slack = ": over b, which the rounding allows up to (1 + ε/2)b" if probe.cost > probe.b else ""
    return (
        f"YES. The table found a plan that opens {count(len(probe.open), 'facility', 'facilities')}. "
        f"Its true longest trip is {number(probe.cost)}{slack}. {bracket}"
    )


def _closing(result: Result, start: Start) -> str:
    if result.status == "stopped":
        reason = "The run was stopped before the bracket had closed."
    elif result.method == "exact" or result.epsilon is None or not start.B:
        reason = "The bracket has closed."
    elif _ended_early(result, start):
        reason = (
            "The search ends with its bracket still open: the guarantee is already proven, "
            "and closing it would need a very large table."
        )
    else:
        reason = f"The bracket is within εB/9 = {number(result.epsilon * start.B / 9)}, so the search ends."
    if result.trace and bracket_after(result, len(result.trace) - 1)[1] < result.lower_bound:
        reason += " It ends low, because a YES allows trips up to (1 + ε/2)b."
    return (
        f"{reason} The best plan costs {number(result.cost)}, and none can beat "
        f"{number(result.lower_bound)}. {proof(result)}."
    )


def _probe_table(result: Result, asked: int, answered: int) -> Table:
    rows = []
    for index, probe in enumerate(result.trace[:asked]):
        answer = ["YES" if probe.feasible else "NO", f"{probe.states:,}"] if index < answered else ["?", ""]
        rows.append([f"{index + 1}", number(probe.b), number(probe.t), f"{probe.K:,}", *answer])
    return Table("The probes", ["#", "b", "t", "K", "Answer", "States"], rows, asked - 1)
