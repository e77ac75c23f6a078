import io
import re
import zipfile
from datetime import time, timedelta

import openpyxl
import pytest

from rgather import InputError, LimitError
from rgather.formats import AmbiguousError
from rgather.formats.base.decoding import MAX_BYTES
from rgather.formats.base.refusals import Fault
from rgather.formats.base.understood import ReadNote

ROADS = [
    ["Valley roads"],
    [],
    [None, "From", "To", "Length\n(km)"],
    [None, 1, "2", 1.125],
    [None, 2.0, "007", "2,5"],
]
TOWNS = [["Town", "Users", "Facility"], [1, "4", True], ["007", 5, False]]
EDGES = [("007", "2", 2.5), ("1", "2", 1.125)]


def test_finds_the_sheets(reading, edges, workbook):
    data = workbook(About=[["Made up", "by us"]], Towns=TOWNS, Empty=[], Roads=ROADS)
    result = reading(data)
    assert edges(data) == EDGES
    assert (result.tree.users, result.tree.facilities) == (9, ("1",))
    assert [result.understood.choices[option].value for option in ("sheet", "vertex_sheet")] == [
        "Roads",
        "Towns",
    ]
    assert reading(data, vertex_sheet="none").tree.users == 2


def test_asks_which_sheet(read, workbook):
    data = workbook(North=[["u", "v"], ["a", "b"]], South=ROADS, Now=TOWNS, Later=[["id", "users"], [2, 30]])
    for given, candidates in (({}, ("North", "South")), ({"sheet": "south"}, ("Now", "Later", "none"))):
        with pytest.raises(AmbiguousError) as caught:
            read(data, **given)
        assert caught.value.candidates == candidates
    assert read(data, sheet="South", vertex_sheet="Later").users == 30


def test_a_sheet_of_nodes_holds_no_edges(edges, workbook):
    assert edges(workbook(Nodes=TOWNS, Sheet2=[[1, 2, 1.125], [2, "007", 2.5]])) == EDGES


def test_unused_sheets_are_reported(noted, read, workbook):
    assert noted(read(workbook(Roads=ROADS, Census=[["Town", "Homes"], [1, 4]])), ReadNote.PART_LEFT_OUT)


def test_a_formula_without_a_value_is_no_empty_cell(parts, workbook):
    assert parts(workbook(Roads=ROADS, Towns=[*TOWNS, [2, "=1+1"]])) == (Fault.FORMULA, None, 4)


def test_formulas_that_a_library_gave_the_value_0(refusal, read, workbook):
    def saved_with(value):
        source = zipfile.ZipFile(io.BytesIO(workbook(Roads=[["u", "v", "x", "km"], ["a", "b", 3, "=C2"]])))
        with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
            for name in source.namelist():
                target.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, source.read(name)))
        return file.getvalue()

    assert read(saved_with(3)).total_length == read(saved_with(0), length="x").total_length == 3
    for data in (saved_with(0), workbook(Roads=[["u", "v"], ["a", "b"], ["=B2", "c"]])):
        assert refusal(data).kind is Fault.FORMULA


def test_excels_escapes_are_decoded(edges, workbook):
    rows = [["u", "v"], ["a_x000D_", "Old_x000D_\nMill"], ["a", "b_x"]]
    assert edges(workbook(Roads=rows)) == [("Old\r\nMill", "a", 1), ("a", "b_x", 1)]


def test_a_workbook_as_the_table_of_vertices(read, workbook):
    assert read("1,2\n2,007\n", workbook(About=[["Made up"]], Towns=TOWNS)).users == 9


def test_refusals_name_the_sheets_row(parts, workbook):
    assert parts(workbook(Roads=[*ROADS, [None, 2, 3, -1]])) == (Fault.NEGATIVE_LENGTH, "negative_to_zero", 6)


@pytest.mark.parametrize(
    ("name", "size", "error", "message"),
    [
        ("xl/workbook.xml", MAX_BYTES + 1, LimitError, "once unpacked"),
        ("xl/workbook.xml", 5, InputError, "damaged"),
        ("notes.txt", 5, InputError, "no .xlsx workbook"),
    ],
)
def test_other_archives(read, name, size, error, message):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, b" " * size)
    with pytest.raises(error, match=message):
        read(file.getvalue())


def test_durations_are_read_in_seconds(edges, workbook):
    rows = [["u", "v", "walk"], ["a", "b", time(0, 2)], ["b", "c", timedelta(hours=25)]]
    assert edges(workbook(Roads=rows)) == [("a", "b", 120), ("b", "c", 90_000)]


def test_a_merged_name_stands_in_each_of_its_rows_and_a_merged_count_in_one(read, edges):
    book = openpyxl.Workbook()
    for row in [["L1", "L2", "L3", "users"], ["X", "East", "a", 1], ["X", "West", "b", 4], ["X", None, "c"]]:
        book.active.append(row)
    book.active.merge_cells("B3:B4")
    book.active.merge_cells("D3:D4")
    book.save(file := io.BytesIO())
    assert ("West", "c", 1) in edges(file.getvalue())
    assert read(file.getvalue()).users == 5


def test_empty_cells_count_towards_the_limit_on_cells_and_not_that_on_values(read, workbook, monkeypatch):
    data = workbook(Roads=[["u", "v", *[None] * 20, "km"], ["a", "b", *[None] * 20, 2]])
    monkeypatch.setattr("rgather.formats.base.limits.MAX_VALUES", 10)
    assert read(data).total_length == 2
    monkeypatch.setattr("rgather.formats.base.limits.MAX_CELLS", 30)
    with pytest.raises(LimitError, match="cells than the limit of 30"):
        read(data)
