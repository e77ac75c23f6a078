"""Outlines, and tables with one column a level."""

import random

import pytest

from rgather.formats import AmbiguousError
from rgather.formats.base.refusals import Fault

FOOD = {("All", "Fruit"), ("All", "Roots"), ("Fruit", "Fig"), ("Fruit", "Sour plum"), ("Roots", "Yam")}
PATHS = "All,Fruit,Fig\nAll,Fruit,Sour plum\nAll,Roots,Yam\n"
SAME = {
    "spaces": "All\n  Fruit\n    Fig\n    Sour plum\n  Roots\n    Yam\n",
    "tabs": "All\r\n\tFruit\r\n\t\tFig\r\n\t\tSour plum\r\n\r\n\tRoots\r\n\t\tYam",
    "uneven steps": " All\n  Fruit\n       Fig\n       Sour plum\n  Roots\n   Yam\n",
    "a title": "What we grow\n\nAll\n  Fruit\n    Fig\n    Sour plum\n  Roots\n    Yam\n",
    "colons": "# made up\nAll:\n  Fruit:\n    Fig\n    Sour plum\n  Roots:\n    Yam\n",
    "bullets": "# Crops\n\n- All\n  * Fruit\n    + Fig\n    + Sour plum\n  * Roots\n    + Yam\n",
    "a root without a bullet": "All\n- Fruit\n  - Fig\n  - Sour plum\n- Roots\n  - Yam\n",
    "Word's bullets": "•\tAll\n\t◦\tFruit\n\t\t▪\tFig\n\t\t▪\tSour plum\n\t◦\tRoots\n\t\t▪\tYam\n",
    "numbers": "1. All\n   1. Fruit\n      a) Fig\n      b) Sour plum\n   2. Roots\n      a) Yam\n",
    "sections": "1 All\n1.1 Fruit\n1.1.1 Fig\n1.1.2 Sour plum\n1.2 Roots\n1.2.1 Yam\n",
    "dashes": "All\n-Fruit\n--Fig\n--Sour plum\n-Roots\n--Yam\n",
    "generations": "Parent,Child,Grandchild\n" + PATHS,
    "hashes and a comment": "# All #\n<!--\n-->\n## Fruit ##\n- Fig\n- Sour plum\n## Roots\n- Yam\n",
    "underlined headings": "All\n===\nFruit\n---\n- **Fig**\n- [Sour plum](a.md)\n\nRoots\n---\n- `Yam`\n",
    "stars": "* All\n** Fruit\n*** Fig\n*** Sour plum\n** Roots\n*** Yam\n",
    "headings": "# All\n## Fruit\n### Fig\n### Sour plum\n## Roots\n### Yam\n",
    "headings and bullets": "# All\n## Fruit\n- Fig\n- Sour plum\n## Roots\n- Yam\n",
    "strokes": "All\n├── Fruit\n│   ├── Fig\n│   └── Sour plum\n└── Roots\n    └── Yam\n"
    "\n2 directories, 3 files",
    "ASCII strokes": "All\n|-- Fruit\n|   |-- Fig\n|   `-- Sour plum\n`-- Roots\n    `-- Yam\n",
    "a terminal": "$ tree\nAll\n├── Fruit\n│   ├── Fig\n│   └── Sour plum\n└── Roots\n    └── Yam\n"
    "  2 directories, 3 files, 2 KB",
    "a README": "# Layout\n```\nAll\n├─ Fruit\n│  ├─ Fig\n│  └─ Sour plum\n└─ Roots\n   └─ Yam\n```\n",
    "Windows' tree": "Folder PATH listing\nAll\n+---Fruit\n|       Fig\n|       Sour plum\n|\n"
    "\\---Roots\n        Yam\n",
    "a specimen before its ranks": "OTU,Kingdom,Family\nFig,All,Fruit\nSour plum,All,Fruit\nYam,All,Roots\n",
    "JSON of names": '{"All": {"Fruit": ["Fig", "Sour plum"], "Roots": {"Yam": {}}}}',
    "a staircase": "All,,\n,Fruit,\n,,Fig\n,,Sour plum\n,Roots,\n,,Yam\n",
    "levels": "Level 1,Level 2,Level 3\n" + PATHS,
    "ranks": "Kingdom,Family,Species\n" + PATHS,
    "ranks out of order": "City,Country,Region\nFig,All,Fruit\nSour plum,All,Fruit\nYam,All,Roots\n",
    "any headings": "top,middle,bottom\n" + PATHS,
    "R's headings": "V1,V2,V3\n" + PATHS,
    "padding and a total": "L1,L2,L3\n All ," + PATHS[4:] + "Total,,\n",
    "no headings": PATHS,
    "merged cells": "L1,L2,L3\nAll,Fruit,Fig\n,,Sour plum\n,Roots,Yam\n",
    "a row a vertex": "L1,L2,L3\nAll,NA,NA\nAll,Fruit,\nAll,Roots,\n" + PATHS,
    "leaves first": "Yam;Roots;All\nFig;Fruit;All\nSour plum;Fruit;All\n",
    "JSON records": '[{"L1": "All", "L2": "Fruit", "L3": "Fig"}, {"L1": "All", "L2": "Roots", "L3": "Yam"},'
    '{"L1": "All", "L2": "Fruit", "L3": "Sour plum"}]',
}


