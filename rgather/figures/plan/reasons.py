"""A plan's answers in words: where a vertex's users go and why, and why the longest trip is no shorter."""

from collections.abc import Mapping

from rgather.figures.base.options import listed, site_names
from rgather.figures.base.words import count, measured, shortened
from rgather.figures.plan.emphasis import Emphasis
from rgather.model.naming import vertex_name
from rgather.model.problem import Problem
from rgather.model.result import Assignment, Result
from rgather.traces.obstacles import CostlyRule, Obstacle

_MOST_TRIPS = 3
# Distances that differ by less than this share are the same.
_ROUNDING = 1e-9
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
    graph = result.problem.graph
    vertex = graph.vertex(vertex_id)
    names = site_names(graph, result.solution)
    name = names.get(vertex_id) or shortened(vertex_name(graph, vertex_id))
    distance = _distances_to_open_sites(result, vertex_id)
    nearest = min(distance, key=distance.__getitem__)
    nearest_words = f"The nearest open site is {names[nearest]}, {measured(distance[nearest], graph)} away."

    said = []
    if vertex.facility:
        role = _as_site(result, vertex_id)
        # Where every vertex is a candidate, that is no news.
        is_dull = role == _UNUSED and vertex.users and len(graph.facilities) == len(graph.vertices)
        if not is_dull:
            said.append(f"{name} {role}.")
    elif not vertex.users:
        said.append(f"{name} has no users and is no candidate.")
    if not vertex.users:
        if vertex_id not in result.open:
            said.append(nearest_words)
        return " ".join(said)

    def say(users: int, one: str, many: str, rest: str) -> None:
        """Add a sentence about some of the users, with the verb `one` or `many`."""
        subject = _some_users(users, vertex.users, None if said else name)
        said.append(f"{subject} {one if users == 1 else many} {rest}.")

    trips = [trip for trip in result.assignments if trip.vertex == vertex_id]
    trips.sort(key=lambda trip: -trip.users)
    for trip in trips[:_MOST_TRIPS]:
        if trip.facility == vertex_id:
            say(trip.users, "stays", "stay", "there")
        else:
            way = f"to {names[trip.facility]}, {measured(trip.distance, graph)} away"
            say(trip.users, "goes", "go", f"{way}: {_why(result, trip, distance, names)}")
    others = trips[_MOST_TRIPS:]
    if others:
        say(sum(trip.users for trip in others), "goes", "go", f"to {count(len(others), 'more site')}")
    left_out = dict(result.ignored).get(vertex_id)
    if left_out:
        say(left_out, "is", "are", f"left out, as {result.problem.outliers:,} may be")
        if not trips:
            said.append(nearest_words)
    return " ".join(said)


def _distances_to_open_sites(result: Result, vertex_id: str) -> dict[str, float]:
    metric = result.problem.metric
    lengths = metric.real(metric.distance(metric.numbers(result.open), metric.numbers([vertex_id])))
    return dict(zip(result.open, lengths.tolist(), strict=True))


def _some_users(users: int, total: int, name: str | None) -> str:
    """A sentence's subject, as in "Tarn's 25 users". Without a name, as in "5 of its 25 users"."""
    if users < total:
        whose = f"{name}'s" if name else "its"
        return f"{users:,} of {whose} {total:,} users"
    whose = f"{name}'s" if name else "Its"
    return f"{whose} one user" if total == 1 else f"{whose} {total:,} users"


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
    """Solvers pass a nearer site only if it is full, or theirs has no user to spare. A given plan may."""
    problem = result.problem
    loads = result.solution.loads
    by_distance = sorted(distance, key=lambda site: (distance[site], site))
    nearer = [site for site in by_distance if distance[site] < trip.distance * (1 - _ROUNDING)]
    if not nearer:
        return "no open site is nearer"
    with_room = [site for site in nearer if loads[site] != problem.capacity_of(site)]
    if with_room and loads[trip.facility] > problem.r:
        return f"{names[with_room[0]]} is nearer"
    if with_room:
        short = f"{names[trip.facility]} would fall short of r = {problem.r:,}"
        return f"{names[with_room[0]]} is nearer, but {short}"
    full = f"{names[nearer[0]]} is nearer, but it is full"
    if len(nearer) == 1:
        return full
    if len(nearer) == 2:
        return f"{full}, and so is the other nearer site"
    return f"{full}, and so are the others"


