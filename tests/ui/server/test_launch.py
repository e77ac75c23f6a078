"""Streamlit's greeting and its check of origins, with mocks for the server and for both look-ups."""

import json
import os
import subprocess
import sys

from rgather.app_folder import APP_FOLDER

SCRIPT = """
import contextlib, io, json, sys
from streamlit import config, net_util
from streamlit.web import bootstrap, cli
from streamlit.web.server.server_util import is_url_from_allowed_origins
from rgather.ui.server.launch import announce, launch

asked = []
net_util.get_external_ip = lambda: asked.append("outside")
net_util.get_internal_ip = lambda: asked.append("route")

def printed(*functions):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        for function in functions:
            function()
    return text.getvalue()

def serve(*args):
    greeting = printed(lambda: bootstrap._print_url(False), bootstrap._maybe_print_skills_recommendation)
    hidden = config.get_option("logger.hideWelcomeMessage")
    assert not config.get_option("runner.fastReruns"), "Two runs could change one visitor's state at once."
    stranger = is_url_from_allowed_origins("http://elsewhere.example")
    ours = printed(announce.__wrapped__)
    print(json.dumps(dict(greeting=greeting, hidden=hidden, stranger=stranger, asked=asked, ours=ours)))
    asked.clear()

bootstrap.run = serve
cli.main(["run", sys.argv[1], "--server.address=0.0.0.0"], "streamlit", standalone_mode=False)
sys.exit(launch("0.0.0.0", 8600))
"""


def test_on_a_desktop_nothing_is_advertised_or_looked_up_and_the_address_is_printed():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, APP_FOLDER / "app.py"],
        env={**os.environ, "STREAMLIT_SERVER_HEADLESS": "false"},
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    by_streamlit, by_rgather = map(json.loads, done.stdout.splitlines())
    for start in (by_streamlit, by_rgather):
        assert (start["greeting"], start["hidden"], start["stranger"]) == ("", True, False)
    # Under `streamlit run`, none of our code has run yet. This also shows that the mocks would notice.
    assert by_streamlit["asked"] == ["route", "outside"]
    assert by_rgather["asked"] == []
    assert "http://127.0.0.1:8501" in by_streamlit["ours"]
    assert ":8600" in by_rgather["ours"]
