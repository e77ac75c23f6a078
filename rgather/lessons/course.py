"""The lessons, in order. The text states ideas only: every measured number is in a scene, from a solver."""

from rgather.lessons import greedy, probe_questions, probes, questions, spiders, tables, variants
from rgather.lessons.corrections import CORRECTIONS
from rgather.lessons.model import Dial, Lesson, Part

_ACCURACY = "ε, how far above the optimum"
_EPSILONS = (0.1, 0.25, 0.5, 1.0)

_WHY_R = [
    Part(
        "Try it yourself",
        "Circles are users, and squares are places where a facility could open. **A facility may open only "
        "if r users come.** Which would you open, to keep the longest trip short? The best that any plan "
        "can do is the **optimum**.",
        "One more facility can make things *worse*: it has to be filled, even from far away.",
        "r=",
        "valley",
        "open facilities",
    ),
    Part(
        "Raise r",
        "How much does the rule cost? Step through the best plans as r rises, and watch facilities close.",
        "The optimum never falls as r rises, and it moves in jumps. Each extra square doubles the sets to "
        "try, so the next lessons look for something cleverer.",
        "r",
        "valley",
        variants.r_scene,
    ),
]
_GREEDY = [
    Part(
        "Step by step",
        "Armon's method **Best-or-Rest** finds a first plan quickly. Sending a user to a facility forces "
        "two trips: their own, and that of the r-th nearest user, to fill it. The longer is their *need* "
        "there. Their *best* facility has the least need.",
        "Why 3? A user who waits is three short hops from an open facility: to their own best one, on to "
        "the taken user who blocked it, and on to where that user went. No hop is longer than the greatest "
        "need, and the optimum is at least that.",
        "r=",
        "valley",
        greedy.turns_scene,
    ),
    Part(
        "Close to 3",
        "Can all three hops be long at once? While Centre is Ada's best facility, it opens for her and "
        "Dora. That leaves Ben and Finn with no partner, so they must come to Centre too. **Slide Centre "
        "farther away.**",
        "The ratio creeps up to 3, and drops to 1 once Ada prefers West. Armon proved that on a network "
        "with loops, always beating 3 is **NP-hard**: no quick method is known, and one would crack "
        "thousands of other hard puzzles too. On a tree we can do far better.",
        "r=",
        "greedy_trap",
        greedy.trap_scene,
        Dial("From Centre to Ada and Dora", (1, 3, 5, 7, 9, 9.5, 9.9, 10.5), 5),
        "How close to 3 does Best-or-Rest come on your tree?",
    ),
]
_ORACLE = [
    Part(
        "The promise",
        "We now follow **the paper** by Kumabe and Maehara, to get within 1 + ε times the optimum. It asks "
        "**probes**: “can every trip be at most b?” Exact answers are NP-hard, so the **oracle** that "
        "answers may cheat a little, and say YES when b is slightly too small.",
        "Both answers still prove something. A NO puts the optimum above b. A YES comes with a plan whose "
        "longest trip is at most (1 + δ)b, so the optimum is at most that.",
        "r= b ε δ",
        "valley",
        probes.promise_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
    Part(
        "The search",
        "Best-or-Rest traps the optimum between B/3 and B. Call the two ends *low* and *high*, and probe "
        "halfway. A NO raises low, and a YES lowers high. Watch the bar that holds the optimum shrink.",
        "The bar's top is (1 + δ) × high, because a YES may overshoot. So it never closes fully, and it "
        "need not.",
        "r= B b ε δ",
        "valley",
        probes.bisection_scene,
        Dial(_ACCURACY, _EPSILONS, 0.5),
    ),
    Part(
        "Why 1 + ε",
        "The search gives a little away twice: a YES may overshoot, and low and high never quite meet. "
        "Step down the chain to add the two up.",
        "A NO keeps the optimum above low. A YES keeps the plan below (1 + δ) × high. The search brings high "
        "close to low, and so the plan close to the optimum.",
        "r= B b ε δ",
        "valley",
        probes.guarantee_scene,
        Dial(_ACCURACY, _EPSILONS, 0.5),
    ),
]
_ROUNDING = [
    Part(
        "The wrong way",
        "How does the oracle answer? The fewer different distances, the less it has to remember, so it "
        "measures on a **grid**, in whole steps of length t. The obvious way is to round each edge down. "
        "Each cross shows how far off a vertex then is.",
        "Small errors add up along a path. Round each vertex's *depth*, its distance from the root, and "
        "there is only ever one error.",
        "t ε",
        "line",
        probes.drift_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
    Part(
        "Snap to the grid",
        "So draw grid lines t = bδ/4 apart, and let every vertex slide toward the root until it meets one.",
        "Rounding may add 2t to a trip, so the probe allows b + 2t and misses no plan. It may also hide "
        "2t, so a plan that passes is truly within b + 4t = (1 + δ)b. That is the overshoot, and the "
        "reason for the 4.",
        "b ε δ t",
        "valley",
        probes.slide_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
    Part(
        "b cancels",
        "A probe allows trips of b + 2t, which is K = (b + 2t)/t steps. Does a larger b, or a larger tree, "
        "mean more steps? Step forward, and count them.",
        "The step t is a fixed share of b, so b cancels: **K = 4/δ + 2, whatever the tree**. The oracle only "
        "ever has to tell the distances 0 to K apart. A smaller ε is what costs more.",
        "b ε δ t K",
        "valley",
        probes.stretch_scene,
        Dial(_ACCURACY, _EPSILONS, 1.0),
    ),
]
_TABLE = [
    Part(
        "States",
        "The oracle works *up* the tree, and tries every choice of what opens in the yellow part. The rest "
        "of the tree need only know a choice's loose ends: its **state**. A vertex's **table** lists its "
        "states, drawn here as strips named by what they open.",
        "A state is only a few counts, at the distances 0 to K. So for a fixed K, a table's size is at "
        "most a fixed power of the number of users, however many sets of facilities there are. That is why "
        "K matters.",
        "r K P Q",
        "two_roads",
        tables.states_scene,
        key="states",
    ),
    Part(
        "A join",
        "Where branches meet, their tables are **joined**. A place drawn at 5 can take any user up to 5 "
        "steps away, so a user *fits* every place that is level with them or to their right. Pairing waits "
        "until the last moment, since a better match may yet turn up.",
        "A join moves each table up its edge, adds every state of one to every state of the other, and "
        "drops those that cannot be finished. The paper tries every pairing. Waiting is our shortcut, and "
        "gives the same answers.",
        "r K P Q",
        "two_roads",
        tables.joining_scene,
        key="join",
    ),
    Part(
        "Dominance",
        "Every possible facility can double a table, and every join multiplies two. But some states are "
        "plainly worse than others. One state **dominates** another if it is at least as good, whatever "
        "the rest of the tree does.",
        "Spare users never hurt: they can fill places, or else go to any facility in reach. So a higher "
        "balance is better, if the reach is as good. Dropping the dominated states is called **pruning**.",
        "r K P Q",
        "two_roads",
        tables.dominance_scene,
        key="dominance",
    ),
    Part(
        "A YES",
        "Now a whole probe, from the leaves to the root. This time each table is pruned, so fewer states "
        "may reach the root than in “A join”.",
        "A state that passes at the root says which facilities to open. That is the plan that comes with a "
        "YES.",
        "r K P Q",
        "two_roads",
        tables.yes_scene,
        key="0",
    ),
    Part(
        "A NO",
        "The same tree with a tighter limit. Step on, and see every state fail.",
        "The table has covered every choice of facilities, so its NO is a proof that no plan fits.",
        "r K P Q",
        "two_roads",
        tables.no_scene,
        key="1",
    ),
    Part(
        "Looking ahead",
        "*Optional.* Our solver prunes more, by also looking at the users and facilities outside the lit "
        "part. Choose a dropped state to see why it could never be finished, or never be needed.",
        "This is ours, not the paper's. It gives the same answers from smaller tables, and is what the Table "
        "page shows.",
        "r t K P Q",
        "two_roads",
        tables.look_ahead_scene,
        key="ahead",
    ),
]
_TARGET = Dial("The target", spiders.TARGETS, spiders.TARGET)
_NUMBERS = ", ".join(map(str, spiders.NUMBERS))
_SPIDERS = [
    Part(
        "One leg",
        "Why settle for 1 + ε? Because a tree can hide a hard puzzle. **Subset sum** asks: do some of these "
        "numbers add up to a target? We build a **spider**, a tree of lines that meet at a hub, with a leg "
        "for each number.",
        "To take a number is to borrow that many users from Near. To skip it is to borrow twice as many, "
        "from Near or Far. Neither choice dominates, so a table must keep both, on every leg.",
        "r ε",
        "",
        spiders.leg_scene,
        key="leg",
    ),
    Part(
        "A hard spider",
        "Near and Far hold just enough users if the numbers taken add up to the target and the others are "
        f"skipped. **Take or skip each of {_NUMBERS}**, to keep every trip within {spiders.LIMIT}.",
        "Take too much, and Near runs out. Take too little, and the Skips, who borrow double, need more "
        "than is left. Only the target itself fits.",
        "r",
        "",
        "subset sum",
        _TARGET,
        key="puzzle",
    ),
    Part(
        "What it proves",
        "A plan within the limit exists exactly when a subset hits the target. So a quick, exact method "
        "for spiders would solve subset sum, which is NP-hard. Turning one problem into another is a "
        "**reduction**.",
        "**Shown here:** spiders are hard when a vertex may hold a huge number of users, as subset sum is "
        "hard only for huge numbers. **Cited, not shown:** a second paper by Kumabe and Maehara proves "
        "that they stay hard with users listed one by one and short whole lengths.",
        "",
        "",
        spiders.subsets_scene,
        _TARGET,
        key="subsets",
    ),
    Part(
        "No cheap ε",
        "Our work explodes as ε shrinks. Could a better method take a time like (size/ε)², a *polynomial* "
        "in 1/ε and the number of users and facilities? Try it on the hard spiders of the cited result, "
        "whose lengths are short whole numbers.",
        "No trip on those spiders is over a fixed multiple of the size, so 1/ε need be no larger. Such a "
        "method would then solve an NP-hard problem in polynomial time. Unless that is possible, a small ε "
        "must be costly.",
        "ε K",
        "",
        spiders.tiny_epsilon_scene,
        key="epsilon",
    ),
]
_OUTLIERS = [
    Part(
        "Leave some out",
        "The longest trip is set by one user, so one remote user can decide the whole plan. What if a few "
        "**outliers** may go unserved? Step forward.",
        "The solver chooses who is left out, and it need not be the most remote: those who stay must still "
        "fill every open facility. Each state only has to count its outliers too.",
        "r=",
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
        "r=",
        "sum_versus_max",
        variants.sum_scene,
    ),
    Part(
        "Flows",
        "Min-sum is easy too. Two users who cross an edge in opposite directions can swap facilities and "
        "save that edge, so only the net number who cross it matters.",
        "A sum does not care *who* travels far, so one number sums up a subtree. Min-max does care, and has "
        "to count users by distance.",
        "r=",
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
        "Each group is published under the most exact label that is true of all its members, which need "
        "not be where it gathers. A group of k can still share a secret, so this alone does not make data "
        "safe.",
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
    Lesson("spiders", "Why it is hard", "table", _SPIDERS, [questions.both_fill], practice="spider"),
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
