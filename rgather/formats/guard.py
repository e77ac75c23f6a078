"""The apostrophe that keeps a CSV cell text in a spreadsheet."""

# In the "format" column, it says that the file's text cells are guarded.
SIGNATURE = "rgather-tree 1"

_RISKY = frozenset("=+-@'#")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that a reader would trim or skip."""
    return f"'{text}" if text and (text[0] in _RISKY or text != text.strip()) else text


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text.removeprefix("'")
