"""The lessons, in order. Each one's parts are in the module that draws their scenes."""

from rgather.lessons import greedy, probe_questions, probes, questions, spiders, tables, variants
from rgather.lessons.corrections import CORRECTIONS
from rgather.lessons.model import Lesson

COURSE = (
    Lesson(
        "why-r",
        "Why r matters",
        "clusters",
        variants.WHY_R_PARTS,
        [questions.falls_short, questions.best_single],
    ),
    Lesson("greedy", "Within a factor of 3", "compare", greedy.GREEDY_PARTS, [questions.least_need]),
    Lesson(
        "oracle",
        "A fuzzy oracle is enough",
        "search",
        probes.ORACLE_PARTS,
        [probe_questions.probe_answer, probe_questions.probe_promise],
        "r b δ",
    ),
    Lesson(
        "rounding",
        "Rounding",
        "rounding",
        probes.ROUNDING_PARTS,
        [probe_questions.landing, probe_questions.edge_steps],
        "t",
        "six_users",
    ),
    Lesson(
        "table",
        "The table",
        "table",
        tables.TABLE_PARTS,
        [probe_questions.free_users, probe_questions.owed_reach],
        "K P Q",
    ),
    Lesson(
        "spiders", "Why it is hard", "table", spiders.SPIDERS_PARTS, [questions.both_fill], practice="spider"
    ),
    Lesson(
        "outliers", "Outliers", "compare", variants.OUTLIERS_PARTS, [questions.left_out], practice="outlier"
    ),
    Lesson(
        "exact",
        "Proximity and min-sum",
        "compare",
        variants.EXACT_PARTS,
        [questions.cheapest_single, questions.falls_short],
        practice="opening_costs",
    ),
    Lesson(
        "anonymity",
        "k-anonymity",
        "clusters",
        variants.ANONYMITY_PARTS,
        [questions.hiding_label, questions.least_cost],
        "k",
        "anonymity",
    ),
    CORRECTIONS,
)