def links(tree):
    return {(tree.vertex(edge.source).name, tree.vertex(edge.target).name) for edge in tree.edges}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_gives_the_clean_result(reading, text):
    first = reading(text)
    assert (links(first.tree), first.tree.root, first.tree.users) == (FOOD, "All", 3)
    chosen = {option: choice.value for option, choice in first.understood.choices.items()}
    assert reading(text, **chosen).tree == first.tree


def test_a_random_arx_hierarchy_reads_back(read):
    for seed in range(20):
        rng = random.Random(seed)
        ages = rng.sample(range(100), rng.randint(3, 30))
        rows = [(str(age), f"[{age // 5 * 5}, {age // 5 * 5 + 5}[", f"{age // 20}x", "*") for age in ages]
        tree = read("\n".join(map(";".join, rows)))
        assert links(tree) == {(row[level + 1], row[level]) for row in rows for level in range(3)}
        assert {v.id for v in tree.vertices if v.users} == set(map(str, ages))


def test_names_that_repeat_are_different_vertices(read):
    tree = read("L1,L2,L3,users\nAll,North,Other,4\nAll,South,Other,5\nAll,South,Other,1\nAll,West,West,2\n")
    assert {v.id: v.users for v in tree.vertices if v.users} == {"Other": 4, "Other#2": 6, "West": 2}
    assert len(read("a\n  x\n  b\n    x\n").vertices) == 4


def test_a_row_can_be_a_user(read):
    assert read(PATHS + PATHS, users="rows").users == 6


def test_lengths_in_an_outline(read):
    assert read("Mill\n  Old Ford: 1,5\n    Farm:2\n").total_length == 3.5
    assert read("Floor 1\n  Room 1\n  Room 2\n").vertices[2].id == "Room 2"
    text = "Mill\n  Ford (4)\n    Farm 2.5\n"
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert [read(text, length=answer).total_length for answer in caught.value.candidates] == [6.5, 2]


def test_asks_where_indented_names_could_be_edges(read):
    text = "North Vale\n  North Mill\n    North Farm\n  North Ford\n"
    with pytest.raises(AmbiguousError) as caught:
        read(text)
    assert [len(read(text, levels=answer).vertices) for answer in caught.value.candidates] == [4, 5]


def test_names_may_share_words(read):
    assert read("Company\n  Team A\n  Team B\n").root == "Company"
    assert read("CEO\n  VP Sales\n    Sales East\n    Sales West\n  VP Law\n").total_length == 4


