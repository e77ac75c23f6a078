"""Networks: why a loop breaks the table, how a tree is fitted, and why only the factor 3 can be promised."""

from rgather.lessons.course.networks.factor_three import factor_three_scene
from rgather.lessons.course.networks.fitting import fitting_scene, loop_scene
from rgather.lessons.model import Lesson, Part

_TOWN = "town"

LESSON = Lesson(
    key="networks",
    title="Roads with loops",
    page="clusters",
    parts=[
        Part(
            key="loop",
            name="A loop",
            text="Real streets form a **network**, with loops. A **spanning tree** keeps just enough roads "
            "to join everything. Could the table work on the whole network?",
            point="A state is small because its part has one way in and out. With several, it must count "
            "users by their distances to all of them, and the larger the town, the more there are.",
            sample=_TOWN,
            scene=loop_scene,
        ),
        Part(
            key="fitting",
            name="Fit the tree",
            text="But a plan on any spanning tree is a plan on the network, where no trip is longer. So our "
            "solver keeps the tree methods, and looks for a good tree.",
            point="This is a search, and it may miss the best tree. The 1 + ε holds on each tree, but not on "
            "the network. There, a lower bound says how far from the optimum a plan can be.",
            symbols="r= ε",
            sample=_TOWN,
            scene=fitting_scene,
        ),
        Part(
            key="three",
            name="Only 3",
            text="Best-or-Rest's three hops need no tree, so the factor 3 holds on any network. Why no "
            "better? **Exact cover** is NP-hard: can some of these triples hold every letter exactly once?",
            point="A method that always beat 3 would return trips of 1 whenever they are possible, and so "
            "solve exact cover. Unless P = NP, 3 is all that can be promised on every network.",
            symbols="r",
            scene=factor_three_scene,
        ),
    ],
)
