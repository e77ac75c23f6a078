"""The last step under every variant: users at an open site stay there whenever that costs nothing."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from rgather.model.notes import Note, RunNote
from rgather.model.result import Assignment, Result, Solution
from rgather.model.rooted import rooted_form
from rgather.solvers.budget import Budget, Stopped
from rgather.solvers.incumbent import with_solution
from rgather.solvers.min_sum.trips import solution_without_detours
from rgather.solvers.solutions import numbered_trips
from rgather.solvers.tidy.exchanges import Exchanges

# Total travel as a float is off by less than this share.
_ROUNDING = 1e-9


def kept_at_own_sites(result: Result, budget: Budget) -> Result:
    """A tree's result with the same sites and no higher cost, and a note on any users who still leave one."""
    problem, solution = result.problem, result.solution
    opened = set(solution.open)
    left_out = [row for row in solution.ignored if row.vertex in opened]
    if not left_out and not _sent_away(solution):
        return result

    numbered = rooted_form(problem.tree)
    exchanges = Exchanges(problem, numbered_trips(numbered, solution), budget)
    # The plan is whole after each exchange, so a limit only ends them.
    with suppress(Stopped):
        for site, users in left_out:
            budget.check()
            exchanges.seat_left_out(numbered.number[site], users)
        exchanges.bring_back(_travel_saved(result))
    if exchanges.has_changed:
        result = with_solution(result, solution_without_detours(problem, exchanges.trips()))
    return with_note_on_sent_away(result)


def with_note_on_sent_away(result: Result) -> Result:
    """Say so if users at an open site go to another, on a tree or on a network."""
    if away := _sent_away(result.solution):
        return replace(result, notes=(*result.notes, _note(result, away)))
    return result


def _sent_away(solution: Solution) -> list[Assignment]:
    opened = set(solution.open)
    return [trip for trip in solution.assignments if trip.vertex in opened and trip.facility != trip.vertex]


def _travel_saved(result: Result) -> int:
    """How much less the tidied plan travels than the method's own, in whole units."""
    if not result.tidying:
        return 0
    saved = result.tidying.before.travel * (1 - _ROUNDING) - result.solution.travel
    return max(0, math.floor(Fraction(saved) * result.problem.metric.scale))


def _note(result: Result, away: list[Assignment]) -> Note:
    """No detour is needless, so each of these users has a full site, or goes to one with just r users."""
    problem = result.problem
    loads = result.solution.loads
    sites = tuple(sorted({trip.vertex for trip in away}))
    full = tuple(site for site in sites if loads[site] == problem.capacity_of(site))
    users = sum(trip.users for trip in away)

    names = problem.names(sites)
    where = f"the open site {names}" if len(sites) == 1 else f"the open sites {names}"
    who = f"1 user at {where} goes" if users == 1 else f"{users:,} users at {where} go"
    reasons = []
    if full:
        reasons.append("their own is full")
    if len(full) < len(sites):
        reasons.append(f"it needs them to reach r = {problem.r:,}")
    text = (
        f"{who} to another site, because {' or '.join(reasons)}. "
        "With these sites open, no way was found to keep them without making the plan worse."
    )
    return Note(text, RunNote.SENT_AWAY, users=users, sites=sites, full=full)