def about_obstacle(result: Result, found: Obstacle, rule: CostlyRule | None = None) -> str:
    """Why no plan keeps every trip under the lower bound, and what dropping one `rule` would allow."""
    problem = result.problem
    said = [
        f"{problem.qualified('No plan')} keeps every trip under {measured(found.length, problem.graph)}.",
        _reason(problem, found),
    ]
    if found.stranded:
        no_site = (
            "No site that may open" if found.kind == "few" else f"No site that could gather {problem.r:,}"
        )
        said.append(f"{no_site} is that close to {listed(problem.graph, found.stranded)}.")
    if found.kind in ("far", "few", "full") and problem.outliers:
        said.append(f"Only {problem.outliers:,} of these {found.needed:,} users may be left out.")
    if rule:
        said.append(f"{_WITHOUT[rule.setting]}, {measured(rule.cost, problem.graph)} would do.")
    if result.status != "optimal":
        said.append(f"This plan's {measured(result.cost, problem.graph)} may not be the best.")
    return " ".join(said)


def _reason(problem: Problem, found: Obstacle) -> str:
    graph = problem.graph
    homes = listed(graph, found.homes)
    sites = listed(graph, found.sites)
    users = count(found.have, "user")
    needs = f"a site needs {problem.r:,}"
    searched = "No simple count shows it, but a search ruled out every choice of sites."
    if problem.network:
        searched = "No simple count shows it, but the solver has proven it on the whole network."
    match found.kind:
        case "far":
            return f"No site that may open is that close to {homes}."
        case "few" if found.have == 1:
            return f"{homes} would be alone at any site that close, and {needs} users."
        case "few" if len(found.sites) == 1:
            return f"{homes} could go only to {sites}, but it has only {users} that close, and {needs}."
        case "few":
            choice = f"{homes} could go to {len(found.sites):,} sites in all"
            return f"{choice}, but none has over {users} that close, and {needs}."
        case "forced":
            return f"{sites} must open, but has only {users} that close, and {needs}."
        case "full":
            confined = count(sum(graph.vertex(home).users for home in found.homes), "user")
            return (
                f"Of the sites that could gather {problem.r:,}, the {confined} at {homes} could go only to "
                f"{sites}, with room for {found.have:,}."
            )
        case "cap":
            too_many = f"That takes {found.needed:,} sites, and at most {found.have:,} may open."
            return f"{_apart(problem, found)} {too_many}"
        case "shared":
            wanted = f"Those {found.needed // problem.r:,} sites need {found.needed:,} users"
            return f"{_apart(problem, found)} {wanted}, and have only {found.have:,} that close between them."
        case "table":
            return f"{searched} Working from the leaves, it ran out of choices at {homes}."
    return searched


def _apart(problem: Problem, found: Obstacle) -> str:
    """Why each of the homes and the forced sites takes a site of its own."""
    homes = listed(problem.graph, found.homes)
    said = []
    if found.sites:
        too_far = f", and {homes} cannot go there" if found.homes else ""
        said.append(f"{listed(problem.graph, found.sites)} must open{too_far}.")
    if len(found.homes) > 1:
        which = f"both {homes}" if len(found.homes) == 2 else f"two of {homes}"
        said.append(f"No site that could gather {problem.r:,} is that close to {which}.")
    return " ".join(said)


def obstacle_marks(found: Obstacle) -> Emphasis:
    """The vertices that `about_obstacle` names. The view goes to the first."""
    marked = found.homes + found.stranded
    if found.kind in ("forced", "cap", "shared"):
        marked += found.sites
    return Emphasis(found=marked[0] if marked else None, marked=marked, marked_means="The reason")