def test_asks_where_levels_could_be_edges(refusal, read):
    assert refusal("A,B,C\n" + PATHS).option == "levels"
    text = "a,hub,road,2\nb,hub,road,3\n"
    assert refusal(text).option == "levels"
    assert read(text, levels="none").total_length == 5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\n    b\n  c\n", (Fault.ODD_ROW, None, 3)),
        ("- a\n  - b is a long\n    name\n  - c\n", (Fault.ODD_ROW, None, 3)),
        ("a\n  b: 1\n  c\n", (Fault.MISSING_VALUE, "length", 3)),
        ("- a\n- b\n  - c\n", (Fault.PIECES, "largest_piece", None)),
        ("Country,Region,City\nA,B,C\nD,E,F\n", (Fault.PIECES, "largest_piece", None)),
    ],
)
def test_refusals(parts, text, expected):
    assert parts(text) == expected


def test_a_length_inside_an_object_of_a_nested_record_is_used_or_asked_about(refusal, read):
    text = '{"name": "a", "children": [{"name": "b", "KEY": {"length": 3}}]}'
    assert read(text.replace("KEY", "branch")).total_length == 3
    assert refusal(text.replace("KEY", "sequence")).candidates == ("sequence length", "none")


@pytest.mark.parametrize(
    ("rows", "row", "parent_if_skipped"),
    [("X,East,a\nX,East,b\n,,c\n", 4, "All"), ("X,West,a\nX,East,b\nX,,c\n", 4, "X")],
)
def test_asks_about_a_blank_that_goes_against_its_columns_habit(read, parts, rows, row, parent_if_skipped):
    text = "L1,L2,L3\n" + rows
    assert parts(text) == (Fault.QUESTION, "blank_levels", row)
    assert ("East", "c") in links(read(text, blank_levels="above"))
    assert (parent_if_skipped, "c") in links(read(text, blank_levels="skip", common_root=True))


def test_a_missing_rank_is_skipped_where_groups_are_written_out(read):
    assert ("X", "c") in links(read("L1,L2,L3\nX,East,a\nX,East,b\nX,,c\n"))


def test_na_is_a_name_at_the_top_level(read):
    tree = read("city,country,continent\na,Peru,SA\nb,Peru,SA\nc,Cuba,NA\nd,Cuba,NA\n", common_root=True)
    assert ("NA", "Cuba") in links(tree)


def test_a_drawn_name_may_begin_with_a_plus(read):
    assert links(read("src\n└── routes\n    └── +page.js\n")) == {("src", "routes"), ("routes", "+page.js")}


@pytest.mark.parametrize(
    "text",
    [
        "id,parent,users\nall,,20\nEast,all,12\na,East,5\nb,East,7\nc,all,8\n",
        "L1,L2,L3,users\nX,East,a,5\nX,East,b,7\nX,East,,12\nX,West,c,8\n",
        "L1,L2,L3,users\nX,East,a,5\nX,East,b,7\nX,East Total,,12\nX,West,c,8\nX,West Total,,8\n",
        "L1,L2,L3,users\nX,East,a,5\nX,East,b,7\nX,East,Subtotal,12\nX,West,c,8\n",
    ],
)
def test_asks_before_counting_subtotals_twice(read, parts, text):
    assert parts(text) == (Fault.QUESTION, "subtotals", None)
    assert read(text, subtotals="yes").users == 20 < read(text, subtotals="no").users


def test_small_counts_may_add_up_by_chance(read):
    assert read("id,parent,users\nr,,3\na,r,1\nb,r,2\n").users == 6


def test_asks_about_a_group_in_two_spellings(read, refusal):
    text = "L1,L2,L3\nX,East,a\nX,east.,b\n"
    [levels] = refusal(text).candidates
    assert len(read(text, levels=levels).vertices) == 5
    assert links(read(text, merge_spellings=True)) == {("X", "East"), ("East", "a"), ("East", "b")}
