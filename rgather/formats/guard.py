"""The apostrophe that keeps a CSV cell text in a spreadsheet."""

from rgather.model.node_link import FORMAT, VERSION

# The last two columns of a tree's CSV. The signature in the second says that its text is guarded.
COLUMNS = ("tree_name", "format")
SIGNATURE = f"{FORMAT} {VERSION}"

_RISKY = frozenset("=+-@＝＋－＠'#%/")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that a reader would trim or skip.

    Text that ends in white space or an apostrophe gets one after it too.
    """
    if text and text[0] not in _RISKY and text == text.strip():
        return text
    return f"'{text}'" if text[-1:].isspace() or text.endswith("'") else f"'{text}"


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:].removesuffix("'") if text.startswith("'") else text
