"""A fuzzy oracle is enough: what one probe promises, the search around it, and why that ends within 1 + ε."""

from dataclasses import replace
from random import Random

from rgather.figures.base.curves import Series, curves_figure
from rgather.figures.base.scene import Fact, Frame, Scene, Step, TextTable
from rgather.figures.base.theme import Figure, Theme
from rgather.figures.base.words import count, number
from rgather.figures.search.binary_search import search_scene
from rgather.figures.search.bracket import bracket_after
from rgather.figures.search.guarantee import chain, chain_figure, chain_table, has_chain
from rgather.lessons.model import Case, Lesson, Part, Question, Unsuited
from rgather.lessons.probes import epsilon_dial, paper_search, plan_cost
from rgather.lessons.questions import picture, plan_picture
from rgather.lessons.small_trees import to_digits
from rgather.traces.search_plans import record_search

# The limits that the oracle is asked about, as shares of the optimum.
_SHARES = [percent / 100 for percent in range(50, 131, 4)]
_MUST_SAY_YES = "It must say YES"
_MAY_SAY_EITHER = "It may say either"
_MUST_SAY_NO = "It must say NO"
# A question is not asked if the optimum is within this share of a border between those three.
_TOO_CLOSE = 0.01

# For each limit b, the longest trip of the plan that came with a YES, or None after a NO.
Answers = dict[float, float | None]


def promise_scene(case: Case) -> Scene:
    """The oracle's real answers on both sides of the optimum, over the zone where it may say either."""
    optimum = case.optimum()
    delta = case.dial / 2
    answers: Answers = {}
    for done, share in enumerate(_SHARES):
        case.budget.begin("Asking the table", done / len(_SHARES))
        answers[share * optimum] = plan_cost(case, share * optimum, delta)

    generous = [b for b, cost in answers.items() if b < optimum and cost is not None]
    if generous:
        outcome = f"For {len(generous)} of them it said YES although b was under the optimum."
    else:
        outcome = "Below the optimum it said NO to all of them, though in the grey zone it did not have to."
    sentence = f"Each mark is the oracle's real answer, for {len(answers)} limits in all. {outcome}"
    facts = [
        Fact("Optimum", number(optimum), "From here up: always YES", "yes"),
        Fact("Optimum / (1 + δ)", number(optimum / (1 + delta)), "Below this: always NO", "no"),
        Fact("YES in the grey zone", count(len(generous), "probe"), f"Allowed by δ = {delta:g}"),
    ]
    step = Step([Frame("zones", 300)], sentence, facts=facts, tables=[_answers_table(answers)])
    return Scene("promise", {"zones": _zones_figure(answers, optimum, delta, case.theme)}, [step])


def _answers_table(answers: Answers) -> TextTable:
    rows = []
    for b, cost in answers.items():
        rows.append([number(b), "NO", ""] if cost is None else [number(b), "YES", number(cost)])
    return TextTable("The answers as a table", ["b", "Answer", "Its plan's longest trip"], rows, folded=True)


