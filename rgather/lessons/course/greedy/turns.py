"""The real turns of Best-or-Rest, the plan that they lead to, and the three hops that bound its trips."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks, groups_of, marked_figure, split_notes, tree_table
from rgather.figures.drawing.canvas import Canvas
from rgather.figures.drawing.layout import lay_out
from rgather.figures.plan.answer import cluster_table
from rgather.figures.plan.clusters import landmarks
from rgather.lessons.model import Case, Unsuited
from rgather.model.nearest import nearest_open
from rgather.model.result import Solution
from rgather.model.rooted import rooted_form
from rgather.model.verify import verify_solution
from rgather.solvers.min_max.assignment import solution_for
from rgather.solvers.solutions import build_solution
from rgather.traces.greedy_turns import Turn, record_turns

# Of the turns that open a facility, the first few are shown.
_MOST_OPENINGS = 2
_MOST_NAMED = 4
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
# The lines of the code that each kind of step lights.
_CHOOSING = [0]
_OPENING = [2, 3, 4]
_WAITING = [5]
_SENDING = [6]


class _Detour(NamedTuple):
    """A blocked user's way to an open facility: by their best one, and the user who blocked it."""

    user: str
    best: str
    blocker: str
    facility: str


class _Frames:
    """Every marked tree of the scene is sent as a patch of the first."""

    def __init__(self, case: Case, canvas: Canvas, first: Marks) -> None:
        self._tree = case.tree
        self._canvas = canvas
        self.base = marked_figure(case.tree, canvas, first, canvas.layout.roomy)

    def showing(self, marks: Marks) -> Frame:
        figure = marked_figure(self._tree, self._canvas, marks, self._canvas.layout.roomy)
        changed = {i: trace for i, trace in enumerate(figure["data"]) if trace != self.base["data"][i]}
        return Frame("turns", _HEIGHT, changed, {"meta": figure["layout"]["meta"]})


def turns_scene(case: Case) -> Scene:
    """The greatest need, a few telling turns, the plan, and the longest way of three hops."""
    tree = case.tree
    turns = record_turns(case.problem, case.budget)
    openings = [turn for turn in turns if turn.outcome == "opened"]
    if not openings:
        raise Unsuited("Best-or-Rest would take too long on this tree with this r. Try a smaller r.")
    plan = plan_of(case, openings)
    neediest = max(turns, key=lambda turn: turn.need)
    detour = max(_detours(turns), key=lambda detour: sum(_hops(case, detour)), default=None)
    blocked = [turn for turn in turns if detour and turn.vertex == detour.user]
    shown = sorted(turns.index(turn) for turn in openings[:_MOST_OPENINGS] + blocked)

    pointed_at = [turns[place] for place in shown] + [neediest]
    keep = [vertex for turn in pointed_at for vertex in (turn.vertex, turn.facility)] + list(detour or ())
    canvas = Canvas(lay_out(tree, keep=rooted_form(tree).numbers(keep) + landmarks(tree, plan)), case.theme)
    first_marks = _need_marks(case, neediest, "Greatest need")
    frames = _Frames(case, canvas, first_marks)
    steps = [_need_step(case, neediest, first_marks)]
    steps += [_turn_step(case, turns[: place + 1], frames) for place in shown]
    # The same colours as in the turns, by the order of opening.
    served = groups_of(plan)
    marks = Marks(
        groups={turn.facility: served[turn.facility] for turn in openings}, notes=split_notes(tree, plan)
    )
    steps.append(_plan_step(case, plan, marks, neediest.need, frames))
    if detour:
        steps.append(_hops_step(case, detour, list(marks.groups), neediest.need, frames))
    return Scene("turns", {"turns": frames.base}, steps, _CODE, side_width=270)


def plan_of(case: Case, openings: Sequence[Turn]) -> Solution:
    """Each facility keeps the r users that it took, and everyone else goes to the nearest open one."""
    tree = rooted_form(case.tree)
    left = tree.users.tolist()
    trips: Counter[tuple[int, int]] = Counter()
    for turn in openings:
        for home, users in turn.group.items():
            trips[tree.number[home], tree.number[turn.facility]] += users
            left[tree.number[home]] -= users
    nearest = nearest_open(tree, tree.numbers(turn.facility for turn in openings)).facility
    for v, users in enumerate(left):
        trips[v, nearest[v]] += users
    plan = build_solution(case.problem, trips)
    verify_solution(case.problem, plan, allow_detours=True)
    return plan


def _need_setter(case: Case, turn: Turn) -> str:
    """Whose trip sets the need: the user's own, or that of the facility's r-th nearest user."""
    rooted = rooted_form(case.tree)
    distances = rooted.distance(rooted.number[turn.facility], np.arange(len(rooted)))
    nearest_first = np.argsort(distances, kind="stable")
    users_so_far = np.cumsum(rooted.users[nearest_first])
    last_wanted = int(nearest_first[np.searchsorted(users_so_far, case.r)])
    if distances[last_wanted] > distances[rooted.number[turn.vertex]]:
        return rooted.ids[last_wanted]
    return turn.vertex


def _need_marks(case: Case, turn: Turn, meaning: str) -> Marks:
    """A ring around the user, and a glow on the trip that sets their need."""
    return Marks(ringed=[turn.vertex], ring_means=meaning, lit=[(_need_setter(case, turn), turn.facility)])


