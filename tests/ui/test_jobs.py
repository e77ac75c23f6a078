import time

import pytest

from rgather import InputError
from rgather.ui import jobs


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
    monkeypatch.setattr(jobs, "GRACE_SECONDS", 0.02)
    job = jobs.Job(until_stopped, "slot", lambda: False)
    assert job.finished.wait(10)
    assert job.abandoned


def test_an_error_reaches_the_page():
    def refuse(job):
        raise InputError("the cause")

    with pytest.raises(InputError, match="the cause"):
        jobs.run("key", refuse, "slot")
