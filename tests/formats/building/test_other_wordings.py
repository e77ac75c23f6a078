"""Faults that must be found whatever words and dialect a file uses."""

import pytest

import rgather
from rgather.formats import AmbiguousError, ReadError
from rgather.formats.base.refusals import Fault
from rgather.formats.write import result_graphml

NUMBERED = "u,v,length\n1,2,5\n2,3,5\n2,4,5\n4,5,5\n"


def towns(third, last_count):
    rows = ["N,Alby,4", "N,Brig,6", f"N,{third},10", "S,Cray,3", "S,Dun,2", f"S,{third},{last_count}"]
    return "\n".join(["Region,Town,users", *rows])


@pytest.mark.parametrize("word", ["Insgesamt", "All towns", "Razem", "合計"])
def test_a_row_that_adds_up_each_group_is_a_subtotal_in_any_language(read, word):
    options = {"levels": "Region,Town", "common_root": True}
    with pytest.raises(AmbiguousError) as asked:
        read(towns(word, 5), **options)
    assert asked.value.option == "subtotals"
    tree = read(towns(word, 5), subtotals="yes", **options)
    assert sum(vertex.users for vertex in tree.vertices) == 15


def test_a_name_that_adds_up_only_one_of_its_groups_is_a_place(read):
    tree = read(towns("Newton", 7), levels="Region,Town", common_root=True)
    assert sum(vertex.users for vertex in tree.vertices) == 32


@pytest.mark.parametrize(
    "table",
    [
        "ward,junction,users\n2,3,3\n1,5,4\n3,99,1\n",
        "id,node,users\n1,3,3\n2,5,4\n3,99,1\n",
        "family,children,users\nSmith,2,3\nJones,3,4\nPatel,4,1\n",
    ],
)
def test_small_numbers_that_match_by_chance_are_asked_about(read, table):
    with pytest.raises(AmbiguousError) as asked:
        read(NUMBERED, table)
    assert asked.value.option == "vertex_id"


def test_a_cost_table_may_lack_a_trip(read):
    rows = [f"h{home},s{site},{home + site}" for home in range(5) for site in range(3)]
    text = "\n".join(["from_id,to_id,distance", *rows[1:]])
    with pytest.raises(ReadError) as refused:
        read(text, network=True)
    assert refused.value.kind is Fault.UNSUPPORTED
    assert len(read(text, network=True, source="from_id", target="to_id").vertices) == 8


@pytest.mark.parametrize(("one", "other"), [("MH-2", "MH_2"), ("Zürich", "Zurich"), ("Jo's", "Jo’s")])
def test_accents_and_punctuation_are_spelling_where_they_split_a_tree(read, one, other):
    text = f"from,to,length\nMill,{one},1\n{other},Farm,2\n"
    with pytest.raises(ReadError) as refused:
        read(text)
    assert list(refused.value.repairs) == ["merge_spellings"]
    assert set(read(text, merge_spellings=True).index) == {"Mill", one, "Farm"}
    assert len(read(f"{text}Mill,Farm,3\n", merge_spellings=True).vertices) == 4


@pytest.mark.parametrize(
    "text",
    [
        "Top\n===\n\n## one\n\n## two\n",
        "# Top\n## one\n```sh\n# install it\n```\n## two\n",
        "- Top\n  - one\n  ~~~\n  - code\n  ~~~\n  - two\n",
        "| from | to | length |\n|:-|--|-:|\n| Top | one | 1 |\n| Top | two | 1 |\n",
    ],
)
def test_markdown_goes_by_its_specification(edges, text):
    assert edges(text) == [("Top", "one", 1), ("Top", "two", 1)]


def test_prose_between_headings_is_no_edge(read):
    with pytest.raises(ReadError) as refused:
        read("# Top\nSome prose.\n## one\nMore words.\n## two\n")
    assert refused.value.place.number == 2


def test_a_tree_on_a_map_keeps_its_unit_and_system_in_graphml(read):
    tree = read('WKT\n"LINESTRING (4 50, 4.01 50)"\n"LINESTRING (4.01 50, 4.01 50.01)"\n', crs="EPSG:4326")
    again = read(result_graphml(rgather.solve(tree, 2)))
    assert (again.unit, again.crs) == ("m", "EPSG:4326")
