from rgather.generate import generate
from rgather.ui.session import history
from rgather.ui.session.history import History, Moment


def moment(size):
    return Moment(generate("path", size), None, None)


def test_the_oldest_moments_go_first_past_either_bound(monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 3)
    monkeypatch.setattr(history, "MOST_VERTICES", 20)
    kept = History()
    for size in (1, 2, 3, 4):
        kept.record(moment(size))
    assert kept.past == [moment(2), moment(3), moment(4)]
    kept.record(moment(15))
    assert kept.past == [moment(4), moment(15)]


def test_a_change_after_undo_leaves_nothing_to_redo():
    kept = History([moment(1)])
    assert kept.travel(moment(2), back=True) == moment(1)
    assert kept.future == [moment(2)]
    kept.record(moment(1))
    assert kept.travel(moment(3), back=False) == moment(3)
