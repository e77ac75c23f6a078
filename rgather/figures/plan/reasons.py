"""A plan's answers in words: where a vertex's users go and why, and why the longest trip is no shorter."""

from collections.abc import Mapping

from rgather.figures.base.options import listed, site_names
from rgather.figures.base.words import count, number, shortened
from rgather.figures.plan.emphasis import Emphasis
from rgather.model.naming import is_unnamed, vertex_name
from rgather.model.result import Assignment, Result
from rgather.model.rooted import rooted_form
from rgather.traces.obstacles import CostlyRule, Obstacle

_MOST_TRIPS = 3
_UNUSED = "is a candidate that this plan leaves closed"
_WITHOUT = {
    "variant": "If users could pass the nearest open site",
    "capacity": "Without the limit on users at a facility",
    "max_open": "With any number of sites open",
    "must_open": "With no site kept open",
    "must_close": "With no site closed",
}


def about_vertex(result: Result, vertex_id: str) -> str:
    """What the plan does with a vertex: as a site, and with its users."""
    tree = result.problem.tree
    names = site_names(result.problem.tree, result.solution)
    vertex = tree.vertex(vertex_id)
    name = names.get(vertex_id) or shortened(vertex_name(tree, vertex_id))
    rooted = rooted_form(tree)
    lengths = rooted.real(rooted.distance(rooted.numbers(result.open), rooted.number[vertex_id])).tolist()
    distance = dict(zip(result.open, lengths, strict=True))
    nearest = min(distance, key=distance.__getitem__)
    nearest_words = f"The nearest open site is {names[nearest]}, {number(distance[nearest])} away."
    role = _as_site(result, vertex_id) if vertex.facility else ""
    # Where every vertex is a candidate, that is no news.
    dull = role == _UNUSED and vertex.users and len(tree.facilities) == len(tree.vertices)
    said = [f"{name} {role}."] if role and not dull else []
    if not vertex.users:
        said = said or [f"{name} has no users and is no candidate."]
        return " ".join(said + [nearest_words] * (vertex_id not in distance))

    def who(users: int, one: str, many: str) -> str:
        whose = "its" if said else f"{name}'s"
        part = "" if users == vertex.users else f"{users:,} of "
        subject = f"{part}{whose} {count(vertex.users, 'user')}" if part or users > 1 else f"{whose} one user"
        return f"{'I' + subject[1:] if said and not part else subject} {one if users == 1 else many}"

    trips = sorted((trip for trip in result.assignments if trip.vertex == vertex_id), key=lambda t: -t.users)
    for trip in trips[:_MOST_TRIPS]:
        if trip.facility == vertex_id:
            said.append(f"{who(trip.users, 'stays', 'stay')} there.")
        else:
            way = f"to {names[trip.facility]}, {number(trip.distance)} away"
            said.append(f"{who(trip.users, 'goes', 'go')} {way}{_why(result, trip, distance, names)}.")
    if rest := trips[_MOST_TRIPS:]:
        said.append(
            f"{who(sum(trip.users for trip in rest), 'goes', 'go')} to {count(len(rest), 'more site')}."
        )
    for row in result.ignored:
        if row.vertex == vertex_id:
            said.append(f"{who(row.users, 'is', 'are')} left out, as {result.problem.outliers:,} may be.")
            said += [nearest_words] * (not trips)
    return " ".join(said)


def _as_site(result: Result, site: str) -> str:
    problem = result.problem
    capacity = result.problem.capacity_of(site)
    if load := result.solution.loads.get(site):
        serves = f"is {'kept open' if site in problem.must_open else 'open'} and serves {count(load, 'user')}"
        if capacity is None:
            return serves
        return f"{serves}, all it can take" if load == capacity else f"{serves} of at most {capacity:,}"
    if capacity is not None and capacity < problem.r:
        return f"cannot open: its capacity of {capacity:,} is below r"
    return "must stay closed" if site in problem.must_close else _UNUSED


def _why(result: Result, trip: Assignment, distance: dict[str, float], names: Mapping[str, str]) -> str:
    """The verifier lets users pass a nearer site only if that is full, or theirs has no user to spare."""
    problem, loads = result.problem, result.solution.loads
    nearer = sorted((d, site) for site, d in distance.items() if d < trip.distance * (1 - 1e-9))
    if not nearer:
        return ": no open site is nearer"
    if roomy := [site for _, site in nearer if loads[site] != problem.capacity_of(site)]:
        return (
            f": {names[roomy[0]]} is nearer, but {names[trip.facility]} would fall short of r = {problem.r:,}"
        )
    others = {1: "", 2: ", and so is the other nearer site"}.get(len(nearer), ", and so are the others")
    return f": {names[nearer[0][1]]} is nearer, but it is full{others}"


def about_obstacle(result: Result, found: Obstacle, rule: CostlyRule | None = None) -> str:
    """Why no plan keeps every trip under the lower bound, and what dropping one `rule` would allow."""
    said = [f"No plan keeps every trip under {number(found.length)}.", _reason(result, found)]
    if found.kind in ("far", "few") and (outliers := result.problem.outliers):
        said.append(f"Only {outliers:,} of these {found.needed:,} users may be left out.")
    if rule:
        said.append(f"{_WITHOUT[rule.setting]}, {number(rule.cost)} would do.")
    if result.status != "optimal":
        said.append(f"This plan's {number(result.cost)} may not be the best.")
    return " ".join(said)


def _reason(result: Result, found: Obstacle) -> str:
    problem, have, needed = result.problem, found.have, found.needed
    homes = listed(problem.tree, found.homes)
    sites = listed(problem.tree, found.sites)
    needs = f"a site needs {problem.r:,}"
    users = count(have, "user")
    kept = f"{sites} must open" + f", and {homes} cannot go there" * bool(homes)
    apart = kept if sites else f"{homes} are too far apart to share a site"
    match found.kind:
        case "far":
            return f"No site that may open is that close to {homes}."
        case "few" if have == 1:
            return f"{homes} would be alone at any site that close, and {needs} users."
        case "few" if len(found.sites) == 1:
            return f"{homes} could go only to {sites}, but it has only {users} that close, and {needs}."
        case "few":
            options = f"{len(found.sites):,} sites"
            return f"{homes} could go to {options}, but none has over {users} that close, and {needs}."
        case "forced":
            return f"{sites} must open, but has only {users} that close, and {needs}."
        case "full":
            return f"{count(needed, 'user')} at {homes} could go only to {sites}, with room for {have:,}."
        case "cap":
            return f"{apart}. That takes {needed:,} sites, and at most {have:,} may open."
        case "shared":
            wanted = f"Those {needed // problem.r:,} sites need {needed:,} users"
            return f"{apart}. {wanted}, and have only {have:,} that close between them."
    searched = "No simple count shows it, but a search ruled out every choice of sites"
    if found.kind == "table":
        where = "the ringed fork" if is_unnamed(problem.tree.vertex(found.homes[0])) else homes
        return f"{searched}. Working from the leaves, it ran out of choices at {where}."
    return f"{searched}."


def obstacle_marks(found: Obstacle) -> Emphasis:
    """The vertices that `about_obstacle` names. The view goes to the first."""
    marked = found.homes + found.sites if found.kind in ("forced", "cap", "shared") else found.homes
    return Emphasis(marked[0] if marked else None, marked, "The reason")
