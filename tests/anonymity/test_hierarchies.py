import io
import random
import re
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest

from rgather import InputError, read_tree
from rgather.anonymity import anonymise, generalise
from rgather.anonymity.sources import HierarchyFile

JOBS = pd.Series(["potter", "weaver", "clerk", "clerk"])
PUBLISHED = ["craft", "craft", "clerk", "clerk"]
FORMS = {
    "ARX": "potter;craft;*\nweaver;craft;*\nclerk;office;*\n",
    "a header, and no common top": "job,kind\npotter,craft\nweaver,craft\nclerk,office\n",
    "the top first": "all\tcraft\tpotter\nall\tcraft\tweaver\nall\toffice\tclerk\n",
    "child and parent": "potter,craft\nweaver,craft\nclerk,office\ncraft,all\noffice,all\n",
    "a table of parents": "id,parent,km\nall,,\ncraft,all,2\npotter,craft,1\nweaver,craft,1\nclerk,all,3\n",
    "an outline": "all\n  craft\n    potter\n    weaver\n  office\n    clerk\n",
    "Newick": "((potter,weaver)craft,clerk)all;",
    "an outline with tabs": "all\n\tcraft\n\t\tpotter\n\t\tweaver\n\toffice\n\t\tclerk\n",
    "an outline in a sheet": "all,,\n,craft,\n,,potter\n,,weaver\n,office,\n,,clerk\n",
    "edges that lead up": "source,target\npotter,craft\nweaver,craft\ncraft,jobs\nclerk,jobs\n",
    "a line for Excel": "sep=;\npotter;craft;*\nweaver;craft;*\nclerk;office;*\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_file(form, tmp_path):
    (file := tmp_path / "jobs").write_text(FORMS[form])
    assert generalise(JOBS, file, 2).tolist() == generalise(JOBS, str(file), 2).tolist() == PUBLISHED


# The first vertex, craft, is not true of a clerk.
EDGES = [("craft", "potter"), ("craft", "weaver"), ("jobs", "craft"), ("jobs", "office"), ("office", "clerk")]
MIXED_EDGES = [("craft", "potter"), ("weaver", "craft"), ("jobs", "craft"), ("office", "jobs"), EDGES[-1]]
ONE_OF_EACH = pd.Series(["potter", "weaver", "clerk"])


def edge_table(edges):
    return pd.DataFrame(edges, columns=["source", "target"])


def as_file(text):
    return HierarchyFile("jobs.csv", text.encode())


@pytest.mark.parametrize(
    "hierarchy",
    [
        as_file(edge_table(EDGES).to_csv(index=False)),
        as_file("".join(f"{narrow},{broad},2\n" for broad, narrow in EDGES)),
        edge_table(EDGES),
        read_tree(edge_table([edge[::-1] for edge in EDGES])),
        read_tree(edge_table(MIXED_EDGES), root="jobs"),
        nx.DiGraph(EDGES),
        nx.DiGraph(EDGES).reverse(),
        nx.Graph(EDGES, root="jobs"),
    ],
)
def test_records_climb_to_the_broadest_label_and_not_to_the_first(hierarchy):
    assert generalise(ONE_OF_EACH, hierarchy, 3).tolist() == ["jobs"] * 3


@pytest.mark.parametrize(
    "hierarchy", [edge_table(MIXED_EDGES), read_tree(edge_table(EDGES)), nx.Graph(EDGES)]
)
def test_a_tree_whose_broadest_label_is_in_doubt_is_refused(hierarchy):
    with pytest.raises(InputError, match="broadest"):
        generalise(ONE_OF_EACH, hierarchy, 3)


def test_values_in_the_middle_of_a_table_of_children_climb_up():
    children = as_file("jobs,craft\njobs,office\ncraft,potter\noffice,clerk\n")
    assert generalise(pd.Series(["craft", "office"]), children, 2).tolist() == ["jobs", "jobs"]


def test_a_remark_is_no_label():
    remarks = as_file("potter,craft,*,rare\nweaver,craft,*,\nclerk,office,*,rare\n")
    assert generalise(pd.Series(["potter", "clerk"]), remarks, 2).tolist() == ["*", "*"]


def test_a_group_that_is_written_only_once_is_refused():
    with pytest.raises(InputError, match="'weaver'"):
        generalise(JOBS, as_file("craft,potter\n,weaver\noffice,clerk\n"), 2)


def test_a_frame_whose_first_row_became_its_header():
    frame = pd.read_csv(io.StringIO("potter,craft,craft,*\nweaver,craft,craft,*\nclerk,office,office,*\n"))
    assert generalise(JOBS, frame, 2).tolist() == PUBLISHED


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float64"])
def test_a_float_keeps_the_digits_that_it_prints_with(dtype):
    numbers = pd.Series([0.7, 0.75, 2, 2], dtype=dtype)
    assert generalise(numbers, "ranges:0.1", 2).tolist() == ["0.7 to under 0.8"] * 2 + ["2", "2"]


def test_a_date_is_spelled_without_midnight():
    days = pd.Series(pd.to_datetime(["2020-01-01", "2020-01-02"]))
    assert generalise(days, as_file("2020-01-01,2020\n2020-01-02,2020\n"), 2).tolist() == ["2020", "2020"]


def test_the_report_names_a_column_without_a_heading_and_ignores_the_index():
    table = pd.DataFrame({"": range(4), "JOB": JOBS}).set_index("JOB", drop=False)
    release = anonymise(table, {"job": "flat"}, 2)
    assert release.group_sizes == (2, 2)
    assert release.untreated == ("(unnamed)",)


def test_a_frame_of_levels_with_numbers_for_values():
    levels = pd.DataFrame([[17, "teens", "*"], [18, "teens", "*"], [40, "forties", "*"]])
    assert generalise(pd.Series([17.0, 18.0, 40.0, 40.0]), levels, 2).tolist() == [
        "teens",
        "teens",
        "40",
        "40",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "potter,craft,*\npotter,art,*\nweaver,craft,*\nclerk,office,*\n",
        "id,parent\npotter,\ncraft,potter\nweaver,craft\nclerk,craft\n",
    ],
    ids=["a value in two places", "a value as the root"],
)
def test_a_hierarchy_that_could_publish_an_untruth_is_refused(text):
    with pytest.raises(InputError, match="'potter'"):
        generalise(JOBS, HierarchyFile("jobs.csv", text.encode()), 2)


