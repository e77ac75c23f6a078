"""The binary search, step by step: the start, a question and an answer for each probe, and the guarantee."""

import math
from dataclasses import replace

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import number, proof
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, plan_layout
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.plan.tidying import with_tidying
from rgather.figures.search.bracket import bracket_after, bracket_figure, finding, proven_after, slack
from rgather.figures.search.guarantee import chain, chain_figure, chain_table, has_chain
from rgather.model.result import Probe, Result, Start
from rgather.traces.search_plans import SearchRecord, untidied

_PTAS = (
    "B ← longest trip of a first plan",
    "low, high ← B/3, B",
    "while high − low > εB/9:",
    "    b ← (low + high) / 2",
    "    probe: can every trip be at most b?",
    "    YES: high ← b, and note the plan",
    "    NO: low ← b",
    "return the best plan found",
)
_EXACT = (
    _PTAS[0],
    "low, high ← its lower bound, B",
    "while low < high:",
    "    b ← a distance from low to high",
    _PTAS[4],
    "    YES: high ← its plan's longest trip",
    "    NO: low ← just above b",
    _PTAS[7],
)
_BRACKET_HEIGHT, _PLAN_HEIGHT = 165, 310


def search_scene(record: SearchRecord, theme: Theme, drawing: str = "tidy", *, grid: bool = True) -> Scene:
    """The search of a result that has a `start`. Probe i is asked at step 2i + 1 and answered at 2i + 2.

    Without `grid`, nothing is said of how a probe gets its answer.
    """
    result = untidied(record.result)
    plans = record.plans
    problem, start, trace = result.problem, result.start, result.trace
    if start is None:
        raise ValueError("This result has no search.")
    grid = grid and result.epsilon is not None
    # An outline of a large tree keeps the longest trip of every plan.
    ends = tuple(end for plan in plans.values() for end in plan.longest_trip[:2])
    layout = plan_layout(problem, record.result.solution, drawing, emphasis=Emphasis(marked=ends))
    names = {opened: f"plan-{place}" for place, opened in enumerate(plans)}
    figures = {names[opened]: clusters_figure(problem, plan, theme, layout) for opened, plan in plans.items()}
    tables = {opened: cluster_table(problem, plan) for opened, plan in plans.items()}

    def bracket(asked: int, answered: int, ended: bool = False) -> Frame:
        name = f"bracket-{asked}-{answered}" + "-end" * ended
        figures[name] = bracket_figure(result, start, theme, asked, answered, ended)
        return Frame(name, _BRACKET_HEIGHT)

    def step(
        asked: int, answered: int, shown: tuple[str, ...], sentence: str, *lines: int, ended: bool = False
    ) -> Step:
        found = [index for index in range(answered) if trace[index].open == shown]
        source = f"Probe {found[-1] + 1}'s plan" if found else "The first plan"
        title = f"{source}: longest trip {number(plans[shown].cost)}"
        caption = {"meta": {"title": f"{title}. {proof(result)}" if ended else title}}
        frames = [bracket(asked, answered, ended), Frame(names[shown], _PLAN_HEIGHT, layout=caption)]
        probes = [_probe_table(result, asked, answered, grid)] if asked else []
        return Step(frames, sentence, lines, tables=[*probes, tables[shown]])

    shown = start.open
    done = len(trace)
    steps = [step(0, 0, shown, _opening(result, start), 0, 1, ended=result.method == "three-approx")]
    if result.method == "three-approx":
        return Scene("search", figures, steps, _PTAS[:2], side_width=300)
    for index, probe in enumerate(trace):
        steps.append(step(index + 1, index, shown, _question(result, start, index, grid), 3, 4))
        shown = probe.open or shown
        steps.append(
            step(index + 1, index + 1, shown, _answer(result, start, index), 5 if probe.feasible else 6)
        )
    chained = has_chain(result, start)
    if chained:
        links = chain(result, start)
        figures["chain"] = chain_figure(links, len(links), theme)
        frames = [bracket(done, done), Frame("chain", _PLAN_HEIGHT)]
        listed = [_probe_table(result, done, done, grid), chain_table(links)]
        steps.append(Step(frames, _stopping(result, start), [2], tables=listed))
    steps.append(step(done, done, result.open, _closing(result, start), 7, ended=True))
    proven = ""
    if chained:
        proven = _chain_sentence(record.result, start)
        steps[-1] = replace(steps[-1], facts=[_guarantee(result, start)])
    scene = Scene("search", figures, steps, _code(result, start), side_width=300, opens_last=True)
    drawn = figures[names[result.open]], tables[result.open]
    return with_tidying(scene, record.result, theme, layout, steps[-1].frames[:1], proven, drawn)


