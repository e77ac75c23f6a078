import doctest
from pathlib import Path


def test_the_worked_example_holds():
    page = Path(__file__).parents[3] / "docs" / "tidying.md"
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
