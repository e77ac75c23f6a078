"""k-anonymity: hiding each rare label in a group of at least k people."""

from collections import defaultdict
from dataclasses import replace
from random import Random

from rgather.figures.base.scene import MOST_ROWS, Fact, Frame, Scene, Step, TextTable, first_rows
from rgather.figures.base.words import count, number, shortened
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.plan.answer import cluster_table, cost_facts
from rgather.figures.plan.clusters import clusters_figure
from rgather.lessons.model import Case, Lesson, Part, Question
from rgather.lessons.plan_series import changes, shared_layout, solve_each
from rgather.lessons.questions import in_full, picture, plan_picture, some
from rgather.model.naming import cluster_names, vertex_name
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.model.settings import Settings
from rgather.traces.sweep import sweep_values

_LONGEST_NAME = 24


def exposed_scene(case: Case) -> Scene:
    """Who stands out if every label is published as it is."""
    rare = [home for home in case.homes if home.users < case.r]
    exposed = f"{sum(home.users for home in rare):,} of {case.tree.users:,}"
    sentence = f"With k = {case.r:,}, {exposed} people have a label that fewer than k share."
    # The markers of a long list are too small to hold their counts.
    notes = {home.id: f"({home.users:,})" for home in rare}
    marks = Marks(ringed=list(notes), ring_means="Fewer than k", notes=notes)
    facts = [Fact("People who stand out", exposed)]
    return marked_scene(case.tree, marks, case.theme, sentence, facts, height=380)


def anonymity_scene(case: Case) -> Scene:
    """What may be published as k rises."""
    runs = solve_each(case, "r", sweep_values(case.tree, Settings(case.problem.r), "r"))
    layout = shared_layout(case, runs)
    figures = {}
    steps = []
    for k, result in changes(runs).items():
        name = f"plan-{k}"
        figures[name] = clusters_figure(result.problem, result.solution, case.theme, layout)
        tables = [_published_table(result), cluster_table(result.problem, result.solution)]
        steps.append(Step([Frame(name, 360)], _sentence(result), facts=cost_facts(result)[:1], tables=tables))
    return Scene("series", figures, steps, side_width=300)


def _sentence(result: Result) -> str:
    loads = result.solution.loads.values()
    verb = "is" if len(loads) == 1 else "are"
    groups = count(len(loads), "group")
    sentences = [
        f"With k = {result.problem.r:,} there {verb} {groups}, and the smallest holds {min(loads):,}."
    ]
    labels = len(_published(result))
    if labels < len(loads):
        sentences.append(f"They share {count(labels, 'label')}.")
    sentences.append(
        f"Nobody moves farther than {number(result.cost)}." if result.cost else "Nobody has to move."
    )
    return " ".join(sentences)


def _published(result: Result) -> dict[int, list[str]]:
    """The open facilities, by the lowest vertex whose label is true of all their users."""
    tree = rooted_form(result.problem.tree)
    members = defaultdict(list)
    for trip in result.assignments:
        members[trip.facility].append(tree.number[trip.vertex])
    labels = defaultdict(list)
    for facility, homes in members.items():
        labels[int(tree.common_ancestor(min(homes), max(homes)))].append(facility)
    return dict(sorted(labels.items()))


def _published_table(result: Result) -> TextTable:
    """A row for each group, as in the picture."""
    tree = result.problem.tree
    names = cluster_names(tree, result.solution)
    rows = []
    for v, facilities in _published(result).items():
        label = shortened(vertex_name(tree, rooted_form(tree).ids[v]), _LONGEST_NAME)
        for facility in facilities:
            people = result.solution.loads[facility]
            rows.append([shortened(names[facility], _LONGEST_NAME), f"{people:,}", label])
    title = "What is published" + first_rows(len(rows))
    return TextTable(title, ["Group at", "People", "Published as"], rows[:MOST_ROWS])


def hiding_label(case: Case, rng: Random) -> Question | None:
    """How far up the hierarchy must a label go before k people share it?"""
    tree = rooted_form(case.tree)
    home = rng.choice([v for v in range(len(tree)) if tree.users[v]])
    covered = {v: int(tree.users[tree.subtree(v)].sum()) for v in tree.path(home, 0)}
    k = rng.choice(list(covered.values())) + rng.choice([0, 1])
    if len(covered) < 2 or not 2 <= k <= case.tree.users:
        return None
    label = next(v for v, people in covered.items() if people >= k)
    names = {v: tree.vertices[v].name for v in covered}
    counts = ", ".join(f"{names[v]} covers {covered[v]:,}" for v in tree.path(home, label))
    marks = Marks(ringed=[tree.ids[home]], ring_means="To be hidden")
    under_label = [(tree.ids[label], tree.ids[v]) for v in tree.subtree(label)]
    return Question(
        prompt=f"With k = {k:,}, what is the most exact label under which someone at {names[home]} could be "
        "hidden? A label covers its own people, and all on the branches to its right.",
        options=list(names.values()),
        right=[names[label]],
        explanation=f"{counts}: the first with k or more.",
        scene=picture(case, marks),
        reveal=picture(case, replace(marks, lit=under_label)),
    )


def least_cost(case: Case, rng: Random) -> Question | None:
    """What is the optimum? The other options are distances that occur in the tree."""
    result = case.solve()
    trips = [case.distance(home.id, facility) for home in case.homes for facility in case.tree.facilities]
    lengths = list(dict.fromkeys(map(in_full, sorted(trips))))
    answer = in_full(result.cost)
    wrong = some([length for length in lengths if length != answer], 3, rng)
    if not wrong or result.status != "optimal":
        return None
    longest = result.solution.longest_trip
    return Question(
        prompt=f"Every group needs at least {case.r:,} people. How far must the one who moves farthest go?",
        options=[length for length in lengths if length == answer or length in wrong],
        right=[answer],
        explanation=f"The best plan's longest move is {answer}, from {case.name(longest.vertex)} to "
        f"{case.name(longest.facility)}, and the solver proves that no plan does better.",
        scene=picture(case),
        reveal=plan_picture(case, result.problem, result.solution),
    )


LESSON = Lesson(
    key="anonymity",
    title="k-anonymity",
    page="clusters",
    parts=[
        Part(
            key="0",
            name="Who stands out",
            text="A survey is to be published, and a rare job would give its holder away. **k-anonymity** "
            "asks that each published label be shared by at least k people. Read the tree as labels, "
            "broader toward the root.",
            point="The cure is to report a rare label under a broader one. The farther it moves, the more "
            "detail is lost.",
            symbols="k",
            sample="anonymity",
            scene=exposed_scene,
        ),
        Part(
            key="1",
            name="Hide in a group",
            text="This is r-gathering with r = k: people are users, labels are facilities, and a trip is "
            "lost detail. Step forward to raise k.",
            point="Each group is published under the most exact label that is true of all its members, "
            "which need not be where it gathers. A group of k can still share a secret, so this alone does "
            "not make data safe.",
            symbols="k r",
            sample="anonymity",
            scene=anonymity_scene,
        ),
    ],
    askers=[hiding_label, least_cost],
    symbols="k",
    practice="anonymity",
)
