import pytest

pytestmark = pytest.mark.browser

LABELS = "graph => graph.data.flatMap(trace => trace.text ?? []).join('|')"
ZOOM = "graph => graph._fullLayout.xaxis.range"


def chosen(visitor):
    return visitor.player.locator("label:has(:checked)").inner_text()


def test_a_student_walks_the_table_by_mouse_and_keyboard(visit):
    student = visit("/table")
    assert student.sentence.startswith("Tarn is a leaf with 25 users")
    student.click_marker("vertex", "chapel")
    assert student.sentence.startswith("Chapel")
    assert "Leads to the answer" in chosen(student)
    assert student.fact("States kept") == "2"

    student.player.get_by_text("Opens Chapel").click()
    assert "Chapel owes 100" in student.settle().figure(LABELS)
    student.page.keyboard.press("ArrowUp")
    assert "Opens nothing" in chosen(student.settle())
    assert "owes" not in student.figure(LABELS)
    student.page.keyboard.press("ArrowRight")
    student.page.keyboard.press("ArrowDown")
    assert student.settle().sentence.startswith("Weir")
    assert "100 places owed" in chosen(student)

    zoom = student.press("Zoom in").figure(ZOOM)
    student.figure("graph => { graph.firstChild.dataset.mark = 'same' }")
    assert student.press("Next step").figure(ZOOM) == zoom
    assert student.press("Last step").sentence.startswith("YES")
    assert student.figure(ZOOM) == zoom
    assert student.figure("graph => graph.firstChild.dataset.mark") == "same"

    assert student.select("Probe", "2:").sentence.startswith("NO. The last state dies at School")
    assert "Orchard is stranded" in chosen(student)
    assert "stranded" in student.press("Fit the whole figure").figure(LABELS)

    student.select("Minimise", "Total cost").click_marker("option", 0, place=1)
    assert student.player.get_by_role("radio").first.is_checked()
    assert chosen(student).startswith("Flow")
