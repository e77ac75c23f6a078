"""The binary search, step by step: the start, a question and an answer for each probe, and the guarantee."""

import math
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import conclusion, number, proof
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import clusters_figure, plan_layout
from rgather.figures.plan.emphasis import Emphasis
from rgather.figures.plan.tidying import with_tidying
from rgather.figures.search.bracket import bracket_after, bracket_figure, finding, proven_after, slack
from rgather.figures.search.guarantee import chain, chain_figure, chain_table, has_chain
from rgather.model.result import Probe, Result, Start
from rgather.traces.search_plans import SearchRecord, untidied


class _Line(IntEnum):
    """The lines of the code beside the picture."""

    FIRST_PLAN = 0
    RANGE = 1
    LOOP = 2
    CHOOSE_B = 3
    PROBE = 4
    YES = 5
    NO = 6
    RETURN = 7


_PTAS_CODE = {
    _Line.FIRST_PLAN: "B ← longest trip of a first plan",
    _Line.RANGE: "low, high ← B/3, B",
    _Line.LOOP: "while high − low > εB/9:",
    _Line.CHOOSE_B: "    b ← (low + high) / 2",
    _Line.PROBE: "    probe: can every trip be at most b?",
    _Line.YES: "    YES: high ← b, and note the plan",
    _Line.NO: "    NO: low ← b",
    _Line.RETURN: "return the best plan found",
}
_EXACT_CODE = _PTAS_CODE | {
    _Line.RANGE: "low, high ← its lower bound, B",
    _Line.LOOP: "while low < high:",
    _Line.CHOOSE_B: "    b ← a distance from low to high",
    _Line.YES: "    YES: high ← its plan's longest trip",
    _Line.NO: "    NO: low ← just above b",
}
_BRACKET_HEIGHT = 165
_PLAN_HEIGHT = 310
_SIDE_WIDTH = 300


def search_scene(record: SearchRecord, theme: Theme, drawing: str = "tidy", *, grid: bool = True) -> Scene:
    """The search of a result that has a `start`. Probe i is asked at step 2i + 1 and answered at 2i + 2.

    The last step shows the user's own plan, and every other plan has a caption that says which it is.
    Without `grid`, nothing is said of how a probe gets its answer.
    """
    search = _SearchSteps(record, theme, drawing, grid)
    if record.result.method == "three-approx":
        steps = [search.opening(is_last=True)]
    else:
        steps = [search.opening(is_last=False), *search.probes(), *search.ending()]
    tidying_bracket = search.final_bracket()
    code = _code(search.result, search.start)
    scene = Scene("search", search.figures, steps, code, side_width=_SIDE_WIDTH, opens_last=True)
    return with_tidying(scene, record.result, theme, search.layout, tidying_bracket)


class _SearchSteps:
    """Makes the steps, and collects the figures that they show. A plan goes by its open facilities."""

    def __init__(self, record: SearchRecord, theme: Theme, drawing: str, grid: bool) -> None:
        if record.result.start is None:
            raise ValueError("This result has no search.")
        self.final = record.result
        self.result = untidied(record.result)
        self.start = record.result.start
        self.plans = record.plans
        self.theme = theme
        self.grid = grid and self.result.epsilon is not None
        self.is_changed_by_tidying = self.result.solution != self.final.solution
        problem = self.result.problem
        # An outline of a large tree keeps the longest trip of every plan.
        trips = [plan.longest_trip for plan in self.plans.values()]
        ends = tuple(end for trip in trips for end in (trip.vertex, trip.facility))
        self.layout = plan_layout(problem, self.final.solution, drawing, emphasis=Emphasis(marked=ends))
        self.names = {opened: f"plan-{place}" for place, opened in enumerate(self.plans)}
        self.tables = {opened: cluster_table(problem, plan) for opened, plan in self.plans.items()}
        self.figures: dict[str, Figure] = {
            self.names[opened]: clusters_figure(problem, plan, theme, self.layout, like=self.final.solution)
            for opened, plan in self.plans.items()
        }

    def opening(self, is_last: bool) -> Step:
        sentence = _opening(self.result, self.start)
        lines = [_Line.FIRST_PLAN, _Line.RANGE]
        return self._step(self.start.open, sentence, lines, asked=0, answered=0, ended=is_last)

    def probes(self) -> list[Step]:
        steps = []
        shown = self.start.open
        for index, probe in enumerate(self.result.trace):
            question = _question(self.result, self.start, index, self.grid)
            steps.append(
                self._step(shown, question, [_Line.CHOOSE_B, _Line.PROBE], asked=index + 1, answered=index)
            )
            shown = probe.open or shown
            answer = _answer(self.result, self.start, index)
            line = _Line.YES if probe.feasible else _Line.NO
            steps.append(self._step(shown, answer, [line], asked=index + 1, answered=index + 1))
        return steps

    def ending(self) -> list[Step]:
        """Why the search may stop, if it ran as the paper's does, and the plan that it returns."""
        result = self.result
        done = len(result.trace)
        sentence = _closing(result, self.start, self.is_changed_by_tidying)
        closing = self._step(result.open, sentence, [_Line.RETURN], asked=done, answered=done, ended=True)
        if not has_chain(result, self.start):
            return [closing]
        links = chain(result, self.start)
        self.figures["chain"] = chain_figure(links, len(links), self.theme)
        stopping = Step(
            frames=[self._bracket(done, done, ended=False), Frame("chain", _PLAN_HEIGHT)],
            sentence=_stopping(result, self.start),
            lines=[_Line.LOOP],
            tables=[_probe_table(result, done, done, self.grid), chain_table(links)],
        )
        label = "Longest trip before tidying" if self.is_changed_by_tidying else "Longest trip"
        return [stopping, replace(closing, facts=[Fact(label, number(result.cost), proof(result))])]

    def final_bracket(self) -> Frame:
        """The finished search, with the cost of the user's own plan."""
        done = len(self.final.trace)
        self.figures["bracket-final"] = bracket_figure(
            self.final, self.start, self.theme, done, done, ended=True
        )
        return Frame("bracket-final", _BRACKET_HEIGHT)

    def _bracket(self, asked: int, answered: int, ended: bool) -> Frame:
        name = "bracket-end" if ended else f"bracket-{asked}-{answered}"
        self.figures[name] = bracket_figure(self.result, self.start, self.theme, asked, answered, ended)
        return Frame(name, _BRACKET_HEIGHT)

    def _step(
        self,
        shown: tuple[str, ...],
        sentence: str,
        lines: Sequence[int],
        *,
        asked: int,
        answered: int,
        ended: bool = False,
    ) -> Step:
        finders = [index for index in range(answered) if self.result.trace[index].open == shown]
        source = f"Probe {finders[-1] + 1}'s plan" if finders else "The first plan"
        if ended and self.is_changed_by_tidying:
            source += ", before tidying"
        caption = f"{source}: longest trip {number(self.plans[shown].cost)}"
        if ended:
            caption += f". {proof(self.result)}"
        plan = Frame(self.names[shown], _PLAN_HEIGHT, layout={"meta": {"title": caption}})
        tables = [self.tables[shown]]
        if asked:
            tables.insert(0, _probe_table(self.result, asked, answered, self.grid))
        return Step([self._bracket(asked, answered, ended), plan], sentence, lines, tables=tables)


