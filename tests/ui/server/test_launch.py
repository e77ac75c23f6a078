"""Streamlit's greeting and its check of origins, with mocks for the server and for both look-ups."""

import os
import subprocess
import sys

from rgather.app_folder import APP_FOLDER

SCRIPT = """
import sys
from streamlit import net_util
from streamlit.web import bootstrap, cli
from streamlit.web.server.server_util import is_url_from_allowed_origins
from rgather.ui.server.launch import launch

asked = []
net_util.get_external_ip = lambda: asked.append("outside")
net_util.get_internal_ip = lambda: asked.append("route")

def serve(*args):
    bootstrap._print_url(False)
    print("greeting:", asked)
    print("stranger:", is_url_from_allowed_origins("http://elsewhere.example"), asked)
    asked.clear()

bootstrap.run = serve
cli.main(["run", sys.argv[1], "--server.address=0.0.0.0"], "streamlit", standalone_mode=False)
sys.exit(launch("0.0.0.0", 8600))
"""


def test_no_outside_address_is_looked_up():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, APP_FOLDER / "app.py"],
        env={**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"},
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    assert [line for line in done.stdout.splitlines() if line.startswith(("greeting", "stranger"))] == [
        "greeting: []",
        # Under `streamlit run`, none of our code has run yet. This also shows that the mocks would notice.
        "stranger: False ['route', 'outside']",
        "greeting: []",
        "stranger: False []",
    ]
    assert ":8600" in done.stdout
