"""A plan's answers in words: where a vertex's users go and why, and why the longest trip is no shorter."""

from collections.abc import Callable

from rgather.figures.emphasis import Emphasis
from rgather.figures.options import listed, short, site_names
from rgather.figures.words import count, number
from rgather.model.naming import vertex_name
from rgather.model.result import Assignment, Result
from rgather.model.rooted import rooted
from rgather.traces.obstacles import Obstacle

_MOST_TRIPS = 3


def about_vertex(result: Result, vertex_id: str) -> str:
    """What the plan does with a vertex: as a site, and with its users."""
    tree, names = result.problem.tree, site_names(result.problem.tree, result.solution)
    vertex, name = tree.vertex(vertex_id), names.get(vertex_id) or short(vertex_name(tree, vertex_id))
    hung = rooted(tree)
    lengths = hung.real(hung.distance(hung.numbers(result.open), hung.number[vertex_id])).tolist()
    distance = dict(zip(result.open, lengths, strict=True))
    nearest = min(distance, key=distance.__getitem__)
    nearest_words = f"The nearest open site is {names[nearest]}, {number(distance[nearest])} away."
    said = [f"{name} {_as_site(result, vertex_id)}."] if vertex.facility else []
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
            said.append(
                f"{who(trip.users, 'goes', 'go')} {way}{_why(result, trip, distance, names.__getitem__)}."
            )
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
    problem, capacity = result.problem, result.problem.capacity_of(site)
    if load := result.solution.loads.get(site):
        room = (
            ""
            if capacity is None
            else ", all it can take"
            if load == capacity
            else f" of at most {capacity:,}"
        )
        return f"is {'kept ' * (site in problem.must_open)}open and serves {count(load, 'user')}{room}"
    if capacity is not None and capacity < problem.r:
        return f"cannot open: its capacity of {capacity:,} is below r"
    return "must stay closed" if site in problem.must_close else "is a candidate that this plan leaves closed"


def _why(result: Result, trip: Assignment, distance: dict[str, float], name: Callable[[str], str]) -> str:
    """The verifier lets users pass a nearer site only if that is full, or theirs has no user to spare."""
    problem, loads = result.problem, result.solution.loads
    nearer = sorted((d, site) for site, d in distance.items() if d < trip.distance * (1 - 1e-9))
    if not nearer:
        return ": no open site is nearer"
    if roomy := [site for _, site in nearer if loads[site] != problem.capacity_of(site)]:
        return (
            f": {name(roomy[0])} is nearer, but {name(trip.facility)} would fall short of r = {problem.r:,}"
        )
    others = f", and so {'is the other nearer site' if len(nearer) == 2 else 'are the others'}" * (
        len(nearer) > 1
    )
    return f": {name(nearer[0][1])} is nearer, but it is full{others}"


def about_obstacle(result: Result, found: Obstacle) -> str:
    """Why no plan keeps every trip under the lower bound."""
    problem, tree, length = result.problem, result.problem.tree, number(found.length)
    homes, sites = listed(tree, found.homes), listed(tree, found.sites)
    options = (
        listed(tree, found.sites, joint="or")
        if len(found.sites) < 3
        else f"one of {len(found.sites):,} sites"
    )
    needs = f"a site needs {problem.r:,}"
    spare = f" Only {problem.outliers:,} of these {found.needed:,} users may be left out." * bool(
        problem.outliers
    )
    kept = f"{sites} must open" + f", and {homes} cannot go there" * bool(homes)
    apart = f"{kept}." if sites else f"{homes} are too far apart to share a site."
    match found.kind:
        case "far":
            reason = f"No site that may open is that close to {homes}.{spare}"
        case "few":
            users = count(found.have, "user")
            lack = f"none has over {users}" if found.sites[1:] else f"it has only {users}"
            lack = f"{lack} that close" if found.have > 1 else "nobody else lives that close"
            reason = f"{homes} would have to go to {options}, but {lack}, and {needs}.{spare}"
        case "forced":
            reason = f"{sites} must open, but has only {count(found.have, 'user')} that close, and {needs}."
        case "full":
            reason = f"{count(found.needed, 'user')} at {homes} would have to go to {sites}, "
            reason += f"with room for only {found.have:,}."
        case "cap":
            reason = f"{apart} That takes {found.needed:,} sites, and at most {found.have:,} may open."
        case "shared":
            reason = f"{apart} Those {found.needed // problem.r:,} sites need {found.needed:,} users, "
            reason += f"and have only {found.have:,} that close between them."
        case "table":
            reason = (
                "No simple count shows it: the table went through every choice of sites, from the leaves "
            )
            reason += f"up, and the last choices failed at {homes}."
        case "search":
            rule = ", with everyone going to the nearest" * problem.is_proximity
            by = "the integer program" if result.method == "milp" else "the table"
            reason = f"No simple count shows it: {by} ruled out every choice of sites{rule}."
    gap = "" if result.status == "optimal" else f" This plan's {number(result.cost)} may not be the best."
    return f"No plan keeps every trip under {length}. {reason}{gap}"


def obstacle_marks(found: Obstacle) -> Emphasis:
    """The vertices that `about_obstacle` names."""
    marked = found.homes + found.sites * (found.kind in ("forced", "cap", "shared"))
    return Emphasis(marked=marked, marked_means="The reason")