def _opening(result: Result, start: Start) -> str:
    finder = "The quick method Best-or-Rest" if start.source == "best-or-rest" else "A round of coarse probes"
    found = f"{finder} finds a first plan, whose longest trip is B = {number(start.B)}."
    if result.method == "exact":
        no_plan = result.problem.qualified("no plan")
        return f"{found} It also proves that {no_plan} does better than {number(start.lower_bound)}."
    optimum = result.problem.qualified("the optimum")
    return (
        f"{found} That is never more than three times {optimum}, so the optimum lies between "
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
        return list(_EXACT_CODE.values())
    if result.method == "three-approx":
        return [_PTAS_CODE[_Line.FIRST_PLAN], _PTAS_CODE[_Line.RANGE]]
    code = dict(_PTAS_CODE)
    if _ended_early(result, start):
        code[_Line.LOOP] = "until best ≤ (1 + ε) × lower bound:"
    if any(map(_off_centre, result.trace)):
        code[_Line.CHOOSE_B] = "    b ← the middle, or beside it"
    return list(code.values())


def _question(result: Result, start: Start, index: int, grid: bool) -> str:
    probe = result.trace[index]
    question = f"Probe {index + 1} asks: can every trip be at most b = {number(probe.b)}?"
    if result.method == "exact":
        return f"{question} It works on the true lengths, so its answer is exact."
    low, high = bracket_after(result, start, index)
    ends = f"between low = {number(low)} and high = {number(high)}"
    if _off_centre(probe):
        question += f" That is off-centre {ends}, as the middle would take too long."
    else:
        question += f" That is halfway {ends}."
    if grid:
        question += f" To answer quickly, it measures in whole steps of t = {number(probe.t)}."
    return question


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
    over = ", which overshoots b" if probe.cost > probe.b else ""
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


def _closing(result: Result, start: Start, is_changed_by_tidying: bool) -> str:
    """The plain conclusion, and then why the search ended."""
    if has_chain(result, start):
        promise = number(1 + (result.epsilon or 0))
        reason = f"The paper's algorithm returns this plan, and promised only {promise} times the optimum."
    elif result.status == "stopped":
        reason = "The run was stopped before the range had closed."
    elif _ended_early(result, start):
        reason = (
            "The search ends with its range still open: closing it would take very long, and the plan is "
            "already within 1 + ε of the lower bound."
        )
    else:
        reason = "The range has closed."
    lead = "This is the plan before tidying. " if is_changed_by_tidying else ""
    return f"{lead}{conclusion(result)} {reason}"


def _probe_table(result: Result, asked: int, answered: int, grid: bool) -> TextTable:
    columns = ["#", "b", "t", "K", "Answer", "Optimum"] if grid else ["#", "b", "Answer", "Optimum"]
    rows = []
    for index, probe in enumerate(result.trace[:asked]):
        row = [f"{index + 1}", number(probe.b)]
        if grid:
            row += [number(probe.t), f"{probe.K:,}"]
        if index < answered:
            row += ["YES" if probe.feasible else "NO", finding(result, index)]
        else:
            row += ["?", ""]
        rows.append(row)
    return TextTable("The probes", columns, rows, current=asked - 1)