def _opening(result: Result, start: Start) -> str:
    finder = "The quick method Best-or-Rest" if start.source == "best-or-rest" else "A round of coarse probes"
    found = f"{finder} finds a first plan, whose longest trip is B = {number(start.B)}."
    if result.method == "exact":
        return f"{found} It also proves that no plan does better than {number(start.lower_bound)}."
    return (
        f"{found} That is never more than three times the optimum, so the optimum lies between "
        f"B/3 = {number(start.B / 3)} and {number(start.B)}."
    )


def _off_centre(probe: Probe) -> bool:
    return not math.isclose(probe.b, (probe.low + probe.high) / 2)


def _ended_early(result: Result, start: Start) -> bool:
    """Whether a PTAS run finished with `low` and `high` further apart than the paper's loop leaves them."""
    return result.status != "stopped" and result.epsilon is not None and not has_chain(result, start)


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


def _question(result: Result, start: Start, index: int, grid: bool) -> str:
    probe = result.trace[index]
    question = f"Probe {index + 1} asks: can every trip be at most b = {number(probe.b)}?"
    if result.method == "exact":
        return f"{question} It works on the true lengths, so its answer is exact."
    low, high = bracket_after(result, start, index)
    ends = f"between low = {number(low)} and high = {number(high)}"
    where = (
        f"off-centre {ends}, as the middle would take too long" if _off_centre(probe) else f"halfway {ends}"
    )
    how = f" To answer quickly, it measures in whole steps of t = {number(probe.t)}." * grid
    return f"{question} That is {where}.{how}"


def _answer(result: Result, start: Start, index: int) -> str:
    probe = result.trace[index]
    low, high = proven_after(result, start, index + 1)
    now = f"It now lies between {number(low)} and {number(high)}."
    if probe.cost is None:
        return (
            f"NO. Every such plan is ruled out, which proves that the optimum is above {number(probe.b)}. "
            f"{now}"
        )
    if result.method == "exact":
        return f"YES, with a plan whose longest trip is {number(probe.cost)}. The optimum is no more. {now}"
    over = ", which overshoots b" * (probe.cost > probe.b)
    return (
        f"YES, with a plan whose longest trip is {number(probe.cost)}{over}. The search keeps only what "
        f"any YES promises: the optimum is at most (1 + δ)b = {number(slack(result) * probe.b)}. {now}"
    )


def _stopping(result: Result, start: Start) -> str:
    low, high = bracket_after(result, start, len(result.trace))
    return (
        f"Now low = {number(low)} and high = {number(high)} are close enough to stop. The top of the bar is "
        f"within 1 + ε = {number(1 + (result.epsilon or 0))} times its bottom, and both the plan and the "
        "optimum lie on it. The chain below shows why that always happens."
    )


def _guarantee(result: Result, start: Start) -> Fact:
    low = number(bracket_after(result, start, len(result.trace))[0])
    whole = number(1 + (result.epsilon or 0))
    return Fact("Longest trip", number(result.cost), f"At most {whole} × {low}, so within {whole} × optimum")


def _chain_sentence(result: Result, start: Start) -> str:
    low, high = bracket_after(result, start, len(result.trace))
    whole = number(1 + (result.epsilon or 0))
    source = "A separate lower bound" if result.lower_bound > low else "The lower bound"
    return (
        f"The longest trip is {number(result.cost)} ≤ {number(slack(result))} × {number(high)} (high) ≤ "
        f"{whole} × {number(low)} (low) ≤ {whole} × optimum. {source}, {number(result.lower_bound)}, shows "
        f"that it is {proof(result).lower()}."
    )


def _closing(result: Result, start: Start) -> str:
    cost = number(result.cost)
    bound = number(result.lower_bound)
    if has_chain(result, start):
        return f"The paper's algorithm returns this plan. {_chain_sentence(result, start)}"
    if result.status == "stopped":
        reason = "The run was stopped before the range had closed."
    elif _ended_early(result, start):
        reason = (
            "The search ends with its range still open: closing it would take very long, and the plan is "
            "already within 1 + ε of the lower bound."
        )
    else:
        reason = "The range has closed."
    return f"{reason} The best plan's longest trip is {cost}, and none can beat {bound}. {proof(result)}."


def _probe_table(result: Result, asked: int, answered: int, grid: bool) -> TextTable:
    rows = []
    for index, probe in enumerate(result.trace[:asked]):
        answer = (
            ["YES" if probe.feasible else "NO", finding(result, index)] if index < answered else ["?", ""]
        )
        rows.append([f"{index + 1}", number(probe.b), *[number(probe.t), f"{probe.K:,}"] * grid, *answer])
    return TextTable("The probes", ["#", "b", *["t", "K"] * grid, "Answer", "Optimum"], rows, asked - 1)
