"""The table: its states, a join, dominance, both answers, and pruning that looks ahead."""

from rgather.lessons.course.table.answers import look_ahead_scene, no_scene, yes_scene
from rgather.lessons.course.table.dominance import dominance_scene
from rgather.lessons.course.table.questions import free_users, owed_reach
from rgather.lessons.course.table.states import joining_scene, states_scene
from rgather.lessons.model import Lesson, Part

LESSON = Lesson(
    key="table",
    title="The table",
    page="table",
    parts=[
        Part(
            key="states",
            name="States",
            text="The oracle works *up* from the leaves to the root: here, from right to left. It tries "
            "every choice of what opens in the yellow part, and keeps only that choice's loose ends: its "
            "**state**. Each strip is a state, and together they are the vertex's **table**.",
            point="A state is only a few counts, one for each distance from 0 to K. So for a fixed K, a "
            "table grows like a power of the number of users, and does not keep doubling with every "
            "facility. That is why K matters.",
            symbols="r K P Q",
            sample="two_roads",
            scene=states_scene,
        ),
        Part(
            key="join",
            name="A join",
            text="Where branches meet, their tables are **joined**, in four moves: pair, slide, add and "
            "drop. A user who fits a place is not paired with it until the last moment, since a better "
            "match may yet turn up.",
            point="A join moves each table up its edge, adds every state of one to every state of the "
            "other, and drops those that cannot be finished. The paper tries every pairing. Waiting is our "
            "shortcut, and gives the same answers.",
            symbols="r K P Q",
            sample="two_roads",
            scene=joining_scene,
        ),
        Part(
            key="dominance",
            name="Dominance",
            text="A facility can double a table, and a join multiplies the sizes of two tables. But some "
            "states are plainly worse than others. One state **dominates** another if it is at least as "
            "good, whatever the rest of the tree does.",
            point="Spare users never hurt: they can fill places, or else go to any facility in reach. So a "
            "higher balance is better, if the reach is as good. Dropping the dominated states is called "
            "**pruning**.",
            symbols="r K P Q",
            sample="two_roads",
            scene=dominance_scene,
        ),
        Part(
            key="0",
            name="A YES",
            text="Now a whole probe, from the leaves to the root. This time each table is pruned, so fewer "
            "states may reach the root than in “A join”.",
            point="A state that passes at the root says which facilities to open. That is the plan that "
            "comes with a YES.",
            symbols="r K P Q",
            sample="two_roads",
            scene=yes_scene,
        ),
        Part(
            key="1",
            name="A NO",
            text="The same tree with a tighter limit. Every state now fails: watch for a user who stays "
            "hollow, or a hexagon that too few users fit.",
            point="The table has covered every choice of facilities, so its NO is a proof that no plan fits.",
            symbols="r K P Q",
            sample="two_roads",
            scene=no_scene,
        ),
        Part(
            key="ahead",
            name="Looking ahead",
            text="*Optional.* Our solver prunes more, by also looking at the users and facilities outside "
            "the yellow part. Choose a dropped state to see why it could never be finished, or never be "
            "needed.",
            point="This is ours, not the paper's. It gives the same answers from smaller tables, and is "
            "what the Table page shows.",
            symbols="r t K P Q",
            sample="two_roads",
            scene=look_ahead_scene,
        ),
    ],
    askers=[free_users, owed_reach],
    symbols="K P Q",
)
