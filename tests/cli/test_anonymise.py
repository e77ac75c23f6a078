from pathlib import Path

import pytest

from rgather import cli

RECORDS = 'id;age;zip;note\n007;31;02139;"a;b"\n008;33;02138; NA\n009;47;10001;1,50\n010;48;10001;Mühle\n'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, records=RECORDS):
        Path("people.csv").write_text(records, "utf-8")
        return cli.run(["anonymise", "people.csv", *line.split()]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("between", [" ", " --hierarchy "])
def test_the_records_come_back_with_other_cells_untouched(run, between):
    status, out, _ = run(f"-k 2 --hierarchy age=ranges:5{between}zip=prefixes --csv out.csv")
    assert status == 0
    assert Path("out.csv").read_text("utf-8-sig").splitlines() == [
        "id;age;zip;note",
        '007;30 to 34;0213*;"a;b"',
        "008;30 to 34;0213*; NA",
        "009;45 to 49;10001;1,50",
        "010;45 to 49;10001;Mühle",
    ]
    assert "id, note" in out


@pytest.mark.parametrize(
    ("line", "records", "status", "named"),
    [
        ("-k 5 --hierarchy age=ranges", RECORDS, 3, "has 4"),
        ("-k 2 --hierarchy years=ranges", RECORDS, 2, "'years'"),
        ("-k 2 --hierarchy age", RECORDS, 2, "COLUMN=FILE"),
        ("-k 2 --hierarchy age=ages.csv", RECORDS, 2, "ages.csv"),
        ("-k 2 --hierarchy age=ranges", RECORDS.replace("47", ""), 2, "row 4"),
        ("-k 2 --hierarchy age=ranges", RECORDS + "011;50\n", 2, "Row 6"),
        ("-k 2 --hierarchy age=ranges", RECORDS + '011;50;1;"open\n', 2, "Row 6"),
        ("-k 2 --hierarchy age=ranges --csv people.csv", RECORDS, 2, "people.csv"),
    ],
)
def test_a_refusal_writes_nothing(run, line, records, status, named):
    got, _, err = run(f"--csv out.csv {line}", records)
    assert (got, named in err) == (status, True)
    assert not Path("out.csv").exists()
