import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from rgather import solve
from rgather.figures.base.words import number
from rgather.lessons.course import COURSE
from rgather.lessons.model import Case
from rgather.lessons.questions import ask
from rgather.samples import samples

pytestmark = pytest.mark.browser

GUIDE = Path(__file__).parents[2] / "docs" / "lecturers.md"
# What runs off the screen, once the player has drawn this step. Until then it is false.
OVERFLOWING = """(step) => {
    const player = document.querySelector('.rg-player');
    if (player.dataset.step !== String(step) || player.ariaBusy === 'true') return false;
    const scrolling = ['[data-testid=stMain]', '.rg-player', '.rg-side'].filter((selector) => {
        const node = document.querySelector(selector);
        return node.scrollHeight > node.clientHeight + 2;
    });
    const cutOff = ['.st-key-point', '.st-key-go-next'].filter((selector) => {
        const {top, right, bottom, height} = document.querySelector(selector).getBoundingClientRect();
        return !height || top < 0 || right > innerWidth || bottom > innerHeight;
    });
    return [...scrolling, ...cutOff];
}"""


def test_a_student_plays_the_game_answers_questions_and_goes_on(visit):
    valley = samples()["valley"]
    best = solve(valley.tree, valley.settings.r, method="exact")
    visitor = visit("/learn")
    main, facts = visitor.main, visitor.player.locator(".rg-facts")
    expect(visitor.player.locator(".rg-graph")).to_be_in_viewport(ratio=1)

    for opened, facility in enumerate(best.open, start=1):
        visitor.click_marker("vertex", facility)
        expect(facts).to_contain_text(f"{opened} open")
    expect(facts).to_contain_text("✓ Optimal")
    main.get_by_role("button", name="Chapel").press("Space")
    expect(visitor.player).to_contain_text("Too many")
    assert visitor.fact("Your best") == visitor.fact("Optimum") == number(best.cost)

    main.get_by_role("radio", name="Test yourself").click()
    first, second = (ask(COURSE[0].askers, Case(valley.tree, valley.settings.r), turn) for turn in (0, 1))
    options = main.locator(".st-key-quiz-options")
    options.get_by_role("button", name=first.right[0]).click()
    expect(main).to_contain_text(f"Right. {first.explanation}")
    visitor.press("Another question")
    expect(main).to_contain_text(second.prompt)
    options.get_by_role("button", name=next(o for o in second.options if o not in second.right)).click()
    expect(main).to_contain_text("Not quite")
    expect(options).to_contain_text("1 of 2 right")

    visitor.press(f"Next lesson: {COURSE[1].title}")
    expect(main.get_by_role("heading", name=COURSE[1].title)).to_be_in_viewport()
    expect(visitor.player).to_have_attribute("data-scene", "turns")
    expect(main.locator(".st-key-point")).to_be_in_viewport(ratio=1)

    expect(visitor.select("Lesson", "6").player).to_have_attribute("data-scene", "leg")
    visitor.settle().main.get_by_role("radio", name="A hard spider").click()
    expect(visitor.player).to_contain_text("Too little")
    for button in ("Take 2", "Take 5"):
        visitor.press(button)
    visitor.click_marker("vertex", "Take 6")
    expect(facts).to_contain_text("2 + 5 + 6 = 13")
    expect(visitor.player).to_contain_text("Every trip is within 10")

    usual = visitor.figure("graph => graph.clientHeight")
    visitor.page.get_by_role("button", name="Present").click()
    expect(visitor.sidebar).to_be_hidden()
    assert visitor.settle().figure("graph => graph.clientHeight") > usual


def demonstration():
    """Each row of the guide's table, as its lesson's number and the names of its parts."""
    rows = re.findall(r"^\| \d+ \| (\d+) \| (.+?) \|", GUIDE.read_text(encoding="utf-8"), re.MULTILINE)
    return [(lesson, parts.split(", ")) for lesson, parts in rows]


def step_to_the_end(lecturer, part):
    """Presses → up to the part's last step, which it returns. Every step must fit the screen."""
    page = lecturer.page
    last = int(lecturer.player.locator("input[type=range]").get_attribute("max"))
    for step in range(last + 1):
        if step:
            page.keyboard.press("ArrowRight")
        assert page.wait_for_function(OVERFLOWING, arg=step).json_value() == [], (part, step)
    return last


def test_the_guides_demonstration_can_be_given_by_arrow_key_without_scrolling(visit):
    lecturer = visit("/learn?present=true", width=1280, height=720)
    # A slide redraws the figure many times, and ends in the same layout.
    lecturer.page.emulate_media(reduced_motion="reduce")
    keys = lecturer.page.keyboard

    def tab(part):
        return lecturer.main.get_by_role("radio", name=part)

    assert len(demonstration()) >= 5
    open_lesson = "1"
    for lesson, parts in demonstration():
        for part in parts:
            if lesson != open_lesson:
                lecturer.select("Lesson", f"{lesson} · ")
                open_lesson = lesson
                tab(part).click()
            elif not tab(part).is_checked():
                keys.press("ArrowRight")
            expect(tab(part)).to_be_checked()
            last = step_to_the_end(lecturer.settle(), part)

    keys.press("ArrowRight")
    expect(tab(part)).not_to_be_checked()
    lecturer.settle()
    keys.press("ArrowLeft")
    expect(tab(part)).to_be_checked()
    assert lecturer.settle().step == last > 0
