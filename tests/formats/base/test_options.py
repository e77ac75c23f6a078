import pickle
import re
from pathlib import Path

import pytest

import rgather
from rgather.cli.reading import explain_read_error
from rgather.formats.base.options import OPTIONS
from rgather.formats.base.refusals import Fault, Place
from rgather.formats.known_formats import FORMATS

SOURCE = Path(rgather.__file__).parent
DOCS = SOURCE.parent / "docs"


@pytest.mark.parametrize(("page", "names"), [("reading-options.md", OPTIONS), ("formats.md", FORMATS)])
def test_each_option_and_format_has_a_row_in_the_docs(page, names):
    lines = (DOCS / page).read_text("utf-8").splitlines()
    first_cells = " ".join(line.split("|")[1] for line in lines if line.startswith("|"))
    assert [name for name in names if f"`{name}`" not in first_cells] == []


def test_a_format_can_be_named(reading, parts):
    text = "(a,b)\n(a,c)\n"
    assert reading("a\n  b\n").understood.choices["format"].value == "outline"
    assert len(reading(text, format="CSV", header="no", source="1", target="2").tree.vertices) == 3
    assert reading("a:1;", format="newick").tree.root == "a"
    assert parts(text, format="json") == (Fault.DAMAGED, None, 1)
    assert parts(text, format="parquet") == (Fault.BAD_OPTION, "format", None)


def test_a_refusal_keeps_its_parts_for_each_reader_to_word(refusal):
    error = pickle.loads(pickle.dumps(refusal("u,v,km\na,b,1\nb,c,-1\n")))
    assert (error.file, error.place, [*error.repairs]) == ("file.dat", Place("row", 3), ["negative_to_zero"])
    assert "file.dat" not in error.reason
    assert "negative_to_zero" in str(error).partition(error.reason)[2]
    assert "--negative-to-zero" in explain_read_error(error).partition(error.reason)[2]


def test_no_pattern_has_a_possessive_group_which_early_pythons_match_wrongly():
    possessive = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")
    assert [file.name for file in SOURCE.rglob("*.py") if possessive.search(file.read_text("utf-8"))] == []
