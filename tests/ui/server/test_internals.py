"""Each test fails if Streamlit changes a part that is not public and that the app leans on."""

import ast
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit import net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import Runtime
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.testing.v1 import AppTest
from streamlit.web.server.server_util import is_url_from_allowed_origins

import pages
import rgather.ui
from rgather.ui.server import internals
from tests.ui.harness import new_app

UI = Path(rgather.ui.__file__).parent
STATIC = Path(st.__file__).parent / "static"
# The last two only name the types that public functions return.
PUBLIC = {"streamlit", "streamlit.components.v1", "streamlit.delta_generator", "streamlit.navigation.page"}


def imported_modules(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_no_other_module_imports_streamlits_internals():
    files = [*UI.rglob("*.py"), *Path(pages.__file__).parent.glob("*.py")]
    leaning = {
        file.name
        for file in files
        for module in imported_modules(file)
        if module.startswith("streamlit") and module not in PUBLIC
    }
    assert leaning == {"internals.py"}


def test_the_command_runs_in_this_process(capsys):
    with pytest.raises(SystemExit):
        internals.run_command(["--version"])
    assert st.__version__ in capsys.readouterr().out


def test_the_app_prevents_look_ups_from_its_first_run(monkeypatch):
    asked = []
    monkeypatch.setattr(net_util, "get_external_ip", lambda: asked.append("outside"))
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: asked.append("route"))
    new_app().run()
    assert not is_url_from_allowed_origins("http://elsewhere.example")
    assert asked == []


def test_a_run_knows_its_tab_and_whether_that_is_open(monkeypatch):
    script = (
        "import streamlit as st\nfrom rgather.ui.server import internals\nst.text(internals.session_id())"
    )
    session = AppTest.from_string(script).run().text[0].value
    assert session != "None"
    runtime = object.__new__(Runtime)
    runtime._session_mgr = SimpleNamespace(is_active_session={session}.__contains__)
    monkeypatch.setattr(Runtime, "_instance", runtime)
    assert internals.is_connected(session)
    assert not internals.is_connected("closed")


def test_an_upload_is_released(monkeypatch):
    files = MemoryUploadedFileManager("/upload")
    files.add_file("tab", UploadedFileRec("file", "tree.csv", "text/csv", b"a,b"))
    script = "import streamlit as st\nst.text(hasattr(st.runtime.scriptrunner.get_script_run_ctx(), {!r}))"
    assert AppTest.from_string(script.format("uploaded_file_mgr")).run().text[0].value == "True"
    context = SimpleNamespace(session_id="tab", uploaded_file_mgr=files)
    monkeypatch.setattr("streamlit.runtime.scriptrunner.get_script_run_ctx", lambda **_: context)
    internals.release_upload("file")
    assert files.get_files("tab", ["file"]) == []


def large_message():
    import streamlit as st

    from rgather.ui.server.message_cache import MessageUse, only_fresh_references

    with only_fresh_references(st.session_state.setdefault("use", MessageUse())):
        st.text("large " * 10_000)


def test_streamlit_looks_up_each_large_message_among_the_hashes():
    app = AppTest.from_function(large_message).run()
    assert len(app.session_state["use"].last_run) == 1
    assert "ref_hash" in ForwardMsg.DESCRIPTOR.fields_by_name


def test_streamlit_bundles_a_plotly_that_sets_the_global():
    assert "window.Plotly" in (STATIC / internals.bundled_plotly()).read_text("utf-8")


def test_the_elements_that_our_styles_and_scripts_name_are_still_drawn():
    ours = " ".join(file.read_text("utf-8") for kind in ("css", "js") for file in UI.rglob(f"*.{kind}"))
    named = set(re.findall(r'data-testid\^?="?(st[A-Za-z]+|InputInstructions)', ours))
    assert len(named) > 10
    missing = {name.encode() for name in named}
    for script in (STATIC / "static/js").glob("*.js"):
        missing -= set(re.findall(rb"st[A-Z][A-Za-z]+|InputInstructions", script.read_bytes()))
    assert missing == set()


def test_a_page_is_drawn_without_any_of_them(monkeypatch, caplog):
    internals._warn_once.cache_clear()
    app = new_app().run()
    monkeypatch.delattr(net_util, "get_external_ip")
    monkeypatch.setattr(internals, "st", SimpleNamespace(__version__="2"))
    assert not app.number_input("r").set_value(90).run().exception
    assert not app.warning
    assert {"prevent_look_ups", "session_id", "narrow_message_hashes"} <= {
        record.args[0] for record in caplog.records if record.name == internals.__name__
    }
