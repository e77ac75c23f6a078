import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import rgather
from rgather import cli


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.csv").write_text("source,target,length\na,b,1\nb,c,5\nc,d,2\n")
    Path("towns.csv").write_text("town,people\na,2\nb,1\nd,3\n")


@pytest.fixture
def run(capsys):
    def run(line):
        return cli.run(line.split()), *capsys.readouterr()

    return run


def process(line, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "rgather", *line.split()]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment)


def test_info(run):
    status, out, err = run("info line.csv --vertices towns.csv --users people --facilities internal --json")
    facts = json.loads(out)
    assert [f"Note: {note}" for note in facts.pop("notes")] == err.splitlines() != []
    assert (status, facts) == (0, {"vertices": 4, "edges": 3, "total_length": 8, "users": 6, "facilities": 2})
    assert "total length 8\n" in run("info line.csv")[1]


def test_solve(run):
    status, out, err = run("solve line.csv -r 2 --users all --method exact --json")
    assert (status, json.loads(out)["cost"]) == (0, 2)
    assert "Note: No facilities" in err
    assert "epsilon = 0.5" in run("solve line.csv -r 2 --epsilon 0.5 --outliers 25% --max-open 2")[1]


def test_solve_writes_files(run):
    Path("names.csv").write_text("id,name\na,Mühle\n", encoding="utf-8")
    assert run("solve line.csv -r 2 --vertices names.csv --csv named.csv --xlsx out.xlsx")[0] == 0
    assert Path("named.csv").read_bytes().startswith(b"\xef\xbb\xbfvertex,")
    assert Path("out.xlsx").read_bytes().startswith(b"PK")
    assert run("solve line.csv -r 2 --csv out.csv --sites-csv sites.csv --graphml out.graphml")[0] == 0
    assert Path("sites.csv").read_bytes().startswith(b"facility,name,load,")
    assert len(Path("out.csv").read_text().splitlines()) == 3
    assert nx.read_graphml("out.graphml").graph["r"] == 2


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve line.csv", 2, "-r"),
        ("solve line.csv -r 1 --within 2", 2, "either -r"),
        ("solve line.csv --within 2 --epsilon 0.1", 2, "takes no --epsilon"),
        ("solve line.csv -r 1 --capacity 2.5", 2, "whole number"),
        ("solve line.csv -r 1 --capacity beds", 2, "--capacity from"),
        ("info sample:nowhere", 2, "no sample"),
        ("app missing.csv", 2, "Cannot read missing.csv"),
        ("app --users all", 2, "--users is about a FILE"),
        ("solve missing.csv -r 1", 2, "Cannot read missing.csv"),
        ("solve line.csv -r 0", 2, "whole number"),
        ("solve line.csv -r 3", 3, "r = 3 users, and the whole tree has 2"),
        ("solve line.csv -r 1 --method exact --epsilon 0.25", 2, "takes no --epsilon"),
        ("solve line.csv -r 1 --variant min-sum --epsilon 0.1", 2, "takes no --epsilon"),
        ("solve line.csv -r 1 --csv nowhere/out.csv", 2, "no folder"),
        ("solve line.csv -r 1 --csv line.csv", 2, "already reads"),
        ("info line.csv --length km", 2, "--length from 'length'"),
        ("info line.csv --header perhaps", 2, "--header from 'yes', 'no'"),
    ],
)
def test_refusals(run, line, status, message):
    got, out, err = run(line)
    assert (got, out) == (status, "")
    assert message in err


def test_a_cycle_names_the_flag(run):
    Path("ring.txt").write_text("a b 1\nb c 2\nc a 3\n")
    refusal = run("info ring.txt")[2]
    assert 0 < refusal.index("--network") < refusal.index("--spanning-tree")
    assert json.loads(run("info ring.txt --network --json")[1])["edges"] == 3
    assert json.loads(run("solve ring.txt --network -r 3 --users all --json")[1])["network"]
    assert run("solve ring.txt --network -r 3 --users all --nexus out.nex")[:2] == (2, "")
    assert run("info ring.txt --spanning-tree")[0] == 0


