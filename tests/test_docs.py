"""The examples in the docs run, and the files and headings that the docs name exist."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from rgather.cli import run

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
# Their examples need only the folder examples/.
RUNNABLE = ["README.md", *(f"docs/{name}.md" for name in ["start", "library", "problem"])]
RUNNABLE += [f"docs/{name}.md" for name in ["anonymous-tables", "experiments", "phylogenies", "shelters"]]


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    split = [shlex.split(line, comments=True) for line in lines]
    return [words[1:] for words in split if words[:1] == ["rgather"] and words[1] != "app"]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", RUNNABLE)
@pytest.mark.usefixtures("beside_examples")
def test_the_examples_run(page):
    assert commands(page) or blocks(page, "python")
    assert [words for words in commands(page) if run(words) != 0] == []
    exec("\n".join(blocks(page, "python")), {})


def test_the_notebook_that_checks_the_paper_runs():
    cells = json.loads((ROOT / "examples/checking_the_paper.ipynb").read_text("utf-8"))["cells"]
    names = {}
    exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), names)
    assert names["runs"]["over_optimum"].min() == 1 < names["runs"]["over_optimum"].max()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_source_files_exist(page):
    files = [
        path.as_posix()
        for folder in ("rgather", "pages", "tests", "benchmarks")
        for path in (ROOT / folder).rglob("*.py")
    ]
    files += [path.as_posix() for path in ROOT.glob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", page.read_text("utf-8"))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
