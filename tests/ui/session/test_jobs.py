import time

import pytest

from rgather import InputError, solve
from rgather.generate import generate
from rgather.solvers.budget import DEFAULT_STATE_LIMIT, Progress
from rgather.ui.session import jobs, memory
from rgather.ui.session.job import WAITING

HOLDING = Progress("Holding", 0.5)


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr(jobs.st, "session_state", {})


def until_stopped(job):
    while not job.should_stop():
        time.sleep(0.005)
    return "best so far"


def running(key, slot):
    job = jobs._jobs()[key] = jobs.Job(until_stopped, slot, lambda: True)
    return job


def test_stop_keeps_what_the_work_returns():
    job = running("key", "slot")
    job.stop()
    assert jobs.run("key", pytest.fail, "slot") == "best so far"


def test_work_is_done_once_and_the_cache_is_bounded():
    done = []
    for key in [0, 0, *range(1, 20), 19, 0]:
        jobs.run(key, lambda job, key=key: done.append(key), "slot")
    assert done == [*range(20), 0]


def test_new_work_stops_only_its_own_slot():
    old, beside = running("old", "slot"), running("beside", "other")
    assert jobs.run("new", lambda job: 1, "slot") == 1
    assert old.finished.wait(10)
    assert not beside.should_stop()
    jobs.abandon_all()
    assert beside.finished.wait(10)
    assert jobs.run("old", lambda job: "afresh", "slot") == "afresh"


def test_work_stops_once_its_visitor_has_gone(monkeypatch):
    monkeypatch.setattr("rgather.ui.session.job.GRACE_SECONDS", 0.02)
    job = jobs.Job(until_stopped, "slot", lambda: False)
    assert job.finished.wait(10)
    assert job.abandoned


def test_an_error_reaches_the_page():
    def refuse(job):
        raise InputError("the cause")

    with pytest.raises(InputError, match="the cause"):
        jobs.run("key", refuse, "slot")


def holding(states):
    def work(job):
        job.budget(None).hold(states)
        job.report(HOLDING)
        return until_stopped(job)

    return jobs.Job(work, "slot", lambda: True)


def reaches(job, progress):
    deadline = time.monotonic() + 60
    while job.progress != progress and time.monotonic() < deadline:
        time.sleep(0.005)
    return job.progress == progress


def test_large_runs_wait_in_turn_and_say_so_while_small_ones_pass(monkeypatch):
    monkeypatch.setattr(memory, "large_runs", memory.Pool(DEFAULT_STATE_LIMIT))
    started = []
    for expected in (HOLDING, WAITING, WAITING, WAITING):
        started.append(holding(DEFAULT_STATE_LIMIT * 2 // 3))
        assert reaches(started[-1], expected)
    first, leaving, second, third = started
    assert jobs.run("small", lambda job: job.budget(None).hold(memory.SMALL_RUN) or "done", "slot") == "done"
    leaving.abandoned = True
    first.stop()
    assert reaches(second, HOLDING)
    assert third.progress == WAITING
    second.stop()
    assert reaches(third, HOLDING)
    third.stop()
    assert all(job.finished.wait(60) for job in started)
    assert memory.large_runs.take("all of it", DEFAULT_STATE_LIMIT)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_solver_that_had_to_wait_gives_its_answer_or_on_stop_its_first_plan(monkeypatch, stopped):
    monkeypatch.setattr(memory, "SMALL_RUN", 1)
    monkeypatch.setattr(memory, "large_runs", memory.Pool(DEFAULT_STATE_LIMIT))
    assert memory.large_runs.take("another", DEFAULT_STATE_LIMIT)
    tree = generate("random", 30)
    job = jobs.Job(lambda job: solve(tree, 4, stop=job.should_stop), "slot", lambda: True)
    assert reaches(job, WAITING)
    job.stop() if stopped else memory.large_runs.leave("another")
    assert job.finished.wait(60)
    assert job.outcome().status == "stopped" if stopped else job.outcome().cost == solve(tree, 4).cost
