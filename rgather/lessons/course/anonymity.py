"""k-anonymity: publishing each rare value under a broader label that at least k people share."""

from dataclasses import replace
from random import Random

import numpy as np

from rgather.anonymity.climbs import Climbs, climbs_of
from rgather.anonymity.column import Column
from rgather.anonymity.hierarchy import Hierarchy
from rgather.anonymity.one_column import generalise_column
from rgather.figures.base.scene import Fact, Scene
from rgather.figures.base.words import listing, number
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.figures.plan.climbs import climbs_scene, published_counts
from rgather.lessons.model import Case, Dial, Lesson, Part, Question, Unsuited
from rgather.lessons.questions import in_full, picture
from rgather.model.rooted import rooted_form

# Each user becomes a record.
_MOST_RECORDS = 1_000_000
_OPTIONS = 4
# A question is not asked if more values than this climb, since the sum would be a chore.
_MOST_CLIMBS = 8


def exposed_scene(case: Case) -> Scene:
    """Who stands out if every value is published as it is."""
    rare = [home for home in case.homes if home.users < case.r]
    exposed = f"{sum(home.users for home in rare):,} of {case.tree.users:,}"
    sentence = f"With k = {case.r:,}, {exposed} people have a label that fewer than k share."
    # The markers of a long list are too small to hold their counts.
    notes = {home.id: f"({home.users:,})" for home in rare}
    marks = Marks(ringed=list(notes), ring_means="Fewer than k", notes=notes, users_are="People")
    facts = [Fact("People who stand out", exposed)]
    return marked_scene(case.tree, marks, case.theme, sentence, facts, height=380)


def least_climbs(case: Case, k: int) -> Climbs:
    """The tree as a hierarchy with a record for each user, made k-anonymous with the least total climb."""
    if case.problem.tree.users > _MOST_RECORDS:
        raise Unsuited("This tree has too many users to treat each as a record. Try the lesson's tree.")
    tree = rooted_form(case.tree)
    hierarchy = Hierarchy.from_tree(case.tree, values=())
    homes = np.repeat(np.arange(len(tree)), tree.users)
    published = generalise_column(hierarchy, homes, k, case.budget)
    return climbs_of(Column(case.tree.name, hierarchy, homes), published)


def anonymity_scene(case: Case) -> Scene:
    """What is published, with the dial as k. On the visitor's tree, k is their r."""
    k = case.r if case.own else int(case.dial)
    climbs = least_climbs(case, k)
    scene = climbs_scene(climbs, case.theme, height=360)
    facts = [
        Fact("Detail lost", number(_total_climb(climbs)), "All climbs added up: the least possible"),
        Fact("The rarest label has", f"{min(published_counts(climbs).values()):,}", f"k = {k:,}"),
    ]
    return replace(scene, steps=[replace(scene.steps[0], facts=facts)])


def _total_climb(climbs: Climbs) -> float:
    return sum(trip.users * trip.distance for trip in climbs.assignments)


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


def least_loss(case: Case, rng: Random) -> Question | None:
    """What is the least total climb? The wrong options lie a few of the shortest edge from it."""
    k = rng.randint(2, max(2, case.r))
    if k > case.tree.users:
        return None
    climbs = least_climbs(case, k)
    trips = [trip for trip in climbs.assignments if trip.distance]
    if not 0 < len(trips) <= _MOST_CLIMBS:
        return None
    total = _total_climb(climbs)
    unit = min(edge.length for edge in case.tree.edges if edge.length)
    below = min(rng.randrange(_OPTIONS), int(total / unit))
    terms = [
        f"{trip.users:,} × {in_full(trip.distance)} from {climbs.tree.vertex(trip.vertex).name}"
        for trip in trips
    ]
    return Question(
        prompt=f"Each published label needs k = {k:,} people, and people may only climb toward the root. "
        "What is the least that all their climbs can add up to?",
        options=[in_full(total + (place - below) * unit) for place in range(_OPTIONS)],
        right=[in_full(total)],
        explanation=f"The best way, now drawn, climbs {listing(terms, _MOST_CLIMBS)}.",
        scene=picture(case, Marks(users_are="People")),
        reveal=climbs_scene(climbs, case.theme, height=400),
    )


LESSON = Lesson(
    key="anonymity",
    title="k-anonymity",
    page="anonymise",
    page_takes_tree=False,
    parts=[
        Part(
            key="0",
            name="Who stands out",
            text="A survey is to be published, and a rare job would give its holder away. **k-anonymity** "
            "asks that at least k people share each published label. Read the tree as labels, broader toward "
            "the root.",
            point="The cure is to publish a rare value under a broader label that is still true of it. The "
            "farther it climbs, the more detail is lost.",
            symbols="k",
            sample="anonymity",
            scene=exposed_scene,
        ),
        Part(
            key="1",
            name="Hide in a group",
            text="This is min-sum with r = k, and one more rule: a person may only climb. A doctor can be "
            "published as Health, but never sideways as Nurse, which would be untrue. **Raise k.**",
            point="Min-sum's table solves it exactly, with flows that only go up. But other columns can "
            "still single someone out, and a group of k can share a secret.",
            symbols="k r",
            sample="anonymity",
            scene=anonymity_scene,
            dial=Dial("k", (2, 3, 4, 5, 6, 8, 12), start=5),
            on_own="Here your users are records, your vertices are labels, and k is your r. A record is "
            "published at its own vertex or one nearer the root, never sideways.",
        ),
    ],
    askers=[hiding_label, least_loss],
    symbols="k",
    practice="anonymity",
)