def _zones_figure(answers: Answers, optimum: float, delta: float, theme: Theme) -> Figure:
    yes = [b for b, cost in answers.items() if cost is not None]
    no = [b for b, cost in answers.items() if cost is None]
    series = [
        Series("", yes, [1] * len(yes), role="yes", symbol="circle", joined=False, size=14),
        Series("", no, [0] * len(no), role="no", symbol="x", joined=False, size=13),
    ]
    axis = {"tickvals": [0, 1], "ticktext": ["NO", "YES"], "range": [-0.5, 1.5]}
    figure = curves_figure(series, "b, the limit on trips that the probe asks about", "Answer", theme, **axis)
    low = optimum / (1 + delta)
    zone = {"type": "rect", "x0": low, "x1": optimum, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    words = [
        {"text": "must say NO ", "x": low, "y": 0, "xanchor": "right"},
        {"text": "may say<br>either", "x": (low + optimum) / 2, "y": 0.5, "xanchor": "center"},
        {"text": " must say YES", "x": optimum, "y": 1, "xanchor": "left"},
    ]
    figure["layout"]["shapes"] = [zone | {"fillcolor": theme.colour("grid"), "line": {"width": 0}}]
    figure["layout"]["annotations"] = [each | {"yref": "paper", "showarrow": False} for each in words]
    return figure


def bisection_scene(case: Case) -> Scene:
    """The search's questions and answers at the dial's ε. The guarantee has a part of its own."""
    result = paper_search(case)
    scene = search_scene(record_search(result), case.theme, grid=False)
    steps = []
    for step in scene.steps:
        bar, plan = step.frames[:2]
        if plan.figure == "chain":
            continue
        # The plans would crowd out the bar, so only their captions stay.
        frame = replace(bar, height=310, layout=plan.layout)
        steps.append(replace(step, frames=[frame], facts=(), tables=step.tables[:-1]))
    if result.start and has_chain(result, result.start):
        # The search's own last step only repeats the bar.
        *steps, last_answer, ending = steps
        sentence = f"{last_answer.sentence} Now low and high are close enough to stop."
        steps.append(replace(last_answer, sentence=sentence, lines=[*last_answer.lines, *ending.lines]))
    return replace(scene, steps=steps, opens_last=False)


def guarantee_scene(case: Case) -> Scene:
    """The chain from the search's end to 1 + ε, a link at a time."""
    result = paper_search(case)
    start = result.start
    if not (start and has_chain(result, start)):
        raise Unsuited("On this tree the search ended early, so it has no such chain. Try the lesson's tree.")
    epsilon = case.dial
    low, high = bracket_after(result, start, len(result.trace))
    values = {
        "B": start.B,
        "high": high,
        "low": low,
        "high − low": high - low,
        "εB/9": epsilon * start.B / 9,
        "ε": epsilon,
        "δ": epsilon / 2,
    }
    rows = [[name, number(value)] for name, value in values.items()]
    links = chain(result, start)
    tables = [TextTable("The search's numbers", ["When the search ends", ""], rows), chain_table(links)]
    figures = {}
    steps = []
    for place, link in enumerate(links):
        name = f"chain-{place}"
        figures[name] = chain_figure(links, place + 1, case.theme)
        steps.append(Step([Frame(name, 290)], link.sentence, tables=tables))
    return Scene("guarantee", figures, steps)


def probe_answer(case: Case, rng: Random) -> Question | None:
    """Will this probe say YES? It is never asked inside the fuzzy zone, where nobody could know."""
    best = case.solve()
    delta = 0.1
    b = to_digits(best.cost * rng.choice([0.6, 0.75, 0.85, 1.1, 1.25, 1.5]), 2)
    if best.status != "optimal" or b <= best.cost <= (1 + delta) * b:
        return None
    if plan_cost(case, b, delta) is None:
        said = "NO"
        reason = f"which is above even (1 + δ)b = {number((1 + delta) * b)}"
    else:
        said = "YES"
        reason = "which is within b"
    return Question(
        prompt=f"With r = {case.r:,} and δ = {delta}, a probe asks whether every trip can be at most "
        f"b = {number(b)}. Will it say YES?",
        options=["YES", "NO"],
        right=[said],
        explanation=f"The oracle says {said}. The best plan, now drawn, costs {number(best.cost)}, {reason}.",
        scene=picture(case),
        reveal=plan_picture(case, best.problem, best.solution),
    )


def probe_promise(case: Case, rng: Random) -> Question | None:
    """Given the optimum, what does the oracle's promise demand?"""
    best = case.solve()
    delta = rng.choice([0.25, 0.5])
    b = to_digits(best.cost * rng.choice([0.5, 0.6, 0.85, 0.9, 1.1, 1.2]), 2)
    overshoot = (1 + delta) * b
    if best.status != "optimal" or not best.cost:
        return None
    if any(abs(best.cost / border - 1) < _TOO_CLOSE for border in (b, overshoot)):
        return None
    if best.cost <= b:
        demand, where = _MUST_SAY_YES, "at most b"
    elif best.cost <= overshoot:
        demand, where = _MAY_SAY_EITHER, "above b but within (1 + δ)b"
    else:
        demand, where = _MUST_SAY_NO, "above (1 + δ)b"
    cost = plan_cost(case, b, delta)
    said = "NO" if cost is None else f"YES, with a plan of cost {number(cost)}"
    scene = plan_picture(case, best.problem, best.solution)
    return Question(
        prompt=f"With r = {case.r:,} the plan below is optimal, and costs {number(best.cost)}. A probe with "
        f"δ = {delta} asks about b = {number(b)}. What does the oracle's promise demand?",
        options=[_MUST_SAY_YES, _MAY_SAY_EITHER, _MUST_SAY_NO],
        right=[demand],
        explanation=f"(1 + δ)b = {number(overshoot)}, so the optimum is {where}. The real oracle says "
        f"{said}.",
        scene=scene,
        reveal=scene,
    )


LESSON = Lesson(
    key="oracle",
    title="A fuzzy oracle is enough",
    page="search",
    parts=[
        Part(
            key="0",
            name="The promise",
            text="**The paper**, by Kumabe and Maehara, gets within 1 + ε of the optimum by **probes**: "
            "“can every trip be at most b?” The **oracle** that answers may cheat: its plan may "
            "overshoot b by a share δ = ε/2.",
            point="Both answers still prove something. A NO puts the optimum above b. A YES comes with a "
            "plan whose longest trip is at most (1 + δ)b, so the optimum is at most that.",
            symbols="r= b ε δ",
            sample="valley",
            scene=promise_scene,
            dial=epsilon_dial(start=1.0),
        ),
        Part(
            key="1",
            name="The search",
            text="A first plan, with a longest trip of B, traps the optimum between *low* = B/3 and "
            "*high* = B. Probe halfway: a NO raises low, and a YES lowers high.",
            point="A YES may overshoot, so the bar runs past high, to (1 + δ) × high. That is why a probe "
            "is not in the middle of the bar, and why the bar never closes fully.",
            symbols="r= B b ε δ",
            sample="valley",
            scene=bisection_scene,
            dial=epsilon_dial(start=0.5),
        ),
        Part(
            key="2",
            name="Why 1 + ε",
            text="The search gives a little away twice: a YES may overshoot, and low and high never quite "
            "meet. Step down the chain to add the two up.",
            point="So any ε can be met. A method that meets any fixed ε in **polynomial** time, a fixed "
            "power of the input's size, is a **PTAS**: a polynomial-time approximation scheme. Next: "
            "a quick oracle.",
            symbols="r= B b ε δ",
            sample="valley",
            scene=guarantee_scene,
            dial=epsilon_dial(start=0.5),
        ),
    ],
    askers=[probe_answer, probe_promise],
    symbols="r b δ",
)
