"""Questions about the states of a probe's real table."""

import math
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from rgather.figures.base.words import count
from rgather.figures.drawing.annotated import Marks
from rgather.figures.table.board import in_steps
from rgather.lessons.model import Case, Question
from rgather.lessons.questions import picture
from rgather.solvers.min_max.rounding import Rounded
from rgather.traces.min_max_table import TableRecord, TableState

# A longer P would not fit on a button.
_MOST_DISTANCES = 3
_HERE = "The table is here"


def free_users(case: Case, rng: Random) -> Question | None:
    """What is P, with nothing open below a vertex?"""
    record = _record_probe(case, rng)
    if record is None:
        return None
    short = [state for state in _states(record) if any(state.free) and len(state.free) <= _MOST_DISTANCES]
    suitable = [state for state in short if not record.partial_solution(state).open]
    if not suitable:
        return None
    state = rng.choice(suitable)
    rounded = record.rounded
    tree = rounded.tree
    v = tree.number[state.vertex]
    name = case.name(state.vertex)

    mistakes = _wrong_counts(state.free, edge_above=int(rounded.length[v]), K=rounded.K)
    options = sorted({_as_option(users) for users in (state.free, *mistakes)})
    rng.shuffle(options)
    subtree = [(state.vertex, tree.ids[below]) for below in tree.subtree(v)]
    marks = Marks(ringed=[state.vertex], ring_means=_HERE, lit=subtree)
    homes = record.partial_solution(state).free
    notes = {home: f"at {rounded.depth[tree.number[home]] - rounded.depth[v]}" for home in homes}
    on_grid = replace(case, tree=in_steps(rounded))
    return Question(
        prompt=f"Lengths are in grid steps. One state opens nothing in the yellow subtree of {name}. "
        "What is its P, as “users at distance”?",
        options=options,
        right=[_as_option(state.free)],
        explanation="With nothing open every user there is free, and P counts them by their distance from "
        f"{name}.",
        scene=picture(on_grid, marks),
        reveal=picture(on_grid, replace(marks, notes=notes)),
    )


def _wrong_counts(free: Mapping[int, int], edge_above: int, K: int) -> list[dict[int, int]]:
    """What P would be after three likely mistakes."""
    from_the_parent = {x + max(1, edge_above): users for x, users in free.items()}
    # With only one distance, lumping alone would give the right answer.
    lumped_at = max(free) - 1 if len(free) == 1 else max(free)
    lumped = {lumped_at: sum(free.values())}
    steps_to_spare = {K - x: users for x, users in free.items()}
    return [from_the_parent, lumped, steps_to_spare]


def owed_reach(case: Case, rng: Random) -> Question | None:
    """At what distance does Q hold a facility's unfilled places?"""
    record = _record_probe(case, rng)
    if record is None:
        return None
    suitable = []
    for state in _states(record):
        owed = record.partial_solution(state).owed
        if len(owed) == 1 and state.vertex not in owed:
            suitable.append((state, owed))
    if not suitable:
        return None
    state, owed = rng.choice(suitable)
    [(facility, places)] = owed.items()
    [reach] = state.owed
    K = record.rounded.K
    spent = K - reach
    here = case.name(state.vertex)
    there = case.name(facility)
    mistakes = {spent, K, K + spent, math.ceil(reach / 2)}
    marks = Marks(groups={facility: ()}, ringed=[state.vertex], ring_means=_HERE)
    on_grid = replace(case, tree=in_steps(record.rounded))
    return Question(
        prompt=f"Lengths are in grid steps, and K = {K}. A state at {here} has opened {there} and still owes "
        f"it {count(places, 'user')}. How far from {here} may such a user be: at what distance does Q hold "
        "the owed places?",
        options=[str(value) for value in sorted({reach, *mistakes})],
        right=[str(reach)],
        explanation=f"The way from {here} down to {there} uses {spent} of the trip's {K} steps, which leaves "
        f"{reach}. As the table climbs, free users get farther away and owed places have fewer steps to "
        "spare.",
        scene=picture(on_grid, marks),
        reveal=picture(on_grid, replace(marks, lit=[(state.vertex, facility)])),
    )


def _record_probe(case: Case, rng: Random) -> TableRecord | None:
    """The table of a probe at or above the optimum. None if nobody has to travel."""
    optimum = case.solve().cost
    if not optimum:
        return None
    b = optimum * rng.choice([1, 1.2, 1.5])
    return TableRecord(Rounded.at(case.problem, b, delta=0.5), None, case.budget)


def _states(record: TableRecord) -> list[TableState]:
    return [state for table in record.tables for state in table.states]


def _as_option(users: Mapping[int, int]) -> str:
    return ", ".join(f"{users[distance]:,} at {distance}" for distance in sorted(users))
