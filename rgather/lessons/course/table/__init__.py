"""The table: its states, pairing, a join, dominance and the running time. Whole probes are extras."""

from rgather.lessons.course.table.answers import look_ahead_scene, no_scene, yes_scene
from rgather.lessons.course.table.counting import counting_scene
from rgather.lessons.course.table.dominance import dominance_scene
from rgather.lessons.course.table.pairing import pairing_scene
from rgather.lessons.course.table.questions import free_users, owed_reach
from rgather.lessons.course.table.states import joining_scene, states_scene
from rgather.lessons.model import Lesson, Part
from rgather.lessons.probes import epsilon_dial

LESSON = Lesson(
    key="table",
    title="The table",
    page="table",
    parts=[
        Part(
            key="states",
            name="States",
            text="The oracle works from the leaves to the root. For each choice of what opens in the "
            "yellow part, it keeps only the loose ends: a **state**, drawn as a strip. A vertex's "
            "states are its **table**.",
            point="The blue band is the state's **reach**: anyone that near to the vertex is within K of "
            "one of its open facilities. The rest of the tree needs to know nothing but the strip.",
            symbols="r K P Q",
            sample="two_roads",
            scene=states_scene,
        ),
        Part(
            key="pairing",
            name="Pairing",
            text="A free user who fills an owed place is **paired** with it. The paper tries every way to "
            "pair. We wait, and pair a user and a place only when one more step would part them.",
            point="Any plan can be swapped, pair by pair, into one with our pairs, so none is lost. If "
            "Ben's users had filled no place, the ones that they replace would simply go to Hall as "
            "well.",
            symbols="r K P Q",
            scene=pairing_scene,
        ),
        Part(
            key="join",
            name="A join",
            text="Where branches meet, their tables are **joined**: move each up its edge, add every "
            "state of one to every state of the other, and drop those that cannot be finished.",
            point="A state that passes at the root says what to open: the plan that comes with a YES. "
            "Every choice has been covered, so if none passes, that NO is a proof.",
            symbols="r K P Q",
            sample="two_roads",
            scene=joining_scene,
        ),
        Part(
            key="dominance",
            name="Dominance",
            text="One state **dominates** another if it is at least as good, whatever the rest of the "
            "tree does. Compare their **balances**: walk a strip from left to right, adding each "
            "free user and taking away each owed place.",
            point="Spare users never hurt: they fill places, or go to any facility in reach. Dropping the "
            "dominated states is called **pruning**. It is our shortcut, and changes no answer.",
            symbols="r K P Q",
            sample="two_roads",
            scene=dominance_scene,
        ),
        Part(
            key="counting",
            name="How long?",
            text="A facility can double a table, and a join multiplies two. So why is this any better "
            "than trying every set of facilities? Count the states that there can be.",
            point="With one join for each vertex, and about log(1/ε) probes, the time is n to the power "
            "O(1/ε). For a fixed ε that is polynomial, since K is a constant. This is the "
            "paper's PTAS.",
            symbols="n ε K P Q",
            scene=counting_scene,
            dial=epsilon_dial(start=1.0),
        ),
    ],
    extras=[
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
            text="Our solver prunes more, by also looking at the users and facilities outside the yellow "
            "part. Choose a dropped state to see why it could never be finished, or never be needed.",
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
