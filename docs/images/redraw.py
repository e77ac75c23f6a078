"""Takes the README's screenshot and animation. From the project's folder: python -m docs.images.redraw"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.driver import Server, Visitor, chromium

FOLDER = Path(__file__).parent
STEP_MS = 1_600
LAST_STEP_MS = 4_000


def picture(visitor: Visitor) -> Image.Image:
    visitor.page.wait_for_timeout(700)
    return Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, Server(Path(scratch)) as server, chromium() as browser:
        visitor = Visitor(browser.new_context(), server.url, 1366, 768).open("/")
        picture(visitor).save(FOLDER / "overview.png", optimize=True)
        steps = visitor.go("Search").step
        visitor.page.mouse.move(0, 0)
        frames = [picture(visitor)]
        # The page opens on its last step.
        for _ in range(steps):
            visitor.page.keyboard.press("ArrowLeft")
            frames.insert(0, picture(visitor.settle()))
    durations = [STEP_MS] * steps + [LAST_STEP_MS]
    frames[0].save(FOLDER / "search.gif", save_all=True, append_images=frames[1:], duration=durations, loop=0)


if __name__ == "__main__":
    main()
