"""Why only the factor 3 can be promised on a network: anything better would solve exact cover.

Each facility is joined to three users by roads of length 1, and r = 3. So a trip is 1, or else at least 3.
With trips of 1, an open facility needs all three of its users, so the open ones cover each user exactly once.
"""

from collections.abc import Sequence
from itertools import pairwise

from rgather.figures.base.scene import Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure
from rgather.figures.base.words import number
from rgather.figures.drawing.annotated import Marks, groups_of
from rgather.lessons.course.networks.picture import spanning_figure
from rgather.lessons.model import Case
from rgather.model.metric import route
from rgather.model.network import Network
from rgather.model.parts import Edge, Vertex
from rgather.model.result import Solution
from rgather.solvers.dispatch import solve

R = 3
_USERS = "abcdef"
# Each facility is named for its three users.
PUZZLES = {"A cover exists": ("abc", "bce", "def"), "No cover": ("abc", "bde", "cef")}


def cover_network(triples: Sequence[str]) -> Network:
    """The users in a row, under a row of facilities."""
    vertices = [Vertex(user, users=1, x=place, y=0) for place, user in enumerate(_USERS)]
    vertices += [
        Vertex(triple, facility=True, x=0.5 + 2 * place, y=1.6) for place, triple in enumerate(triples)
    ]
    edges = [Edge(triple, user, 1) for triple in triples for user in triple]
    return Network(tuple(vertices), tuple(edges))


def factor_three_scene(case: Case) -> Scene:
    """A puzzle with an exact cover beside one without, each with the solver's plan."""
    theme = case.theme
    figures = {}
    frames = []
    rows = []
    for name, triples in PUZZLES.items():
        network = cover_network(triples)
        plan = solve(network, R, method="exact").solution
        figures[name] = _plan_figure(network, plan, case)
        title = {"text": f"<b>{name}: longest trip {number(plan.cost)}</b>", "font": theme.font(15)}
        titled = {"title": title, "showlegend": False, "margin": {"t": 32 * theme.size}}
        frames.append(Frame(name, 280, layout=titled, half=True))
        rows.append([name, ", ".join(triples), ", ".join(plan.open), number(plan.cost)])
    sentence = (
        f"Every road is 1 long, and r = {R}. Trips of 1 need open facilities that cover each user exactly "
        "once. Any other plan has a trip of 3 or more: there is nothing in between."
    )
    table = TextTable(
        "The puzzles as a table", ["Puzzle", "Facilities", "Open", "Longest trip"], rows, folded=True
    )
    return Scene("factor-three", figures, [Step(frames, sentence, tables=[table])])


def _plan_figure(network: Network, plan: Solution, case: Case) -> Figure:
    """The routes are drawn on a spanning tree that holds them, and the other roads look the same."""
    ways = [route(network, trip.vertex, trip.facility) for trip in plan.assignments]
    used = [network.edge(one, other) for way in ways for one, other in pairwise(way)]
    tree = network.tree_from([*used, *network.edges])
    too_long = [(trip.vertex, trip.facility) for trip in plan.assignments if trip.distance > 1]
    marks = Marks(groups=groups_of(plan), lit=too_long[:1])
    return spanning_figure(network, tree, marks, case.theme, dashed=False)
