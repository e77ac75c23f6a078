"""Runs the jobs of link.js in the visitor's browser, and hears their replies."""

from collections.abc import Callable
from typing import Any

from rgather.figures.base.scene import asset
from rgather.ui.kit.component import heard, mount, ui_file


def script(job: str, turn: str, on_reply: Callable[[Any], object] | None = None, **data: object) -> None:
    """Run a job whenever its data changes. `on_reply` is a callback, and the browser may send it anything."""
    key = f"link-{job}-{turn}"

    def replied() -> None:
        if on_reply and (reply := heard(key, "reply")) is not None:
            on_reply(reply)

    js = asset("dom.js") + ui_file("kit/kept_tree.js") + ui_file("kit/clicks.js") + ui_file("kit/link.js")
    mount("rgather_link", key, [job, data], js, on_reply_change=replied)
