import pytest
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from rgather import solve
from rgather.figures.scene import player_css, player_js
from rgather.figures.search import search_scene
from rgather.figures.theme import Theme
from rgather.ui.samples import samples


@pytest.mark.browser
def test_the_player_steps_in_a_plain_file_with_no_server(browser, tmp_path):
    scene = search_scene(solve(samples()["line"].tree, 5), Theme(size=1.3))
    start = f"new Player(document.body, Plotly).load({scene.json})"
    scripts = "".join(f"<script>{script}</script>" for script in (get_plotlyjs(), player_js(), start))
    file = tmp_path / "player.html"
    file.write_text(
        f'<!doctype html><meta charset="utf-8"><style>{player_css()}</style><body>{scripts}', "utf-8"
    )
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(file.as_uri())
        page.keyboard.press("ArrowRight")
        expect(page.locator(".rg-player")).to_have_attribute("data-step", "1", timeout=30_000)
        expect(page.locator("[aria-live]")).to_have_text(scene.steps[1].sentence)
