import random
import re
from decimal import Decimal

import pandas as pd
import pytest

from rgather import InputError
from rgather.anonymity import generalise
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
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_file(form, tmp_path):
    (file := tmp_path / "jobs").write_text(FORMS[form])
    assert generalise(JOBS, file, 2).tolist() == generalise(JOBS, str(file), 2).tolist() == PUBLISHED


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
        "source,target\npotter,craft\nweaver,craft\nclerk,craft\n",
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
