"""The min-max table in plain words."""

from collections.abc import Callable, Mapping, Sequence

from rgather.figures.base.words import count, listing
from rgather.figures.table.told_state import ToldState, rivals
from rgather.model.problem import Problem
from rgather.model.rooted import rooted_form
from rgather.traces.min_max_drops import NO_CANDIDATE, Cause, Reason
from rgather.traces.min_max_table import DeadEnd, DroppedState, TableState, VertexTable

# From a vertex's id to what a sentence calls it.
Namer = Callable[[str], str]

_CAUSES: dict[Cause, str] = {
    "stranded": "a user would be left with no facility in reach",
    "unfilled": "an open facility could never get its r users",
    "outliers": "too many users would be left out",
    "cap": "the rest would take more facilities or outliers than there can be",
    "unseated": "the capacities would leave too many users without a seat",
}
_MOMENTS = {
    "users": "on taking in its own users",
    "facility": "on taking in its own facility",
    "climb": "on the way up from {child}",
    "join": "on taking in the branch of {child}",
}


def ingredients(problem: Problem, v: int, name: Namer) -> str:
    """What a vertex's table is made from, as a sentence without its full stop."""
    tree = rooted_form(problem.tree)
    here = name(tree.ids[v])
    children = [name(tree.ids[child]) for child in tree.children[v]]
    own = []
    if tree.users[v]:
        own.append(count(int(tree.users[v]), "user"))
    if tree.facility[v]:
        own.append(f"a facility that {_facility_rule(problem, v)}")

    if not children:
        return f"{here} is a leaf with {listing(own) or 'no users and no facility'}"
    if len(children) == 1:
        start = f"{here} takes over the table of {children[0]}"
    else:
        start = f"{here} joins the tables of {listing(children)}"
    return f"{start}, and adds {listing(own)}" if own else start


def _facility_rule(problem: Problem, v: int) -> str:
    if problem.forced[v]:
        return "must open"
    return "may open" if problem.candidates[v] else "cannot open"


def vector(symbol: str, amounts: Mapping[int, int]) -> str:
    """P or Q, with its zeros left out."""
    entries = [f"{symbol}[{x}]\u00a0=\u00a0{amount:,}" for x, amount in amounts.items() if x >= 0]
    return ", ".join(entries) or f"{symbol}\u00a0=\u00a00"


def vectors(state: TableState) -> str:
    """A state in the paper's notation."""
    return f"{vector('P', state.free)}  ·  {vector('Q', state.owed)}"


def state_sentence(state: TableState) -> str:
    """As in "2 users still free, 1 place owed within 3 steps"."""
    users = sum(state.free.values())
    places = sum(state.owed.values())
    parts = [f"{count(users, 'user')} still free" if users else "No user still free"]
    if places:
        near = max(0, min(state.owed))
        far = max(0, *state.owed)
        span = count(far, "step") if near == far else f"{near:,} to {far:,} steps"
        parts.append(f"{count(places, 'place')} owed within {span}")
    else:
        parts.append("no place owed")
    if state.ignored:
        parts.append(f"{state.ignored:,} left out")
    return ", ".join(parts) + "."


def cover_sentence(state: TableState) -> str:
    """Whom the state still has to find a facility for, or how far its own facilities reach."""
    if state.waiting is not None:
        where = f"{count(state.waiting, 'step')} below" if state.waiting else "here"
        return f"A user {where} has nowhere to go yet."
    if state.reach:
        return f"An open facility reaches {count(state.reach, 'step')} further."
    return ""


def unmarked_notes(told: ToldState) -> list[str]:
    """Why the tree marks fewer users as left out than the state counts, if it does."""
    if not told.unmarked:
        return []
    return [
        f"The table counts {told.state.ignored:,} left out, but has also paired {told.unmarked:,} of them. "
        "The tree shows a paired user only as paired."
    ]


