"""The examples in the docs run, and the files that the docs name exist."""

import re
import shlex
from pathlib import Path

import pytest

from rgather.cli import run

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_examples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_the_readmes_commands_solve(monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = [shlex.split(line, comments=True) for line in "".join(blocks("README.md", "sh")).splitlines()]
    assert {run(words[1:]) for words in lines if words[:2] == ["rgather", "solve"]} == {0}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