def test_a_repair_is_named_by_its_flag(run):
    Path("two.txt").write_text("a b -1\nb c 2\nx y 3\n")
    assert "--negative-to-zero" in run("info two.txt")[2]
    assert "--largest-piece" in run("info two.txt --negative-to-zero")[2]
    assert "total length 2\n" in run("info two.txt --negative-to-zero --largest-piece")[1]


def test_a_sample_and_the_largest_r(run):
    assert json.loads(run("info sample:six_users --json")[1])["users"] == 6
    assert json.loads(run("solve line.csv --users all --within 2 --json")[1])["r"] == 2


def test_a_capacity_is_a_number_or_a_column(run):
    line = "solve line.csv -r 1 --users all --json --vertices towns.csv --capacity"
    assert json.loads(run(f"{line} 3")[1])["capacity"] == 3
    assert json.loads(run(f"{line} people --sites-csv sites.csv")[1])["capacity"] is None
    assert "d,d,1,3," in Path("sites.csv").read_text()


def test_ctrl_c_ends_the_run_with_its_best_solution(run, monkeypatch):
    solve = rgather.solve

    def interrupted(tree, progress, **options):
        def press(report):
            if report.fraction > 0.3 and not options["stop"]():
                signal.raise_signal(signal.SIGINT)

        return solve(tree, progress=press, **options)

    monkeypatch.setattr(rgather, "solve", interrupted)
    Path("path.txt").write_text("".join(f"{v} {v + 1} {v * v % 97 + 1}\n" for v in range(60)))
    before = signal.getsignal(signal.SIGINT)
    status, out, _ = run("solve path.txt -r 5 --users all --epsilon 0.001 --json")
    assert (status, json.loads(out)["status"]) == (4, "stopped")
    assert signal.getsignal(signal.SIGINT) is before


def test_progress_shows_on_a_terminal_only(run, monkeypatch):
    assert "\r" not in run("solve line.csv -r 2")[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    err = run("solve line.csv -r 2")[2]
    assert "%" in err
    assert err.endswith(" \r")


def test_a_bug_gets_a_message(run, monkeypatch):
    monkeypatch.setattr(rgather, "solve", lambda *args, **options: 1 / 0)
    status, _, err = run("solve line.csv -r 1")
    assert status == 1
    assert "bug in rgather" in err


def test_app_passes_on_its_address(run, monkeypatch):
    monkeypatch.setattr("rgather.ui.server.launch.launch", lambda host, port: print(host, port) or 7)
    assert run("app --port 8600")[:2] == (7, "127.0.0.1 8600\n")


def test_app_opens_a_file(run, monkeypatch):
    monkeypatch.setattr("rgather.ui.server.launch.launch", lambda host, port, tree, **more: tree.users)
    assert run("app line.csv --users all")[0] == 4


def test_version(run):
    assert run("--version")[:2] == (0, f"rgather {rgather.__version__}\n")


def test_a_console_that_cannot_print_the_text():
    Path("greek.csv").write_text("u,v,length\na,ε,-1\n", encoding="utf-8")
    done = process("info greek.csv", PYTHONIOENCODING="cp1252")
    assert done.returncode == 2
    assert b"\\u03b5" in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs POSIX pipes and /dev/full")
def test_outputs_that_fail(run):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as closed, Path("/dev/full").open("w") as full:
        for stdout, status in ((closed, 141), (full, 2)):
            done = process("info line.csv", stdout)
            assert done.returncode == status
            assert all(line.startswith((b"Note", b"Error")) for line in done.stderr.splitlines())
    status, out, err = run("solve line.csv -r 2 --csv /dev/full")
    assert (status, "cost" in out, "Cannot write" in err) == (2, True, True)
