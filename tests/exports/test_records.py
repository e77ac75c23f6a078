import csv
import io
import random
from collections import Counter
from itertools import combinations

import pytest

import rgather
from rgather.cli import run
from rgather.exports.records import result_records
from rgather.formats import ReadOptions, read_bytes

ROADS = b"from,to,km\nWest,Middle,1\nMiddle,East,2\n"
STREET = 'WKT,name\n"LINESTRING (0 0, 100 0)",High Street\n'


def records(table, r, reading=None, **settings):
    got = read_bytes(ROADS, "roads", ReadOptions(facilities="leaves", **(reading or {})), table.encode())
    result = rgather.solve(got.graph, r, **settings)
    return result, list(csv.DictReader(io.StringIO(result_records(result, got.households))))


@pytest.mark.parametrize("seed", range(20))
def test_rows_add_up_to_the_plan_and_are_split_only_if_they_must_be(seed):
    draw = random.Random(seed)
    sizes = [draw.randint(2, 9) for _ in range(draw.randint(1, 5))]
    table = "home,at,users\n" + "".join(f"h{row},Middle,{size}\n" for row, size in enumerate(sizes))
    result, rows = records(table, sum(sizes) // 2, must_open=["West", "East"])

    by_site = Counter()
    by_home = Counter()
    for row in rows:
        share = int(row.get("site_users", row["users"]))
        by_site[row["site"]] += share
        by_home[row["home"]] += share
        assert float(row["distance"]) == {"West": 1, "East": 2}[row["site"]]
    assert (by_site, list(by_home.values())) == (result.solution.loads, sizes)
    sums = {sum(some) for count in range(len(sizes)) for some in combinations(sizes, count)}
    assert len(rows) == len(sizes) + (by_site["West"] not in sums)


def test_users_who_are_left_out_have_no_site():
    table = "at,users\nWest,3\nMiddle,2\nEast,0\nElsewhere,4\n"
    _, rows = records(table, 4, {"skip_unmatched": True}, outliers=1, capacity=4)
    assert [(row["at"], row["site"], row["distance"], row["site_users"]) for row in rows] == [
        ("West", "West", "0.0", "3"),
        ("Middle", "West", "1.0", "1"),
        ("Middle", "", "", "1"),
        ("East", "", "", "0"),
        ("Elsewhere", "", "", "4"),
    ]


def test_cells_stay_as_they_were_but_for_a_formula():
    table = "no;at;Site;debt;note\n007;West;old;-1,50;=1+1\n#8;West;;+49 30 1;'t Hooft\n"
    _, rows = records(table, 2, {"users": "rows"})
    assert list(rows[0]) == ["no", "at", "Site", "debt", "note", "plan_site", "site_name", "distance"]
    assert [list(row.values())[:5] for row in rows] == [
        ["007", "West", "old", "-1,50", "'=1+1"],
        ["#8", "West", "", "+49 30 1", "'t Hooft"],
    ]


def test_a_plan_for_other_users_is_refused():
    result, _ = records("at,users\nWest,3\n", 1)
    other = read_bytes(ROADS, "roads", vertex_data=b"at,users\nWest,4\n")
    with pytest.raises(rgather.InputError):
        result_records(result, other.households)


def test_the_command_writes_them_and_keeps_its_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "street.csv").write_text(STREET)
    (tmp_path / "homes.csv").write_text("name,x,y\nAnn,10,1\nBo,75.5,-1\n")
    (tmp_path / "halls.csv").write_text("name,x,y\nHall,50,3\n")
    solve = ["solve", "street.csv", "-r", "2", "--sites", "halls.csv"]
    assert run([*solve, "--vertices", "homes.csv", "--records", "out.csv"]) == 0
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "name,x,y,site,site_name,distance",
        "Ann,10,1,n4,Hall,40.0",
        "Bo,75.5,-1,n4,Hall,25.5",
    ]
    assert run([*solve, "--vertices", "homes.csv", "--records", "halls.csv"]) == 2
    assert run([*solve, "--records", "none.csv"]) == 2