def reason_sentence(drop: DroppedState, ids: Sequence[str], name: Namer) -> str:
    """Why one state was dropped. `ids` has each vertex's id by its number."""
    reason = drop.reason
    needed = reason.needed
    available = reason.available
    culprit = name(reason.culprit) if reason.culprit else ""
    match reason.cause:
        case "dominated" if reason.culprit:
            return (
                f"Whatever else opens, enough users are left in reach to fill {culprit}. "
                "So opening it takes nothing from the others, and leaving it closed gains nothing."
            )
        case "dominated":
            return "Another state is at least as good, whatever follows."
        case "outliers":
            return f"It leaves out {count(needed, 'user')}, and only {available:,} may be."
        case "cap":
            return f"It opens {needed:,} facilities, and there can be only {available:,}."
        case "unseated":
            seatless = count(needed, "user finds", "users find")
            allowed = f"only {available:,} may be left out" if available else "nobody may be left out"
            return f"{seatless} no facility with room in reach, and {allowed}."
        case "stranded":
            near = "is left" if needed >= NO_CANDIDATE else f"is within K = {count(available, 'step')}"
            return f"A user at {culprit} is stranded: no facility that could still open {near}."
        case "unfilled" if reason.within < 0:
            return f"{culprit} is left short: it still owes places, and the next user is out of its reach."
        case "unfilled":
            facilities = [name(ids[v]) for v in rivals(drop.state.ends, reason.within)]
            return _too_few_sentence(reason, facilities)


def unfilled_words(facilities: Sequence[str]) -> str:
    """That these facilities, which compete for users, cannot get them all."""
    if len(facilities) == 1:
        return f"{facilities[0]} cannot be filled"
    return f"{listing(facilities)} cannot {'both' if len(facilities) == 2 else 'all'} be filled"


def _too_few_sentence(reason: Reason, facilities: Sequence[str]) -> str:
    places = count(reason.needed, "place needs", "places need")
    if len(facilities) > 1:
        places = f"between them, {places}"
    supply = "no free user is"
    if reason.available:
        supply = f"at most {count(reason.available, 'free user is', 'free users are')}"
    need = f"{places} a user within {count(reason.within, 'step')} of here"
    return f"{unfilled_words(facilities)}: {need}, and {supply} that near."


def moment_words(drop: DroppedState, name: Namer) -> str:
    """For the end of a title: which branch was being taken in when a state was dropped, if any."""
    if not drop.child:
        return ""
    if drop.alone:
        return f", on the way up from {name(drop.child)}"
    return f", on joining {name(drop.child)}"


def step_sentence(problem: Problem, table: VertexTable, name: Namer) -> str:
    """What happens at a vertex."""
    fates = [count(len(table.states), "state is kept", "states are kept")]
    if table.dominated:
        fates.append(f"{count(table.dominated, 'is', 'are')} dominated (no better than a kept one)")
    if dropped := sum(table.dropped.values()):
        fates.append(f"{count(dropped, 'is', 'are')} dropped because {_causes(table.dropped)}")
    v = rooted_form(problem.tree).number[table.vertex]
    return f"{ingredients(problem, v, name)}. {listing(fates)}."


def dead_end_sentence(dead_end: DeadEnd, name: Namer) -> str:
    """Where and why the table ran empty."""
    if not dead_end.examples and set(dead_end.causes) == {"cap"}:
        return (
            f"NO. The table stops at {name(dead_end.vertex)}. A count over the whole tree shows that "
            "reaching the users within K steps takes more open facilities, or more outliers, than there "
            "can be."
        )
    child = name(dead_end.child) if dead_end.child else ""
    moment = _MOMENTS[dead_end.step].format(child=child)
    return (
        f"NO. The last state dies at {name(dead_end.vertex)}, {moment}: {_causes(dead_end.causes)}. "
        "So no plan keeps every trip within K steps."
    )


def _causes(causes: Mapping[Cause, int]) -> str:
    return ", or ".join(_CAUSES[cause] for cause in causes)
