"""Where we depart from the printed paper: each point, with an example run by the printed rule and by ours."""

from collections.abc import Callable

from rgather.figures.base.scene import Scene
from rgather.figures.drawing.annotated import Marks, marked_scene
from rgather.lessons.course.corrections import examples
from rgather.lessons.model import Case, Lesson, Part


def _part(
    *,
    key: str,
    name: str,
    run: Callable[[], examples.Example],
    symbols: str,
    paper: str,
    trouble: str,
    here: str,
) -> Part:
    def scene(case: Case) -> Scene:
        example = run()
        facts = [*example.printed, example.ours]
        return marked_scene(example.tree, Marks(), case.theme, example.setting, facts, height=280)

    return Part(
        key=key,
        name=name,
        text=f"**In the paper,** {paper} {trouble}",
        point=f"**Here,** {here}",
        symbols=symbols,
        scene=scene,
    )


LESSON = Lesson(
    key="paper",
    title="Where we depart from the paper",
    is_extra=True,
    parts=[
        _part(
            key="0",
            name="Oracle",
            run=examples.contract,
            symbols="r OPT b ε δ",
            paper="section 2.2, the oracle says YES if OPT ≤ (1 + δ)b, and NO if OPT > b.",
            trouble="The two conditions overlap, so for some b no answer is allowed.",
            here="it says YES if OPT ≤ b and NO if OPT > (1 + δ)b. In between, either will do.",
        ),
        _part(
            key="1",
            name="Large ε",
            run=examples.large_epsilon,
            symbols="r OPT ε t K",
            paper="section 2.2, the proof ends with (1 + ε/3)(1 + ε/2) ≤ 1 + ε, for any ε.",
            trouble="That holds only up to ε = 1. Well beyond it, the grid is coarse enough to let a bad "
            "plan through.",
            here="a larger ε runs as 1, and the result says so.",
        ),
        _part(
            key="2",
            name="Zero",
            run=examples.zero_optimum,
            symbols="r B b ε δ t K",
            paper="section 2.3, the grid step is t = bδ/4.",
            trouble="If nobody has to travel, b is 0, and so is the step.",
            here="whether the optimum is 0 is settled before any grid is drawn.",
        ),
        _part(
            key="3",
            name="Last indices",
            run=examples.last_indices,
            symbols="r K",
            paper="section 2.4, a facility takes users W₁ from below and W₂ from outside, and the farthest "
            "of each may be K away in sum.",
            trouble="That limits the distance between two users, who never travel to each other.",
            here="there is no such rule. Each trip is within K already.",
        ),
        _part(
            key="4",
            name="Shift of Q",
            run=examples.shift_of_q,
            symbols="r K P Q",
            paper="section 2.4, the users R who cross a fork are bounded by Q shifted to the right, as P is.",
            trouble="But one step up brings the users outside nearer, so the places are looked for at the "
            "wrong distance.",
            here="Q shifts to the left: an owed place loses reach as it climbs.",
        ),
        _part(
            key="5",
            name="User on v",
            run=examples.user_on_v,
            symbols="r K P Q",
            paper="section 2.4, a user on the vertex v adds S₁ − S₂ to P: one if left free, minus one if "
            "assigned.",
            trouble="The count can go below 0, and the user never fills a place in Q, so cannot go down to "
            "a facility.",
            here="users and facilities join their vertex as leaves at distance 0.",
        ),
        _part(
            key="6",
            name="Bracket",
            run=examples.bracket,
            symbols="r OPT B",
            paper="section 2.5, outliers and a cap only add a counter to the table, and the search still "
            "starts from B/3 to B.",
            trouble="But the 3-approximation that gives B knows of neither.",
            here="users with the greatest needs sit out of Best-or-Rest. If it opens more than the cap, "
            "coarse probes find the bracket.",
        ),
        _part(
            key="7",
            name="Proximity",
            run=examples.proximity,
            symbols="r",
            paper="section 3.2, a vertex pays its trip when there are users on the *facility*, and the "
            "fourth case lets two children keep facilities of their own without asking whether those are "
            "nearest.",
            trouble="The third case also has mistyped indices, which both runs below mend.",
            here="a vertex pays for its own users, and a child keeps its own facility only if that is its "
            "nearest.",
        ),
    ],
)
