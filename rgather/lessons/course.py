"""The lessons, in order. The text states ideas only: every measured number is in a scene, from a solver."""

from rgather.lessons import greedy, probe_questions, probes, questions, spiders, variants
from rgather.lessons.corrections import CORRECTIONS
from rgather.lessons.model import Dial, Lesson, Part

_ACCURACY = "ε, the accuracy"
_EPSILONS = (0.1, 0.25, 0.5, 1.0)

_WHY_R = [
    Part(
        "Try it yourself",
        "Circles are users, and squares are places where a facility could open. Opening them all would keep "
        "trips short, but **a facility may open only if r users come**. Which would you open, to make the "
        "longest trip short?",
        "One more facility can make things *worse*: it has to be filled, even from far away.",
        "r=",
        "valley",
        None,
    ),
    Part(
        "Raise r",
        "How much does the rule cost? Step through the best plans as r rises, and watch facilities close.",
        "The optimum never falls as r rises, and it moves in jumps. With n candidates there are 2ⁿ sets to "
        "try, so the next lessons look for something cleverer.",
        "r",
        "valley",
        variants.r_scene,
    ),
]
_GREEDY = [
    Part(
        "Step by step",
        "A quick first plan: Armon's **Best-or-Rest**. A user's *need* at a facility is the larger of their "
        "own trip and how far that facility must reach to find r users. Their *best* facility has the "
        "least need.",
        "Why 3? A user who waits is three short hops from an open facility: to their own best one, on to the "
        "taken user who blocked it, and on to where that user went. No hop is longer than the greatest need.",
        "r=",
        "valley",
        greedy.turns_scene,
    ),
    Part(
        "Close to 3",
        "Can all three hops be long at once? Ada prefers Centre for as long as it is "
        "nearer than West. It takes her and Dora, and strands Ben and Finn. **Slide Centre away** from them.",
        "The ratio creeps up to 3, and drops to 1 once Ada prefers West. In a general metric, beating 3 "
        "is NP-hard. On a tree we can do far better.",
        "",
        "greedy_trap",
        greedy.trap_scene,
        Dial("From Centre to Ada and Dora", (1, 3, 5, 7, 9, 9.5, 9.9, 10.5), 5),
        "How close to 3 does Best-or-Rest come on your tree?",
    ),
]
_ORACLE = [
    Part(
        "The promise",
        "Swap “what is the best plan?” for a yes-or-no *probe*: “can every trip be at most b?” Answering "
        "exactly is still NP-hard. So the *oracle* that answers promises less: **just below the optimum it "
        "may say either**.",
        "Both answers are still worth having. A NO proves that the optimum is above b, and a YES comes "
        "with a plan that costs at most (1 + δ)b.",
        "b ε δ",
        "valley",
        probes.promise_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
    Part(
        "The search",
        "The 3-approximation traps the optimum between B/3 and B. Probe the middle, keep one half, repeat.",
        "A fuzzy YES cannot lead the search astray, because its plan is real. At the end the last NO and the "
        "last YES are so close that the plan is within 1 + ε of the optimum.",
        "B b ε t K",
        "valley",
        probes.bisection_scene,
        Dial(_ACCURACY, _EPSILONS, 0.5),
    ),
]
_ROUNDING = [
    Part(
        "The wrong way",
        "A probe would be easy if there were only a few different distances, so let us measure in whole "
        "steps of t. The obvious way is to round each edge down. Each cross shows how far off a vertex "
        "then is.",
        "Small errors add up along a path. Round each vertex's *depth*, its distance from the root, and "
        "there is only ever one error.",
        "t ε",
        "line",
        probes.drift_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
    Part(
        "Snap to the grid",
        "So draw grid lines t = bδ/4 apart, with δ = ε/2, and let every vertex slide toward the root until "
        "it meets one.",
        "A trip changes by less than 2t, so the probe allows b + 2t, which is K steps. **K depends on ε "
        "alone**, however large the tree. The rounding is all there is to the oracle's fuzziness.",
        "b ε δ t K",
        "valley",
        probes.slide_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
]
_TABLE = [
    Part(
        "A YES",
        "Cut the tree above a vertex. The rest need not know *who* went where below it, only the loose ends: "
        "a **state** (P, Q). The table lists each vertex's states, from the leaves up.",
        "Plans with the same loose ends are one state, and a state that another beats is dropped. That is "
        "how the table avoids trying every set of facilities.",
        "r t K P Q",
        "six_users",
        probes.yes_table_scene,
    ),
    Part(
        "A NO",
        "Now the same tree with a tighter limit. A state dies when a user can no longer reach a facility "
        "within K, or a place can no longer be filled. Step on until none is left.",
        "The table has covered every plan, so its NO is a proof. It is what gives each run its lower bound.",
        "r t K P Q",
        "six_users",
        probes.no_table_scene,
    ),
]
_SPIDERS = [
    Part(
        "An easy spider",
        "On a line, each cluster can be a stretch of neighbours, so a sweep from one end has little to "
        "remember. A *spider* is just lines joined at a hub, yet it is NP-hard. Does the table notice? Count "
        "its *states*: the partial plans that it must keep at once, on the tree and on the same vertices "
        "set in a row.",
        "Usually it does not: one choice on a leg beats the others, and they are dropped. NP-hard means that "
        "*some* spiders are hard. These counts are for a probe at the optimum, on a very fine grid.",
        "",
        "spider",
        spiders.line_scene,
    ),
    Part(
        "A hard spider",
        "On this spider, each leg must open its first or its second square. The second borrows "
        "half as many users through the hub, but only from Near. **Neither choice beats the other**, so "
        "the hub must remember the combinations. Add legs.",
        "Which legs use up Near exactly? That is the subset-sum puzzle. In a row, the legs no longer "
        "compete at one point. This shows our table's work and is no proof: the proof of hardness is in a "
        "companion paper by Kumabe and Maehara.",
        "r",
        "spider",
        spiders.growth_scene,
        Dial("Legs with a choice", spiders.LEGS, 6),
        "How many states must the table keep at once on your tree, and on its vertices set in a row?",
    ),
]
_OUTLIERS = [
    Part(
        "Leave some out",
        "The longest trip is set by one user, so one remote user can decide the whole plan. What if a few "
        "**outliers** may go unserved? Step forward.",
        "The solver chooses who is left out, and it need not be the most remote: those who stay must still "
        "fill every open facility. The table only needs one more counter in each state.",
        "",
        "outlier",
        variants.outliers_scene,
    ),
    Part(
        "A cap",
        "A budget sets a **cap** on how many facilities may open. Step forward to raise it.",
        "Past some point a higher cap buys nothing, because r limits how many can be filled. Outliers and a "
        "cap can be combined, with a counter for each.",
        "r=",
        "valley",
        variants.cap_scene,
    ),
]
_EXACT = [
    Part(
        "Nearest only",
        "So far we could send people past a nearer facility to fill another. Real people go to the nearest "
        "one. That is the **proximity** rule, and it has a price.",
        "A facility that is nearest to fewer than r users cannot open, however useful it would be.",
        "r=",
        "proximity_costs_extra",
        variants.proximity_scene,
    ),
    Part(
        "Regions",
        "The stricter rule makes the problem *easier*. Routes to different facilities can no longer meet.",
        "At each vertex a table need only know the nearest open facility and how many go there. So it finds "
        "the true optimum, with no rounding.",
        "r=",
        "proximity_costs_extra",
        variants.borders_scene,
    ),
    Part(
        "The sum",
        "Or change the goal. **Min-sum** adds up all trips and any opening costs, where min-max looks only "
        "at the longest trip.",
        "Min-sum serves the crowd, and min-max protects the worst off. Neither plan wins by the other's "
        "measure.",
        "",
        "sum_versus_max",
        variants.sum_scene,
    ),
    Part(
        "Flows",
        "Min-sum is easy too. Two users who cross an edge in opposite directions can swap facilities and "
        "save that edge, so only the net number who cross it matters.",
        "A sum does not care *who* travels far, so one number sums up a subtree. Min-max does care, and has "
        "to count users by distance.",
        "",
        "sum_versus_max",
        variants.flows_scene,
    ),
]
_ANONYMITY = [
    Part(
        "Who stands out",
        "A survey is to be published, and a rare job would give its holder away. **k-anonymity** asks that "
        "each published label be shared by at least k people. Read the tree as labels, broader toward the "
        "root.",
        "The cure is to report a rare label under a broader one. The farther it moves, the more detail is "
        "lost.",
        "k",
        "anonymity",
        variants.exposed_scene,
    ),
    Part(
        "Hide in a group",
        "This is r-gathering with r = k: people are users, labels are facilities, and a trip is lost detail. "
        "Step forward to raise k.",
        "Each group is published under the lowest label that is true of all its members, which need not be "
        "its facility. A group of k can still share a secret, so this alone does not make data safe.",
        "k r",
        "anonymity",
        variants.anonymity_scene,
    ),
]

COURSE = (
    Lesson("why-r", "Why r matters", "clusters", _WHY_R, [questions.falls_short, questions.best_single]),
    Lesson("greedy", "Within a factor of 3", "compare", _GREEDY, [questions.least_need]),
    Lesson(
        "oracle",
        "A fuzzy oracle is enough",
        "search",
        _ORACLE,
        [probe_questions.probe_answer, probe_questions.probe_promise],
        "r b δ",
    ),
    Lesson(
        "rounding",
        "Rounding",
        "rounding",
        _ROUNDING,
        [probe_questions.landing, probe_questions.edge_steps],
        "t",
        "six_users",
    ),
    Lesson(
        "table",
        "The table",
        "table",
        _TABLE,
        [probe_questions.free_users, probe_questions.owed_reach],
        "K P Q",
    ),
    Lesson("spiders", "Spiders and lines", "table", _SPIDERS, [questions.both_fill], practice="spider"),
    Lesson("outliers", "Outliers", "compare", _OUTLIERS, [questions.left_out], practice="outlier"),
    Lesson(
        "exact",
        "Proximity and min-sum",
        "compare",
        _EXACT,
        [questions.cheapest_single, questions.falls_short],
        practice="opening_costs",
    ),
    Lesson(
        "anonymity",
        "k-anonymity",
        "clusters",
        _ANONYMITY,
        [questions.hiding_label, questions.least_cost],
        "k",
        "anonymity",
    ),
    CORRECTIONS,
)
