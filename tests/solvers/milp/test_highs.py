"""The process that runs HiGHS, and what a run keeps when it meets a limit."""

from types import SimpleNamespace

import pytest
import scipy.optimize

from rgather import solve
from rgather.generate import generate
from rgather.model.notes import RunNote, find_note
from rgather.model.variants import VARIANTS
from rgather.solvers.budget import Budget, StopCause, Stopped
from rgather.solvers.milp import highs, optimum, worker
from rgather.solvers.milp.sparse import Model

HARD = generate("caterpillar", 300)


def cause(result):
    return find_note(result.notes, RunNote.STOPPED).facts["cause"]


def test_stop_ends_the_process_that_runs_highs(monkeypatch):
    busy = highs._free_worker()
    asked = []
    monkeypatch.setattr(highs, "_free_worker", lambda: asked.append(True) or busy)
    result = solve(HARD, 15, "min-sum", method="milp", stop=lambda: bool(asked))
    assert cause(result) is StopCause.ASKED
    assert busy.process.poll() is not None


def test_a_process_that_dies_is_reported(monkeypatch):
    dead = highs._free_worker()
    dead.process.kill()
    monkeypatch.setattr(highs, "_free_worker", lambda: dead)
    assert cause(solve(HARD, 15, "min-sum", method="milp")) is StopCause.HIGHS_ENDED


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"time_limit": 0.5}, StopCause.TIME_LIMIT), ({"state_limit": 1000}, StopCause.STATE_LIMIT)],
)
def test_a_limit_leaves_an_honest_bracket_and_prints_nothing(limit, reason, capfd):
    result = solve(HARD, 15, "min-sum", method="milp", **limit)
    assert (result.status, cause(result)) == ("stopped", reason)
    assert result.lower_bound <= solve(HARD, 15, "min-sum").cost <= result.cost
    assert capfd.readouterr() == ("", "")


def test_the_time_that_the_process_takes_to_start_comes_off_highs_limit(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 1000.0)
    limits = []
    milp = scipy.optimize.milp

    def after_a_slow_start(request, budget):
        clock.monotonic = lambda: 1040.0
        return worker.reply_to(request)

    def noting_the_limit(**arguments):
        limits.append(arguments["options"]["time_limit"])
        return milp(**arguments)

    for module in ("budget", "milp.highs", "milp.worker"):
        monkeypatch.setattr(f"rgather.solvers.{module}.time", clock)
    monkeypatch.setattr(highs, "_ask", after_a_slow_start)
    monkeypatch.setattr(scipy.optimize, "milp", noting_the_limit)
    assert at_least(0.5).solve(Budget(time_limit=100), presolve=True).finished
    assert 50 < limits[0] < 60


@pytest.mark.parametrize("variant", VARIANTS)
def test_what_highs_hands_over_just_after_the_time_limit_is_kept(variant, monkeypatch):
    tree = generate("deep", 30, 0)
    first_plan = solve(tree, 4, variant, method="milp", stop=lambda: True, tidy=False)
    ask = highs._ask

    def late(request, budget):
        outcome, message, values, bound = ask(request, budget)
        if values is None:
            return outcome, message, values, bound
        budget.time_limit = budget.elapsed
        return worker.OUT_OF_TIME, message, values, None

    monkeypatch.setattr(highs, "_ask", late)
    monkeypatch.setattr(highs.tuning, "GRACE_SECONDS", 1000)
    result = solve(tree, 4, variant, method="milp", tidy=False)
    assert result.cost < 0.99 * first_plan.cost


def at_least(value, factor=1.0):
    """The model: factor x >= value, for a binary x."""
    model = Model()
    model.add(model.rows(1, least=value), model.variables(1, whole=True), factor)
    return model


def test_a_model_that_highs_rejects_proves_nothing():
    answer = at_least(2).solve(Budget(), presolve=True)
    assert (answer.values, answer.finished) == (None, True)
    with pytest.raises(Stopped) as stop:
        at_least(2, factor=1e30).solve(Budget(), presolve=True)
    assert stop.value.cause is StopCause.HIGHS_GAVE_UP


@pytest.mark.parametrize("step", ["best_or_rest", "assign"])
def test_the_steps_around_highs_answer_to_stop(step, monkeypatch):
    function = getattr(optimum, step)
    heard = []
    asked = []

    def stop():
        asked.append(step)
        return False

    def listening(*arguments):
        asked.clear()
        arguments[-1].check()
        heard.append(bool(asked))
        return function(*arguments)

    monkeypatch.setattr(optimum, step, listening)
    solve(generate("deep", 30, 2), 5, method="milp", stop=stop, tidy=False)
    assert heard and all(heard)