@pytest.mark.parametrize("scheme", ["ranges", "ranges:0.3", "ranges:7"])
@pytest.mark.parametrize("decimals", [0, 2])
def test_a_range_holds_its_number(scheme, decimals):
    draw = random.Random(1)
    numbers = [f"{draw.gauss(10, 40):.{decimals}f}" for _ in range(200)]
    held = 0
    for number, label in zip(numbers, generalise(pd.Series(numbers), scheme, 6), strict=True):
        if found := re.fullmatch(r"(\S+) to (under )?(\S+)", label):
            low, high = Decimal(found[1]), Decimal(found[3])
            assert low <= Decimal(number) < high or (Decimal(number) == high and not found[2])
            held += 1
        else:
            assert label in (number, "*")
    assert held > 100


def test_ranges_take_a_rare_word_but_no_column_of_words():
    assert generalise(pd.Series(["1", "1", "1", "2", "?", "?"]), "ranges", 2).tolist()[-2:] == ["?", "?"]
    with pytest.raises(InputError, match="'clerk'"):
        generalise(JOBS, "ranges", 2)


def test_prefixes_keep_leading_zeros():
    codes = pd.Series(["02139", "02138", "0099", "0099", "1", "2"])
    assert generalise(codes, "prefixes", 2).tolist() == ["0213*", "0213*", "0099", "0099", "*", "*"]


def test_a_flat_hierarchy_hides_only_the_rare():
    assert generalise(JOBS, "flat", 2).tolist() == ["*", "*", "clerk", "clerk"]