def _need_fact(case: Case, turn: Turn, label: str) -> Fact:
    trip = f"{case.name(_need_setter(case, turn))} to {case.name(turn.facility)}"
    return Fact(label, number(turn.need), f"In yellow: {trip}")


def _need_step(case: Case, neediest: Turn, marks: Marks) -> Step:
    setter = _need_setter(case, neediest)
    if setter == neediest.vertex:
        why = f"is {number(neediest.need)} away"
    else:
        why = f"must look as far as {number(neediest.need)}, to {case.name(setter)}, to find r users"
    sentence = (
        f"The greatest need is at {case.name(neediest.vertex)}: even its best facility, "
        f"{case.name(neediest.facility)}, {why}. So every plan has a trip at least that long."
    )
    facts = [_need_fact(case, neediest, "Greatest need")]
    return Step([Frame("turns", _HEIGHT)], sentence, _CHOOSING, facts, [tree_table(case.tree, marks)])


def _groups(turns: Sequence[Turn]) -> dict[str, list[str]]:
    """Each facility that these turns opened, with the homes of the users that it took."""
    return {turn.facility: list(turn.group) for turn in turns if turn.outcome == "opened"}


def _turn_step(case: Case, so_far: Sequence[Turn], frames: _Frames) -> Step:
    """The last of these turns, with the groups that all of them made."""
    turn = so_far[-1]
    taken: Counter[str] = Counter()
    for earlier in so_far:
        taken.update(earlier.group)
    partly = {
        home: f"{users:,} taken" for home, users in taken.items() if users < case.tree.vertex(home).users
    }
    marks = replace(_need_marks(case, turn, "Its turn"), groups=_groups(so_far), notes=partly)
    return Step(
        [frames.showing(marks)],
        f"Turn {len(so_far):,}. {_turn_sentence(case, turn)}",
        lines=_OPENING if turn.outcome == "opened" else _WAITING,
        facts=[_need_fact(case, turn, f"The need in turn {len(so_far):,}")],
        tables=[tree_table(case.tree, marks)],
    )


def _turn_sentence(case: Case, turn: Turn) -> str:
    facility = case.name(turn.facility)
    wish = (
        f"The best facility for {case.name(turn.vertex)} is {facility}, with a need of {number(turn.need)}."
    )
    if turn.outcome == "opened":
        group = [f"{users:,} from {case.name(home)}" for home, users in turn.group.items()]
        taken = ", ".join(group[:_MOST_NAMED])
        if len(group) > _MOST_NAMED:
            taken += " and more"
        return f"{wish} The users that it wants are all free, so it opens and takes {taken}."
    blocker = case.name(turn.blocker or turn.vertex)
    return f"{wish} But it wants users at {blocker} who are taken, so it stays closed, and the user waits."


def _plan_step(case: Case, plan: Solution, marks: Marks, need: float, frames: _Frames) -> Step:
    sentence = (
        "After the last turn, those who were taken stay put, and the rest go to the nearest open facility. "
        f"The longest trip is {number(plan.cost)}."
    )
    ratio = f"{plan.cost / need:.3g} × the greatest need, {number(need)}" if need else ""
    facts = [Fact("Longest trip", number(plan.cost), ratio)]
    reseated = solution_for(case.problem, plan.open).cost
    if reseated < plan.cost:
        sentence += (
            f" The other pages seat everyone afresh at the same facilities, which gives {number(reseated)}."
        )
        facts.append(Fact("Seated afresh", number(reseated)))
    longest = plan.longest_trip
    frame = frames.showing(replace(marks, lit=[(longest.vertex, longest.facility)]))
    return Step([frame], sentence, _SENDING, facts, [cluster_table(case.problem, plan)])


def _detours(turns: Sequence[Turn]) -> list[_Detour]:
    """The way of each blocked user, to the first facility that took users of the vertex that blocked them."""
    taker: dict[str, str] = {}
    detours = []
    for turn in turns:
        for home in turn.group:
            taker.setdefault(home, turn.facility)
        if turn.blocker in taker:
            detours.append(_Detour(turn.vertex, turn.facility, turn.blocker, taker[turn.blocker]))
    return detours


def _hops(case: Case, detour: _Detour) -> list[float]:
    return [case.distance(start, end) for start, end in pairwise(detour)]


def _hops_step(case: Case, detour: _Detour, opened: Sequence[str], need: float, frames: _Frames) -> Step:
    names = _Detour(*map(case.name, detour))
    marks = Marks(
        groups=dict.fromkeys(opened, ()),
        ringed=[detour.user],
        ring_means="Waits",
        lit=list(pairwise(detour)),
        notes={vertex: f"(hop {hop})" for hop, vertex in enumerate(detour[1:], start=1)},
    )
    sentence = (
        f"Why never over three times? A user at {names.user} can hop to their best facility, {names.best}, "
        f"on to the taken users at {names.blocker}, and on to {names.facility}, which took them. No hop is "
        f"over the greatest need, {number(need)}."
    )
    rows = [[*ends, number(hop)] for ends, hop in zip(pairwise(names), _hops(case, detour), strict=True)]
    hops = TextTable("The three hops", ["From", "To", "Length"], rows)
    return Step([frames.showing(marks)], sentence, _SENDING, tables=[hops, tree_table(case.tree, marks)])
