import re

import pytest

from rgather import Edge, Tree, Vertex, solve
from rgather.figures.base.notation import SYMBOLS
from rgather.generate import generate
from rgather.lessons.model import Case, Unsuited
from rgather.lessons.route import MAIN_PATH
from tests.lessons.helpers import PARTS, on_screen, scene_of

SYMBOL = re.compile(r"(?<![\w'-])(OPT|[rkbtnKPQ])(?![\w'-])|([εδ])")
NUMBER = re.compile(r"(?<![\w/.])\d+(?:,\d{3})*(?:\.\d+)?(?![\w/])")
# What a sentence counts, and how to count the same in the step's last table.
COUNTED = {
    r"(\d+) (?:clusters?|subsets|limits)\b": lambda rows: sum(r[0] != "Left out" for r in rows),
    r"(?:table has|keeps|leaves) (\d+)(?: of \d+)? states?": lambda rows: sum("✕" not in r[-1] for r in rows),
    r"(\d+) states? pass": lambda rows: sum("✓" in r[-1] for r in rows),
    r"(\d+) states? (?:is|are) kept": len,
    r"(\d+) answers remain": lambda rows: sum(r[1] == "allowed" for r in rows),
}
# Settings, and the count of moved users, which the comparison's own tests check.
TERMS = [
    *(
        "optimum",
        "Best-or-Rest",
        "lower bound",
        "NP-hard",
        "the paper",
        "probe",
        "oracle",
        "polynomial",
        "PTAS",
    ),
    *("grid", "state", "table", "reach", "paired", "joined", "dominate", "balance", "pruning"),
    *("spider", "reduction", "P = NP", "outliers", "proximity", "flow", "network", "spanning tree"),
]
GIVEN = re.compile(r"1 \+|[Uu]nder 1|one of 0|\b[rk]\s=\s\d+|\d+ of \d+ users end up elsewhere")


def numbers(text):
    return {found.replace(",", "") for found in NUMBER.findall(text)}


@pytest.mark.parametrize("name", PARTS)
def test_a_part_explains_every_symbol_that_it_shows_and_has_a_table(name):
    part = PARTS[name]
    scene = scene_of(name)
    words = [part.text, part.point, *scene.code, *(SYMBOLS[s.rstrip("=")] for s in part.symbols.split())]
    for step in scene.steps:
        words += [step.sentence, *(f"{fact.label} {fact.note}" for fact in step.facts)]
    shown = {"".join(found) for found in SYMBOL.findall(" ".join(words).replace("P = NP", ""))}
    assert shown <= set(part.symbols.replace("=", "").split())
    assert any(step.tables for step in scene.steps)


@pytest.mark.parametrize(
    ("tree", "r"),
    [
        (Tree([Vertex("a", 2, True)], []), 2),
        (Tree([Vertex("a", 1, label="<b>*x*"), Vertex("b", 1, True)], [Edge("a", "b", 1e-7)]), 1),
        (generate("random", 70, decimals=5), 3),
    ],
    ids=["one vertex", "markup", "large"],
)
def test_every_part_shows_the_visitors_tree_or_says_why_not(tree, r):
    for part in (part for part in PARTS.values() if part.sample):
        try:
            scene = part.scene(Case(tree, r, own=True, dial=part.dial.start if part.dial else 0))
        except Unsuited:
            assert part.sample == "town" or solve(tree, r).cost == 0
            continue
        labels = [text for f in scene.figures.values() for t in f["data"] for text in t.get("text", ())]
        assert scene.json and not any("<b>*x*" in str(text) for text in labels)


@pytest.mark.parametrize("name", PARTS)
def test_a_steps_sentence_agrees_with_its_table_and_figure(name):
    scene, dial = scene_of(name), PARTS[name].dial
    factors = {f"{1 + share * dial.start:g}" for share in (0.5, 1)} if dial else set()
    for step in scene.steps:
        shown, sentence = on_screen(scene, step), step.sentence
        for pattern, counted in COUNTED.items():
            for found in re.findall(pattern, sentence):
                assert int(found) == counted(step.tables[-1].rows), sentence
            sentence = re.sub(pattern, "", sentence)
        # A correction's sentence states its example's own numbers.
        if not name.startswith("paper/"):
            assert numbers(GIVEN.sub("", sentence)) <= numbers(shown) | factors, step.sentence


def test_a_term_is_taught_in_bold_before_or_where_it_is_first_used():
    untaught = set(TERMS)
    for lesson, part in MAIN_PATH:
        if part is None:
            continue
        text = f"{part.text} {part.point}"
        untaught -= {term for term in untaught if re.search(rf"\*\*{term}s?\*\*", text, re.IGNORECASE)}
        if callable(part.scene):
            scene = scene_of(f"{lesson.key}/{part.name}")
            text += " ".join([*scene.code, *(step.sentence for step in scene.steps)])
        assert not [term for term in untaught if re.search(rf"\b{term}", text)], part.name
    assert not untaught
