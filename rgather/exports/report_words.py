"""The report's sentences, for a reader who knows the place and not the method."""

from rgather.figures.base.options import listed
from rgather.figures.base.words import cost_words, count, measured, number, proof
from rgather.figures.plan.answer import opening_costs
from rgather.formats.base.understood import ReadNote
from rgather.model.conditions import Condition
from rgather.model.graph import Graph
from rgather.model.naming import has_machine_id, is_road_map
from rgather.model.notes import Note, RunNote
from rgather.model.result import Result

_MOST_PINS_NAMED = 50
_MOST_HOMES_NAMED = 12
# The solver's notes that tell of the plan. Its others tell of the method.
_ABOUT_THE_PLAN = (RunNote.STOPPED, RunNote.LARGEST_R, RunNote.LARGER_R_POSSIBLE, RunNote.SENT_AWAY)


def summary(result: Result) -> str:
    """The plan in two sentences."""
    solution = result.solution
    graph = result.problem.graph
    fewest = min(solution.loads.values())
    most = max(solution.loads.values())
    sites = count(len(result.open), "site")
    said = f"This plan opens {sites} for {count(solution.served, 'user')}"
    if len(result.open) > 1:
        said += f", with {most:,} at each" if fewest == most else f", with {fewest:,} to {most:,} at each"
    if solution.ignored:
        said += f", and leaves out {solution.left_out:,}"
    longest = solution.longest_trip.distance
    if not longest:
        return f"{said}. There is no trip to make."
    return f"{said}. The longest trip is {measured(longest, graph)}."


def what_is_proven(result: Result) -> list[str]:
    """How good the plan is, and on what that depends."""
    problem = result.problem
    no_plan = f"Under the rules below, {problem.qualified('no plan')}"
    better = "has a lower total cost" if problem.is_sum else "has a shorter longest trip"
    cost = cost_words(result, result.cost)
    said = [f"{proof(result)}."]
    if result.status == "optimal":
        said.append(f"{no_plan} {better} than this plan's {cost}.")
    elif result.lower_bound:
        bound = cost_words(result, result.lower_bound)
        said.append(f"{no_plan} {better} than {bound}.")
        if bound != cost:
            said.append(f"This plan has {cost}, so a better one may exist between the two.")
    if problem.is_sum:
        travel = measured(result.solution.travel, problem.graph)
        said.append(f"The total is {travel} of trips and {number(opening_costs(result))} of opening costs.")
    if Condition.SPANNING_TREE in result.conditions:
        said.append(
            f"The spanning tree leaves out {count(problem.graph.cut_edges, 'edge')} of the network, so real "
            "trips may be shorter than those given here, and another plan may be better."
        )
    said += [note for note in result.notes if isinstance(note, Note) and note.kind in _ABOUT_THE_PLAN]
    # Every trip depends on these.
    said += _moves(problem.graph)
    return said


def rules(result: Result) -> list[str]:
    """The aim, and every rule that the plan had to obey."""
    problem = result.problem
    graph = problem.graph
    aim = "The aim is to keep the longest trip as short as possible."
    if problem.is_sum:
        aim = "The aim is the least total of all users' trips and the sites' opening costs."
    said = [aim, f"A site opens only if it gets at least {count(problem.r, 'user')}."]
    if problem.is_proximity:
        said.append("Everyone who is served goes to the nearest open site.")
    else:
        said.append("Users may be sent past a nearer site, and those at one place may be split up.")
    if any(vertex.capacity is not None for vertex in graph.vertices if vertex.facility):
        said.append("No site takes more users than its capacity.")
    elif problem.capacity:
        said.append(f"No site takes more than {count(problem.capacity, 'user')}.")
    if problem.max_open:
        said.append(f"At most {count(problem.max_open, 'site')} may open.")
    if problem.must_open:
        said.append(f"Kept open: {listed(graph, problem.must_open, _MOST_PINS_NAMED)}.")
    if problem.must_close:
        said.append(f"Kept closed: {listed(graph, problem.must_close, _MOST_PINS_NAMED)}.")
    if problem.outliers:
        said.append(f"Up to {count(problem.outliers, 'user')} may be left out. {_left_out(result)}")
    return said


def _left_out(result: Result) -> str:
    graph = result.problem.graph
    homes = [row.vertex for row in result.ignored]
    if not homes:
        return "This plan leaves out nobody."
    where = listed(graph, homes, _MOST_HOMES_NAMED)
    if any(has_machine_id(graph.vertex(home)) for home in homes):
        where = count(len(homes), "place")
    return f"This plan leaves out {result.solution.left_out:,}, at {where}."


def about_the_data(result: Result) -> list[str]:
    """How trips were measured, and what else the reader of the files assumed or changed."""
    graph = result.problem.graph
    kind = "network" if is_road_map(graph) else "tree"
    if Condition.SPANNING_TREE in result.conditions:
        kind = "network's spanning tree"
    said = [f"Each trip is the shortest way along the {kind}, which can be travelled in both directions."]
    if not graph.unit:
        said.append("Lengths are in the data's own unit, which it does not name.")
    return said + [note for note in dict.fromkeys(graph.notes) if note not in _moves(graph)]


def _moves(graph: Graph) -> list[str]:
    """The reader's notes on how far points were moved."""
    return [note for note in graph.notes if isinstance(note, Note) and note.kind is ReadNote.POINTS_MOVED]
